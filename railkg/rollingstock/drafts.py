"""Formations that a user puts together from stored pieces and new vehicles, and the dataset that they become."""

from dataclasses import replace
from typing import Annotated, Literal

from ninja import Field, Schema
from pydantic import StringConstraints

from railkg.errors import Refused
from railkg.graph.triples import Triples
from railkg.graph.writer import ntriples
from railkg.rollingstock import shunting
from railkg.rollingstock.stock import Stock
from railkg.sources import consist
from railkg.sources.consist import MAX_VEHICLES, VEHICLE_KINDS, ConsistWriter, Piece
from railkg.sources.reading import Report

MAX_FORMATIONS = 50
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Figure = Annotated[str | float, Field(description="As in a table of vehicles")] | None


class NewVehicle(Schema):
    name: Name
    kind: str = Field("Vehicle", description=", ".join(VEHICLE_KINDS))
    length_m: Figure = None
    mass_t: Figure = None
    axle_load_t: Figure = None
    speed_kmh: Figure = None
    gauges_mm: Figure = None
    power: Figure = None


class Member(Schema):
    piece: str = Field("", description="A stored formation, vehicle or vehicle type: its key, IRI, id or name")
    vehicle: NewVehicle | None = Field(None, description="In place of a stored piece")
    front: Literal[1, 2] | None = Field(1, description="The extremity that leads; null if that is not known")


class Formation(Schema):
    name: Name
    members: list[Member] = Field(max_length=MAX_VEHICLES)


class Draft(Schema):
    formations: list[Formation] = Field(max_length=MAX_FORMATIONS)


def new_vehicle(given: NewVehicle) -> Piece:
    if given.kind not in VEHICLE_KINDS:
        raise Refused(f"“{given.kind[:50]}” is not a kind of vehicle. Choose one of: {', '.join(VEHICLE_KINDS)}.")
    texts = {name: str(value)[:200] for name, value in given.dict(exclude={"name", "kind"}).items() if value}
    return Piece(given.name, given.kind, consist.typed_figures(texts, given.name))


def stored(stock: Stock, text: str) -> Piece:
    piece, faults = stock.assemble(stock.resolve(text)["iri"])
    if faults:
        raise Refused(f"{piece.name} cannot be used until its source is mended. {faults[0]}")
    return piece


def loosened(piece: Piece) -> Piece:
    """A formation to work on. Its members stand as its page shows them, and it ends with the last."""
    if not piece.is_formation:
        return consist.formation(piece.name, [piece])
    standing = shunting.reverse(piece) if piece.front == 2 else piece
    return consist.formation(piece.name, [*standing.members, *standing.unordered])


def checked(formations: list[Piece]) -> list[Piece]:
    if len(formations) > MAX_FORMATIONS:
        raise Refused(f"A dataset from the editor has at most {MAX_FORMATIONS} formations.")
    consist.check_size(sum(len(formation.vehicles()) for formation in formations), "All together")
    if any(_depth(formation) > consist.MAX_DEPTH for formation in formations):
        raise Refused(f"Formations can be nested {consist.MAX_DEPTH} deep, and no deeper.")
    return formations


def _depth(piece: Piece) -> int:
    return max((1 + _depth(member) for member in (*piece.members, *piece.unordered)), default=0)


def read(stock: Stock, draft: Draft) -> list[Piece]:
    known: dict[str, Piece] = {}
    formations, vehicles = [], 0
    for formation in draft.formations:
        members = []
        for member in formation.members:
            if bool(member.piece) == bool(member.vehicle):
                raise Refused(f"Each member of {formation.name} needs either a “piece” or a “vehicle”.")
            if not member.vehicle and member.piece not in known:
                known[member.piece] = stored(stock, member.piece)
            piece = new_vehicle(member.vehicle) if member.vehicle else known[member.piece]
            vehicles += len(piece.vehicles())
            consist.check_size(vehicles, "All together")
            members.append(replace(piece, front=member.front or (1 if piece.is_formation else None)))
        formations.append(consist.formation(formation.name, members))
    return checked(formations)


def written(stock: Stock, formations: list[Piece]) -> Draft:
    def member(piece: Piece) -> dict[str, object]:
        if piece.iri:
            return {"piece": stock.key(piece.iri), "front": piece.front}
        lists = {name: "; ".join(map(str, getattr(piece.figures, name))) for name in ("gauges_mm", "power")}
        return {"vehicle": vars(piece.figures) | lists | {"name": piece.name, "kind": piece.kind}, "front": piece.front}

    given = [
        {"name": formation.name[:200], "members": list(map(member, formation.members))} for formation in formations
    ]
    return Draft.model_validate({"formations": given})


def as_dataset(name: str, formations: list[Piece]) -> bytes:
    """N-Triples. Every piece is a copy, since the original stays in its own formation."""
    triples, names = Triples(), [formation.name for formation in formations]
    out = ConsistWriter(name, triples, Report())
    if not formations:
        raise Refused("There is no formation to store.")
    for formation in formations:
        if not formation.members:
            raise Refused(f"{formation.name} has no vehicle. Add one, or remove the formation.")
        if names.count(formation.name) > 1:
            raise Refused(f"Two formations are named “{formation.name}”. Give each its own name.")
        out.formation(formation.name, formation, formation.name)
    return ntriples(triples.frame())
