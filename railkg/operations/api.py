from typing import Annotated

from django.http import HttpRequest
from ninja import Field, Query, Router, Schema

from railkg.operations import closures, compatibility, described, traffic
from railkg.operations.checks import CHECKS
from railkg.operations.railway import railway_of
from railkg.timetable import moments, trains
from railkg.ui.api import Document, Paging
from railkg.ui.requests import revision_of

router = Router(tags=["Operations"])


class Passing(Schema):
    formation: str = Field(description=f"A formation or vehicle, or figures such as {described.EXAMPLE}")
    origin: str = Field(alias="from", description="A station's code, IRI or name")
    destination: str = Field(alias="to")
    check: list[str] = Field([], description=f"Some of {', '.join(CHECKS)}; by default all")
    keep_direction: bool = Field(False, description="Never run against a track's normal direction")


class Closing(Schema):
    close: list[str] = Field(description="A station, or two neighbours as A~B", max_length=closures.MAX_CLOSED)
    date: str = Field("", description="By default, a day that the timetable covers")
    origin: str = Field("", alias="from", description="With `to`: a journey to compare")
    destination: str = Field("", alias="to")
    time: str = Field(closures.MORNING, description="When that journey starts")


@router.get("/compatibility")
def check_route(request: HttpRequest, asked: Annotated[Passing, Query(...)]) -> compatibility.Compatibility:
    """Whether a formation can run between two points, with the obstacles and the routes."""
    revision = revision_of(request)
    railway, wanted = railway_of(revision), compatibility.chosen_checks(asked.check)
    ends = railway.resolve(asked.origin), railway.resolve(asked.destination)
    return compatibility.check(revision, asked.formation, ends, wanted, asked.keep_direction)


@router.get("/traffic")
def traffic_by_section(request: HttpRequest, paging: Paging, date: str = "") -> Document:
    """Trains a day on each section, the busiest first. The trains' routes are inferred."""
    found = traffic.by_section(railway_of(revision_of(request)), moments.optional_day(date))
    listed = paging.of("sections", found.sections.select(traffic.SECTION_COLUMNS))
    return listed | {"date": found.date, "trains": found.trains, "notes": found.notes}


@router.get("/hops")
def unplaced_hops(request: HttpRequest, paging: Paging) -> Document:
    """How many hops are placed on sections, and the pairs of stops between which they are not."""
    railway = railway_of(revision_of(request))
    return paging.of("unplaced", traffic.unplaced(railway).select(traffic.HOP_COLUMNS)) | vars(
        traffic.coverage(railway)
    )


@router.get("/hops/{path:train}")
def train_hops(request: HttpRequest, train: str) -> Document:
    """The inferred sections of each train with this number, key or IRI."""
    railway = railway_of(revision_of(request))
    return {"routes": [traffic.of_train(railway, number) for number in trains.identify(railway.timetable, train)]}


@router.get("/closure")
def closure(request: HttpRequest, asked: Annotated[Closing, Query(...)]) -> closures.Closure:
    """The trains that a closure hits, their detours, and the stations cut off. It changes nothing."""
    railway = railway_of(revision_of(request))
    return closures.ask(railway, asked.close, asked.date, (asked.origin, asked.destination), asked.time)
