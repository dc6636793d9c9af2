from typing import Any

import polars as pl
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from railkg.graph import queries
from railkg.graph.namespaces import TOPO, dataset_of
from railkg.graph.revision import Revision
from railkg.graph.view import View
from railkg.stations.directory import register_of
from railkg.ui import downloads, features
from railkg.ui.requests import revision_of
from railkg.ui.templatetags.ui import resource_url


def _networks(revision: Revision) -> list[dict[str, Any]]:
    graphs = revision.files(revision.manifest.graphs())
    return [
        {
            "name": dataset_of(graph) or "ERA's sections of line",
            "elements": View({graph: graphs[graph]}).table(TOPO.LinearElement).height,
            "relations": View({graph: graphs[graph]}).table(TOPO.PositionedRelation).height,
            "reaches": result.file.size,
        }
        for graph, result in revision.manifest.derived["reaches"].items()
    ]


def overview(request: HttpRequest) -> HttpResponse:
    revision = revision_of(request)
    if request.GET.get("format") == "geojson":
        register = register_of(revision)
        rows = register.sections
        for end in ("start", "end"):
            points = register.points.select(pl.col("uopid", "name", "lon", "lat").name.prefix(f"{end}_"))
            rows = rows.join(points, left_on=end, right_on=f"{end}_uopid")
        lines = (
            features.line(
                [(row["start_lon"], row["start_lat"]), (row["end_lon"], row["end_lat"])],
                "rail",
                f"{row['start_name']} – {row['end_name']}",
                url=resource_url(row["iri"]),
            )
            for row in rows.iter_rows(named=True)
        )
        return downloads.as_geojson("sections", features.collection(lines))
    context = {"networks": revision.cached(_networks), "query": queries.text("topology/reaches")}
    return render(request, "topology/overview.html", context)
