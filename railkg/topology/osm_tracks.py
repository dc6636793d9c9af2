"""OSM's rail ways, split and joined into stretches of track between junctions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl
import shapely

from railkg.graph import geo
from railkg.graph.namespaces import GEO, OSMKEY, OSMWAY
from railkg.graph.view import Integer, Node, Text, View
from railkg.sources.plan import Point
from railkg.topology.junctions import turn

TRACK = ("rail", "narrow_gauge", "light_rail")
_WAY_TAGS = (
    "railway",
    "oneway",
    "railway:preferred_direction",
    "tunnel",
    "tunnel:name",
    "name",
    "ref",
    "railway:track_ref",
    "maxspeed",
    "gauge",
    "electrified",
    "voltage",
    "service",
)
SEGMENTS = "segments.parquet"
SEGMENT_SCHEMA = pl.Schema(
    dict.fromkeys(("chain", "iri", *_WAY_TAGS), pl.String()) | dict.fromkeys(("x1", "y1", "x2", "y2"), pl.Float64())
)
_NODE_TAGS = ("railway", "public_transport", "name", "ref", "railway:switch", "railway:signal:direction")
SIGNAL_TYPES = ("main", "combined", "distant", "shunting", "minor", "speed_limit")
_ONE_WAY = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}

Tags = dict[str, Any]
Key = str | Point
"""A node's IRI, or its position where the file has no nodes."""


@dataclass(frozen=True)
class Segment:
    """Two neighbouring nodes of a way, in the way's order."""

    start: Key
    end: Key
    way: Tags
    place: int

    def other(self, key: Key) -> Key:
        return self.end if key == self.start else self.start

    def one_way(self, start: Key) -> int:
        """1 if trains may only run away from this node, -1 if only towards it, and otherwise 0."""
        return _ONE_WAY.get(self.way["oneway"], 0) * (1 if start == self.start else -1)


@dataclass(frozen=True)
class Chain:
    keys: list[Key]
    segments: list[Segment]
    points: list[Point]
    metres: np.ndarray
    """To each node from the first."""

    @property
    def id(self) -> str:
        """From the way and the place in it at which the chain begins, so that it survives a reload."""
        first = self.segments[0]
        return f"w{first.way['iri'].rpartition('/')[2]}" + (f".{first.place}" if first.place else "")

    def fraction(self, place: int) -> float:
        return float(self.metres[place] / self.metres[-1]) if self.metres[-1] else float(place > 0)

    def bearing(self, end: int, metres: float) -> float:
        """Away from an end, to the first node at least so far along."""
        points, along = (self.points[::-1], self.metres[-1] - self.metres[::-1]) if end else (self.points, self.metres)
        return geo.bearing(points[0], points[min(int(np.searchsorted(along, metres)), len(points) - 1)])


def tagged(graphs: View, predicate: str, tags: tuple[str, ...]) -> list[Tags]:
    fields = {tag: Text(OSMKEY[tag]) for tag in tags}
    rows = graphs.having(predicate, wkt=Text((GEO.hasGeometry, GEO.asWKT)), **fields).sort("iri")
    shapes = geo.shapes(rows["wkt"])
    return [row | {"shape": shape} for row, shape in zip(rows.drop("wkt").to_dicts(), shapes, strict=True)]


