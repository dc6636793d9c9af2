from django.http import HttpRequest
from ninja import Router

from railkg.stations import questions
from railkg.stations.directory import COLUMNS, directory_of
from railkg.ui.api import Document, Paging
from railkg.ui.requests import revision_of

router = Router(tags=["Stations"])


@router.get("/stations")
def stations(
    request: HttpRequest, paging: Paging, q: str = "", country: str = "", type: str = "", source: str = ""
) -> Document:
    """Stations by name or code, best first. `source` is era, osm or timetable."""
    rows = questions.find(revision_of(request), q, country, type, source)
    return paging.of("stations", rows.select(COLUMNS))


@router.get("/stations/{path:station}")
def station(request: HttpRequest, station: str) -> questions.Profile:
    """One station, by any code, IRI or name: what each source says, and its neighbours."""
    revision = revision_of(request)
    return questions.profile(revision, directory_of(revision).resolve(station))
