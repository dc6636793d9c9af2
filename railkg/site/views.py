from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from railkg.alignment.questions import coverage
from railkg.errors import Refused
from railkg.loading import listing, loads
from railkg.stations.directory import directory_of, register_of
from railkg.timetable.timetable import timetable_of
from railkg.ui import downloads
from railkg.ui.requests import revision_of


def home(request: HttpRequest) -> HttpResponse:
    revision = revision_of(request)
    context = {
        "stations": directory_of(revision).places.height,
        "sections_of_line": register_of(revision).sections.height,
        "matched": coverage(revision).matched.height,
        "trains": timetable_of(revision).trains["variant"].n_unique(),
        "triples": sum(file.size for file in revision.manifest.graphs().values()),
        "datasets": listing.datasets(revision),
        "sample": loads.sample_names(revision),
    }
    return render(request, "home.html", context)


def health(request: HttpRequest) -> HttpResponse:
    try:
        return downloads.as_json({"status": "ok", "revision": revision_of(request).number})
    except (DatabaseError, OSError, Refused):
        return downloads.as_json({"status": "unavailable"}, status=503)
