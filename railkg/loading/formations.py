"""Stores the formations that a user has put together, as a load like any other."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from ninja import Field

from railkg.access.permissions import changes
from railkg.errors import Refused
from railkg.graph.current import current_revision
from railkg.loading import loads, staging
from railkg.loading.models import Load
from railkg.rollingstock import drafts, editor
from railkg.rollingstock.stock import stock_of
from railkg.sources.consist import Piece
from railkg.sources.reading import Options
from railkg.ui.requests import revision_of


class Composition(drafts.Draft):
    dataset: str
    replace: bool = Field(False, description="Whether it may replace formations that were stored under this name")


def prepare(user: str, name: str, formations: list[Piece], replace: bool) -> Load:
    name = staging.check_name(name)
    content, existing = drafts.as_dataset(name, formations), current_revision().manifest.datasets.get(name)
    if existing and existing.source != editor.SOURCE:
        raise Refused(f"The dataset “{name}” was loaded from {existing.source}. Choose another name.")
    if existing and not replace:
        raise Refused(f"Formations are already stored as “{name}”. Choose another name, or replace them.")
    with loads.preparing(user) as load:
        staged = staging.stage_chunks(load.work, editor.SOURCE, [content])
        loads.order_files(load, [staged], name, Options("ntriples"), "")
        load.summary = f"Store formations as {name}"
    return load


def from_api(request: HttpRequest, given: Composition) -> Load:
    formations = drafts.read(stock_of(revision_of(request)), given)
    return prepare(request.user.get_username(), given.dataset, formations, given.replace)


def _edit(request: HttpRequest) -> HttpResponse:
    def store(name: str, formations: list[Piece], replace: bool) -> HttpResponse:
        load = prepare(request.user.get_username(), name, formations, replace)
        loads.start(load)
        return redirect("load", load.pk)

    return editor.page(request, store)


def editor_page(request: HttpRequest) -> HttpResponseBase:
    guard = changes("loading.add_load") if request.method == "POST" else login_required
    return guard(_edit)(request)
