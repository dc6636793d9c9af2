from django.http import HttpRequest
from ninja import Field, Query, Router, Schema

from railkg.stations.directory import Station
from railkg.timetable import boards, interchanges, journeys, moments, trains
from railkg.timetable.timetable import Timetable, timetable_of
from railkg.ui.api import Document, Paging
from railkg.ui.requests import revision_of

router = Router(tags=["Timetables"])


class Ends(Schema):
    origin: str = Field(alias="from", description="A station's code, IRI or name")
    destination: str = Field(alias="to")

    def stations(self, timetable: Timetable) -> tuple[Station, Station]:
        return timetable.resolve(self.origin), timetable.resolve(self.destination)


class Changing(Schema):
    change_time: int | None = Field(None, ge=0, le=journeys.MAX_CHANGE_MINUTES, description="Minutes")


class Wishes(Changing):
    max_changes: int | None = Field(None, ge=0, le=journeys.MAX_CHANGES)
    walking: bool = True


def _timetable(request: HttpRequest) -> Timetable:
    return timetable_of(revision_of(request))


@router.get("/journeys")
def journey(
    request: HttpRequest, ends: Query[Ends], wishes: Query[Wishes], depart: str = "", arrive_by: str = "", via: str = ""
) -> journeys.Journeys:
    """Each best trade-off between time and changes. Times are like 2026-01-07T08:00, local to the station."""
    timetable = _timetable(request)
    leave, arrive = (moments.moment(text) if text else None for text in (depart, arrive_by))
    wanted = journeys.Wishes(**wishes.dict(), via=timetable.resolve(via) if via else None)
    return journeys.plan(timetable, *ends.stations(timetable), leave, arrive, wanted)


@router.get("/isochrone")
def isochrone(
    request: HttpRequest,
    station: str,
    depart: str,
    wishes: Query[Wishes],
    paging: Paging,
    minutes: int = Query(180, ge=1, le=journeys.MAX_REACH_MINUTES),
) -> Document:
    """The stations that one can reach in the given time."""
    timetable = _timetable(request)
    wanted = journeys.Wishes(**wishes.dict())
    found = journeys.reach(timetable, timetable.resolve(station), moments.moment(depart), minutes, wanted)
    return vars(found) | paging.of("stations", found.stations)


@router.get("/direct-trains")
def direct_trains(request: HttpRequest, ends: Query[Ends], paging: Paging, date: str = "") -> Document:
    """The trains from one station to another, in that direction."""
    timetable = _timetable(request)
    found = trains.direct(timetable, *ends.stations(timetable), moments.optional_day(date))
    return vars(found) | paging.of("trains", found.trains)


@router.get("/interchanges")
def interchange_list(
    request: HttpRequest, ends: Query[Ends], changing: Query[Changing], paging: Paging, date: str = ""
) -> Document:
    """Pairs of trains and the station between them, the quickest first."""
    timetable = _timetable(request)
    found = interchanges.find(timetable, *ends.stations(timetable), moments.optional_day(date), changing.change_time)
    return paging.of("interchanges", found.rows, found.described) | {"notes": found.notes}


@router.get("/departures")
def departures(request: HttpRequest, station: str, paging: Paging, date: str = "", arrivals: bool = False) -> Document:
    """A station's departures or arrivals on one day, with the first and the last."""
    timetable = _timetable(request)
    board = boards.board(timetable, timetable.resolve(station), moments.optional_day(date), arrivals=arrivals)
    return vars(board) | paging.of("trains", board.trains)


@router.get("/trains")
def train_list(request: HttpRequest, paging: Paging, q: str = "", zone: str = "", division: str = "") -> Document:
    """Trains by number or name, and by the zone or division in which they stop."""
    timetable = _timetable(request)
    rows = trains.find(timetable, q, zone, division)
    return paging.of("trains", rows, lambda cut: trains.whole_runs(timetable, cut.to_dicts()))


@router.get("/trains/{path:train}")
def train_route(request: HttpRequest, train: str) -> Document:
    """The route, days, divisions and zones of each train with this number, key or IRI."""
    timetable = _timetable(request)
    return {"routes": [trains.route(timetable, number) for number in trains.identify(timetable, train)]}


@router.get("/zones")
def zones(request: HttpRequest, paging: Paging) -> Document:
    """The zones and their divisions, with the numbers of stations and trains. A null division is the whole zone."""
    return paging.of("zones", trains.regions(_timetable(request)))
