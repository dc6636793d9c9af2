"""The statements about a resource, a page at a time, with names in place of IRIs."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any
from urllib.parse import unquote

import pyoxigraph as ox

from railkg.errors import Refused
from railkg.graph.namespaces import BASE, GEO, OSMKEY, RDF, RDFS, SKOS, TOPO, WGS, XSD, shorten

PAGE = 100

Resource = ox.NamedNode | ox.BlankNode
_NAMES = [ox.NamedNode(iri) for iri in (RDFS.label, SKOS.prefLabel, TOPO.name, OSMKEY["name"])]
_MERGE = ox.DefaultGraph()


@dataclass(frozen=True)
class Shown:
    """A term as a page shows it. A literal has no `iri`."""

    text: str
    iri: str = ""
    note: str = ""


@dataclass(frozen=True)
class Statement:
    predicate: Shown
    value: Shown
    graphs: list[Shown]


@dataclass(frozen=True)
class Statements:
    rows: list[Statement]
    page: int
    more: bool


def parse(iri: str) -> Resource:
    try:
        return ox.BlankNode(iri[2:]) if iri.startswith("_:") else ox.NamedNode(iri)
    except ValueError as error:
        raise Refused(f"“{iri[:200]}” is not an IRI: {error}.") from error


def values(store: ox.Store, subject: Any, predicate: str) -> Iterator[Any]:
    if isinstance(subject, Resource):
        yield from (quad.object for quad in store.quads_for_pattern(subject, ox.NamedNode(predicate), None, _MERGE))


def name(store: ox.Store, resource: Resource) -> str:
    """Its label, in English or in no language if there is a choice; otherwise its IRI in short."""
    for predicate in _NAMES:
        labels = [term for term in islice(values(store, resource, predicate.value), 50) if isinstance(term, ox.Literal)]
        if labels:
            return min(labels, key=lambda label: (label.language not in (None, "en"), label.value)).value
    if isinstance(resource, ox.BlankNode):
        return "(unnamed)"
    return unquote(shorten(resource.value).removeprefix(BASE).removeprefix("id/"))


def show(store: ox.Store, term: Any) -> Shown:
    if isinstance(term, ox.Literal):
        datatype = "" if term.datatype.value == XSD.string else shorten(term.datatype.value)
        return Shown(term.value, note=term.language or datatype)
    if isinstance(term, Resource):
        return Shown(name(store, term), term.value if isinstance(term, ox.NamedNode) else str(term))
    return Shown(str(term))


def statements(store: ox.Store, resource: Resource, *, incoming: bool, page: int) -> Statements:
    subject, value = (None, resource) if incoming else (resource, None)
    quads = list(islice(store.quads_for_pattern(subject, None, value, _MERGE), (page - 1) * PAGE, page * PAGE + 1))
    rows = []
    for quad in quads[:PAGE]:
        holders = [held.graph_name for held in store.quads_for_pattern(quad.subject, quad.predicate, quad.object)]
        predicate = Shown(shorten(quad.predicate.value), quad.predicate.value)
        other = show(store, quad.subject if incoming else quad.object)
        rows.append(Statement(predicate, other, [show(store, graph) for graph in holders if graph != _MERGE]))
    rows.sort(key=lambda row: (row.predicate.iri != RDF.type, row.predicate.text, row.value.text))
    return Statements(rows, page, len(quads) > PAGE)


def geometries(store: ox.Store, resource: Resource) -> list[str]:
    holders = [resource, *values(store, resource, GEO.hasGeometry), *values(store, resource, WGS.location)]
    found = {
        term.value
        for holder in holders[:50]
        for term in values(store, holder, GEO.asWKT)
        if isinstance(term, ox.Literal)
    }
    return sorted(found)
