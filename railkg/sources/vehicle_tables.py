"""A table of vehicles, with the formations that they stand in."""

import re
import unicodedata
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import groupby
from typing import Any

from railkg.errors import Refused
from railkg.graph import terms
from railkg.graph.namespaces import RS
from railkg.sources import consist, figures, tables, values
from railkg.sources.consist import ConsistWriter, Piece
from railkg.sources.figures import Figures
from railkg.sources.reading import File, Reading

Row = dict[str, Any]


def _with_units(measure: str, *headings: str) -> tuple[str, ...]:
    units = ("", *figures.MEASURES[measure].units)
    return tuple(f"{heading} {unit}" for heading in headings for unit in units)


COLUMNS = {
    "formation": ("formation id", "formation name", "consist", "consist id", "composition", "trainset"),
    "position": ("order", "order number", "pos", "sequence", "seq", "position in formation"),
    "vehicle": ("vehicle name", "vehicle id", "vehicle number", "vehicle no", "vehicle ref", "evn", "class"),
    "name": (),
    "id": (),
    "kind": ("type", "category", "vehicle category", "vehicle kind", "vehicle type"),
    "count": ("quantity", "qty", "vehicle count", "number of vehicles"),
    "orientation": ("front", "front extremity", "direction", "facing"),
    "reversed": ("turned", "is reversed"),
    "unit": ("sub formation", "rake", "group"),
    "length": _with_units("length_m", "length", "length over buffers", "length over couplers", "vehicle length"),
    "mass": _with_units("mass_t", "gross mass", "gross weight", "brutto weight", "mass", "weight", "tare weight"),
    "axle_load": _with_units("axle_load_t", "axle load", "max axle load", "maximum axle load", "axle weight"),
    "speed": _with_units("speed_kmh", "top speed", "max speed", "maximum speed", "speed", "vmax"),
    "gauge": ("gauge mm", "gauges", "gauges mm", "gauge m", "track gauge", "track gauge mm", "wheelset gauge"),
    "power": (
        *("power system", "power systems", "power supply", "power supplies", "supply", "supply systems"),
        *("energy supply system", "electrification", "voltage", "voltage v", "voltage kv", "traction", "power type"),
    ),
    "train": ("trains", "train number", "train numbers", "train no"),
}
_FIGURES = {"length_m": "length", "mass_t": "mass", "axle_load_t": "axle_load", "speed_kmh": "speed"}
_FIGURES |= {"gauges_mm": "gauge", "power": "power"}
_KINDS = {tables.heading(word): kind for kind, words in consist.VEHICLE_KINDS.items() for word in (kind, words)}
_KINDS |= dict.fromkeys(("loco", "engine", "electriclocomotive", "diesellocomotive"), "Locomotive")
_KINDS |= dict.fromkeys(("emu", "dmu", "multipleunit", "motorcoach", "trainset"), "RailCar")
_KINDS |= dict.fromkeys(("carriage", "passengercoach", "passengercar", "cabcar", "controlcar", "cabcoach"), "Coach")
_KINDS |= dict.fromkeys(("freight", "freightwagon", "freightcar", "goodswagon"), "Wagon")
_FRONTS: dict[str, int | None] = dict.fromkeys(("", "1", "a", "normal", "forward", "forwards", "extremity1"), 1)
_FRONTS |= dict.fromkeys(("2", "b", "reverse", "reversed", "backward", "backwards", "turned", "extremity2"), 2)
_FRONTS |= {"unknown": None}


def recognises(found: set[str]) -> bool:
    """Lists of stations have names and ids too, and may have a length or a gauge."""
    if found & {"vehicle", "formation"}:
        return len(found) > 1
    return bool(found & {"name", "id", "kind"}) and (bool(found & {"mass", "axle_load"}) or {"speed", "gauge"} <= found)


def read(file: File, reading: Reading) -> None:
    rows = tables.unquoted(tables.read_table(file, reading, COLUMNS, [])).to_dicts()
    reader = _Reader(file, reading)
    by_train = not any(row["formation"] for row in rows)
    formations: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        row["piece"] = reader.vehicle(row)
        if name := row["train" if by_train else "formation"]:
            formations[name].append(row)
    for name, members in formations.items():
        reader.formation(name, members)


def _word(cell: str | None) -> str:
    return tables.heading(unicodedata.normalize("NFKC", cell or "").removesuffix(".0"))


