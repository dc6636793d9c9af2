"""Traffic, routes and closures as map features."""

import math
from collections.abc import Iterable
from datetime import date
from typing import Any

import polars as pl
import shapely
from django.urls import reverse
from django.utils.http import urlencode

from railkg.operations import closures, traffic
from railkg.operations.compatibility import Compatibility, Route
from railkg.operations.railway import Point, Railway
from railkg.stations.directory import Station
from railkg.timetable.timetable import Stop
from railkg.ui import features
from railkg.ui.features import Feature
from railkg.ui.wording import counted, metres

_BANDS = 5
_ROUND = (2, 3, 5, 10, 15, 20, 30, 40, 50, 75, 100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000)


def _point(place: Point | Stop | Station, kind: str, **more: Any) -> Feature | None:
    return features.point(place.lon, place.lat, kind, place.name, url=place.url, **more)


def _line(railway: Railway, arcs: list[int], kind: str, **more: Any) -> Feature | None:
    name = f"{railway.ends(arcs[0])[0].name} – {railway.ends(arcs[-1])[1].name}"
    return features.line(railway.courses.along((arc // 2, bool(arc % 2)) for arc in arcs), kind, name, **more)


def _collection(railway: Railway, found: Iterable[Feature | None], legend: dict[str, str]) -> Feature:
    return features.collection(found, legend, railway.courses.credit)


def closure_url(start: str, end: str, day: date) -> str:
    return f"{reverse('closure')}?{urlencode({'close': start + closures.BETWEEN + end, 'date': day.isoformat()})}"


def _bands(most: int) -> list[int]:
    """The least number of trains in each band: round numbers that rise by about the same factor."""
    wanted = (most * 0.42 ** (_BANDS - band) for band in range(1, _BANDS))
    return sorted({1, *(min(_ROUND, key=lambda step: abs(math.log(step / one))) for one in wanted if one > 1.5)})


def traffic_features(railway: Railway, found: traffic.Traffic) -> Feature:
    """Sections with no train are drawn only in the countries that have some."""
    bands = _bands(max(found.sections["trains"], default=1))
    spans = (
        f"{least} or more" if not above else f"{least} to {above - 1}"
        for least, above in zip(bands, [*bands[1:], 0], strict=True)
    )
    legend = {"unused": "No trains"} | {f"traffic-{band}": words for band, words in enumerate(spans, 1)}
    countries = {uopid[:2] for uopid in found.sections["from"]} - {"EU"}
    used = set(found.sections["row"])
    drawn = [
        _line(railway, [2 * row], "unused")
        for row, (start, gap) in enumerate(railway.sections["start", "gap"].iter_rows())
        if start[:2] in countries and not gap and row not in used
    ]
    for row in found.sections.reverse().iter_rows(named=True):
        kind = f"traffic-{sum(row['trains'] >= least for least in bands)}"
        detail = f"{counted(row['trains'], 'train')} a day" + ("" if row["section"] else ", over a gap in the register")
        url = closure_url(row["from"], row["to"], found.date)
        drawn.append(
            _line(railway, [2 * row["row"]], kind, detail=detail, url=url, trains=row["trains"], line=row["line"])
        )
    return _collection(railway, drawn, legend)


def _unplaced(one: Stop, other: Stop, detail: str) -> Feature | None:
    return features.line(
        [(one.lon, one.lat), (other.lon, other.lat)], "unplaced", f"{one.name} – {other.name}", detail=detail
    )


def unplaced_features(railway: Railway) -> Feature:
    lines, stops = [], set()
    for one, other, reason in traffic.unplaced(railway)["one", "other", "reason"].iter_rows():
        lines.append(_unplaced(railway.timetable.stop(one), railway.timetable.stop(other), reason))
        stops |= {railway.timetable.stop(one), railway.timetable.stop(other)}
    points = [_point(stop, "minor" if stop.key in railway.uopids else "doubtful") for stop in sorted(stops, key=str)]
    legend = {"unplaced": "Hop that is not placed", "minor": "Linked stop", "doubtful": "Unlinked stop"}
    return features.collection([*lines, *points], legend)


def train_features(railway: Railway, train: int) -> Feature:
    lines, stops = [], []
    for one, other, way in railway.hops.filter(train=train)["origin", "destination", "way"].iter_rows():
        stops += [railway.timetable.stop(one), railway.timetable.stop(other)]
        if way is None:
            lines.append(_unplaced(stops[-2], stops[-1], "Not placed"))
        for arc in () if way is None else railway.arcs(way):
            lines.append(_line(railway, [arc], "unknown" if railway.lines.gaps[arc] else "route"))
    points = [_point(stop, "minor") for stop in dict.fromkeys(stops[1:-1])]
    points += [_point(stop, "station", label=True) for stop in stops[:1] + stops[-1:]]
    legend = {"route": "Inferred route", "unknown": "Gap in the register", "unplaced": "Not placed"}
    return _collection(railway, [*lines, *points], legend)


def _route(railway: Railway, route: Route, kind: str, blocked: str) -> list[Feature | None]:
    lines = []
    for step in route.sections:
        line = railway.courses.between(step.section, step.origin.uopid, step.destination.uopid)
        own = blocked if step.verdict == "incompatible" else kind
        detail = ". ".join(step.problems) or None
        lines.append(features.line(line, own, f"{step.origin.name} – {step.destination.name}", detail=detail))
    return lines


def compatibility_features(railway: Railway, found: Compatibility, ends: tuple[Station, Station]) -> Feature:
    drawn: list[Feature | None] = []
    legend: dict[str, str] = {}
    for (title, route), kind in reversed(list(zip(found.routes(), ("route", "route-other"), strict=False))):
        # Where no route is open, the shortest one's many obstacles would hide the few that matter.
        lines = _route(railway, route, kind, kind if kind == "route-other" and found.least_blocked else "obstacle")
        drawn, legend = drawn + lines, {kind: title} | legend
    drawn.sort(key=lambda line: bool(line and line["properties"]["kind"] == "obstacle"))
    points = [_point(station, "station", label=True) for station in ends]
    return _collection(railway, [*drawn, *points], legend | {"obstacle": "Obstacle"})


def _lines_around(railway: Railway, west: float, south: float, east: float, north: float) -> list[Feature | None]:
    lon, lat = pl.col("lon").is_between(west - 1, east + 1), pl.col("lat").is_between(south - 1, north + 1)
    inside = railway.sections["start"].is_in(railway.register.points.filter(lon, lat)["uopid"].implode())
    return [_line(railway, [2 * row], "unused") for row in (inside & ~railway.sections["gap"]).arg_true()]


def closure_features(railway: Railway, found: closures.Closure, drawing: closures.Drawing) -> Feature:
    lengths = railway.lines.length_m
    drawn = [_line(railway, way, "detour", detail=metres(lengths(way))) for way in drawing.detours if way]
    drawn += [_line(railway, [2 * section], "closed") for section in drawing.sections]
    drawn += [_point(point, "cut-off", detail="Cut off") for point in found.cut_off]
    for one in found.closed:
        ends = [_point(one.station, "station" if one.neighbour else "alert", label=True)]
        drawn += ends + ([_point(one.neighbour, "station")] if one.neighbour else [])
    legend = {"closed": "Closed section", "alert": "Closed station", "detour": "Detour", "cut-off": "Cut off"}
    unserved = [_point(stop, "minor", detail="Served only by the trains that are hit") for stop in found.unserved]
    legend |= {"minor": "Served only by those trains", "unused": "Other lines"}
    # Those stops can lie anywhere along the trains' runs, so the map opens on the rest.
    near = [shapely.geometry.shape(feature["geometry"]) for feature in drawn if feature]
    if len(near) < 2:
        return _collection(railway, [*unserved, *drawn], legend)
    bounds = shapely.total_bounds(near).tolist()
    return _collection(railway, [*_lines_around(railway, *bounds), *unserved, *drawn], legend) | {"bbox": bounds}