class Tracks:
    def __init__(self, graphs: View) -> None:
        self.ways = tagged(graphs, OSMKEY["railway"], _WAY_TAGS)
        self.positions: dict[Key, Point] = {}
        self.legs: dict[Key, list[Segment]] = defaultdict(list)
        self.nodes: list[Tags] = []
        track = [way for way in self.ways if way["railway"] in TRACK]
        if not track:
            return
        members = self._members(graphs)
        for way in track:
            for place, (start, end) in enumerate(self._pairs(way, members.get(way["iri"], []))):
                # Extracts overlap and mappers slip, so the same two nodes can be joined twice.
                if start != end and all(leg.other(start) != end for leg in self.legs[start]):
                    segment = Segment(start, end, way, place)
                    self.legs[start].append(segment)
                    self.legs[end].append(segment)
        tags = (*_NODE_TAGS, *(f"railway:signal:{kind}" for kind in SIGNAL_TYPES))
        found = {
            row["iri"]: row for key in ("railway", "public_transport") for row in tagged(graphs, OSMKEY[key], tags)
        }
        self.nodes = [
            row for row in found.values() if isinstance(row["shape"], shapely.Point) and not row["shape"].is_empty
        ]

    def _members(self, graphs: View) -> dict[str, list[str]]:
        slots = graphs.having(OSMWAY.member_id, node=Node(OSMWAY.member_id), place=Integer(OSMWAY.member_pos))
        members = graphs.pairs("way", iri=Node(OSMWAY.member)).join(slots, on="iri").drop_nulls().sort("way", "place")
        none = pl.lit(None, pl.Float64)
        nodes = graphs.about(members["node"].unique(), wkt=Text((GEO.hasGeometry, GEO.asWKT)))
        for iri, lon, lat in geo.with_position(nodes.with_columns(lon=none, lat=none)).drop_nulls().iter_rows():
            self.positions[iri] = (lon, lat)
        return dict(members.unique(["way", "place"], maintain_order=True).group_by("way").agg("node").iter_rows())

    def _pairs(self, way: Tags, nodes: list[str]) -> Iterator[tuple[Key, Key]]:
        """A way that an extract has clipped breaks where its nodes are missing."""
        if any(node in self.positions for node in nodes):
            yield from (pair for pair in pairwise(nodes) if all(node in self.positions for node in pair))
        elif way["shape"] is not None:
            for part in shapely.get_parts(way["shape"]):
                points = [(round(x, 7), round(y, 7)) for x, y in shapely.get_coordinates(part).tolist()]
                self.positions.update(zip(points, points, strict=True))
                yield from pairwise(points)

    def key(self, node: Tags) -> Key | None:
        """Where a tagged node is on the tracks, if it is."""
        keys = node["iri"], (round(node["shape"].x, 7), round(node["shape"].y, 7))
        return next((key for key in keys if self.legs.get(key)), None)

    def _is_junction(self, key: Key) -> bool:
        if len(legs := self.legs[key]) != 2:
            return True
        one, other = (geo.bearing(self.positions[key], self.positions[leg.other(key)]) for leg in legs)
        apart = all(self.positions[key] != self.positions[leg.other(key)] for leg in legs)
        return legs[0].one_way(key) != -legs[1].one_way(key) or (apart and turn(one, other) > 90)

    def table(self) -> pl.DataFrame:
        """A row for each segment, with its way's tags, chain by chain and in their order."""
        rows = [
            (chain.id, segment.way["iri"], *(segment.way[tag] for tag in _WAY_TAGS), *start, *end)
            for chain in self.chains(set())
            for segment, (start, end) in zip(chain.segments, pairwise(chain.points), strict=True)
        ]
        return pl.DataFrame(rows, SEGMENT_SCHEMA, orient="row")

    def chains(self, stops: set[Key]) -> Iterator[Chain]:
        """Each runs from a junction, or one of the `stops`, to the next. A ring with none is cut somewhere."""
        ends = {key for key in self.legs if key in stops or self._is_junction(key)}
        used: set[int] = set()
        for start in sorted(self.legs, key=lambda key: key not in ends):
            for first in self.legs[start]:
                if id(first) in used:
                    continue
                keys, segments = [start, first.other(start)], [first]
                while keys[-1] not in ends and keys[-1] != start:
                    segments.append(next(leg for leg in self.legs[keys[-1]] if leg is not segments[-1]))
                    keys.append(segments[-1].other(keys[-1]))
                used.update(map(id, segments))
                if 2 * sum(segment.start == key for segment, key in zip(segments, keys, strict=False)) < len(segments):
                    keys, segments = keys[::-1], segments[::-1]  # run as most of the ways do
                points = [self.positions[key] for key in keys]
                lon, lat = np.array(points).T
                metres = np.concatenate([[0], np.cumsum(geo.distance_m(lon[:-1], lat[:-1], lon[1:], lat[1:]))])
                yield Chain(keys, segments, points, metres)
