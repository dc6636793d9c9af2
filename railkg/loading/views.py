from django.conf import settings
from django.contrib.auth import get_user_model
from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from railkg.access.permissions import changes
from railkg.errors import Refused
from railkg.graph import export
from railkg.loading import listing, loads, progress, recovery, uploads
from railkg.loading.models import Load
from railkg.rollingstock import editor
from railkg.sources.download import public_form
from railkg.sources.formats import FORMATS
from railkg.ui import downloads, requests
from railkg.ui.requests import revision_of

changes_data = changes("loading.add_load")


def datasets(request: HttpRequest, error: str = "") -> HttpResponse:
    revision = revision_of(request)
    rows = listing.datasets(revision)
    if request.GET.get("format") == "csv":
        return downloads.as_csv(
            "datasets", ["name", "source", "format", "triples", "loaded", "licence", "checksum"], rows
        )
    recovery.settle()
    context = {
        "datasets": rows,
        "sample": loads.sample_names(revision),
        "revisions": listing.revisions(),
        "loads": requests.page_of(request, Load.objects.defer("report", "order"), 10),
        "formats": FORMATS,
        "has_accounts": get_user_model().objects.exists(),
        "limit_mb": settings.RAILKG_MAX_UPLOAD_MB,
        "load_urls": [public_form(url) for url in settings.RAILKG_LOAD_URLS],
        "error": error,
    }
    return render(request, "loading/datasets.html", context, status=400 if error else 200)


def load_page(request: HttpRequest, number: int) -> HttpResponse:
    recovery.settle()
    load = get_object_or_404(Load, pk=number)
    context = {"load": load, "stages": progress.stages(load.work).values(), "broker": bool(settings.RAILKG_BROKER_URL)}
    if "HX-Request" not in request.headers:
        return render(request, "loading/load.html", context | {"editor_source": editor.SOURCE})
    response = render(request, "loading/progress.html", context)
    if load.ended:
        response["HX-Refresh"] = "true"
    return response


def download(request: HttpRequest, name: str) -> HttpResponseBase:
    revision = revision_of(request)
    dataset = revision.dataset(name)
    syntax = export.rdf_format(requests.text(request, "format", "ttl"))
    chunks = export.chunks(revision.files({dataset.iri: dataset.file}), syntax)
    response = StreamingHttpResponse(chunks, content_type=syntax.media_type)
    return downloads.attach(response, dataset.name.replace(".", "-"), syntax.file_extension)


def _started(load: Load) -> HttpResponse:
    loads.start(load)
    return redirect("load", load.pk)


@changes_data
def upload(request: HttpRequest) -> HttpResponse:
    given = {key: request.POST.getlist(key) if key in ("url", "column") else request.POST[key] for key in request.POST}
    try:
        wishes = uploads.Wishes.model_validate(given)
        load = uploads.prepare(request.user.get_username(), request.FILES.getlist("files"), wishes)
    except Refused as refusal:
        return datasets(request, str(refusal))
    return _started(load)


@changes_data
def load_sample(request: HttpRequest) -> HttpResponse:
    return _started(loads.sample(request.user.get_username()))


@changes_data
def apply_decisions(request: HttpRequest) -> HttpResponse:
    return _started(loads.applying(request.user.get_username()))


@changes_data
def remove(request: HttpRequest) -> HttpResponse:
    if not (names := request.POST.getlist("name")):
        raise Refused("Name a dataset to remove.")
    return _started(loads.removal(names, request.user.get_username()))


@changes_data
def rollback(request: HttpRequest, number: int) -> HttpResponse:
    loads.rollback(number, wait=False)
    return redirect("datasets")
