"""The outcome of a run, without the facts that it was worked out from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl
import shapely

from railkg.graph import geo
from railkg.graph.namespaces import GEO, RI, TOPO, WGS
from railkg.ui.wording import counted
from railkg.verification.engine.checking import FAILED, HELD, PASSED, STATUSES, UNCHECKED, Checker, Outcome
from railkg.verification.engine.facts import Facts, Node
from railkg.verification.engine.rulebook import Rulebook
from railkg.verification.engine.rules import SEVERITIES, Rule
from railkg.verification.engine.schema import local_name
from railkg.verification.engine.wording import Wording
from railkg.verification.model import building
from railkg.verification.subjects import Subject

COLUMNS = ("status", "severity", "rule", "element", "name", "class", "message", "atoms", "iri")
_IN_MESSAGE = 3


@dataclass(frozen=True)
class Place:
    """Where a finding is marked: at a fraction of a track, or on the globe."""

    thing: str
    track: str | None
    at: float
    position: tuple[float, float] | None


@dataclass(frozen=True)
class Element:
    iri: str
    id: str
    name: str
    kind: str


@dataclass(frozen=True, slots=True)
class Result:
    rule: Rule
    element: Element
    outcome: Outcome

    @property
    def status(self) -> str:
        return self.outcome.status

    @property
    def severity(self) -> str:
        return self.rule.definition.severity

    @property
    def label(self) -> str:
        """`error` or `warning` for a failure, and otherwise the status."""
        return self.severity if self.status == FAILED else self.status

    @property
    def message(self) -> str:
        causes = self.outcome.causes
        return " ".join(causes[:_IN_MESSAGE]) + f" And {len(causes) - _IN_MESSAGE} more." * (len(causes) > _IN_MESSAGE)

    def document(self) -> dict[str, Any]:
        return {
            "rule": self.rule.name,
            "severity": self.severity,
            "status": self.status,
            "element": self.element.id,
            "name": self.element.name,
            "class": self.element.kind,
            "iri": self.element.iri,
            "message": self.message,
            "causes": self.outcome.causes,
            "atoms": self.outcome.atoms,
            "dropped": self.outcome.dropped,
        }


LABELS = ("error", "warning", HELD, UNCHECKED, PASSED)


@dataclass(frozen=True)
class Report:
    name: str
    kinds: list[str]
    book: Rulebook
    results: list[Result]
    """Errors first, and passes last."""
    places: dict[str, Place]
    """Of the elements that fail."""
    stopped: dict[str, str]

    def having(self, status: str) -> list[Result]:
        return [result for result in self.results if result.status == status]

    @cached_property
    def counts(self) -> dict[str, int]:
        found = Counter(result.label for result in self.results)
        return {label: found[label] for label in LABELS}

    @cached_property
    def by_rule(self) -> list[dict[str, Any]]:
        """The rules that had something to check."""
        found = Counter((result.rule.name, result.status) for result in self.results)
        rows = (
            {"rule": name, "title": rule.definition.title, "severity": rule.definition.severity}
            | {status: found[name, status] for status in STATUSES}
            for name, rule in self.book.rules.items()
        )
        return [row for row in rows if any(row[status] for status in STATUSES)]

    def tally(self) -> str:
        return ", ".join(counted(self.counts[label], label) for label in SEVERITIES)

    def coverage(self) -> str:
        passed, held, unchecked = (self.counts[status] for status in (PASSED, HELD, UNCHECKED))
        return f"Checks: {passed:,} passed, {held:,} held back, {unchecked:,} could not be made."

    def summary(self) -> dict[str, Any]:
        parameters = {name: parameter.value for name, parameter in self.book.parameters.items()}
        return {"dataset": self.name, "parameters": parameters, "counts": self.counts, "rules": self.by_rule}

    def document(self) -> dict[str, Any]:
        lists = {"findings": FAILED, "held": HELD, "unchecked": UNCHECKED}
        return {key: [one.document() for one in self.having(status)] for key, status in lists.items()} | self.summary()


def facts_of(subject: Subject, book: Rulebook) -> Facts:
    return building.build(subject.graph, subject.kinds, book.inferences, subject.points)


def check(subject: Subject, book: Rulebook, facts: Facts | None = None, only: Iterable[str] = ()) -> Report:
    """With `only`, just those rules are reported."""
    facts, only = facts or facts_of(subject, book), list(only)
    checker = Checker(facts, book)
    outcomes = {name: found for name, found in checker.run(only).items() if name in only or not only}
    nodes = dict.fromkeys(node for found in outcomes.values() for node in found)
    elements = {node: element(checker.wording, node) for node in nodes}
    results = [
        Result(book.rules[name], elements[node], outcome)
        for name, found in outcomes.items()
        for node, outcome in found.items()
    ]
    results.sort(key=lambda result: LABELS.index(result.label))
    failing = dict.fromkeys(result.element.iri for result in results if result.status == FAILED)
    places = {iri: _place(facts, Node(iri)) for iri in failing}
    return Report(subject.name, subject.kinds, book, results, places, checker.stopped)


def element(wording: Wording, node: Node) -> Element:
    return Element(str(node), wording.id(node), wording.name(node), local_name(wording.kind(node)))


def _place(facts: Facts, node: Node) -> Place:
    # A route is marked at its start, an overlap at its signal, and a section or a relation on one of its tracks.
    thing = facts.node(node, RI.routesStartingSignal) or facts.node(node, RI.beginsAtSignal) or node
    others = (
        *facts.nodes(node, RI.relatesTo),
        *facts.nodes(node, TOPO.location, TOPO.associatedElement, TOPO.netElement),
        *facts.nodes(node, TOPO.elementA),
        *facts.nodes(node, RI.isLimitedBy, RI.on),
    )
    track = facts.node(thing, RI.on) or next((one for one in (node, *others) if one in facts.members(RI.Track)), None)
    at, position = facts.number(thing, RI.fraction), facts.number(thing, RI.position)
    if position is not None and (length := facts.number(track, RI.length)):
        at = (position - (facts.number(track, RI.begin) or 0)) / length
    return Place(
        str(thing), track and str(track), 0.5 if at is None else min(max(at, 0), 1), _position(facts, thing, track)
    )


def _position(facts: Facts, thing: Node, track: Node | None) -> tuple[float, float] | None:
    lon, lat = facts.number(thing, WGS.long), facts.number(thing, WGS.lat)
    if lon is not None and lat is not None:
        return lon, lat
    wkt = facts.first(facts.node(thing, GEO.hasGeometry) or facts.node(track, GEO.hasGeometry), GEO.asWKT)
    [shape] = geo.shapes(pl.Series([str(wkt) if wkt else None], dtype=pl.String))
    points = shapely.get_coordinates(shape).tolist()
    return next(((x, y) for x, y in points[len(points) // 2 :]), None)
