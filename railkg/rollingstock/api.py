from django.http import HttpRequest
from ninja import Router

from railkg.rollingstock import questions
from railkg.rollingstock.stock import stock_of
from railkg.ui.api import Document, Paging
from railkg.ui.requests import revision_of

router = Router(tags=["Rolling stock"])


@router.get("/formations")
def formations(request: HttpRequest, paging: Paging, q: str = "", vehicles: bool = False) -> Document:
    """Formations with their totals; with `vehicles`, the vehicle types and the vehicles that stand in none."""
    rows = questions.find(stock_of(revision_of(request)), q, vehicles=vehicles)
    return paging.of("vehicles" if vehicles else "formations", rows.select(questions.COLUMNS))


@router.get("/formations/{path:formation}")
def formation(request: HttpRequest, formation: str) -> questions.Profile:
    """A formation or a vehicle, by key, IRI, id or name: its members in order, its totals and its trains."""
    return questions.profile(stock_of(revision_of(request)), formation)
