"""Compares ERA's sections and tunnels with OSM's tracks and routes, and notes where the two disagree."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
import polars as pl
import shapely

from railkg.alignment import discrepancies, trackside
from railkg.alignment.discrepancies import Discrepancy
from railkg.alignment.trackside import Course, Trackside, metric
from railkg.graph import countries, geo
from railkg.graph.memo import Memo
from railkg.graph.tables import Tables
from railkg.sources.plan import Point
from railkg.sources.plan_writer import wkt
from railkg.stations.register import Register
from railkg.topology.osm_tracks import SEGMENT_SCHEMA

DETOUR, SLACK_M = 1.3, 1000
"""A course along the tracks confirms a section if neither is longer than the other by this factor and these metres."""
TUNNEL_M = 300
_OWN_LINE_M, _APART_M = 1000, 300
_TRACK_FACTS = ("iri", "owner", "speed", "gauge", "supply", "contact")

Row = dict[str, Any]
_LINE: dict[str, Any] = {
    "iri": pl.String,
    "name": pl.String,
    "country": pl.String,
    "status": pl.String,
    "evidence": pl.String,
    "length_m": pl.Float64,
    "wkt": pl.String,
}


@dataclass(frozen=True)
class Comparison(Tables):
    sections: pl.DataFrame
    """Status is confirmed, era-only or osm-only. What no loaded OSM data could confirm is left out."""
    tunnels: pl.DataFrame
    discrepancies: pl.DataFrame


def compare(
    register: Register, members: pl.DataFrame, segments: Iterable[pl.DataFrame], next_stops: pl.DataFrame, memo: Memo
) -> Comparison:
    """`segments` has OSM's tracks, dataset by dataset. Each area with tracks is compared by itself."""
    points = _placed(register.points, members)
    sections = _among(register.sections, points).select("iri", "start", "end", "country", "length_m")
    routed, unjoined = _follow_routes(points, sections, members, next_stops)
    sections = sections.with_columns(routed=pl.col("iri").is_in(list(routed)))
    found = [_tables(unjoined, [], discrepancies.of_stations(register, members, memo))]

    def compare_area(tracks: pl.DataFrame, some: pl.DataFrame, registered: list[str]) -> None:
        ends = points.filter(pl.col("uopid").is_in(pl.concat([some["start"], some["end"]]).implode()))
        own = register.tracks.filter(pl.col("owner").is_in(some["iri"].implode())).select(_TRACK_FACTS)
        through = pl.col("tracks").list.eval(pl.element().is_in(own["iri"].implode())).list.any()
        facts = tracks, ends, some, own, register.tunnels.filter(through), registered
        found.append(memo.tables(Comparison, _compare_area, *facts))

    for tracks in trackside.areas(segments) if register.sections.height else ():
        near = geo.around(points, trackside.extent(tracks), trackside.SNAP_M)
        some = _among(sections, near)
        compare_area(tracks, some, sorted(register.sections["country"].drop_nulls().unique()))
        sections = sections.join(found[-1].sections, on="iri", how="anti", maintain_order="left")
    compare_area(pl.DataFrame(schema=SEGMENT_SCHEMA), sections.filter("routed"), [])
    whole = Comparison.concat(found)
    return replace(whole, discrepancies=whole.discrepancies.sort("kind", "name", maintain_order=True))


def _tables(lines: list[Row], tunnels: list[Row], found: pl.DataFrame) -> Comparison:
    schema: dict[str, Any] = _LINE | {"course": pl.Boolean, "ways": pl.List(pl.String)}
    return Comparison(pl.DataFrame(lines, schema), pl.DataFrame(tunnels, schema), found)


def _placed(points: pl.DataFrame, members: pl.DataFrame) -> pl.DataFrame:
    """A matched OSM station is on OSM's tracks, where ERA's own position may be far from them."""
    osm = members.filter(source="osm").drop_nulls("lon").unique("place", keep="first")
    rows = points.drop_nulls("lon").join(
        osm.select(uopid="place", x="lon", y="lat"), on="uopid", how="left", maintain_order="left"
    )
    return rows.select("uopid", "name", "country", lon=pl.coalesce("x", "lon"), lat=pl.coalesce("y", "lat"))


def _among(sections: pl.DataFrame, points: pl.DataFrame) -> pl.DataFrame:
    return sections.filter(pl.all_horizontal(pl.col("start", "end").is_in(points["uopid"].implode())))


def _places(points: pl.DataFrame) -> dict[str, Point]:
    return {uopid: (lon, lat) for uopid, lon, lat in points.select("uopid", "lon", "lat").iter_rows()}


