"""The page that checks a route. Opened bare, it gets values that give a result."""

import polars as pl
from django.http import HttpRequest, HttpResponse

from railkg.errors import Refused
from railkg.graph.revision import Revision
from railkg.operations import compatibility, described, drawing, traffic
from railkg.operations.checks import CHECKS
from railkg.operations.railway import railway_of
from railkg.operations.views import page, step_row
from railkg.rollingstock import questions
from railkg.rollingstock.stock import stock_of
from railkg.stations import codes
from railkg.stations.fields import station_field
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of

_OFFERED = 200


def _formations(revision: Revision) -> pl.DataFrame:
    """With the `text` to show in the field: the name, if no other piece answers to it."""
    stock = stock_of(revision)
    answers = stock.pieces.select(pl.concat_list("id", "name").list.eval(pl.element().str.to_lowercase()).list.unique())
    names = answers.to_series().explode()
    shared = pl.col("name").str.to_lowercase().is_in(names.filter(names.is_duplicated()).implode())
    return questions.find(stock).with_columns(text=pl.when(shared).then("key").otherwise("name"))


def _example_route(revision: Revision) -> tuple[str, str, str]:
    """A formation, and the ends of the longest way that a train takes, or else of the longest section."""
    railway, formations = railway_of(revision), revision.cached(_formations)
    if railway.sections.is_empty():
        return "", "", ""
    steps = railway.steps.with_columns(railway.sections["metres"].gather(railway.steps["section"]))
    longest = steps.group_by("way").agg(pl.col("metres").sum()).sort("metres", "way")["way"].tail(1)
    arcs = railway.arcs(longest[0]) if len(longest) else [int(railway.lines.metres.argmax())]
    gauges = railway.register.tracks.filter(owner=railway.sections["iri"][arcs[0] // 2] or "")["gauge"].explode()
    figures = next(
        (words for code in gauges.drop_nulls() if (words := codes.label("gauge", code)).endswith("mm")), "1435 mm"
    )
    stated = formations.filter(pl.col("gauges_mm").list.len() > 0).sort(pl.col("partial").list.len(), "key")["text"]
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
        "offered": revision.cached(_formations).head(_OFFERED)["text", "dataset"].rows(),
        "example": described.EXAMPLE,
        "checks": {check: check in wanted for check in CHECKS},
    }
    if not (origin.station and destination.station):
        return page(request, "compatibility", **context)
    stations = origin.station, destination.station
    try:
        found = compatibility.check(revision, formation, stations, wanted, "keep_direction" in request.GET)
    except Refused as refusal:
        return page(request, "compatibility", error=str(refusal), **context)
    match request.GET.get("format"):
        case "json":
            return downloads.as_json(found)
        case "geojson":
            return downloads.as_geojson("compatibility", drawing.compatibility_features(railway, found, stations))
        case "csv":
            rows = (step_row(step) | {"route": title} for title, route in found.routes() for step in route.sections)
            columns = ["route", *traffic.STEP_COLUMNS, "track", "speed_kmh", "verdict", "problems"]
            return downloads.as_csv("compatibility", columns, rows)
    routes = [(title, route, compatibility.joined(route.obstacles)) for title, route in found.routes()]
    return page(request, "compatibility", found=found, routes=routes, **context)
