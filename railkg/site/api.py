"""The JSON API: every app's routes under /api/."""

from importlib import metadata

from django.http import HttpRequest, HttpResponse
from ninja import NinjaAPI

from railkg.errors import NotFound, Refused
from railkg.stations.directory import Ambiguous
from railkg.ui.api import Document, Renderer

api = NinjaAPI(title="railkg", version=metadata.version("railkg"), renderer=Renderer(), urls_namespace="api")
for _app in (
    "stations",
    "timetable",
    "topology",
    "rollingstock",
    "verification",
    "alignment",
    "operations",
    "explore",
    "loading",
):
    api.add_router("", f"railkg.{_app}.api.router")
api.add_router("", "railkg.loading.change_api.router")


@api.exception_handler(Refused)
def refused(request: HttpRequest, refusal: Refused) -> HttpResponse:
    body: Document = {"error": str(refusal)}
    if isinstance(refusal, Ambiguous):
        body["candidates"] = refusal.candidates
    return api.create_response(request, body, status=404 if isinstance(refusal, NotFound) else 400)


@api.get("/", include_in_schema=False)
def index(request: HttpRequest) -> Document:
    return {"openapi": "/api/openapi.json", "docs": "/api/docs", "routes": list(api.get_openapi_schema()["paths"])}
