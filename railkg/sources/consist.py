"""Pieces of rolling stock, and how they are written in the consist ontology's terms."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from railkg.errors import Refused
from railkg.graph import terms
from railkg.graph.namespaces import CONS, LIST, PROV, RDF, RDFS, RS, TYPO, XSD, mint
from railkg.graph.triples import Triples
from railkg.sources import figures
from railkg.sources.figures import Figures
from railkg.sources.reading import Reading, Report

MAX_VEHICLES = 2000
"""In one formation. The longest train that ever ran had 690."""
MAX_IN_FILE = 200_000
MAX_DEPTH = 20

VEHICLE_KINDS = {
    "Vehicle": "vehicle",
    "Locomotive": "locomotive",
    "SlaveLocomotive": "booster",
    "MotorCar": "power car",
    "RailCar": "railcar",
    "OnTrackMachine": "on-track machine",
    "Coach": "coach",
    "Trailer": "trailer",
    "Wagon": "wagon",
    "Van": "van",
    "RoadRailVehicle": "road-rail vehicle",
}
FORMATION_KINDS = {"Formation": "formation", "Rake": "rake", "Trainset": "trainset", "RoadVehicleRake": "road rake"}
KINDS = VEHICLE_KINDS | FORMATION_KINDS
MOTORED = ("Locomotive", "SlaveLocomotive", "MotorCar", "RailCar", "OnTrackMachine", "Trainset")
PASSENGER = ("RailCar", "Coach", "Trailer")

COUPLED, FACING = "coupled", "facing"
_JOINTS = {COUPLED: CONS.coupledTo, FACING: CONS.facesExtremity}
TERMS = {"length_m": CONS.hasMetricLength, "mass_t": RS.massT, "axle_load_t": RS.axleLoadT, "speed_kmh": RS.speedKmh}


@dataclass(frozen=True)
class Piece:
    """A vehicle or a formation. A formation's extremity 1 is the end at which its list begins."""

    name: str
    kind: str = "Vehicle"
    figures: Figures = field(default_factory=Figures)
    front: int | None = 1
    """The extremity that leads in the formation that holds it, if that is known."""
    members: tuple["Piece", ...] = ()
    joints: tuple[str | None, ...] = ()
    """Between each member and the next: COUPLED, FACING, or None if nothing is stated."""
    unordered: tuple["Piece", ...] = ()
    complete: bool = True
    """Whether the list is closed."""
    iri: str = ""
    """Of the stored piece or vehicle type that this one was read from."""

    @property
    def is_formation(self) -> bool:
        return self.kind in FORMATION_KINDS

    def walk(self) -> Iterator["Piece"]:
        yield self
        for member in (*self.members, *self.unordered):
            yield from member.walk()

    def vehicles(self) -> list["Piece"]:
        return [piece for piece in self.walk() if not piece.is_formation]


def formation(name: str, members: list[Piece], stated: Figures | None = None) -> Piece:
    """With each member coupled to the next."""
    joints = (COUPLED,) * (len(members) - 1)
    return Piece(name, "Formation", stated or Figures(), members=tuple(members), joints=joints)


def check_size(vehicles: int, place: str) -> None:
    if vehicles > MAX_VEHICLES:
        raise Refused(f"{place}: a formation has more than {MAX_VEHICLES:,} vehicles, which is the limit.")


def read_figures(given: Mapping[str, str | None], report: Report, place: str, units: dict[str, str]) -> Figures:
    """From the text for each field of `Figures`. What cannot be read stays unknown, and is reported."""
    found: dict[str, Any] = {}
    for name, text in given.items():
        if text is None or figures.is_blank(text):
            continue
        if name in figures.MEASURES:
            words, found[name] = figures.MEASURES[name].words, figures.measure(name, text, units.get(name, ""))
        else:
            words, read = ("power system", figures.power) if name == "power" else ("gauge", figures.gauges)
            found[name] = read(text)
        if not found[name]:
            report.note("skipped", f"{words} that is unreadable or out of range", f"{place}: {text}")
    return Figures(**found)


def typed_figures(given: Mapping[str, str | None], place: str) -> Figures:
    """As `read_figures`, for what a user has just typed and can put right."""
    report = Report()
    stated = read_figures(given, report, place, {})
    if note := next(iter(report.notes.values()), None):
        raise Refused(f"Correct the {note.what} ({note.examples[0]}).")
    return stated


