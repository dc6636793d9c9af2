from typing import Literal

from django.http import HttpRequest
from ninja import Router

from railkg.alignment import questions
from railkg.ui.api import Document, Limit, Offset
from railkg.ui.requests import revision_of

router = Router(tags=["Alignment"])


@router.get("/links")
def links(request: HttpRequest, country: str = "", limit: Limit = 1000, offset: Offset = 0) -> Document:
    """The links from OSM's station nodes to ERA's points."""
    rows = questions.station_links(revision_of(request), country)
    return {"count": rows.height, "links": rows.slice(offset, limit).select(questions.COLUMNS).to_dicts()}


@router.get("/comparison/{what}")
def comparison(
    request: HttpRequest,
    what: Literal["sections", "tunnels", "discrepancies"],
    country: str = "",
    limit: Limit = 1000,
    offset: Offset = 0,
) -> Document:
    """ERA's sections or tunnels beside OSM's, or the facts on which the two differ."""
    rows = questions.compared(revision_of(request), what, country)
    return {"count": rows.height, what: questions.plain(rows.slice(offset, limit)).to_dicts()}


@router.get("/switches")
def switches(request: HttpRequest, plan: str, other: str) -> Document:
    """Each switch of one network with its counterpart in another."""
    return {"switches": questions.switch_pairs(revision_of(request), plan, other)}
