from django.http import HttpRequest
from ninja import Router

from railkg.errors import NotFound
from railkg.loading import listing, loads, progress
from railkg.loading.models import Load
from railkg.ui.api import Document, Paging
from railkg.ui.requests import revision_of

router = Router(tags=["Datasets"])


@router.get("/datasets")
def datasets(request: HttpRequest, paging: Paging) -> Document:
    """The datasets of the current revision."""
    revision = revision_of(request)
    return {"revision": revision.number} | paging.of("datasets", listing.datasets(revision))


@router.get("/revisions")
def revisions(request: HttpRequest, paging: Paging) -> Document:
    """The revisions that are kept, newest first."""
    return paging.of("revisions", listing.revisions())


@router.get("/loads/{number}")
def load(request: HttpRequest, number: int) -> Document:
    """A load's state, its stages while it runs, and its report or error."""
    loads.settle()
    found = Load.objects.filter(pk=number).first()
    if found is None:
        raise NotFound(f"There is no load {number}.")
    facts = {key: getattr(found, key) for key in ("summary", "state", "created", "finished", "error", "report")}
    return facts | {"stages": list(progress.stages(found.work).values())}
