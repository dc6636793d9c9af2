"""The pages under /trains/, and a station's departures."""

import calendar
from datetime import date
from itertools import groupby, islice
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from railkg.graph import queries
from railkg.graph.revision import Revision
from railkg.timetable import boards, drawing, moments, trains
from railkg.timetable.courses import train_courses
from railkg.timetable.timetable import timetable_of
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of

_MONTHS_SHOWN = 13


def services_csv(name: str, services: list[trains.Service]) -> HttpResponse:
    rows = (vars(service) | {"from": service.origin.name, "to": service.destination.name} for service in services)
    return downloads.as_csv(
        name, ["number", "name", "from", "departure", "to", "arrival", "days_later", "minutes", "runs"], rows
    )


def _regions(revision: Revision) -> list[dict[str, Any]]:
    return trains.regions(timetable_of(revision)).to_dicts()


def train_list(request: HttpRequest) -> HttpResponse:
    revision = revision_of(request)
    timetable = timetable_of(revision)
    filters = {name: requests.text(request, name) for name in ("q", "zone", "division")}
    rows = trains.find(timetable, *filters.values())
    if request.GET.get("format") == "csv":
        return services_csv("trains", trains.whole_runs(timetable, rows.to_dicts()))
    page = requests.page_of(request, rows)
    context = {
        "filters": filters,
        "page": page,
        "services": trains.whole_runs(timetable, list(page)),
        "total": timetable.trains.height,
        "regions": revision.cached(_regions),
        "query": queries.text("timetable/zones"),
    }
    return render(request, "timetable/trains.html", context)


def train_page(request: HttpRequest, key: str) -> HttpResponse:
    timetable = timetable_of(revision_of(request))
    found = trains.identify(timetable, key)
    if len(found) > 1:
        return redirect(f"{reverse('trains')}?{urlencode({'q': key})}")
    route = trains.route(timetable, found[0])
    match request.GET.get("format"):
        case "geojson":
            drawn = drawing.route_features(route, train_courses(revision_of(request)))
            return downloads.as_geojson(f"train-{route.train.number}", drawn)
        case "csv":
            columns = ["code", "name", "arrival", "departure", "day", "platform", "km", "division", "zone", "remark"]
            return downloads.as_csv(
                f"train-{route.train.number}", columns, (vars(call) | vars(call.stop) for call in route.calls)
            )
    context = {
        "route": route,
        "months": _months(route.dates) if route.days.first else [],
        "has": {
            name: any(getattr(call, name) for call in route.calls)
            for name in ("platform", "km", "division", "zone", "remark")
        },
        "placed": train_courses(revision_of(request)).placement.hops.filter(train=found[0])["way"].count(),
        "has_map": any(call.stop.lon is not None for call in route.calls),
        "query": queries.text("timetable/route", train=route.train.iri),
    }
    return render(request, "timetable/train.html", context)


def _months(dates: list[date]) -> list[tuple[date, list[tuple[date, bool]]]]:
    months = []
    for first, days in islice(groupby(dates, lambda day: day.replace(day=1)), _MONTHS_SHOWN):
        running, length = set(days), calendar.monthrange(first.year, first.month)[1]
        months.append((first, [(day, day in running) for day in (first.replace(day=n + 1) for n in range(length))]))
    return months


def board_page(request: HttpRequest, key: str) -> HttpResponse:
    timetable = timetable_of(revision_of(request))
    station, day = timetable.resolve(key), moments.optional_day(requests.text(request, "date"))
    board = boards.board(timetable, station, day, arrivals=request.GET.get("kind") == "arrivals")
    if request.GET.get("format") == "csv":
        rows = (vars(e) | vars(e.train) | {"from": e.origin.name, "to": e.destination.name} for e in board.trains)
        return downloads.as_csv(
            f"{station.name} {board.kind}", ["time", "number", "name", "from", "to", "platform"], rows
        )
    context = {"station": station, "board": board, "page": requests.page_of(request, board.trains, 200)}
    return render(request, "timetable/board.html", context)
