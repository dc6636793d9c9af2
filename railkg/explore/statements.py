"""The statements about a resource and those that point to it, by property and a page at a time."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, Any

import polars as pl
import pyoxigraph as ox

from railkg.explore import statistics
from railkg.explore.resources import INFERRED, Reader, Resource, Shown, from_ntriples, graph_name
from railkg.graph.namespaces import LIST, PREFIXES, RDF, RDFS

PREVIEW = 10
# Up to this many statements are read and counted. Past it the resource is a hub, and each property is sampled.
COUNTED = 500
_DEEPEST = 4
_LONGEST_LIST = 200
_MOST_INLINE = 400
_LISTS = {RDF.first: RDF.rest, LIST.hasContents: LIST.hasNext}
_FIRST = [RDF.type, RDFS.label, RDFS.comment]


@dataclass(frozen=True)
class Value:
    term: Shown
    graphs: list[Shown] = field(default_factory=list)
    """Those that hold the statement."""
    inline: list["Group"] = field(default_factory=list)
    """What is said about a blank node."""
    items: list["Value"] = field(default_factory=list)
    """The members of a list..."""
    rest: Shown | None = None
    """...and where it goes on, if it is too long to show."""

    def is_inferred(self) -> bool:
        return all(graph.text == INFERRED for graph in self.graphs)


@dataclass(frozen=True)
class Group:
    property: Shown
    values: list[Value]
    count: int | None
    """None for a hub's property with too many values to count at once."""

    def is_cut(self) -> bool:
        return self.count != len(self.values)


def sample(reader: Reader, resource: Resource, *, incoming: bool, most: int) -> dict[str, tuple[list[Any], bool]]:
    """By property: terms at the other end, and whether those are all. The time does not grow with a hub's size."""

    def read(predicate: str, limit: int) -> list[Any]:
        quads = reader.quads(None, predicate, resource) if incoming else reader.quads(resource, predicate)
        return list(islice(quads, limit + 1))

    def ends(quads: list[Any]) -> list[Any]:
        return [quad.subject if incoming else quad.object for quad in quads]

    quads = read("", COUNTED)
    if len(quads) > COUNTED:
        probes = ((term, read(term, most)) for term in statistics.terms(reader.revision))
        return {term: (ends(some[:most]), len(some) <= most) for term, some in probes if some}
    by_property = defaultdict(list)
    for quad in quads:
        by_property[quad.predicate.value].append(quad)
    return {predicate: (ends(some), True) for predicate, some in by_property.items()}


class Statements:
    def __init__(self, reader: Reader, resource: Resource) -> None:
        self._reader, self._resource = reader, resource
        self._opened: set[Any] = {resource}

    def groups(self, *, incoming: bool) -> list[Group]:
        return self._groups(self._resource, incoming, 0)

    def _groups(self, resource: Resource, incoming: bool, depth: int) -> list[Group]:
        reader, groups = self._reader, []
        for predicate, (ends, whole) in sample(reader, resource, incoming=incoming, most=PREVIEW).items():
            ends.sort(key=lambda end: isinstance(end, ox.BlankNode))
            shown = ends if predicate == RDF.type and not incoming else ends[:PREVIEW]
            values = [self._value(resource, predicate, end, incoming, depth) for end in shown]
            values.sort(key=lambda value: (value.is_inferred(), bool(value.inline), value.term.text))
            groups.append(Group(reader.show_term(predicate), values, len(ends) if whole else None))
        places = {predicate: place for place, predicate in enumerate(_FIRST)}
        return sorted(groups, key=lambda group: (places.get(group.property.iri, len(places)), group.property.text))

    def _value(self, resource: Resource, predicate: str, end: Any, incoming: bool, depth: int) -> Value:
        subject, value = (end, resource) if incoming else (resource, end)
        named = {graph_name(graph): graph for graph in self._reader.graphs(subject, predicate, value)}
        graphs = [Shown(name, graph) for name, graph in named.items()]
        return Value(self._reader.show_with_class(end), graphs) if incoming else self._unfolded(end, graphs, depth)

    def _unfolded(self, term: Any, graphs: list[Shown], depth: int) -> Value:
        shown = self._reader.show_with_class(term)
        if term in self._opened or depth >= _DEEPEST or len(self._opened) > _MOST_INLINE:
            return Value(shown, graphs)
        for first, rest in _LISTS.items():
            if self._reader.values(term, first, 1):
                return Value(shown, graphs, [], *self._members(term, first, rest, depth + 1))
        if not isinstance(term, ox.BlankNode):
            return Value(shown, graphs)
        self._opened.add(term)
        return Value(shown, graphs, self._groups(term, False, depth + 1))

    def _members(self, cell: Any, first: str, rest: str, depth: int) -> tuple[list[Value], Shown | None]:
        members: list[Value] = []
        walked = set()
        while contents := self._reader.values(cell, first, 1):
            if cell in walked or len(members) == _LONGEST_LIST:
                return members, self._reader.show(cell)
            walked.add(cell)
            self._opened.add(cell)
            members.append(self._unfolded(contents[0], [], depth))
            cell = next(iter(self._reader.values(cell, rest, 1)), None)
        return members, None

    def ends(self, predicate: str, *, incoming: bool) -> pl.DataFrame:
        """Every `term` at the other end of one property. Graph files can count and skip; the store cannot."""
        here, there = ("o", "s") if incoming else ("s", "o")
        triples = statistics.graphs_using(self._reader.revision, predicate).scan()
        found = triples.filter(pl.col("p") == f"<{predicate}>", pl.col(here) == str(self._resource))
        return found.select(term=there).unique().sort("term").collect()

    def values(self, predicate: str, terms: list[str], *, incoming: bool) -> list[Value]:
        return [self._value(self._resource, predicate, from_ntriples(term), incoming, 0) for term in terms]


def write(reader: Reader, resource: Resource, syntax: ox.RdfFormat, target: IO[bytes]) -> None:
    """The concise bounded description: every statement about the resource, and about the blank nodes it leads to."""

    def triples() -> Any:
        waiting, seen = [resource], {resource}
        while waiting:
            for quad in reader.quads(waiting.pop()):
                yield quad.triple
                if isinstance(quad.object, ox.BlankNode) and quad.object not in seen:
                    seen.add(quad.object)
                    waiting.append(quad.object)

    used = {term for quad in islice(triples(), COUNTED) for term in map(str, quad)}
    prefixes = {prefix: base for prefix, base in PREFIXES.items() if any(f"<{base}" in term for term in used)}
    ox.serialize(triples(), target, syntax, prefixes=prefixes)