def _units(header: tables.Header) -> dict[str, str]:
    """The units that the header names, as in `Length (ft)` or `mass_kg`."""
    return {
        name: word
        for name, measure in figures.MEASURES.items()
        if _FIGURES[name] in header.found
        for word in header.says(_FIGURES[name])
        if word in measure.units
    }


class _Reader:
    def __init__(self, file: File, reading: Reading) -> None:
        self._file, self._reading, self._report = file, reading, reading.report
        header = tables.find_header(file, reading, COLUMNS)
        self._out, self._units = ConsistWriter.of(reading), _units(header)
        rated = "power" in header.found and {"kw", "mw", "hp"} & set(header.says("power"))
        self._columns = {name: column for name, column in _FIGURES.items() if not (rated and name == "power")}
        self._types: dict[Piece, Piece] = {}
        self._first: dict[str, Piece] = {}
        self._namesakes: Counter[str] = Counter()

    def _place(self, row: Row, value: str = "") -> str:
        return f"{self._file.name}, {self._report.row_word} {row['line']}" + (f": {value}" if value else "")

    def vehicle(self, row: Row) -> Piece:
        given = {name: row[column] for name, column in self._columns.items()}
        stated = consist.read_figures(given, self._report, self._place(row), self._units)
        kind = _KINDS.get(_word(row["kind"]), "Vehicle")
        name = row["vehicle"] or row["name"] or row["id"] or row["kind"]
        if name and row["kind"] not in (None, name) and _word(row["kind"]) not in _KINDS:
            self._report.note("skipped", "kind of vehicle that railkg does not know", self._place(row, row["kind"]))
        if name in self._first and stated == Figures():
            return self._first[name]
        piece = Piece(name or "vehicle", kind, stated)
        if name and piece not in self._types:
            self._namesakes[name] += 1
            key = name if self._namesakes[name] == 1 else f"{name}~{self._namesakes[name]}"
            self._types[piece] = replace(piece, iri=self._out.vehicle_type(key, piece))
            self._first.setdefault(name, self._types[piece])
        return self._types.get(piece, piece)

    def _whole_number(self, row: Row, column: str, least: int) -> int | None:
        number = values.number(row[column])
        if row[column] and (number is None or number % 1 or number < least):
            raise Refused(f"{self._place(row)}: the {column} “{row[column][:50]}” is not a whole number from {least}.")
        return None if number is None else int(number)

    def _placed(self, row: Row) -> list[Piece]:
        word = _word(row["orientation"])
        if word not in _FRONTS:
            what = "orientation that is not normal, reversed, 1 or 2"
            self._report.note("skipped", what, self._place(row, row["orientation"]))
        turned = _word(row["reversed"]) in ("1", "true", "reversed", "yes", "y", "x")
        return [replace(row["piece"], front=2 if turned else _FRONTS.get(word))] * row["count"]

    def formation(self, name: str, rows: list[Row]) -> None:
        for row in rows:
            row["position"] = self._whole_number(row, "position", 0)
            row["count"] = self._whole_number(row, "count", 1) or 1
        consist.check_size(sum(row["count"] for row in rows), self._place(rows[0]))
        # With no positions at all, the order of the rows is the order of the vehicles.
        ordered = sorted((row for row in rows if row["position"] is not None), key=lambda row: row["position"]) or rows
        loose = [] if ordered is rows else [row for row in rows if row["position"] is None]
        taken = Counter(row["position"] for row in ordered if row["position"] is not None)
        for row in (row for row in ordered if taken[row["position"]] > 1):
            self._report.note("repaired", "repeated position, ordered as the rows are", self._place(row, name))
        members: list[Piece] = []
        for unit, group in groupby(ordered, lambda row: row["unit"]):
            pieces = [piece for row in group for piece in self._placed(row)]
            members += [consist.formation(unit, pieces)] if unit else pieces
        unordered = tuple(piece for row in loose for piece in self._placed(row))
        made = replace(consist.formation(name, members), unordered=unordered, complete=not unordered)
        iri = self._out.formation(name, made, self._place(rows[0]))
        for number in {number.strip() for row in rows for number in re.split("[;,|]", row["train"] or "")} - {""}:
            self._reading.triples.add(iri, RS.trainNumber, terms.text(number))
