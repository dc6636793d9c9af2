"""The pages on sections, tunnels, discrepancies and switches."""

from dataclasses import fields
from typing import Any

import polars as pl
import shapely
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from railkg.alignment import discrepancies, questions, switches
from railkg.alignment.network_pairs import likely_pairs
from railkg.topology.catalogue import catalogue_of
from railkg.ui import downloads, features, requests
from railkg.ui.requests import revision_of
from railkg.ui.templatetags.ui import resource_url

_STATUSES = {"confirmed": "Confirmed", "era-only": "ERA only", "osm-only": "OSM only"}
_LINE_KINDS = {"confirmed": "confirmed", "era-only": "era-line", "osm-only": "osm-line"}
_POINT_KINDS = {"confirmed": "matched", "era-only": "era-only", "osm-only": "osm-only"}
_FINEST_DEGREES = 0.00005


def _listing(
    request: HttpRequest, name: str, rows: pl.DataFrame, column: str, titles: dict[str, str]
) -> tuple[pl.DataFrame, dict[str, Any]]:
    chosen, counts = requests.text(request, "show"), dict(rows.group_by(column).len().iter_rows())
    shown = rows.filter(pl.col(column) == chosen) if chosen else rows
    return shown, {
        "tab": name,
        "country": requests.text(request, "country"),
        "countries": questions.country_names(revision_of(request)),
        "tiles": [(key, title, counts.get(key, 0)) for key, title in titles.items()],
        "show": chosen,
        "total": rows.height,
        "page": requests.page_of(request, shown, 25),
    }


def lines_page(request: HttpRequest, name: str) -> HttpResponse:
    """`name` is sections or tunnels."""
    rows = questions.compared(revision_of(request), name, requests.text(request, "country"))
    rows, context = _listing(request, name, rows, "status", _STATUSES)
    match request.GET.get("format"):
        case "csv":
            return downloads.as_csv(name, questions.LINE_COLUMNS, rows.iter_rows(named=True))
        case "geojson":
            kinds = _LINE_KINDS if name == "sections" else _POINT_KINDS
            shapes = shapely.from_wkt(rows["wkt"].to_numpy())
            shapes = shapely.simplify(shapes, _FINEST_DEGREES) if name == "sections" else shapely.centroid(shapes)
            found = (
                features.shape(
                    shape,
                    kinds[row["status"]],
                    row["name"] or "Unnamed",
                    detail=row["evidence"],
                    url=row["iri"] and resource_url(row["iri"]),
                )
                for shape, row in zip(shapes[::-1], rows.reverse().iter_rows(named=True), strict=True)
            )
            legend = {kinds[status]: title for status, title in _STATUSES.items()}
            return downloads.as_geojson(name, features.collection(found, legend, features.OSM_CREDIT))
    return render(request, "alignment/lines.html", context)


def discrepancy_page(request: HttpRequest) -> HttpResponse:
    rows = questions.compared(revision_of(request), "discrepancies", requests.text(request, "country"))
    rows, context = _listing(request, "discrepancies", rows, "kind", {kind: kind for kind in discrepancies.KINDS})
    match request.GET.get("format"):
        case "csv":
            return downloads.as_csv("discrepancies", rows.columns, rows.iter_rows(named=True))
        case "geojson":
            found = (
                features.point(
                    row["lon"],
                    row["lat"],
                    "doubtful",
                    row["name"],
                    detail=f"{row['kind']}: ERA {row['era']}; OSM {row['osm'] or 'nothing'}",
                    url=resource_url(row["iri"]),
                )
                for row in rows.iter_rows(named=True)
            )
            return downloads.as_geojson("discrepancies", features.collection(found, credit=features.OSM_CREDIT))
    return render(request, "alignment/discrepancies.html", context)


def switch_page(request: HttpRequest) -> HttpResponse:
    revision = revision_of(request)
    names = [one.name for one in catalogue_of(revision).summaries if one.level == "micro"]
    plan, other = requests.text(request, "plan"), requests.text(request, "other")
    if not other:
        plan, other = next((pair for pair in likely_pairs(revision) if plan in ("", pair[0])), (plan, ""))
    context: dict[str, Any] = {"tab": "switches", "names": names, "plan": plan, "other": other}
    if plan and other:
        pairs = questions.switch_pairs(revision, plan, other)
        if request.GET.get("format") == "csv":
            return downloads.as_csv("switches", [field.name for field in fields(switches.Pair)], map(vars, pairs))
        context |= {
            "page": requests.page_of(request, pairs, 100),
            "found": sum(pair.by != "none" for pair in pairs),
        }
    return render(request, "alignment/switches.html", context)
