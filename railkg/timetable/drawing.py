"""Journeys, routes and isochrones as map features, and journeys as bars on a time line."""

from collections.abc import Sequence
from typing import Any

from railkg.stations.directory import Station
from railkg.timetable.courses import Courses
from railkg.timetable.journeys import Journey, Reach
from railkg.timetable.timetable import Stop, Train
from railkg.timetable.trains import Route
from railkg.ui import features
from railkg.ui.features import Feature
from railkg.ui.wording import duration

_BANDS = 5


def _point(stop: Stop | Station, kind: str, **more: Any) -> Feature | None:
    return features.point(stop.lon, stop.lat, kind, stop.name, url=stop.url, **more)


def _ride(courses: Courses, train: Train, stops: Sequence[Stop], kind: str) -> Feature | None:
    line, inferred = courses.through(train.key, stops)
    return features.line(
        line, kind, f"Train {train.number}", url=train.url, detail="Inferred route" if inferred else None
    )


def _with_lines(courses: Courses, lines: list[Feature | None], points: list[Feature | None]) -> Feature:
    inferred = [line["properties"] for line in lines if line and "detail" in line["properties"]]
    legend = {one["kind"]: ", ".join(two["name"] for two in inferred if two["kind"] == one["kind"]) for one in inferred}
    legend = {kind: f"{names} (inferred route)" for kind, names in legend.items()}
    return features.collection([*lines, *points], legend, courses.credit * bool(inferred))


def journey_features(journey: Journey, courses: Courses) -> Feature:
    lines: list[Feature | None] = []
    minor: list[Feature | None] = []
    major: dict[str, Feature | None] = {}
    for leg in journey.legs:
        stops = [call.stop for call in leg.calls] or [leg.origin, leg.destination]
        if leg.train:
            lines.append(_ride(courses, leg.train, stops, ("route", "route-other")[len(lines) % 2]))
        else:
            lines.append(features.line([(stop.lon, stop.lat) for stop in stops], "walk", "On foot"))
        minor += [_point(call.stop, "minor", detail=f"{call.departure:%H:%M}") for call in leg.calls[1:-1]]
        major |= {stop.key: _point(stop, "station", label=True) for stop in (leg.origin, leg.destination)}
    return _with_lines(courses, lines, [*minor, *major.values()])


def route_features(route: Route, courses: Courses) -> Feature:
    line = _ride(courses, route.train, [call.stop for call in route.calls], "route")
    stops = [_point(call.stop, "minor", detail=call.departure) for call in route.calls[1:-1] if not call.passes]
    ends = [_point(call.stop, "station", label=True) for call in (route.calls[0], route.calls[-1])]
    return _with_lines(courses, [line], [*stops, *ends])


def reach_features(origin: Station, reach: Reach, minutes: int) -> Feature:
    legend = {f"band-{band}": f"within {duration(minutes * band / _BANDS)}" for band in range(1, _BANDS + 1)}
    points = [
        _point(
            found.stop,
            f"band-{max(1, -(-found.minutes * _BANDS // minutes))}",
            detail=duration(found.minutes),
            minutes=found.minutes,
            changes=found.changes,
        )
        for found in reversed(reach.stations)
    ]
    return features.collection([*points, _point(origin, "station", label=True)], legend)


def time_lines(journeys: Sequence[Journey]) -> list[list[dict[str, Any]]]:
    """For each journey, each leg's `left` and `width` in per cent of the longest journey."""
    longest = max((journey.minutes for journey in journeys), default=0) or 1
    return [
        [
            {
                "leg": leg,
                "left": round((leg.departure.timestamp() - journey.departure.timestamp()) / 0.6 / longest, 2),
                "width": round(100 * leg.minutes / longest, 2),
            }
            for leg in journey.legs
        ]
        for journey in journeys
    ]
