"""The JSON API: every app's routes under /api/."""

import logging
from functools import cache, wraps
from importlib import metadata
from typing import Any

from django.core.exceptions import PermissionDenied, SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, re_path
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError

from railkg.errors import NotFound, Refused
from railkg.site.api_docs import Docs
from railkg.site.openapi import Description
from railkg.stations.directory import Ambiguous
from railkg.ui.api import Document, Renderer, error

APPS = (
    "stations",
    "timetable",
    "topology",
    "rollingstock",
    "verification",
    "alignment",
    "operations",
    "explore",
    "loading",
)


class _API(NinjaAPI):
    def get_openapi_schema(self, *, path_prefix: str | None = None, path_params: Any = None) -> Description:
        return _description(self.get_root_path(path_params or {}) if path_prefix is None else path_prefix)


@cache
def _description(path_prefix: str) -> Description:
    return Description(api, path_prefix)


api = _API(title="railkg", version=metadata.version("railkg"), renderer=Renderer(), docs=Docs(), urls_namespace="api")
for _app in APPS:
    api.add_router("", f"railkg.{_app}.api.router")
api.add_router("", "railkg.loading.change_api.router")


def _failed(request: HttpRequest, failure: Any) -> HttpResponse:
    match failure:
        case Ambiguous():
            return error(str(failure), 400, candidates=failure.candidates)
        case NotFound() | Http404():
            return error(str(failure) or "Nothing goes by that name.", 404)
        case Refused() | SuspiciousOperation():
            return error(str(failure), getattr(failure, "status", 400))
        case PermissionDenied():
            return error(str(failure) or "This needs a permission that you do not have.", 403)
        case HttpError():
            return error(str(failure), failure.status_code)
        case ValidationError():
            return error(" ".join(f"“{fault['loc'][-1]}”: {fault['msg']}." for fault in failure.errors), 422)
    logging.getLogger("django.request").error("Internal Server Error: %s", request.path, exc_info=failure)
    return error("Something went wrong. The server's log has the details.", 500)


for _kind in (Exception, Http404, HttpError, ValidationError):  # each of these has a handler of Ninja's to replace
    api.add_exception_handler(_kind, _failed)


@api.get("/", include_in_schema=False)
def index(request: HttpRequest) -> Document:
    return {"openapi": "/api/openapi.json", "docs": "/api/docs", "routes": list(api.get_openapi_schema()["paths"])}


@csrf_exempt
def _no_route(request: HttpRequest) -> HttpResponse:
    return error("There is no such route. /api/ lists them.", 404)


def _with_json_405(view: Any) -> Any:
    @wraps(view)
    def answer(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        response = view(request, *args, **kwargs)
        if response.status_code != 405:
            return response
        refusal = error(f"This route takes {response['Allow']}.", 405)
        refusal["Allow"] = response["Allow"]
        return refusal

    return answer


def urls() -> tuple[list[Any], str, str]:
    """Ninja's routes, with JSON in place of the pages that Django gives for a wrong method or path."""
    patterns, app, namespace = api.urls
    for pattern in patterns:
        if isinstance(pattern, URLPattern):
            pattern.callback = _with_json_405(pattern.callback)
    return [*patterns, re_path("", _no_route)], app, namespace
