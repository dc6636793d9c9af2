"""Finds the way between two places along OSM's tracks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby, pairwise

import networkx as nx
import numpy as np
import polars as pl
import shapely

from railkg.graph import geo
from railkg.graph.groups import Groups
from railkg.sources.plan import Point
from railkg.topology.osm_tracks import Tags

SNAP_M = 400
"""A place is on the tracks if they come this close."""
_STEP_M = 60
_PARALLEL_M = 80
_APART_DEGREES = 0.05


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


def areas(datasets: Iterable[pl.DataFrame]) -> list[pl.DataFrame]:
    """The segments of each group of datasets whose tracks may meet. What several of them have counts once."""
    parts = [segments for segments in datasets if segments.height]
    groups: Groups[int] = Groups()
    boxes = [shapely.box(*extent(segments).to_numpy(order="c").ravel()) for segments in parts]
    for one, other in combinations(range(len(parts)), 2):
        if boxes[one].distance(boxes[other]) < _APART_DEGREES:
            groups.join(other, one)
    found: dict[int, list[pl.DataFrame]] = {}
    for number, segments in enumerate(parts):
        found.setdefault(groups.find(number), []).append(segments)
    ends = [pick(f"{axis}1", f"{axis}2") for axis in "xy" for pick in (pl.min_horizontal, pl.max_horizontal)]
    same = pl.struct(end.alias(str(place)) for place, end in enumerate(ends))
    return [pl.concat(some).filter(same.is_first_distinct()) for some in found.values()]


def extent(segments: pl.DataFrame) -> pl.DataFrame:
    """The `lon` and `lat` of two opposite corners of the box that holds the segments."""
    lon, lat = (pl.concat([segments[f"{axis}1"], segments[f"{axis}2"]]) for axis in "xy")
    return pl.DataFrame(
        {"lon": [lon.min(), lon.max()], "lat": [lat.min(), lat.max()]}, dict.fromkeys(("lon", "lat"), pl.Float64)
    )


class Trackside:
    def __init__(self, segments: pl.DataFrame) -> None:
        self.graph: nx.Graph = nx.Graph()
        self.chains: list[tuple[str, Course]] = []
        """The tracks from one junction to the next, each with its id."""
        ways = {way["iri"]: way for way in segments.unique("iri", keep="first").to_dicts()}
        for chain, iri, x1, y1, x2, y2 in segments.select("chain", "iri", "x1", "y1", "x2", "y2").iter_rows():
            start, end = (x1, y1), (x2, y2)
            metres = geo.flat_distance_m(start, end)
            parts = math.ceil(metres / _STEP_M) or 1  # so that a place finds a node nearby on a long straight
            inner = ((x1 + (x2 - x1) * n / parts, y1 + (y2 - y1) * n / parts) for n in range(1, parts))
            self.graph.add_edges_from(pairwise([start, *inner, end]), weight=metres / parts, way=ways[iri])
            if not self.chains or (self.chains[-1][0], self.chains[-1][1].points[-1]) != (chain, start):
                self.chains.append((chain, Course([start], [])))
            self.chains[-1][1].points.append(end)
            self.chains[-1][1].steps.append((ways[iri], metres))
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
