"""A revision's rolling stock, open for questions."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

import polars as pl

from railkg.errors import NotFound, Refused
from railkg.graph.revision import Revision
from railkg.sources.consist import FORMATION_KINDS, MAX_DEPTH, MAX_VEHICLES, Piece
from railkg.sources.figures import MEASURES, Figures

PIECES, LISTING, TRAINS = "pieces.parquet", "listing.parquet", "trains.parquet"
_CANDIDATES = 12

Record = dict[str, Any]


def piece_url(key: str) -> str:
    return f"/rolling-stock/pieces/{quote(key)}/"


@dataclass
class Assembly:
    """Builds one piece from its records. No piece is shown twice, so whatever the data says, it ends."""

    records: dict[str, Record]
    seen: set[str] = field(default_factory=set)
    faults: list[str] = field(default_factory=list)

    def piece(self, iri: str, around: tuple[str, ...] = ()) -> Piece:
        record, around = self.records[iri], (*around, iri)
        self.seen.add(iri)
        lists: Record = {name: tuple(record[name] or ()) for name in ("gauges_mm", "power")}
        stated = Figures(**{name: record[name] for name in MEASURES} | lists)
        if record["kind"] not in FORMATION_KINDS:
            return Piece(record["name"], record["kind"], stated, record["front"], iri=iri)
        self.faults += [f"The list of {record['name']} {fault}." for fault in record["faults"]]
        given = record["members"] + record["unordered"]
        if not given:
            self.faults.append(f"{record['name']} holds nothing.")
        built = {member: self.piece(member, around) for member in given if self._admits(member, around)}
        places = [place for place, member in enumerate(record["members"]) if member in built]
        return Piece(
            record["name"],
            record["kind"],
            stated,
            record["front"],
            tuple(built[record["members"][place]] for place in places),
            tuple(record["joints"][place] if place + 1 in places else None for place in places[:-1]),
            tuple(built[member] for member in record["unordered"] if member in built),
            record["complete"] and len(built) == len(given),
            iri,
        )

    def _admits(self, iri: str, around: tuple[str, ...]) -> bool:
        name = self.records[iri]["name"]
        if iri in self.seen:
            fault = f"{name} holds itself." if iri in around else f"{name} stands in more than one place."
        elif len(around) > MAX_DEPTH or len(self.seen) > 2 * MAX_VEHICLES:
            fault = f"Only {MAX_DEPTH} levels of sub-formations and {2 * MAX_VEHICLES:,} pieces are shown."
        else:
            return True
        self.faults += [] if fault in self.faults[-1:] else [fault]
        return False


def by_iri(pieces: pl.DataFrame) -> dict[str, Record]:
    return {row["iri"]: row for row in pieces.iter_rows(named=True)}


class Stock:
    def __init__(self, folder: Path, trains: Path) -> None:
        self.pieces = pl.read_parquet(folder / PIECES, glob=False)
        self.listing = pl.read_parquet(folder / LISTING, glob=False)
        """The formations, vehicle types and lone vehicles, with their totals."""
        self.trains = pl.read_parquet(trains / TRAINS, glob=False)
        """formation and train (IRIs), key, number, name, reversed, and `repeat` for all but a variant's first"""
        self.records = by_iri(self.pieces)

    def resolve(self, text: str) -> Record:
        """By key, IRI, id, name or dataset. A formation wins over a vehicle type, and that over one vehicle."""
        text = text.strip().removeprefix("<").removesuffix(">")
        folded = " ".join(text.lower().split())
        named = pl.any_horizontal(pl.col("id", "name").str.to_lowercase() == folded)
        formation, alone = pl.col("kind").is_in(list(FORMATION_KINDS)), pl.col("holder").is_null()
        exact = pl.any_horizontal(pl.col("key", "iri") == text)
        for fits in (exact, pl.col("id") == text, named, pl.col("dataset") == text):
            rows = self.pieces.filter(fits)
            for rank in (formation & alone, formation, pl.col("is_type"), pl.lit(True)):
                found = rows.filter(rank)
                if found.height == 1:
                    return self.records[found["iri"][0]]
                if found.height:
                    listed = "".join(f"\n  {key}  {name}" for key, name in found["key", "name"][:_CANDIDATES].rows())
                    raise Refused(f"“{text[:100]}” could be several pieces. Give one of these by its key:{listed}")
        raise NotFound(f"No formation or vehicle is known as “{text[:100]}”. `railkg formations` lists them.")

    def assemble(self, iri: str) -> tuple[Piece, list[str]]:
        """A piece, and what is wrong with it."""
        assembly = Assembly(self.records)
        return assembly.piece(iri), list(dict.fromkeys(assembly.faults))

    def key(self, iri: str) -> str:
        return self.records[iri]["key"]


def _stock(revision: Revision) -> Stock:
    return Stock(revision.index("consists"), revision.index("formation-trains"))


def stock_of(revision: Revision) -> Stock:
    return revision.cached(_stock)
