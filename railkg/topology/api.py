from typing import Annotated, Literal

from django.http import HttpRequest
from ninja import Field, Query, Router, Schema

from railkg.topology import paths, questions
from railkg.topology.catalogue import catalogue_of
from railkg.ui.api import Document, Paging
from railkg.ui.requests import revision_of

router = Router(tags=["Topology"])


class Wishes(Schema):
    origin: str = Field(alias="from", description="An element, a signal or an operational point, by id, name or IRI")
    network: str = ""
    reversals: bool = False
    keep_direction: bool = Field(False, description="Never run against a track's normal direction")
    avoid: list[str] = []
    direction: Literal["both", "normal", "reverse"] = "both"

    def given(self) -> questions.Wishes:
        return questions.Wishes(**self.dict(exclude={"origin"}))


@router.get("/networks")
def networks(request: HttpRequest, paging: Paging) -> Document:
    """The networks, each with the figures of its finest level."""
    return paging.of("networks", catalogue_of(revision_of(request)).summaries)


@router.get("/paths")
def path_list(
    request: HttpRequest,
    wishes: Query[Wishes],
    to: str,
    limit: Annotated[int, Field(ge=1, le=paths.MAX_PATHS)] = questions.LIMIT,
) -> paths.Paths:
    """The shortest loop-free paths, and how many there are. With none, where the ways end."""
    return questions.find_paths(revision_of(request), wishes.origin, to, wishes.given(), limit)


@router.get("/reachable")
def reachable(request: HttpRequest, wishes: Query[Wishes], paging: Paging) -> Document:
    """What a train can reach without reversing, the nearest first."""
    found = questions.reach(revision_of(request), wishes.origin, wishes.given())
    return vars(found) | paging.of("elements", found.elements)