def kind_iri(kind: str) -> str:
    return CONS[kind] if kind in ("Vehicle", "Formation") else TYPO[kind]


def formation_iri(dataset: str, name: str) -> str:
    return mint("formation", dataset, name)


class ConsistWriter:
    """Each place in a formation becomes a piece of its own, as no piece can stand in two places."""

    def __init__(self, dataset: str, triples: Triples, report: Report) -> None:
        self._dataset, self._triples, self._report = dataset, triples, report
        self._types: set[str] = set()

    @classmethod
    def of(cls, reading: Reading) -> "ConsistWriter":
        return cls(reading.dataset, reading.triples, reading.report)

    def vehicle_type(self, name: str, vehicle: Piece) -> str:
        iri = mint("vehicle-type", self._dataset, name)
        self._types.add(iri)
        self._report.count("vehicle types")
        facts = {RS.sourceId: terms.text(name), RS.kind: terms.node(kind_iri(vehicle.kind))}
        self._triples.describe(iri, RS.VehicleType, facts)
        self._facts(iri, vehicle)
        return iri

    def formation(self, name: str, piece: Piece, place: str) -> str:
        count = len(piece.vehicles())
        check_size(count, place)
        self._report.count("formations")
        self._report.count("vehicles", count)
        if self._report.counts.get("vehicles", 0) > MAX_IN_FILE:
            raise Refused(f"{place}: the formations have more than {MAX_IN_FILE:,} vehicles, which is the limit.")
        iri = formation_iri(self._dataset, name)
        self._triples.add(iri, RS.sourceId, terms.text(name))
        self._piece(iri, piece)
        return iri

    def _facts(self, iri: str, piece: Piece) -> None:
        add = self._triples.add
        add(iri, RDFS.label, terms.text(piece.name))
        for name, term in TERMS.items():
            if value := getattr(piece.figures, name):
                add(iri, term, terms.typed(f"{value:.3f}".rstrip("0").rstrip("."), XSD.decimal))
        for gauge in piece.figures.gauges_mm:
            add(iri, RS.gaugeMm, terms.integer(gauge))
        for system in piece.figures.power:
            add(iri, RS.powerSystem, terms.text(system))

    def _piece(self, iri: str, piece: Piece) -> tuple[str, str]:
        """Returns its leading and its trailing extremity."""
        add = self._triples.add
        add(iri, RDF.type, terms.node(CONS.Formation if piece.is_formation else CONS.Vehicle))
        add(iri, RDF.type, terms.node(kind_iri(piece.kind)))
        self._facts(iri, piece)
        if piece.iri and not piece.iri.startswith("_:"):
            add(iri, RS.ofType if piece.iri in self._types else PROV.wasDerivedFrom, terms.node(piece.iri))
        self._members(iri, piece)
        # With no orientation it still has a leading and a trailing end, but neither can be given a number.
        ends = {1: ("1", "2"), 2: ("2", "1"), None: ("front", "rear")}[piece.front]
        for end in ends:
            add(iri, CONS[f"extremity_{end}"] if piece.front else CONS.hasExtremity, terms.node(f"{iri}/end-{end}"))
            add(f"{iri}/end-{end}", RDF.type, terms.node(CONS.Extremity))
        return f"{iri}/end-{ends[0]}", f"{iri}/end-{ends[1]}"

    def _members(self, iri: str, piece: Piece) -> None:
        add, holder, link, behind = self._triples.add, iri, CONS.hasHeadRollingStock, ""
        for number, member in enumerate((*piece.members, *piece.unordered), 1):
            own = f"{iri}/{number}"
            front, rear = self._piece(own, member)
            add(iri, CONS.includesRollingStock, terms.node(own))
            if number > len(piece.members):
                continue
            add(holder, link, terms.node(own))
            add(own, CONS.frontExtremity, terms.node(front))
            if joint := behind and piece.joints[number - 2]:
                add(behind, _JOINTS[joint], terms.node(front))
                add(front, _JOINTS[joint], terms.node(behind))
            holder, link, behind = own, CONS.hasNextRollingStock, rear
        if piece.members and piece.complete:
            add(holder, link, terms.node(f"{iri}/closed"))
            add(f"{iri}/closed", RDF.type, terms.node(LIST.EmptyList))
