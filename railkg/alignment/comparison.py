"""Compares ERA's sections and tunnels with OSM's tracks and routes, and notes where the two disagree."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
import polars as pl
import shapely

from railkg.alignment import discrepancies
from railkg.alignment.discrepancies import Discrepancy
from railkg.alignment.trackside import Course, Trackside, metric
from railkg.graph import countries, geo
from railkg.graph.tables import Tables
from railkg.sources.plan import Point
from railkg.sources.plan_writer import wkt
from railkg.stations.register import Register

DETOUR, SLACK_M = 1.3, 1000
"""A course along the tracks confirms a section if neither is longer than the other by this factor and these metres."""
TUNNEL_M = 300
_OWN_LINE_M, _APART_M = 1000, 300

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


def compare(register: Register, members: pl.DataFrame, trackside: Trackside, next_stops: pl.DataFrame) -> Comparison:
    comparer = _Comparer(register, members, trackside)
    routed = comparer.follow_routes(next_stops)
    if trackside.graph or routed:
        comparer.sections(routed)
        comparer.other_tracks()
    found = [*discrepancies.of_stations(register, members), *comparer.found]
    schema: dict[str, Any] = _LINE | {"course": pl.Boolean, "ways": pl.List(pl.String)}
    return Comparison(
        pl.DataFrame(comparer.lines, schema), pl.DataFrame(comparer.tunnels, schema), discrepancies.table(found)
    )


class _Comparer:
    def __init__(self, register: Register, members: pl.DataFrame, trackside: Trackside) -> None:
        self._register, self._members, self._trackside = register, members, trackside
        self._points = {row["uopid"]: row for row in register.points.drop_nulls("lon").to_dicts()}
        # A matched OSM station is on OSM's tracks, where ERA's own position may be far from them.
        osm = members.filter(source="osm").drop_nulls("lon").unique("place", keep="first")
        self._places: dict[str, Point] = {name: (row["lon"], row["lat"]) for name, row in self._points.items()}
        self._places |= {
            place: (x, y) for place, x, y in osm.select("place", "lon", "lat").iter_rows() if place in self._points
        }
        self._sections = [
            row for row in register.sections.to_dicts() if row["start"] in self._points and row["end"] in self._points
        ]
        self._courses: list[Course] = []
        self._seen_tunnels: set[str] = set()
        self.lines: list[Row] = []
        self.tunnels: list[Row] = []
        self.found: list[Discrepancy] = []

    def _name(self, one: str, other: str) -> str:
        return f"{self._points[one]['name']} – {self._points[other]['name']}"

    def follow_routes(self, next_stops: pl.DataFrame) -> set[str]:
        """The sections between successive stops of OSM's routes. Stops that ERA does not join are OSM's alone."""
        place = dict(self._members.select("iri", "place").iter_rows())
        hops = {tuple(sorted((place.get(a, ""), place.get(b, "")))) for a, b in next_stops.iter_rows()}
        network: nx.Graph = nx.Graph()
        for row in self._sections if hops else ():
            direct = geo.flat_distance_m(self._places[row["start"]], self._places[row["end"]])
            network.add_edge(row["start"], row["end"], weight=max(row["length_m"] or direct, 0), iri=row["iri"])
        routed: set[str] = set()
        for one, other in sorted(hop for hop in hops if set(hop) <= self._points.keys() and hop[0] != hop[1]):
            ends = [self._places[one], self._places[other]]
            try:
                _, path = nx.single_source_dijkstra(
                    network, one, other, cutoff=2 * geo.flat_distance_m(*ends) + 3 * SLACK_M
                )
                routed.update(network.edges[pair]["iri"] for pair in pairwise(path))
            except (nx.NetworkXNoPath, nx.NodeNotFound):
                facts = {"name": self._name(one, other), "country": self._points[one]["country"], "wkt": wkt(ends)}
                self.lines.append(
                    facts | {"status": "osm-only", "evidence": "a train route joins these stops, and no sections do"}
                )
        return routed

    def sections(self, routed: set[str]) -> None:
        tracks, tunnels = defaultdict(list), defaultdict(dict)  # type: ignore[var-annotated]
        for track in self._register.tracks.to_dicts():
            tracks[track["owner"]].append(track)
        for tunnel in self._register.tunnels.to_dicts():
            for track in tunnel["tracks"] or ():
                tunnels[track][tunnel["iri"]] = tunnel
        for row in self._sections:
            ends = [self._places[row["start"]], self._places[row["end"]]]
            covered = bool(self._trackside.graph) and all(map(self._trackside.covers, ends))
            if not covered and row["iri"] not in routed:
                continue
            direct = geo.flat_distance_m(*ends)
            stated = max(row["length_m"] or 0, direct)
            course = self._trackside.course(ends[0], ends[1], DETOUR * stated + SLACK_M) if covered else None
            if course and not (stated - SLACK_M) / DETOUR <= course.length_m <= DETOUR * stated + SLACK_M:
                course = None
            evidence = ["OSM's tracks join its ends"] * bool(course) + ["an OSM train route runs over it"] * (
                row["iri"] in routed
            )
            line = {key: row[key] for key in ("iri", "country", "length_m")} | {
                "name": self._name(row["start"], row["end"]),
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

    def other_tracks(self) -> None:
        """Long running lines, in a country whose register is loaded, that no section follows."""
        followed = shapely.STRtree(
            shapely.points(metric([point for course in self._courses for point in course.points]))
        )
        long = [chain for chain in self._trackside.tracks.chains(set()) if chain.metres[-1] >= _OWN_LINE_M]
        long = [chain for chain in long if not chain.segments[len(chain.segments) // 2].way["service"]]
        middles = pl.DataFrame(
            [chain.points[len(chain.points) // 2] for chain in long],
            {"lon": pl.Float64, "lat": pl.Float64},
            orient="row",
        )
        registered = set(self._register.sections["country"])
        for chain, country in zip(long, countries.locate(middles["lon"], middles["lat"]), strict=True):
            near = followed.query(shapely.points(metric(chain.points)), predicate="dwithin", distance=_APART_M)[0]
            if country in registered and len(np.unique(near)) < len(chain.points) / 2:
                way = chain.segments[0].way
                row = {
                    "iri": way["iri"],
                    "name": way["name"] or f"Track {way['ref'] or chain.id}",
                    "length_m": float(chain.metres[-1]),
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
