"""One graph as rules see it: indexed by term, with what subclasses, subproperties and inverses imply.

A term is read from the graph when a rule first asks for it.
"""

import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TypeAlias

import polars as pl

from railkg.graph import columns
from railkg.graph.namespaces import OWL, RDF, RDFS, RI, XSD
from railkg.verification.engine.schema import Schema, local_name, schema


class Node(str):
    """An IRI or a blank node, as against a text."""

    __slots__ = ()


Value: TypeAlias = str | float | bool
Index = dict[Value, dict[Value, None]]

_NUMERIC = re.compile(r"#(\w*[iI]nteger|double|float|decimal|(unsigned)?([lL]ong|[iI]nt|[sS]hort|[bB]yte))>$")
_SYNONYMS = {"ascending": "normal", "descending": "reverse"}
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def keyword(text: str) -> str:
    """A member of an enumeration, such as `main` for `Main`, and `hv` for `H/V`."""
    word = text.strip(" _").replace("/", "").lower()
    return _SYNONYMS.get(word, word)


def _number(text: str) -> Value:
    try:
        return number if math.isfinite(number := float(text)) else text
    except ValueError:
        return text


def _node(term: str) -> Node:
    return Node(term[1:-1] if term[0] == "<" else term)


class Facts:
    def __init__(self, triples: pl.DataFrame, vocabulary: Schema | None = None) -> None:
        self.schema = vocabulary or schema()
        self.triples = triples
        self._stated = {str(key)[1:-1]: rows for (key,), rows in triples.partition_by("p", as_dict=True).items()}
        self._members: dict[str, dict[Node, None]] = {}
        self._values: dict[str, Index] = {}
        self._subjects: dict[str, Index] = {}
        self._typed: dict[str, list[Node]] = {}
        for subject, rdf_type in self._read(RDF.type):
            self._typed.setdefault(str(rdf_type), []).append(subject)
        self.added: dict[str, list[tuple[Node, Value]]] = {}
        """What was derived, by property."""
        self.distance_ahead: Callable[[Value, Value], float | None] = lambda _from, _to: None

    def _read(self, name: str) -> Iterator[tuple[Node, Value]]:
        """A value counts as what its property is meant to hold, so `"80"` is a speed and `ri:Main` a signal type."""
        if name not in self._stated:
            return
        ours = self.schema.canonical(name)
        meant = self.schema.value(ours, RDFS.range)
        is_word = meant == XSD.string and ours.startswith(str(RI)) and ours in self._functional
        value: Value
        for subject, term, text in self._stated[name].select("s", "o", text=columns.as_text("o")).iter_rows():
            if text is None:
                value = keyword(local_name(_node(term))) if is_word else _node(term)
            elif meant == XSD.boolean or term.endswith("#boolean>"):
                value = _TRUTH.get(text.strip().lower(), text)
            elif meant == XSD.double or (term[-1] == ">" and _NUMERIC.search(term)):
                value = _number(text)
            else:
                value = keyword(text) if is_word else text
            yield _node(subject), value

    @cached_property
    def _functional(self) -> set[str]:
        return {*self.schema.of_type(OWL.FunctionalProperty), RI.protectiveState}

    @cached_property
    def described(self) -> set[Node]:
        return set(map(_node, self.triples["s"].unique()))

    def stated_properties(self) -> list[str]:
        return list(self._stated)

    def members(self, name: str) -> dict[Node, None]:
        if name not in self._members:
            kinds = self._typed if name == OWL.Thing else self.schema.subclasses(name)
            self._members[name] = {node: None for kind in kinds for node in self._typed.get(kind, ())}
        return self._members[name]

    def values(self, name: str) -> Index:
        """For each subject of a property, its values."""
        if name not in self._values:
            index: Index = {}
            for source, backwards in self.schema.implying(name):
                for subject, value in (*self._read(source), *self.added.get(source, ())):
                    if not backwards:
                        index.setdefault(subject, {})[value] = None
                    elif isinstance(value, Node):
                        index.setdefault(value, {})[subject] = None
            self._values[name] = index
        return self._values[name]

    def subjects(self, name: str) -> Index:
        """For each value of a property, its subjects."""
        if name not in self._subjects:
            index: Index = {}
            for subject, values in self.values(name).items():
                for value in values:
                    index.setdefault(value, {})[subject] = None
            self._subjects[name] = index
        return self._subjects[name]

    def first(self, subject: Value | None, *names: str) -> Value | None:
        for name in names:
            for value in self.values(name).get(subject, ()):  # type: ignore[arg-type]
                return value
        return None

    def number(self, subject: Value | None, *names: str) -> float | None:
        return value if isinstance(value := self.first(subject, *names), float) else None

    def nodes(self, subject: Value | None, *path: str) -> list[Node]:
        """What a path of properties leads to."""
        found = [] if subject is None else [Node(subject)]
        for name in path:
            index = self.values(name)
            found = [value for one in found for value in index.get(one, ()) if isinstance(value, Node)]
        return found

    def node(self, subject: Value | None, *path: str) -> Node | None:
        return next(iter(self.nodes(subject, *path)), None)

    def add(self, subject: Node, name: str, value: Value | None) -> bool:
        """Returns whether that is new. None adds nothing."""
        if value is None or value in self.values(name).get(subject, ()):
            return False
        self.added.setdefault(name, []).append((subject, value))
        for other, backwards in self.schema.implied(name):
            if backwards and not isinstance(value, Node):
                continue
            one, two = (value, subject) if backwards else (subject, value)
            if other in self._values:
                self._values[other].setdefault(one, {})[two] = None
            if other in self._subjects:
                self._subjects[other].setdefault(two, {})[one] = None
        return True

    def fill(self, subject: Node, name: str, value: Value | None) -> None:
        """Add a value unless the source has stated one."""
        if subject not in self.values(name):
            self.add(subject, name, value)

    def add_type(self, subject: Node, name: str) -> bool:
        if subject in self.members(name):
            return False
        self._typed.setdefault(name, []).append(subject)
        self.added.setdefault(RDF.type, []).append((subject, Node(name)))
        for other in (*self.schema.superclasses(name), OWL.Thing):
            if other in self._members:
                self._members[other][subject] = None
        return True
