from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render
from django.views.decorators.vary import vary_on_headers
from pyoxigraph import RdfFormat

from railkg import assets
from railkg.explore import inference, negotiation, ontologies, statistics
from railkg.explore.resources import Reader, Shown
from railkg.graph import export, queries
from railkg.graph.namespaces import PREFIXES
from railkg.graph.revision import Revision
from railkg.ui import downloads
from railkg.ui.requests import revision_of


def ontology_list(request: HttpRequest) -> HttpResponse:
    context = {"ontologies": ontologies.ontologies(revision_of(request)).values(), "prefixes": sorted(PREFIXES.items())}
    return render(request, "explore/ontologies.html", context)


@vary_on_headers("Accept")
def ontology_page(request: HttpRequest, name: str) -> HttpResponseBase:
    revision = revision_of(request)
    chosen = ontologies.ontology(revision, name)
    if media_type := negotiation.rdf_for_page(request):
        return _download(revision, chosen, media_type)
    reader, counts = Reader(revision), statistics.classes(revision) | statistics.properties(revision)

    def shown(iris: list[str]) -> list[Shown]:
        return [reader.show_term(iri) for iri in iris]

    def row(term: ontologies.Term, depth: int = 0) -> dict[str, Any]:
        return {
            "term": reader.show_term(term.iri),
            "depth": depth,
            "meaning": term.meaning,
            "relations": [(words, reader.show_term(other)) for words, other in term.relations],
            "domain": shown(term.domain),
            "range": shown(term.range),
            "count": counts.get(term.iri),
            "is_stated": inference.is_stated(term.iri),
        }

    context = {
        "ontology": chosen,
        "classes": [row(term, depth) for depth, term in chosen.tree],
        "properties": [row(term) for term in chosen.terms["properties"]],
        "others": {kind: [row(term) for term in chosen.terms[kind]] for kind in ("datatypes", "codes")},
        "mapping": {
            title: [(reader.show_term(upper), shown(ours)) for upper, ours in rows]
            for title, rows in chosen.mapping.items()
        },
        "query": queries.text("explore/graph", graph=chosen.graph),
    }
    return render(request, "explore/ontology.html", context)


def _download(revision: Revision, chosen: ontologies.Ontology, media_type: str) -> HttpResponseBase:
    syntax = RdfFormat.from_media_type(media_type)
    assert syntax
    source = assets.ONTOLOGIES / f"{chosen.name}.ttl"
    response: HttpResponseBase
    if syntax == RdfFormat.TURTLE and chosen.name in revision.manifest.ontologies and source.exists():
        response = FileResponse(source.open("rb"), content_type=media_type)
    else:
        files = revision.files({chosen.graph: revision.manifest.graphs()[chosen.graph]})
        response = StreamingHttpResponse(export.chunks(files, syntax), content_type=media_type)
    return downloads.attach(response, chosen.name, syntax.file_extension)
