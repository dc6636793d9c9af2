"""The page of a closure, which is all in its URL."""

from typing import Any

import numpy as np
import polars as pl
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from railkg.errors import Refused
from railkg.graph.revision import Revision
from railkg.operations import closures, drawing, traffic
from railkg.operations.railway import Railway, railway_of
from railkg.operations.routing import BARRED
from railkg.operations.views import page
from railkg.stations.fields import station_field
from railkg.timetable import moments
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of

_TRIED = 100


def _closure_link(request: HttpRequest, closed: list[closures.Closed]) -> str:
    parameters = request.GET.copy()
    for name in ("station", "neighbour", "page"):
        parameters.pop(name, None)
    parameters.setlist("close", list(dict.fromkeys(one.text for one in closed)) or [""])
    return f"{reverse('closure')}?{parameters.urlencode(safe='/')}"


def _example_closure(revision: Revision) -> list[str]:
    """The busiest section that has a way round in its gauge, or else the busiest."""
    railway = railway_of(revision)
    lines, busy = railway.lines, traffic.by_section(railway).sections.drop_nulls("section")
    busy = busy.filter(pl.all_horizontal(pl.col("from", "to").is_in(railway.uopids)), pl.col("from") != pl.col("to"))

    def has_way_round(row: int) -> bool:
        start, end = lines.start[row], lines.end[row]
        shut = np.repeat(np.isin(lines.start, (start, end)) & np.isin(lines.end, (start, end)), 2)
        costs = np.where(~shut & railway.usable & (lines.gauges & lines.gauges[2 * row] != 0), lines.metres, BARRED)
        return lines.graph.way(costs, start, end) is not None

    rows = busy["row", "from", "to"].head(_TRIED).rows()
    best = next(([row] for row in rows if has_way_round(row[0])), rows[:1])
    return [closures.BETWEEN.join(ends) for _, *ends in best]


def _adding(request: HttpRequest, railway: Railway, closed: list[closures.Closed]) -> dict[str, Any] | HttpResponse:
    """The fields that add a closure. Once they name one, it goes into the URL."""
    station = station_field(request, "station", "Close the station", railway.uopids)
    neighbour = station_field(request, "neighbour", "or only its line to", railway.uopids)
    context: dict[str, Any] = {"adding": (station, neighbour)}
    if not station.station or neighbour.error:
        return context
    added = closures.Closed(station.station, neighbour.station)
    try:
        closures.sections_of(railway, added)
    except Refused as refusal:
        return context | {"error": str(refusal)}
    return redirect(_closure_link(request, [*closed, added]))


def closure_page(request: HttpRequest) -> HttpResponse:
    revision = revision_of(request)
    railway, example = railway_of(revision), not {"close", "station"} & request.GET.keys()
    texts = revision.cached(_example_closure) if example else request.GET.getlist("close")
    closed = [closures.read(railway, text[: requests.MAX_TEXT]) for text in texts[: closures.MAX_CLOSED + 1] if text]
    if isinstance(context := _adding(request, railway, closed), HttpResponse):
        return context
    day = moments.optional_day(requests.text(request, "date")) or railway.usual_day()
    time = requests.text(request, "time", closures.MORNING)
    origin, destination = (
        station_field(request, name, name.title(), railway.timetable.served) for name in ("from", "to")
    )
    if origin.station and origin.station == destination.station:
        destination.station, destination.error = None, "Choose a different station."
    context |= {"day": day, "time": time, "journey_fields": (origin, destination), "example": example}
    if not closed:
        return page(request, "closure", **context)
    ends = (origin.station, destination.station) if origin.station and destination.station else None
    found, drawn = closures.assess(railway, closed, day, ends, moments.moment(f"{day}T{time}"))
    match request.GET.get("format"):
        case "json":
            return downloads.as_json(found)
        case "geojson":
            return downloads.as_geojson("closure", drawing.closure_features(railway, found, drawn))
        case "csv":
            rows = (vars(hit) | {"from": hit.origin.name, "to": hit.destination.name} for hit in found.trains)
            return downloads.as_csv(
                "closure", ["number", "name", "from", "to", "time", "detour_m", "route_m", "remark"], rows
            )
    context |= {
        "found": found,
        "closed": [
            (one, _closure_link(request, [other for other in found.closed if other != one])) for one in found.closed
        ],
        "page": requests.page_of(request, found.trains),
        "diverted": sum(hit.detour_m is not None for hit in found.trains),
    }
    return page(request, "closure", **context)
