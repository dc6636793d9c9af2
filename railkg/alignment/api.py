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