def _follow_routes(
    points: pl.DataFrame, sections: pl.DataFrame, members: pl.DataFrame, next_stops: pl.DataFrame
) -> tuple[set[str], list[Row]]:
    """The sections between successive stops of OSM's routes, and the pairs of stops that ERA does not join."""
    known = members.filter(pl.col("place").is_in(points["uopid"].implode()), source="osm")
    place = dict(known.select("iri", "place").iter_rows())
    hops = sorted({tuple(sorted((place[a], place[b]))) for a, b in next_stops.iter_rows() if {a, b} <= place.keys()})
    hops = [(one, other) for one, other in hops if one != other]
    stops = points.filter(pl.col("uopid").is_in([uopid for hop in hops for uopid in hop]))
    facts, places = {row["uopid"]: row for row in stops.to_dicts()}, _places(stops)
    longest = {hop: 2 * geo.flat_distance_m(places[hop[0]], places[hop[1]]) + 3 * SLACK_M for hop in hops}
    near = geo.around(points, stops, max(longest.values(), default=0))
    places, network = _places(near), nx.Graph()
    for iri, start, end, length_m in _among(sections, near).select("iri", "start", "end", "length_m").iter_rows():
        network.add_edge(
            start, end, weight=max(length_m or geo.flat_distance_m(places[start], places[end]), 0), iri=iri
        )
    routed: set[str] = set()
    unjoined = []
    for (one, other), cutoff in longest.items():
        try:
            _, path = nx.single_source_dijkstra(network, one, other, cutoff=cutoff)
            routed.update(network.edges[pair]["iri"] for pair in pairwise(path))
        except (nx.NetworkXNoPath, nx.NodeNotFound):
            unjoined.append(
                {
                    "name": f"{facts[one]['name']} – {facts[other]['name']}",
                    "country": facts[one]["country"],
                    "wkt": wkt([places[one], places[other]]),
                    "status": "osm-only",
                    "evidence": "a train route joins these stops, and no sections do",
                }
            )
    return routed, unjoined


def _compare_area(
    segments: pl.DataFrame,
    points: pl.DataFrame,
    sections: pl.DataFrame,
    tracks: pl.DataFrame,
    tunnels: pl.DataFrame,
    registered: list[str],
) -> Comparison:
    comparer = _Comparer(points, Trackside(segments))
    comparer.sections(sections, tracks, tunnels)
    comparer.other_tracks(registered)
    return _tables(comparer.lines, comparer.tunnels, discrepancies.table(comparer.found))


