from typing import Literal

from django.http import HttpRequest
from ninja import Router

from railkg.alignment import questions
from railkg.ui.api import Document, Paging
from railkg.ui.requests import revision_of

router = Router(tags=["Alignment"])


@router.get("/links")
def links(request: HttpRequest, paging: Paging, country: str = "") -> Document:
    """The links from OSM's station nodes to ERA's points."""
    rows = questions.station_links(revision_of(request), country)
    return paging.of("links", rows.select(questions.COLUMNS))


@router.get("/comparison/{what}")
def comparison(
    request: HttpRequest, what: Literal["sections", "tunnels", "discrepancies"], paging: Paging, country: str = ""
) -> Document:
    """ERA's sections or tunnels beside OSM's, or the facts on which the two differ."""
    rows = questions.compared(revision_of(request), what, country)
    return paging.of(what, rows, questions.plain)


@router.get("/switches")
def switches(request: HttpRequest, plan: str, other: str, paging: Paging) -> Document:
    """Each switch of one network with its counterpart in another."""
    return paging.of("switches", questions.switch_pairs(revision_of(request), plan, other))
