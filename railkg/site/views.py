import polars as pl
import shapely
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from railkg.alignment.questions import coverage
from railkg.errors import Refused
from railkg.graph.revision import Revision
from railkg.loading import listing, loads
from railkg.rollingstock.stock import stock_of
from railkg.stations.directory import directory_of, register_of
from railkg.stations.views import station_features
from railkg.timetable.timetable import timetable_of
from railkg.topology.catalogue import catalogue_of
from railkg.ui import downloads, features
from railkg.ui.requests import revision_of


def _figures(revision: Revision) -> list[tuple[int, str, str]]:
    """For each tile: its number, what is counted, and the name of the page behind it."""
    trains, networks = timetable_of(revision).trains, catalogue_of(revision).summaries
    return [
        (directory_of(revision).places.height, "stations", "stations"),
        (register_of(revision).sections.height, "sections of line", "topology"),
        (sum(network.switches for network in networks), "switches", "topology"),
        (coverage(revision).matched.height, "in ERA and OSM", "alignment"),
        (trains["variant"].n_unique(), "trains", "trains"),
        (stock_of(revision).listing.filter(is_formation=True, nested=False).height, "formations", "rolling-stock"),
        (sum(file.size for file in revision.manifest.graphs().values()), "triples", "classes"),
    ]


def _map(revision: Revision) -> bytes:
    """The stations, on ERA's sections drawn straight: all are one feature, as there can be a hundred thousand."""
    register, places = register_of(revision), directory_of(revision).places
    ends = register.points.select("uopid", at=pl.concat_list(pl.col("lon", "lat").round(5))).filter(
        pl.col("at").list.drop_nulls().list.len() == 2
    )
    lines = register.sections.join(ends, left_on="start", right_on="uopid").join(ends, left_on="end", right_on="uopid")
    rails = shapely.MultiLineString(lines.select("at", "at_right").unique().rows())
    drawn = station_features(places)
    drawn["features"][:0] = [features.shape(rails, "rail", "ERA’s sections of line")] * (not rails.is_empty)
    return downloads.as_json(drawn).content


def home(request: HttpRequest) -> HttpResponse:
    revision = revision_of(request)
    if request.GET.get("format") == "geojson":
        return HttpResponse(revision.cached(_map), content_type="application/geo+json")
    context = {
        "figures": [figure for figure in revision.cached(_figures) if figure[0]],
        "has_map": directory_of(revision).places["lon"].count(),
        "datasets": listing.datasets(revision),
        "sample": loads.sample_names(revision),
    }
    return render(request, "home.html", context)


def health(request: HttpRequest) -> HttpResponse:
    try:
        return downloads.as_json({"status": "ok", "revision": revision_of(request).number})
    except (DatabaseError, OSError, Refused):
        return downloads.as_json({"status": "unavailable"}, status=503)
