"""/sparql: the SPARQL 1.1 Protocol, for queries."""

import pyoxigraph as ox
from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.utils.cache import patch_vary_headers
from django.views.decorators.csrf import csrf_exempt

from railkg.errors import Refused
from railkg.explore import negotiation, service, sparql
from railkg.graph.query_guard import MAX_CHARACTERS, UPDATES_REFUSED
from railkg.graph.query_pool import Busy, Query, Unacceptable
from railkg.graph.revision import Revision
from railkg.ui.requests import hung_up, revision_of

_FORM, _DIRECT, _UPDATE = "application/x-www-form-urlencoded", "application/sparql-query", "application/sparql-update"
_METHODS = ("GET", "HEAD", "POST", "OPTIONS")


@csrf_exempt
def endpoint(request: HttpRequest) -> HttpResponseBase:
    try:
        response = _answer(request)
    except (RequestDataTooBig, TooManyFieldsSent):
        response = _text(f"The request is too large. A query can have {MAX_CHARACTERS:,} characters.", 413)
    except Refused as refusal:
        response = _text(str(refusal), getattr(refusal, "status", 400))
        if isinstance(refusal, Busy):
            response["Retry-After"] = "5"
    response["Allow"] = ", ".join(_METHODS)
    patch_vary_headers(response, ["Accept", "Origin"])
    _allow_origin(request, response)
    return response


def _text(message: str, status: int) -> HttpResponse:
    return HttpResponse(f"{message}\n", content_type="text/plain; charset=utf-8", status=status)


def _allow_origin(request: HttpRequest, response: HttpResponseBase) -> None:
    allowed, origin = [one.rstrip("/") for one in settings.RAILKG_CORS_ORIGINS], request.headers.get("Origin")
    if origin and ("*" in allowed or origin in allowed):
        response["Access-Control-Allow-Origin"] = origin if origin in allowed else "*"
        if request.method == "OPTIONS":
            response["Access-Control-Allow-Methods"] = response["Allow"]
            response["Access-Control-Allow-Headers"] = "Accept, Authorization, Content-Type"
            response["Access-Control-Max-Age"] = "3600"


def _answer(request: HttpRequest) -> HttpResponseBase:
    if request.method not in _METHODS:
        return _text(f"Send a query with GET or POST. {UPDATES_REFUSED}", 405)
    if request.method == "OPTIONS":
        return HttpResponse(status=204)
    if request.method != "POST" and not request.GET.keys() - {"format"}:
        return _description(request)
    revision = revision_of(request)
    result = sparql.run(revision, _query(request, revision), lambda: hung_up(request))
    response = FileResponse(result.content, content_type=result.media_type)
    del response["Content-Disposition"]
    return response


def _description(request: HttpRequest) -> HttpResponse:
    if not request.GET and "text/html" in request.headers.get("Accept", ""):
        return redirect("console")
    syntax = ox.RdfFormat.from_media_type(_formats(request, request.GET)[1] or "text/unknown")
    if syntax is None:
        raise Unacceptable("The service description is RDF. Ask for text/turtle, or give a “query” parameter.")
    content = service.describe(revision_of(request), request.build_absolute_uri(request.path), syntax)
    return HttpResponse(content, content_type=syntax.media_type)


def _parameters(request: HttpRequest) -> QueryDict:
    parameters = request.GET.copy()
    if request.method != "POST":
        return parameters
    if request.content_type == _UPDATE:
        raise Refused(UPDATES_REFUSED)
    if request.content_type not in (_FORM, _DIRECT):
        raise Refused(f"Send a query as {_FORM} or as {_DIRECT}.")
    try:
        body = request.body.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise Refused("Send the query in UTF-8.") from None
    if request.content_type == _FORM:
        parameters.update(QueryDict(body))
    else:
        parameters.appendlist("query", body)
    return parameters


def _formats(request: HttpRequest, parameters: QueryDict) -> tuple[str | None, str | None]:
    """For a table and for a graph. Some clients send a `format` of their own, and then Accept decides."""
    chosen = sparql.media_types(parameters.get("format", ""))
    if any(chosen):
        return chosen
    return negotiation.accepted(request, sparql.TABLE_FORMATS), negotiation.accepted(request, sparql.GRAPH_FORMATS)


def _query(request: HttpRequest, revision: Revision) -> Query:
    parameters = _parameters(request)
    if "update" in parameters:
        raise Refused(UPDATES_REFUSED)
    if len(parameters.getlist("query")) != 1:
        raise Refused("Give exactly one “query” parameter.")
    graphs = (_graphs(revision, parameters.getlist(name)) for name in ("default-graph-uri", "named-graph-uri"))
    return Query(parameters.getlist("query")[0], *_formats(request, parameters), *graphs)


def _graphs(revision: Revision, names: list[str]) -> list[str]:
    """A dataset's graph also goes by the dataset's name. An empty value, as forms send it, names nothing."""
    datasets = revision.manifest.datasets
    return list(dict.fromkeys(datasets[name].iri if name in datasets else name for name in names if name))
