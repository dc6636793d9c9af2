"""The changes that a script can make with a token."""

from typing import Annotated, Any, Literal

from django.http import HttpRequest
from django.urls import reverse
from ninja import Field, File, Form, Router, Schema, Status, UploadedFile

from railkg.access.permissions import Needs
from railkg.alignment import questions, review
from railkg.loading import formations, loads, uploads
from railkg.loading.models import Load
from railkg.stations.directory import directory_of
from railkg.ui.api import Document
from railkg.ui.requests import revision_of

router = Router(tags=["Changes"], auth=Needs("loading.add_load"))
_REVIEWER = Needs("alignment.add_decision")


class Started(Schema):
    load: int
    url: str = Field(description="Ask here until the state is done or failed")


class Removal(Schema):
    datasets: list[str] = Field(min_length=1)


class Rollback(Schema):
    revision: int | None = Field(None, ge=0, le=2**31, description="By default, the one before the current one")


class Judgement(Schema):
    record: str = Field(description="A record of OSM or of a timetable: its IRI, or an id such as node/123")
    target: str = Field(description="A record of another source: its IRI, or an id such as a uopid")
    verdict: Literal["accepted", "rejected"]


def _started(load: Load) -> Status[Any]:
    loads.start(load)
    return Status(202, {"load": load.pk, "url": reverse("api:load", args=[load.pk])})


@router.post("/loads", response={202: Started})
def start_load(
    request: HttpRequest,
    wishes: Annotated[uploads.Wishes, Form(...)],
    file: Annotated[list[UploadedFile], File(default_factory=list)],
) -> Status[Any]:
    """Load files or URLs, each as a dataset, into one new revision."""
    return _started(uploads.prepare(request.user.get_username(), file, wishes))


@router.post("/compositions", response={202: Started})
def store_formations(request: HttpRequest, composition: formations.Composition) -> Status[Any]:
    """Store formations, put together from stored pieces and new vehicles, as a dataset."""
    return _started(formations.from_api(request, composition))


@router.post("/removals", response={202: Started})
def remove_datasets(request: HttpRequest, removal: Removal) -> Status[Any]:
    """Publish a revision without these datasets."""
    return _started(loads.removal(removal.datasets, request.user.get_username()))


@router.post("/rollback")
def roll_back(request: HttpRequest, rollback: Rollback | None = None) -> Document:
    """Make an earlier revision current."""
    return {"revision": loads.rollback(rollback.revision if rollback else None, wait=False).number}


@router.post("/decisions", auth=_REVIEWER)
def decide(request: HttpRequest, judgement: Judgement) -> Document:
    """Accept or reject a link. It shows in the graph after the next load, or after /decisions/apply."""
    revision = revision_of(request)
    members = directory_of(revision).members
    record, target = (
        found.item() if len(found := members.filter(id=name)["iri"].unique()) == 1 else name
        for name in (judgement.record, judgement.target)
    )
    site = questions.site_of(revision, record)
    decision = review.decide(revision, site, target, judgement.verdict, request.user.get_username())
    return {"decision": decision.pk, "summary": decision.summary}


@router.post("/decisions/apply", response={202: Started})
def apply_decisions(request: HttpRequest) -> Status[Any]:
    """Publish a revision that shows the decisions made so far."""
    return _started(loads.applying(request.user.get_username()))


@router.post("/decisions/{number}/undo", auth=_REVIEWER)
def undo_decision(request: HttpRequest, number: int) -> Document:
    """Take a decision back. It stays in the history."""
    review.undo(number, request.user.get_username())
    return {"decision": number}
