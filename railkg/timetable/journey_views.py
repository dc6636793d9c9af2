"""The pages under /journeys/: four questions about getting from one station to others."""

from dataclasses import fields
from datetime import datetime, timedelta
from typing import Any

import polars as pl
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from railkg.graph import queries
from railkg.stations.fields import station_field
from railkg.timetable import drawing, interchanges, journeys, trains
from railkg.timetable.courses import train_courses
from railkg.timetable.forms import Search
from railkg.timetable.train_views import services_csv
from railkg.ui import downloads, features, requests

_PAIRS_A_PAGE = 25
_STATIONS_SHOWN = 15


def _page(search: Search, name: str, **context: Any) -> HttpResponse:
    return render(search.request, f"timetable/{name}.html", {"search": search, "tab": name} | context)


def _link(search: Search, moment: datetime, when: str) -> str:
    parameters = search.request.GET.copy()
    for name, value in (
        search.stations | {"date": f"{moment:%Y-%m-%d}", "time": f"{moment:%H:%M}", "when": when}
    ).items():
        parameters[name] = value
    parameters.pop("show", None)
    return "?" + parameters.urlencode()


def journey_page(request: HttpRequest) -> HttpResponse:
    search = Search.read(request)
    via = station_field(request, "via", "Via", search.timetable.served)
    arrive_by, moment = request.GET.get("when") == "arrive", search.moment
    context: dict[str, Any] = {"via": via, "arrive_by": arrive_by}
    if not (ends := search.ends()) or via.error:
        return _page(search, "journeys", **context)
    found = journeys.several(search.timetable, ends, moment, arrive_by, search.wishes(via.station))
    shown = requests.number(request, "show", 0, 100)
    if shown is None or shown >= len(found.journeys):
        ranks = [(-j.departure.timestamp() if arrive_by else j.arrival.timestamp(), j.changes) for j in found.journeys]
        shown = ranks.index(min(ranks)) if ranks else 0
    match request.GET.get("format"):
        case "geojson":
            courses = train_courses(requests.revision_of(request))
            drawn = (
                drawing.journey_features(found.journeys[shown], courses) if found.journeys else features.collection([])
            )
            return downloads.as_geojson("journey", drawn)
        case "csv":
            rows = (
                vars(leg)
                | {
                    "journey": number,
                    "from": leg.origin.name,
                    "to": leg.destination.name,
                    "train": leg.train and leg.train.number,
                }
                for number, journey in enumerate(found.journeys, 1)
                for leg in journey.legs
            )
            return downloads.as_csv(
                "journeys", ["journey", "mode", "train", "from", "departure", "to", "arrival"], rows
            )
    if found.journeys:
        # A slow journey with fewer changes can lie days away, and must not make the next page skip that far.
        usual = [journey for journey in found.journeys if journey.changes >= found.journeys[shown].changes]
        context["earlier"] = _link(search, min(journey.arrival for journey in usual) - timedelta(minutes=1), "arrive")
        context["later"] = _link(search, max(journey.departure for journey in usual) + timedelta(minutes=1), "depart")
        context["has_map"] = any(leg.origin.lon is not None for leg in found.journeys[shown].legs)
    results = list(zip(found.journeys, drawing.time_lines(found.journeys), strict=True))
    return _page(search, "journeys", found=found, results=results, shown=shown, **context)


def _query(search: Search, name: str) -> str:
    iris = {
        variable: field.station.iri
        for variable, field in (("from", search.origin), ("to", search.destination))
        if field.station
    }
    return queries.text(f"timetable/{name}", **iris)


def direct_page(request: HttpRequest) -> HttpResponse:
    search = Search.read(request)
    if not (ends := search.ends()):
        return _page(search, "direct")
    found = trains.direct(search.timetable, *ends, search.given_day)
    if request.GET.get("format") == "csv":
        return services_csv("direct-trains", found.trains)
    return _page(
        search, "direct", found=found, page=requests.page_of(request, found.trains, 100), query=_query(search, "direct")
    )


def interchange_page(request: HttpRequest) -> HttpResponse:
    search = Search.read(request)
    if not (ends := search.ends()):
        return _page(search, "interchanges")
    timetable = search.timetable
    found = interchanges.find(timetable, *ends, search.given_day, search.change_time)
    chosen = requests.text(request, "at")
    rows = found.rows.filter(stop=timetable.served.get(chosen, -1)) if chosen else found.rows
    if request.GET.get("format") == "csv":
        columns = [field.name for field in fields(interchanges.Interchange)]
        return downloads.as_csv("interchanges", columns, map(vars, found.described(rows)))
    stations = found.rows.group_by("stop", maintain_order=True).agg(
        pl.len(), minutes=(pl.col("arrives") - pl.col("leaves")).min() / 60
    )
    page = requests.page_of(request, rows.select("first", "second").unique(maintain_order=True), _PAIRS_A_PAGE)
    context = {
        "found": found,
        "page": page,
        "pairs": [found.described(rows.filter(**pair)) for pair in page],
        "stations": [
            (timetable.stop(stop), *rest)
            for stop, *rest in stations.sort("minutes", -pl.col("len").cast(int)).head(_STATIONS_SHOWN).iter_rows()
        ],
        "station_count": stations.height,
        "chosen": chosen,
        "query": _query(search, "interchanges"),
    }
    return _page(search, "interchanges", **context)


def isochrone_page(request: HttpRequest) -> HttpResponse:
    search = Search.read(request)
    minutes = requests.number(request, "minutes", 1, journeys.MAX_REACH_MINUTES) or 300
    if not (origin := search.origin.station):
        return _page(search, "isochrone", minutes=minutes)
    found = journeys.reach(search.timetable, origin, search.moment, minutes, search.wishes())
    match request.GET.get("format"):
        case "geojson":
            return downloads.as_geojson("isochrone", drawing.reach_features(origin, found, minutes))
        case "csv":
            rows = (vars(reached) | vars(reached.stop) for reached in found.stations)
            return downloads.as_csv("isochrone", ["code", "name", "arrival", "minutes", "changes", "lon", "lat"], rows)
    return _page(
        search, "isochrone", minutes=minutes, found=found, page=requests.page_of(request, found.stations[::-1], 25)
    )
