from django.http import HttpRequest
from ninja import Router

from railkg.stations import questions
from railkg.stations.directory import COLUMNS, directory_of
from railkg.ui.api import Document, Limit, Offset
from railkg.ui.requests import revision_of

router = Router(tags=["Stations"])


@router.get("/stations")
def stations(
    request: HttpRequest,
    q: str = "",
    country: str = "",
    type: str = "",
    source: str = "",
    limit: Limit = 100,
    offset: Offset = 0,
) -> Document:
    """Stations by name or code, best first. `source` is era, osm or timetable."""
    rows = questions.find(revision_of(request), q, country, type, source)
    return {"count": rows.height, "stations": rows.slice(offset, limit).select(COLUMNS).to_dicts()}


@router.get("/stations/{path:station}")
def station(request: HttpRequest, station: str) -> Document:
    """One station, by any code, IRI or name: what each source says, and its neighbours."""
    revision = revision_of(request)
    return vars(questions.profile(revision, directory_of(revision).resolve(station)))
