from typing import Any

import polars as pl
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from railkg.alignment import matching, questions
from railkg.graph import countries, queries
from railkg.stations.directory import directory_of, station_url
from railkg.ui import downloads, features, requests
from railkg.ui.requests import revision_of

_LEGEND = {"matched": "In both", "era-only": "ERA only", "osm-only": "OSM only", "link": "Link to an OSM node"}


def overview(request: HttpRequest) -> HttpResponse:
    revision, country = revision_of(request), requests.text(request, "country")
    links, coverage = questions.station_links(revision, country), questions.coverage(revision, country)
    match request.GET.get("format"):
        case "csv":
            return downloads.as_csv("links", questions.COLUMNS, links.iter_rows(named=True))
        case "geojson":
            return downloads.as_geojson("alignment", _features(links, coverage))
    show = requests.text(request, "show")
    rows = {"era": coverage.era_only, "osm": coverage.osm_only}.get(show)
    known = directory_of(revision).members.filter(pl.col("source") != "timetable")["country"].drop_nulls().unique()
    context = {
        "country": country,
        "countries": sorted((countries.name(code), code) for code in known),
        "coverage": coverage,
        "links": links.height,
        "show": show if rows is not None else "",
        "page": requests.page_of(request, links.sort("score", "uopid") if rows is None else rows, 25),
        "stops": questions.stop_coverage(revision).to_dicts(),
        "options": {"method": matching.METHODS[0], "radius": matching.RADIUS_M}
        | revision.manifest.options.get("alignment", {}),
        "query": queries.text("alignment/links"),
    }
    return render(request, "alignment/overview.html", context)


def _features(links: pl.DataFrame, coverage: questions.Coverage) -> dict[str, Any]:
    found = [
        features.line(
            [(link["from_lon"], link["from_lat"]), (link["to_lon"], link["to_lat"])],
            "link",
            f"{link['osm_id']} to {link['uopid']}",
            detail=link["evidence"],
            url=station_url(link["to_place"]),
        )
        for link in links.iter_rows(named=True)
    ]
    for kind, places in (
        ("osm-only", coverage.osm_only),
        ("era-only", coverage.era_only),
        ("matched", coverage.matched),
    ):
        for lon, lat, name, key in places.select("lon", "lat", "name", "key").iter_rows():
            found.append(features.point(lon, lat, kind, name, url=station_url(key), detail=f"{key} · {_LEGEND[kind]}"))
    return features.collection(found, _LEGEND, features.OSM_CREDIT)
