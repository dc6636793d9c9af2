from typing import Any

import polars as pl
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from railkg.graph import countries, queries
from railkg.stations import questions
from railkg.stations.directory import COLUMNS, directory_of, station_url
from railkg.stations.records import SOURCES
from railkg.stations.shapes import Course, courses_of
from railkg.ui import downloads, features, requests
from railkg.ui.requests import revision_of

SUGGESTIONS = 10
_LEGEND = {"era": "ERA point", "osm": "OSM", "timetable": "Timetable stop", "minor": "Neighbour", "rail": "Section"}


def station_list(request: HttpRequest) -> HttpResponse:
    revision = revision_of(request)
    filters = {name: requests.text(request, name) for name in ("q", "country", "type", "source")}
    rows = questions.find(revision, *filters.values())
    match request.GET.get("format"):
        case "csv":
            return downloads.as_csv("stations", COLUMNS, rows.iter_rows(named=True))
        case "geojson":
            return downloads.as_geojson("stations", station_features(rows))
    directory = directory_of(revision)
    context = {
        "filters": filters,
        "page": requests.page_of(request, rows.select(COLUMNS)),
        "total": directory.places.height,
        "countries": sorted((countries.name(code), code) for code in directory.countries),
        "kinds": directory.kinds,
        "sources": SOURCES,
        "query": queries.text("stations/list"),
    }
    return render(request, "stations/list.html", context)


def station_features(rows: pl.DataFrame) -> dict[str, Any]:
    points = (
        features.point(lon, lat, "station", name, detail=kind, url=station_url(key), key=key)
        for lon, lat, name, kind, key in rows.select("lon", "lat", "name", "kind", "key").iter_rows()
    )
    from_osm = rows["sources"].list.contains("osm").any()
    return features.collection(points, credit=features.OSM_CREDIT if from_osm else "")


def suggestions(request: HttpRequest) -> HttpResponse:
    """For the fields that complete as one types."""
    directory = directory_of(revision_of(request))
    rows = questions.find(revision_of(request), requests.text(request, "q"), source=requests.text(request, "source"))
    stations = [directory[key] for key in rows["key"].head(SUGGESTIONS)]
    return downloads.as_json(
        [
            {
                "name": station.name,
                "detail": questions.summary(station),
                "value": station.label,
                "url": station.url,
            }
            for station in stations
        ]
    )


def station_page(request: HttpRequest, key: str) -> HttpResponse:
    revision = revision_of(request)
    station = directory_of(revision).resolve(key)
    if station.key != key:
        return redirect(station.url + (f"?{request.GET.urlencode()}" if request.GET else ""))
    profile = questions.profile(revision, station)
    match request.GET.get("format"):
        case "json":
            return downloads.as_json(profile)
        case "geojson":
            return downloads.as_geojson(station.name, _profile_features(profile, courses_of(revision)))
    context = {"profile": profile, "station": station, "query": queries.text("stations/records", station=station.iri)}
    return render(request, "stations/station.html", context)


def _profile_features(profile: questions.Profile, courses: dict[str, Course]) -> dict[str, Any]:
    here, found = profile.station, []
    for neighbour in profile.neighbours:
        there = neighbour.station
        found.append(
            features.line(
                courses.get(neighbour.section) or [(here.lon, here.lat), (there.lon, there.lat)],
                "rail",
                f"Line {neighbour.line or ''}",
            )
        )
    for there in {neighbour.station.key: neighbour.station for neighbour in profile.neighbours}.values():
        found.append(
            features.point(there.lon, there.lat, "minor", there.name, url=there.url, detail=there.kind, label=True)
        )
    for source in reversed(SOURCES):
        for record in getattr(profile, source):
            code = record.get("uopid") or record["id"]
            found.append(features.point(record["lon"], record["lat"], source, record["name"] or code, detail=code))
    return features.collection(found, _LEGEND, features.OSM_CREDIT if profile.osm else "")
