"""What the ontologies say about classes and properties."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cache
from itertools import combinations
from typing import TypeVar

import pyoxigraph as ox

from railkg import assets
from railkg.graph.namespaces import OWL, RDF, RDFS, RI

T = TypeVar("T", bound=Hashable)
Use = tuple[str, bool]
"""A property, and whether it is read backwards."""


def local_name(iri: str) -> str:
    return re.split(r"[#/:]", iri)[-1]


def _closure(start: T, step: Callable[[T], Iterable[T]]) -> tuple[T, ...]:
    found = [start]
    for one in found:
        found += [other for other in dict.fromkeys(step(one)) if other not in found]
    return tuple(found)


class Schema:
    def __init__(self, triples: Iterable[tuple[str, str, str]]) -> None:
        self._out: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._in: dict[tuple[str, str], list[str]] = defaultdict(list)
        for subject, predicate, value in triples:
            self._out[subject, predicate].append(value)
            self._in[value, predicate].append(subject)
        self.classes = {iri for iri in self.of_type(OWL.Class) if ":" in iri}
        self.object_properties = set(self.of_type(OWL.ObjectProperty))
        self.properties = {*self.object_properties, *self.of_type(OWL.DatatypeProperty)}
        self.properties |= set(self.of_type(OWL.AnnotationProperty))
        self.closed = set(self.of_type(RI.ClosedProperty))
        self.by_local_name: dict[str, list[str]] = {}
        for iri in sorted(self.classes | self.properties):
            self.by_local_name.setdefault(local_name(iri), []).append(iri)
        self.superclasses = cache(lambda iri: _closure(iri, lambda one: self._wider(one, self._out)))
        self.subclasses = cache(lambda iri: _closure(iri, lambda one: self._wider(one, self._in)))
        self.implied = cache(lambda iri: _closure((iri, False), lambda use: self._related(use, self._out)))
        self.implying = cache(lambda iri: _closure((iri, False), lambda use: self._related(use, self._in)))

    def of_type(self, rdf_type: str) -> list[str]:
        return self._in.get((rdf_type, RDF.type), [])

    def value(self, iri: str, predicate: str) -> str:
        return next(iter(self._out.get((iri, predicate), ())), "")

    def _either(self, iri: str, predicate: str) -> list[str]:
        return [*self._out.get((iri, predicate), ()), *self._in.get((iri, predicate), ())]

    def _wider(self, iri: str, side: dict[tuple[str, str], list[str]]) -> list[str]:
        found = [*side.get((iri, RDFS.subClassOf), ()), *self._either(iri, OWL.equivalentClass)]
        return [other for other in found if ":" in other]  # restrictions have no IRI

    def _related(self, use: Use, side: dict[tuple[str, str], list[str]]) -> list[Use]:
        iri, backwards = use
        alike = [*side.get((iri, RDFS.subPropertyOf), ()), *self._either(iri, OWL.equivalentProperty)]
        opposite = self._either(iri, OWL.inverseOf)
        opposite += [iri] * (OWL.SymmetricProperty in self._out.get((iri, RDF.type), ()))
        return [*((other, backwards) for other in alike), *((other, not backwards) for other in opposite)]

    def canonical(self, iri: str) -> str:
        """Of equivalent properties, the one that names the others."""
        return next(iter(self._in.get((iri, OWL.equivalentProperty), ())), iri)

    def disjoint_pairs(self) -> list[tuple[str, str]]:
        pairs = [(one, other) for one in self.classes for other in self._out.get((one, OWL.disjointWith), ())]
        for group in self.of_type(OWL.AllDisjointClasses):
            cells = _closure(self.value(group, OWL.members), lambda cell: self._out.get((cell, RDF.rest), ()))
            pairs += combinations(filter(None, (self.value(cell, RDF.first) for cell in cells)), 2)
        return sorted({(min(pair), max(pair)) for pair in pairs})


@cache
def schema() -> Schema:
    quads = (
        quad
        for path in sorted(assets.ONTOLOGIES.glob("*.ttl"))
        for quad in ox.parse(path=path, format=ox.RdfFormat.TURTLE)
    )
    terms = ([getattr(term, "value", "") for term in quad.triple] for quad in quads)
    return Schema((subject, predicate, value) for subject, predicate, value in terms)
