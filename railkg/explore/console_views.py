"""The console's page, and what it asks the server for."""

import time
from collections.abc import Mapping
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from railkg.access.permissions import changes
from railkg.errors import NotFound, Refused
from railkg.explore import ontologies, parameters, results, saved, sparql, statistics
from railkg.explore.examples import examples_for
from railkg.explore.models import SavedQuery
from railkg.explore.resources import Reader
from railkg.graph.namespaces import PREFIXES
from railkg.graph.query_pool import Query, Result
from railkg.ui import api, downloads, requests
from railkg.ui.requests import hung_up, revision_of

_FIRST_EXAMPLE = "stations/one-place"
_SPREADSHEETS = {"csv": ",", "tsv": "\t"}


def console(request: HttpRequest) -> HttpResponse:
    examples, opened = examples_for(revision_of(request)), None
    if name := requests.text(request, "saved"):
        query = saved.find(name)
        opened = {"title": query.title, "query": query.query, "saved": name}
    elif name := requests.text(request, "example"):
        if name not in examples:
            raise NotFound(f"There is no example named “{name[:100]}”.")
        opened = {"title": examples[name].title, "query": examples[name].query, "example": name}
    elif "query" in request.GET:
        opened = {"query": request.GET["query"]}
    configuration = {
        "prefixes": PREFIXES,
        "opened": opened,
        "first": _FIRST_EXAMPLE,
        "examples": {name: vars(one) for name, one in examples.items()},
    }
    context = {
        "examples": list(examples.values()),
        "saved": [
            (query, saved.may(request.user, "delete", query)) for query in SavedQuery.objects.select_related("owner")
        ],
        "configuration": configuration,
    }
    return render(request, "explore/console.html", context)


def terms(request: HttpRequest) -> HttpResponse:
    """For completion: the classes and properties in use, then the others that the ontologies define."""
    revision = revision_of(request)
    classes = list(statistics.classes(revision))
    found = {"classes": classes, "properties": sorted(statistics.terms(revision).difference(classes))}
    defined = ontologies.ontologies(revision).values()
    for kind, used in found.items():
        found[kind] = list(dict.fromkeys([*used, *(term.iri for one in defined for term in one.terms[kind])]))
    return downloads.as_json(found)


def _run(request: HttpRequest, text: str, form: Mapping[str, Any], formats: tuple[str | None, str | None]) -> Result:
    revision = revision_of(request)
    bound = parameters.bind(Reader(revision), text, parameters.given(form))
    return sparql.run(revision, Query(bound, *formats), lambda: hung_up(request))


@require_POST
def run(request: HttpRequest) -> HttpResponse:
    """Fields that the edited query has lost are passed over here, as the answer tells the page which remain."""
    reader, text, fields = Reader(revision_of(request)), request.POST.get("query", ""), []
    try:
        fields = parameters.of(reader, text)
        names = (parameters.PREFIX + field.name for field in fields)
        began = time.perf_counter()
        result = _run(request, text, {name: request.POST.get(name, "") for name in names}, results.READABLE)
    except Refused as refusal:
        place = {key: getattr(refusal, key, None) for key in ("line", "column")}
        return api.error(str(refusal), getattr(refusal, "status", 400), parameters=fields, **place)
    facts = {"seconds": time.perf_counter() - began, "parameters": fields}
    with result.content:
        return downloads.as_json(results.preview(reader, text, result) | facts)


@require_POST
def download(request: HttpRequest) -> HttpResponseBase:
    return _download(request, request.POST.get("title") or "result", request.POST.get("query", ""), request.POST)


def saved_query(request: HttpRequest, name: str) -> HttpResponseBase:
    """With `format`, its result: an address for a script or a spreadsheet."""
    query = saved.find(name)
    if "format" in request.GET:
        return _download(request, name, query.query, request.GET)
    return redirect(f"{reverse('console')}?saved={name}&{request.GET.urlencode()}".rstrip("&"))


def _download(request: HttpRequest, name: str, text: str, form: Mapping[str, Any]) -> HttpResponseBase:
    wanted = form.get("format", "").lower()
    if wanted == "geojson":
        pieces = results.as_geojson(revision_of(request), _run(request, text, form, results.READABLE))
        return downloads.attach(StreamingHttpResponse(pieces, content_type="application/geo+json"), name, wanted)
    if wanted in _SPREADSHEETS:
        lines = results.for_spreadsheets(_run(request, text, form, results.READABLE), _SPREADSHEETS[wanted])
        media_type = f"{sparql.TABLE_FORMATS[wanted]}; charset=utf-8"
        return downloads.attach(StreamingHttpResponse(lines, content_type=media_type), name, wanted)
    if wanted not in sparql.FORMATS:
        raise Refused(f"A format is geojson or one of: {', '.join(sparql.TABLE_FORMATS | sparql.GRAPH_FORMATS)}.")
    result = _run(request, text, form, sparql.media_types(wanted))
    return downloads.attach(FileResponse(result.content, content_type=result.media_type), name, wanted)


@changes("explore.add_savedquery")
def save(request: HttpRequest) -> HttpResponse:
    query = saved.save(request.user, request.POST.get("title", ""), request.POST.get("query", ""))
    return redirect(f"{reverse('console')}?saved={query.name}")


@changes("explore.add_savedquery")
def delete(request: HttpRequest, name: str) -> HttpResponse:
    saved.delete(request.user, name)
    return redirect("console")
