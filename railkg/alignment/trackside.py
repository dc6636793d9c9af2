"""Finds the way between two places along OSM's tracks."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

import networkx as nx
import numpy as np
import shapely

from railkg.graph import geo
from railkg.graph.view import View
from railkg.sources.plan import Point
from railkg.topology.osm_tracks import Tags, Tracks

SNAP_M = 400
"""A place is on the tracks if they come this close."""
_STEP_M = 60
_PARALLEL_M = 80


@dataclass(frozen=True)
class Course:
    points: list[Point]
    steps: list[tuple[Tags, float]]
    """Between each two points: the way, and the metres."""

    @property
    def length_m(self) -> float:
        return sum(metres for _, metres in self.steps)

    def values(self, tag: str) -> set[str]:
        """Those that hold for at least a tenth of the course."""
        metres: dict[str, float] = {}
        for way, step in self.steps:
            for value in (way[tag] or "").split(";"):
                metres[value.strip()] = metres.get(value.strip(), 0) + step
        return {value for value, total in metres.items() if value and total >= self.length_m / 10}

    def tunnels(self) -> list["Course"]:
        runs = groupby(enumerate(self.steps), lambda step: step[1][0]["tunnel"] not in (None, "no", "building_passage"))
        places = ([place for place, _ in run] for is_tunnel, run in runs if is_tunnel)
        return [Course(self.points[some[0] : some[-1] + 2], self.steps[some[0] : some[-1] + 1]) for some in places]


def metric(points: np.ndarray | list[Point]) -> np.ndarray:
    """Positions in Mercator's plane, where a metre is one unit divided by the cosine of the latitude."""
    lon, lat = np.asarray(points, dtype=float).reshape(-1, 2).T
    phi, lam = np.radians(lat), np.radians(lon)
    return np.column_stack([lam, np.log(np.tan(np.pi / 4 + phi / 2))]) * geo.EARTH_RADIUS_M


class Trackside:
    def __init__(self, graphs: View) -> None:
        self.tracks = Tracks(graphs)
        self.graph: nx.Graph = nx.Graph()
        for key, legs in self.tracks.legs.items():
            for leg in (leg for leg in legs if leg.start == key):
                (x1, y1), (x2, y2) = ends = self.tracks.positions[leg.start], self.tracks.positions[leg.end]
                metres = geo.flat_distance_m(*ends)
                parts = math.ceil(metres / _STEP_M) or 1  # so that a place finds a node nearby on a long straight
                inner = ((x1 + (x2 - x1) * n / parts, y1 + (y2 - y1) * n / parts) for n in range(1, parts))
                self.graph.add_edges_from(pairwise([ends[0], *inner, ends[1]]), weight=metres / parts, way=leg.way)
        self._points: list[Point] = list(self.graph)
        self._tree = shapely.STRtree(shapely.points(metric(self._points)))

    @cached_property
    def _reach(self) -> shapely.Geometry:
        """The area that the tracks span: the hull of each group of them that hangs together."""
        hulls = [shapely.MultiPoint(list(part)).convex_hull for part in nx.connected_components(self.graph)]
        area = shapely.union_all(hulls)
        shapely.prepare(area)
        return area

    def covers(self, place: Point) -> bool:
        return bool(self._near(place)) or self._reach.contains(shapely.Point(place))

    def _near(self, place: Point) -> list[Point]:
        """The nodes abreast of a place, on each of the parallel tracks."""
        radius = SNAP_M / math.cos(math.radians(place[1]))
        found = self._tree.query(shapely.points(metric([place]))[0], predicate="dwithin", distance=radius)
        apart = {self._points[n]: geo.flat_distance_m(place, self._points[n]) for n in sorted(found)}
        return [point for point, metres in apart.items() if metres <= min(apart.values()) + _PARALLEL_M]

    def course(self, start: Point, end: Point, longest_m: float) -> Course | None:
        graph, firsts, lasts = self.graph, self._near(start), self._near(end)
        if not firsts or not lasts:
            return None
        # Leaving the tracks costs more than staying on them, so a course runs up to each place.
        graph.add_weighted_edges_from([("start", point, 2 * geo.flat_distance_m(start, point)) for point in firsts])
        graph.add_weighted_edges_from([("end", point, 2 * geo.flat_distance_m(end, point)) for point in lasts])
        try:
            _, path = nx.single_source_dijkstra(graph, "start", "end", cutoff=longest_m + 4 * SNAP_M)
        except nx.NetworkXNoPath:
            return None
        finally:
            graph.remove_nodes_from(["start", "end"])
        points = path[1:-1] if len(path) > 3 else path[1:-1] * 2
        edges = (graph.edges[pair] for pair in pairwise(path[1:-1]))
        return Course(points, [(edge["way"], edge["weight"]) for edge in edges])
