import re

import shapely
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from railkg import assets
from railkg.errors import NotFound
from railkg.explore import resources
from railkg.explore.examples import examples
from railkg.explore.ontologies import ontologies, usage
from railkg.graph import queries
from railkg.graph.namespaces import OSM, PREFIXES
from railkg.stations.directory import directory_of
from railkg.ui import downloads, features, requests
from railkg.ui.requests import revision_of


def console(request: HttpRequest) -> HttpResponse:
    given = request.GET.get("query", "")
    configuration = {
        "prefixes": PREFIXES,
        "query": given,
        "first": queries.text("stations/one-place"),
        "examples": {example.name: {"title": example.title, "query": example.query} for example in examples()},
    }
    return render(request, "explore/console.html", {"examples": examples(), "configuration": configuration})


def resource(request: HttpRequest) -> HttpResponse:
    iri, revision = requests.text(request, "iri").strip("<>"), revision_of(request)
    if not iri:
        return redirect("ontologies")
    prefix, _, local = iri.partition(":")
    iri = PREFIXES[prefix] + local if prefix in PREFIXES else iri
    store, node = revision.store, resources.parse(iri)
    name = resources.name(store, node)
    shapes = shapely.from_wkt(
        [re.sub(r"^\s*<[^>]*>", "", wkt) for wkt in resources.geometries(store, node)], on_invalid="ignore"
    )
    shapes = [shape for shape in shapes if shape is not None and not shape.is_empty]
    if request.GET.get("format") == "geojson":
        found = (features.shape(shape, "route", name) for shape in shapes)
        credit = features.OSM_CREDIT if iri.startswith(str(OSM)) else ""
        return downloads.as_geojson(name, features.collection(found, credit=credit))
    sides = {
        side: resources.statements(
            store, node, incoming=side == "in", page=requests.number(request, side, 1, 10_000) or 1
        )
        for side in ("out", "in")
    }
    known = any(side.rows or side.page > 1 for side in sides.values()) or iri in revision.manifest.graphs()
    if not known and iri not in revision.cached(usage):
        raise NotFound(f"The graph says nothing about {iri}.")
    context = {
        "iri": iri,
        "name": name,
        "outgoing": sides["out"],
        "incoming": sides["in"],
        "has_shape": bool(shapes),
        "station": directory_of(revision).identify(iri),
        "query": queries.text("explore/resource", resource=iri),
    }
    return render(request, "explore/resource.html", context)


def ontology_list(request: HttpRequest) -> HttpResponse:
    return render(
        request, "explore/ontologies.html", {"ontologies": ontologies().values(), "prefixes": PREFIXES.items()}
    )


def ontology(request: HttpRequest, name: str) -> HttpResponseBase:
    if name not in ontologies():
        raise NotFound(f"There is no ontology named “{name}”.")
    if request.GET.get("format") == "ttl":
        return FileResponse(
            (assets.ONTOLOGIES / f"{name}.ttl").open("rb"), as_attachment=True, content_type="text/turtle"
        )
    counts, chosen = revision_of(request).cached(usage), ontologies()[name]
    kinds = {kind: [(term, counts.get(term.iri)) for term in terms] for kind, terms in chosen.terms.items()}
    return render(request, "explore/ontology.html", {"ontology": chosen, "kinds": kinds.items()})
