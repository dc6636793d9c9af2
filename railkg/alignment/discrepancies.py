"""Where ERA and OSM both give a fact about the same thing, and differ."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass, fields
from typing import Any

import polars as pl

from railkg.alignment.names import Names
from railkg.alignment.sites import Site
from railkg.alignment.trackside import Course
from railkg.graph import geo
from railkg.graph.memo import Memo
from railkg.sources import values
from railkg.stations import codes
from railkg.stations.register import Register

KINDS = ("position", "swapped coordinates", "name", "length", "speed", "gauge", "electrification")
POSITION_M = 200
LIKENESS = 0.6
LENGTH_SHARE, SECTION_M, TUNNEL_M = 0.1, 500, 50
SPEED_KMH = 10
_VOLTS = {
    "AC10": "25000",
    "AC20": "15000",
    "DC30": "3000",
    "DC40": "1500",
    "DC60": "750",
    "DC70": "650",
    "DC80": "600",
    "DC90": "850",
}
_UNWIRED = "40"

Row = dict[str, Any]


@dataclass(frozen=True)
class Discrepancy:
    kind: str
    name: str
    era: str
    osm: str
    iri: str
    country: str | None
    lon: float
    lat: float


def table(found: Iterable[Discrepancy]) -> pl.DataFrame:
    schema = {field.name: pl.Float64 if field.name in ("lon", "lat") else pl.String for field in fields(Discrepancy)}
    return pl.DataFrame(list(map(astuple, found)), schema, orient="row")


def of_stations(register: Register, members: pl.DataFrame, memo: Memo) -> pl.DataFrame:
    points = register.points.drop_nulls("lon").select("iri", "uopid", "name", "country", "lon", "lat", "swapped")
    osm = members.filter(source="osm").drop_nulls("lon").select("place", "id", "name", "names", "lon", "lat")
    found = [table(_of_tunnels(register.tunnels))]
    for some in points.partition_by("country"):
        found.append(memo(_of_country, some, osm.filter(pl.col("place").is_in(some["uopid"].implode()))))
    return pl.concat(found)


def _of_country(points: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    return table(_of_points(points, records))


def _of_points(points: pl.DataFrame, members: pl.DataFrame) -> Iterator[Discrepancy]:
    osm: dict[str, list[Row]] = {}
    for record in members.to_dicts():
        osm.setdefault(record["place"], []).append(record)
    names = Names(points["name"] if osm else ())
    for point in points.filter(pl.col("swapped") | pl.col("uopid").is_in(list(osm))).to_dicts():
        where = (point["iri"], point["country"], point["lon"], point["lat"])
        if point["swapped"]:
            yield Discrepancy(
                "swapped coordinates", point["name"], f"latitude {point['lon']}, longitude {point['lat']}", "", *where
            )
        if records := osm.get(point["uopid"]):
            metres = min(geo.flat_distance_m((point["lon"], point["lat"]), (one["lon"], one["lat"])) for one in records)
            if metres > POSITION_M:
                yield Discrepancy(
                    "position",
                    point["name"],
                    f"{point['lat']:.5f}, {point['lon']:.5f}",
                    f"{metres:,.0f} m away",
                    *where,
                )
            theirs = Site(records).names
            if theirs and point["name"] != point["uopid"] and (names.likeness([point["name"]], theirs) or 0) < LIKENESS:
                yield Discrepancy("name", point["name"], point["name"], theirs[0], *where)


def _of_tunnels(tunnels: pl.DataFrame) -> Iterator[Discrepancy]:
    for tunnel in tunnels.filter("swapped").drop_nulls("start_lon").to_dicts():
        where = (tunnel["iri"], tunnel["country"], tunnel["start_lon"], tunnel["start_lat"])
        yield Discrepancy(
            "swapped coordinates", f"Tunnel {tunnel['name']}", "latitude and longitude of an end", "", *where
        )


def _differ(row: Row, course: Course, kind: str, era: str, osm: str) -> Discrepancy:
    return Discrepancy(
        kind, row["name"] or "Unnamed", era, osm, row["iri"], row["country"], *course.points[len(course.points) // 2]
    )


def _length(row: Row, course: Course, least_m: float) -> Iterator[Discrepancy]:
    stated = row["length_m"]
    if stated is not None and abs(stated - course.length_m) > max(least_m, LENGTH_SHARE * stated):
        yield _differ(row, course, "length", f"{stated:,.0f} m", f"{course.length_m:,.0f} m")


def of_tunnel(tunnel: Row, course: Course) -> Iterator[Discrepancy]:
    return _length(tunnel | {"name": f"Tunnel {tunnel['name']}"}, course, TUNNEL_M)


def of_section(section: Row, tracks: list[Row], course: Course) -> Iterator[Discrepancy]:
    def stated(column: str) -> set[str]:
        return {code for track in tracks for code in track[column] or ()}

    yield from _length(section, course, SECTION_M)
    ours = [track["speed"] for track in tracks if track["speed"]]
    theirs = [speed for speed in map(values.number, course.values("maxspeed")) if speed]
    if ours and theirs and abs(max(ours) - max(theirs)) > SPEED_KMH:
        yield _differ(section, course, "speed", f"{max(ours)} km/h", f"{max(theirs):g} km/h")
    gauges = {codes.label("gauge", code).removesuffix(" mm") for code in stated("gauge")} - {"other"}
    if gauges and (mapped := course.values("gauge")) and gauges.isdisjoint(mapped):
        yield _differ(section, course, "gauge", *(", ".join(sorted(some)) + " mm" for some in (gauges, mapped)))
    power = {f"{_VOLTS[code]} V" for code in stated("supply") & _VOLTS.keys()} | (
        {"none"} if _UNWIRED in stated("contact") else set()
    )
    wired = {f"{volts} V" for volts in course.values("voltage")} | (
        {"none"} if "no" in course.values("electrified") else set()
    )
    if not wired and course.values("electrified") and power == {"none"}:
        wired = {"electrified"}
    if power and wired and power.isdisjoint(wired):
        yield _differ(section, course, "electrification", *(", ".join(sorted(some)) for some in (power, wired)))
