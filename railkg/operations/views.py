"""The pages under /operations/. One that opens bare gets values that give a result."""

from typing import Any

import polars as pl
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from railkg.errors import Refused
from railkg.graph.revision import Revision
from railkg.operations import closures, compatibility, described, drawing, traffic
from railkg.operations.checks import CHECKS
from railkg.operations.railway import INFERRED, Railway, railway_of
from railkg.rollingstock import questions
from railkg.rollingstock.stock import stock_of
from railkg.stations import codes
from railkg.stations.fields import station_field
from railkg.timetable import moments, trains
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of

_OFFERED = 200


def _page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    railway = railway_of(revision_of(request))
    shared = {
        "tab": name,
        "has_lines": railway.sections.height,
        "has_trains": railway.hops.height,
        "inferred": INFERRED,
    }
    return render(request, f"operations/{name}.html", shared | context)


def traffic_page(request: HttpRequest) -> HttpResponse:
    railway = railway_of(revision_of(request))
    found = traffic.by_section(railway, moments.optional_day(requests.text(request, "date")))
    match request.GET.get("format"):
        case "csv":
            return downloads.as_csv(
                f"traffic {found.date}", traffic.SECTION_COLUMNS, found.sections.iter_rows(named=True)
            )
        case "geojson":
            return downloads.as_geojson(f"traffic {found.date}", drawing.traffic_features(railway, found))
    page = requests.page_of(request, found.sections, 15)
    rows = [
        (
            row,
            railway.point(row["from"]),
            railway.point(row["to"]),
            drawing.closure_url(row["from"], row["to"], found.date),
        )
        for row in page
    ]
    train_km = (found.sections["trains"] * found.sections["length_m"]).sum() / 1000
    return _page(
        request, "traffic", found=found, page=page, rows=rows, train_km=train_km, coverage=traffic.coverage(railway)
    )


def hops_page(request: HttpRequest) -> HttpResponse:
    railway = railway_of(revision_of(request))
    rows = traffic.unplaced(railway)
    match request.GET.get("format"):
        case "csv":
            return downloads.as_csv("unplaced-hops", traffic.HOP_COLUMNS, rows.iter_rows(named=True))
        case "geojson":
            return downloads.as_geojson("unplaced-hops", drawing.unplaced_features(railway))
    crossed = railway.steps.filter(railway.sections["gap"].gather(railway.steps["section"]))["section"].unique().sort()
    gaps = [traffic.step(railway, 2 * section) for section in crossed]
    return _page(
        request, "hops", page=requests.page_of(request, rows, 25), coverage=traffic.coverage(railway), gaps=gaps
    )


def _step_row(step: traffic.Step) -> dict[str, Any]:
    ends = {"from": step.origin.uopid, "to": step.destination.uopid}
    return vars(step) | ends | {"from_name": step.origin.name, "to_name": step.destination.name}


def train_page(request: HttpRequest, key: str) -> HttpResponse:
    railway = railway_of(revision_of(request))
    numbers = trains.identify(railway.timetable, key)
    if len(numbers) > 1:
        return redirect(f"{reverse('trains')}?{urlencode({'q': key})}")
    found = traffic.of_train(railway, numbers[0])
    match request.GET.get("format"):
        case "csv":
            rows = (_step_row(step) for hop in found.hops for step in hop.sections)
            return downloads.as_csv(f"sections {found.train.number}", traffic.STEP_COLUMNS, rows)
        case "geojson":
            return downloads.as_geojson(f"sections {found.train.number}", drawing.train_features(railway, numbers[0]))
    return _page(request, "train", found=found)


