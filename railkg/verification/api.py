from typing import Annotated, Literal

from django.http import HttpRequest
from ninja import Field, Query, Router, Schema

from railkg.graph.namespaces import shorten
from railkg.ui.api import Document, Paging
from railkg.ui.requests import revision_of
from railkg.verification import constraints, questions
from railkg.verification.engine import rulebook

router = Router(tags=["Verification"])

Profile = Literal["generic", "de"]


class Run(Schema):
    profile: Profile = "generic"
    settings: Annotated[list[str], Field(alias="set", description="Parameters, each as NAME=VALUE")] = []


@router.get("/verification/{dataset}")
def findings(
    request: HttpRequest,
    dataset: str,
    run: Query[Run],
    paging: Paging,
    status: Literal["failed", "error", "warning", "held", "unchecked", "passed", "all"] = "failed",
    rule: str = "",
    element: str = "",
) -> Document:
    """A dataset's findings, and how many elements pass, fail, are held back or cannot be checked by each rule."""
    found = questions.verify(revision_of(request), dataset, run.profile, questions.settings_from(run.settings))
    results = questions.Filter(status, rule, element=element).apply(found.results)
    return paging.of("findings", results, lambda some: [one.document() for one in some]) | found.summary()


@router.get("/verification/{dataset}/changes")
def changes(request: HttpRequest, dataset: str, run: Query[Run], paging: Paging) -> Document:
    """The findings that are new, changed or fixed since the dataset's last version."""
    settings = questions.settings_from(run.settings)
    found = questions.since_last_version(revision_of(request), dataset, run.profile, settings)
    return paging.of("changes", found.findings, lambda some: [one.document() for one in some])


@router.get("/rules")
def rules(request: HttpRequest, paging: Paging, profile: Profile = "generic") -> Document:
    """The rules of a profile, with the saved constraints."""
    book = constraints.book(profile)
    rows = [
        rulebook.stated(rule.definition)
        | {"target": shorten(rule.target), "grade": book.grades[name], "origin": book.origins[name]}
        for name, rule in book.rules.items()
    ]
    return paging.of("rules", rows)
