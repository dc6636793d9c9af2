"""/sparql: the SPARQL 1.1 Protocol, for queries."""

import socket

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods
from django.views.decorators.vary import vary_on_headers

from railkg.errors import Refused
from railkg.explore import sparql
from railkg.graph.query_guard import UPDATES_REFUSED
from railkg.graph.query_pool import OverLimit, Query, Unacceptable
from railkg.ui.requests import revision_of

_FORM = "application/x-www-form-urlencoded"
_STATUS = {OverLimit: 503, Unacceptable: 406}
_LOOSE_TYPES = {"application/json": "json", "application/xml": "xml", "text/xml": "xml", "text/plain": "nt"}


@csrf_exempt
@require_http_methods(["GET", "HEAD", "POST"])
@vary_on_headers("Accept")
def endpoint(request: HttpRequest) -> HttpResponseBase:
    if request.method != "POST" and not request.GET and "text/html" in request.headers.get("Accept", ""):
        return redirect("console")
    try:
        result = sparql.run(revision_of(request), _query(request), lambda: _hung_up(request))
    except Refused as refusal:
        status = _STATUS.get(type(refusal), 400)
        return HttpResponse(f"{refusal}\n", content_type="text/plain; charset=utf-8", status=status)
    response = FileResponse(result.content, content_type=result.media_type)
    del response["Content-Disposition"]
    return response


def _query(request: HttpRequest) -> Query:
    parameters = request.GET.copy()
    if request.method == "POST" and request.content_type == _FORM:
        parameters.update(request.POST)
    elif request.method == "POST" and request.content_type == "application/sparql-query":
        try:
            parameters.appendlist("query", request.body.decode("utf-8-sig"))
        except UnicodeDecodeError:
            raise Refused("Send the query in UTF-8.") from None
    elif request.method == "POST" and request.content_type != "application/sparql-update":
        raise Refused(f"Send a query as {_FORM} or as application/sparql-query.")
    if "update" in parameters or request.content_type == "application/sparql-update":
        raise Refused(UPDATES_REFUSED)
    if len(parameters.getlist("query")) != 1:
        raise Refused("Give exactly one “query” parameter.")
    chosen = sparql.media_types(parameters.get("format", "").lower())
    if not any(chosen):
        chosen = _negotiate(request, sparql.TABLE_FORMATS), _negotiate(request, sparql.GRAPH_FORMATS)
    graphs = parameters.getlist("default-graph-uri"), parameters.getlist("named-graph-uri")
    return Query(parameters.getlist("query")[0], *chosen, *graphs)


def _negotiate(request: HttpRequest, formats: dict[str, str]) -> str | None:
    loose = {media: formats[name] for media, name in _LOOSE_TYPES.items() if name in formats}
    preferred = request.get_preferred_type([*formats.values(), *loose])
    return loose.get(preferred, preferred) if preferred else None


def _hung_up(request: HttpRequest) -> bool:
    """Whether the client has closed its connection, as a browser does when a query is cancelled."""
    connection = request.META.get("gunicorn.socket")
    try:
        return connection is not None and connection.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT) == b""
    except (BlockingIOError, ValueError):
        return False
    except OSError:
        return True