def _example_route(revision: Revision) -> tuple[str, str, str]:
    """A formation, and the ends of the longest way that a train takes, or else of the longest section."""
    railway, formations = railway_of(revision), questions.find(stock_of(revision))
    if railway.sections.is_empty():
        return "", "", ""
    steps = railway.steps.with_columns(railway.sections["metres"].gather(railway.steps["section"]))
    longest = steps.group_by("way").agg(pl.col("metres").sum()).sort("metres", "way")["way"].tail(1)
    arcs = railway.arcs(longest[0]) if len(longest) else [int(railway.lines.metres.argmax())]
    gauges = railway.register.tracks.filter(owner=railway.sections["iri"][arcs[0] // 2] or "")["gauge"].explode()
    figures = next(
        (words for code in gauges.drop_nulls() if (words := codes.label("gauge", code)).endswith("mm")), "1435 mm"
    )
    stated = formations.filter(pl.col("gauges_mm").list.len() > 0).sort(pl.col("partial").list.len(), "key")["key"]
    return (
        stated[0] if len(stated) else figures,
        railway.ends(arcs[0])[0].key or "",
        railway.ends(arcs[-1])[1].key or "",
    )


def compatibility_page(request: HttpRequest) -> HttpResponse:
    revision = revision_of(request)
    railway, (example, *ends) = railway_of(revision), revision.cached(_example_route)
    ends = ["", ""] if {"from", "to"} & request.GET.keys() else ends
    origin, destination = (
        station_field(request, name, name.title(), railway.uopids, end)
        for name, end in zip(("from", "to"), ends, strict=True)
    )
    formation, wanted = (
        requests.text(request, "formation", example),
        compatibility.chosen_checks(request.GET.getlist("check")),
    )
    context = {
        "fields": (origin, destination),
        "formation": formation,
        "offered": questions.find(stock_of(revision)).head(_OFFERED)["key", "name"].rows(),
        "example": described.EXAMPLE,
        "checks": {check: check in wanted for check in CHECKS},
    }
    if not (origin.station and destination.station):
        return _page(request, "compatibility", **context)
    stations = origin.station, destination.station
    try:
        found = compatibility.check(revision, formation, stations, wanted, "keep_direction" in request.GET)
    except Refused as refusal:
        return _page(request, "compatibility", error=str(refusal), **context)
    match request.GET.get("format"):
        case "json":
            return downloads.as_json(found)
        case "geojson":
            return downloads.as_geojson("compatibility", drawing.compatibility_features(railway, found, stations))
        case "csv":
            rows = (_step_row(step) | {"route": title} for title, route in found.routes() for step in route.sections)
            columns = ["route", *traffic.STEP_COLUMNS, "track", "speed_kmh", "verdict", "problems"]
            return downloads.as_csv("compatibility", columns, rows)
    routes = [(title, route, compatibility.joined(route.obstacles)) for title, route in found.routes()]
    return _page(request, "compatibility", found=found, routes=routes, **context)


def _closure_link(request: HttpRequest, closed: list[closures.Closed]) -> str:
    parameters = request.GET.copy()
    for name in ("station", "neighbour", "page"):
        parameters.pop(name, None)
    parameters.setlist("close", list(dict.fromkeys(one.text for one in closed)) or [""])
    return f"{reverse('closure')}?{parameters.urlencode(safe='/')}"


def _example_closure(revision: Revision) -> list[str]:
    """Of a few busy sections, the one whose trains most often have a way round."""
    railway = railway_of(revision)
    busy = (
        traffic.by_section(railway).sections.drop_nulls("section").unique("trains", keep="first", maintain_order=True)
    )
    busy = busy.filter(pl.all_horizontal(pl.col("from", "to").is_in(railway.uopids)), pl.col("from") != pl.col("to"))
    texts = [
        closures.BETWEEN.join(ends) for ends in busy["from", "to"].gather_every(busy.height // 12 + 1).head(6).rows()
    ]

    def diverted(text: str) -> int:
        return sum(hit.detour_m is not None for hit in closures.ask(railway, [text], "", ("", ""), "").trains)

    return sorted(texts, key=diverted)[-1:]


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
        return _page(request, "closure", **context)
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
    return _page(request, "closure", **context)
