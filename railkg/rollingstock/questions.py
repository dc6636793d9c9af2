"""The list of formations, and all that is known about one."""

from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from railkg.rollingstock import shunting, totals
from railkg.rollingstock.stock import Stock, piece_url
from railkg.rollingstock.totals import Totals
from railkg.sources.consist import KINDS, Piece
from railkg.stations.names import fold
from railkg.ui.wording import counted

COLUMNS = ["key", "iri", "name", "kind", "dataset", "vehicles", "length_m", "mass_t", "axle_load_t", "speed_kmh"]
COLUMNS += ["gauges_mm", "power", "partial"]


@dataclass(frozen=True)
class Part:
    """A piece as it stands in the formation that is shown, which runs head first."""

    key: str | None
    iri: str
    name: str
    kind: str
    is_formation: bool
    front: int | None
    """The extremity that leads."""
    joint: str | None
    """With the member before it: coupled or facing."""
    complete: bool
    totals: Totals
    members: list["Part"]
    unordered: list["Part"]

    @property
    def url(self) -> str:
        return piece_url(self.key) if self.key else ""

    @property
    def kind_words(self) -> str:
        return KINDS[self.kind]


@dataclass(frozen=True)
class Place:
    """A vehicle, and where it stands."""

    position: int | None
    """Among all the vehicles; None where that is not known."""
    key: str | None
    name: str
    kind: str
    within: list[str]
    """The sub-formations around it, the outermost first."""
    front: int | None
    length_m: float | None
    mass_t: float | None
    axle_load_t: float | None
    speed_kmh: float | None
    gauges_mm: list[int]
    power: list[str]


@dataclass(frozen=True)
class Named:
    key: str
    name: str


@dataclass(frozen=True)
class Profile:
    formation: Part
    dataset: str | None
    vehicles: list[Place]
    part_of: list[Named]
    """The formation that holds it; for a vehicle type, all those in which it stands."""
    trains: list[Named]
    faults: list[str]
    notes: list[str]


def find(stock: Stock, text: str = "", *, vehicles: bool = False) -> pl.DataFrame:
    """Whole formations, or else vehicle types and lone vehicles. A search also finds sub-formations."""
    rows = stock.listing.filter(is_formation=not vehicles)
    if not text:
        return rows.filter(~pl.col("nested"))
    words = fold(text).split() or [text]
    fits = [all(word in fold(f"{name} {key}") for word in words) for name, key in rows["name", "key"].iter_rows()]
    return rows.filter(pl.Series(fits, dtype=pl.Boolean))


def shown(stock: Stock, piece: Piece) -> Part:
    def part(one: Piece, joint: str | None) -> Part:
        return Part(
            stock.key(one.iri) if one.iri else None,
            one.iri,
            one.name,
            one.kind,
            one.is_formation,
            one.front,
            joint,
            one.complete,
            totals.of(one),
            list(map(part, one.members, (None, *one.joints))),
            [part(member, None) for member in one.unordered],
        )

    return part(shunting.as_it_stands(replace(piece, front=1)), None)


def _places(piece: Piece, stock: Stock) -> list[Place]:
    found: list[Place] = []

    def visit(one: Piece, within: list[str], ordered: bool) -> None:
        if not one.is_formation:
            lists: dict[str, Any] = {"gauges_mm": list(one.figures.gauges_mm), "power": list(one.figures.power)}
            where = (len(found) + 1 if ordered else None, stock.key(one.iri), one.name, one.kind, within[1:], one.front)
            found.append(Place(*where, **vars(one.figures) | lists))
        for member in one.members:
            visit(member, [*within, one.name], ordered)
        for member in one.unordered:
            visit(member, [*within, one.name], False)

    visit(shunting.as_it_stands(replace(piece, front=1)), [], True)
    return found


def _notes(piece: Piece) -> list[str]:
    notes = []
    for one in piece.walk():
        if one.unordered:
            notes.append(f"{one.name} has {counted(len(one.unordered), 'member')} with no stated order.")
        if one.members and not one.complete:
            notes.append(f"{one.name} is not known to be complete, as its list does not run from a head to an end.")
    return notes


def profile(stock: Stock, text: str) -> Profile:
    record = stock.resolve(text)
    iri = record["iri"]
    piece, faults = stock.assemble(iri)
    holders = stock.pieces.filter((pl.col("iri") == iri) | (pl.col("type") == iri))["holder"].drop_nulls().unique()
    around = stock.pieces.filter(pl.col("iri").is_in(holders.implode())).sort("name", "key")
    trains = stock.trains.filter(formation=iri, repeat=False).unique("number", keep="first", maintain_order=True)
    return Profile(
        shown(stock, piece),
        record["dataset"],
        _places(piece, stock),
        [Named(*row) for row in around["key", "name"].iter_rows()],
        [Named(*row) for row in trains["key", "number"].iter_rows()],
        faults,
        _notes(piece),
    )
