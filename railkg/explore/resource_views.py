"""/resource/: a page for every IRI, and the same as RDF."""

import tempfile
from typing import Any

import polars as pl
import pyoxigraph as ox
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.vary import vary_on_headers

from railkg.errors import Refused
from railkg.explore import domain_pages, drawing, negotiation, resources, statements, statistics
from railkg.explore.resources import Reader, Resource
from railkg.graph import columns, queries
from railkg.graph.namespaces import OSM
from railkg.ui import downloads, features, requests
from railkg.ui.requests import revision_of

_PAGE_SIZE = 100
_IN_MEMORY_BYTES = 2**20


@vary_on_headers("Accept")
def resource_page(request: HttpRequest) -> HttpResponseBase:
    if not requests.text(request, "iri"):
        return redirect("classes")
    reader = Reader(revision_of(request))
    resource = resources.known(reader, requests.text(request, "iri"))
    iri, name = resources.identifier(resource), reader.name(resource)
    match request.GET.get("format"):
        case "geojson":
            found = (features.any_shape(shape, name) for shape in reader.shapes(resource))
            credit = features.OSM_CREDIT if iri.startswith(str(OSM)) else ""
            return downloads.as_geojson(name, features.collection(found, credit=credit))
        case "neighbours":
            return downloads.as_json(drawing.neighbourhood(reader, resource))
    if media_type := negotiation.rdf_for_page(request):
        return _as_rdf(request, reader, resource, media_type)
    about = statements.Statements(reader, resource)
    context: dict[str, Any] = {"iri": iri, "name": name}
    if "property" in request.GET:
        return _property_page(request, reader, about, context)
    graph = reader.revision.manifest.graphs().get(iri)
    context |= {
        "outgoing": about.groups(incoming=False),
        "incoming": about.groups(incoming=True),
        "types": [reader.show_term(one) for one in reader.own_classes(resource)],
        "has_shape": bool(reader.shapes(resource)),
        "pages": domain_pages.pages(reader, resource),
        "query": queries.text("explore/resource", resource=iri) if isinstance(resource, ox.NamedNode) else "",
    }
    if graph:
        context |= {"graph": graph, "query": queries.text("explore/graph", graph=iri)}
    elif iri in statistics.terms(reader.revision) and any(reader.quads(None, iri)):
        context |= {"is_property": True, "query": queries.text("explore/property", property=iri)}
    return render(request, "explore/resource.html", context)


def _as_rdf(request: HttpRequest, reader: Reader, resource: Resource, media_type: str) -> HttpResponseBase:
    syntax = ox.RdfFormat.from_media_type(media_type)
    assert syntax
    spool = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115 (the response closes it)
    try:
        statements.write(reader, resource, syntax, spool)
    except OSError as error:
        raise Refused(f"This resource cannot be written as {syntax.name}: {error}.") from error
    spool.seek(0)
    response = FileResponse(spool, content_type=media_type)
    response.headers.pop("Content-Disposition", None)
    if "format" in request.GET:
        downloads.attach(response, reader.name(resource), syntax.file_extension)
    return response


def _property_page(
    request: HttpRequest, reader: Reader, about: statements.Statements, context: dict[str, Any]
) -> HttpResponseBase:
    """All the values of one property or, with `incoming`, all that points here by it."""
    predicate, incoming = resources.parse(requests.text(request, "property")), "incoming" in request.GET
    if not isinstance(predicate, ox.NamedNode):
        raise Refused("A property is an IRI.")
    ends = about.ends(predicate.value, incoming=incoming)
    if request.GET.get("format") == "csv":
        values = ends.select(value=pl.coalesce(columns.as_node("term"), columns.as_text("term")))
        return downloads.as_large_csv(context["name"], values)
    page = requests.page_of(request, ends, _PAGE_SIZE)
    context |= {
        "page": page,
        "property": reader.show_term(predicate.value),
        "values": about.values(predicate.value, [row["term"] for row in page], incoming=incoming),
        "is_incoming": incoming,
    }
    return render(request, "explore/values.html", context)
