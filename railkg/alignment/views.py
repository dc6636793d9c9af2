from typing import Any

import polars as pl
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from railkg.alignment import matching, questions, review
from railkg.graph import export, queries
from railkg.stations.directory import station_url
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
        case "ttl":
            graphs = revision.files(revision.manifest.derived_graphs("alignment"))
            content = b"".join(export.chunks(graphs, export.rdf_format("ttl")))
            return downloads.attach(HttpResponse(content, content_type="text/turtle"), "links", "ttl")
    show = requests.text(request, "show")
    rows = {"era": coverage.era_only, "osm": coverage.osm_only}.get(show)
    context = {
        "country": country,
        "countries": questions.country_names(revision),
        "tab": "stations",
        "doubtful": review.queue(revision, country).height,
        "coverage": coverage,
        "links": links.height,
        "show": show if rows is not None else "",
        "page": requests.page_of(
            request, links.filter(site=pl.col("from")).sort("score", "uopid") if rows is None else rows, 25
        ),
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
            **{name: link[name] for name in ("uopid", "osm_id", "status", "score")},
            url=station_url(link["to_place"]),
        )
        for link in links.filter(pl.col("status") != "rejected").iter_rows(named=True)
    ]
    for kind, places in (
        ("osm-only", coverage.osm_only),
        ("era-only", coverage.era_only),
        ("matched", coverage.matched),
    ):
        for lon, lat, name, key in places.select("lon", "lat", "name", "key").iter_rows():
            found.append(features.point(lon, lat, kind, name, url=station_url(key), detail=f"{key} · {_LEGEND[kind]}"))
    return features.collection(found, _LEGEND, features.OSM_CREDIT)