class _Comparer:
    def __init__(self, points: pl.DataFrame, tracks: Trackside) -> None:
        self._trackside, self._places = tracks, _places(points)
        self._names = dict(points.select("uopid", "name").iter_rows())
        self._courses: list[Course] = []
        self._seen_tunnels: set[str] = set()
        self.lines: list[Row] = []
        self.tunnels: list[Row] = []
        self.found: list[Discrepancy] = []

    def sections(self, sections: pl.DataFrame, their_tracks: pl.DataFrame, their_tunnels: pl.DataFrame) -> None:
        tracks, tunnels = defaultdict(list), defaultdict(dict)  # type: ignore[var-annotated]
        for track in their_tracks.to_dicts():
            tracks[track["owner"]].append(track)
        for tunnel in their_tunnels.to_dicts():
            for track in tunnel["tracks"] or ():
                tunnels[track][tunnel["iri"]] = tunnel
        for row in sections.to_dicts():
            ends = [self._places[row["start"]], self._places[row["end"]]]
            covered = bool(self._trackside.graph) and all(map(self._trackside.covers, ends))
            if not covered and not row["routed"]:
                continue
            direct = geo.flat_distance_m(*ends)
            stated = max(row["length_m"] or 0, direct)
            course = self._trackside.course(ends[0], ends[1], DETOUR * stated + SLACK_M) if covered else None
            if course and not (stated - SLACK_M) / DETOUR <= course.length_m <= DETOUR * stated + SLACK_M:
                course = None
            evidence = ["OSM's tracks join its ends"] * bool(course) + ["an OSM train route runs over it"] * row[
                "routed"
            ]
            line = {key: row[key] for key in ("iri", "country", "length_m")} | {
                "name": f"{self._names[row['start']]} – {self._names[row['end']]}",
                "status": "confirmed" if evidence else "era-only",
                "evidence": "; ".join(evidence) or "no OSM track of about its length joins its ends",
                "wkt": wkt(course.points if course else ends),
                "course": bool(course),
            }
            self.lines.append(line)
            if course:
                self._courses.append(course)
                self.found += discrepancies.of_section(line, tracks[row["iri"]], course)
                own = {iri: one for track in tracks[row["iri"]] for iri, one in tunnels[track["iri"]].items()}
                self._tunnels(line, list(own.values()), course)

    def _tunnels(self, section: Row, stated: list[Row], course: Course) -> None:
        """By position, and then, if as many are left on each side, by their order along the section."""
        mapped, line = course.tunnels(), shapely.LineString(course.points)
        placed = {one["iri"]: _middle(one) for one in stated}
        pairs: dict[str, tuple[Course, str]] = {}
        for one in stated:  # the two bores of a double track can both be the one tunnel that the course runs through
            if (middle := placed[one["iri"]]) and mapped:
                metres, nearest = min(((_apart(middle, tunnel), tunnel) for tunnel in mapped), key=lambda pair: pair[0])
                if metres <= TUNNEL_M:
                    pairs[one["iri"]] = (nearest, f"by position, {metres:.0f} m apart")
        left = [one for one in stated if one["iri"] not in pairs and one["iri"] not in self._seen_tunnels]
        free = [tunnel for tunnel in mapped if all(tunnel is not taken for taken, _ in pairs.values())]
        if len(left) == len(free) and (len(left) == 1 or all(placed[one["iri"]] for one in left)):
            left.sort(key=lambda one: line.project(shapely.Point(placed[one["iri"]] or course.points[0])))
            pairs |= {
                one["iri"]: (tunnel, "by its order along the section") for one, tunnel in zip(left, free, strict=True)
            }
            free = []
        for one in (one for one in stated if one["iri"] not in self._seen_tunnels):
            self._seen_tunnels.add(one["iri"])
            tunnel, how = pairs.get(one["iri"], (None, f"OSM has none there on {section['name']}"))
            row = {key: one[key] for key in ("iri", "name", "length_m")} | {
                "country": section["country"],
                "evidence": how,
            }
            points = tunnel.points if tunnel else [placed[one["iri"]] or course.points[len(course.points) // 2]]
            ways = sorted({way["iri"] for way, _ in tunnel.steps}) if tunnel else []
            self.tunnels.append(
                row | {"status": "confirmed" if tunnel else "era-only", "wkt": wkt(points), "ways": ways}
            )
            self.found += discrepancies.of_tunnel(self.tunnels[-1], tunnel) if tunnel else ()
        for tunnel in free:
            way = tunnel.steps[0][0]
            if way["iri"] not in self._seen_tunnels:
                self._seen_tunnels.add(way["iri"])
                row = {
                    "iri": way["iri"],
                    "name": way["tunnel:name"] or "Unnamed tunnel",
                    "length_m": tunnel.length_m,
                    "wkt": wkt(tunnel.points),
                }
                self.tunnels.append(
                    row
                    | {
                        "country": section["country"],
                        "status": "osm-only",
                        "evidence": f"ERA has none there on {section['name']}",
                    }
                )

    def other_tracks(self, registered: list[str]) -> None:
        """Long running lines, in a country whose register is loaded, that no section follows."""
        followed = shapely.STRtree(
            shapely.points(metric([point for course in self._courses for point in course.points]))
        )
        long = [(name, chain) for name, chain in self._trackside.chains if chain.length_m >= _OWN_LINE_M]
        long = [(name, chain) for name, chain in long if not chain.steps[len(chain.steps) // 2][0]["service"]]
        middles = pl.DataFrame(
            [chain.points[len(chain.points) // 2] for _, chain in long],
            {"lon": pl.Float64, "lat": pl.Float64},
            orient="row",
        )
        for (name, chain), country in zip(long, countries.locate(middles["lon"], middles["lat"]), strict=True):
            near = followed.query(shapely.points(metric(chain.points)), predicate="dwithin", distance=_APART_M)[0]
            if country in registered and len(np.unique(near)) < len(chain.points) / 2:
                way = chain.steps[0][0]
                row = {
                    "iri": way["iri"],
                    "name": way["name"] or f"Track {way['ref'] or name}",
                    "length_m": chain.length_m,
                }
                self.lines.append(
                    row
                    | {
                        "country": country,
                        "status": "osm-only",
                        "evidence": "no section follows this track",
                        "wkt": wkt(chain.points),
                    }
                )


def _middle(tunnel: Row) -> Point | None:
    ends = [
        (tunnel[f"{end}_lon"], tunnel[f"{end}_lat"]) for end in ("start", "end") if tunnel[f"{end}_lon"] is not None
    ]
    return (sum(x for x, _ in ends) / len(ends), sum(y for _, y in ends) / len(ends)) if ends else None


def _apart(place: Point, tunnel: Course) -> float:
    return min(geo.flat_distance_m(place, point) for point in tunnel.points)
