"""Terms as pages show them: names in place of IRIs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any
from urllib.parse import unquote

import polars as pl
import pyoxigraph as ox

from railkg.errors import NotFound, Refused
from railkg.explore import statistics
from railkg.explore.inference import narrowest
from railkg.explore.name_index import LABELS
from railkg.graph import countries, geo
from railkg.graph.namespaces import BASE, COUNTRY, ERA, GEO, RDF, WGS, XSD, dataset_of, expand, graph_iri, shorten
from railkg.graph.revision import Revision

Resource = ox.NamedNode | ox.BlankNode
MERGE = ox.DefaultGraph()
PLACED_BY = (GEO.hasGeometry, WGS.location, ERA.startLocation, ERA.endLocation)
INFERRED = "inferred"
_LABELS = [ox.NamedNode(iri) for iri in LABELS]
_TYPE = ox.NamedNode(RDF.type)
_INFERENCES = graph_iri("derived", "inferences")
_TERM = re.compile(r"\w+:[A-Za-z][\w:]*")
_MOST_VALUES = 50


@dataclass(frozen=True)
class Shown:
    """A literal has no `iri`; its `note` is its language or datatype. A resource's can be its class."""

    text: str
    iri: str = ""
    note: str = ""


def parse(name: str) -> Resource:
    """From what a user typed, which can have a prefix."""
    return node(expand(name))


def node(iri: str) -> Resource:
    try:
        return ox.BlankNode(iri[2:]) if iri.startswith("_:") else ox.NamedNode(iri)
    except ValueError as error:
        raise Refused(f"“{iri[:200]}” is not an IRI: {error}.") from error


def identifier(resource: Resource) -> str:
    return resource.value if isinstance(resource, ox.NamedNode) else str(resource)


def from_ntriples(spelling: str) -> Any:
    """The term that a graph file, or a URL, spells this way."""
    try:
        [quad] = ox.parse(f"<urn:s> <urn:p> {spelling} .", ox.RdfFormat.N_TRIPLES)
    except (SyntaxError, ValueError) as error:
        raise Refused(f"“{spelling[:200]}” is not an RDF term.") from error
    return quad.object


def graph_name(graph: str) -> str:
    derivation = graph.removeprefix(graph_iri("derived", "")).partition("/")[0]
    if graph.startswith(graph_iri("derived", "")):
        return INFERRED if derivation == "inferences" else f"derived: {derivation}"
    return dataset_of(graph) or "ontology: " + graph.rpartition("/")[2]


def _origin(graph: str) -> tuple[str, str]:
    """The dataset or else the derivation that a graph goes back to, and the piece of that."""
    derivation, _, piece = graph.rpartition("/derived/")[2].partition("/")
    return (dataset, "") if (dataset := dataset_of(graph)) else (derivation, unquote(piece))


def source_of(graph: str) -> str:
    return _origin(graph)[0]


def graph_title(graph: str) -> str:
    """Tells apart the graphs that one derivation wrote."""
    if not graph.startswith(graph_iri("derived", "")):
        return graph_name(graph)
    source, piece = _origin(graph)
    is_part = dataset_of(graph) or graph.count("/derived/") > 1
    return graph_name(graph) + f" from {source}" * bool(is_part) + f" ({piece})" * bool(piece)


class Reader:
    """Reads the merged graph for one request."""

    def __init__(self, revision: Revision) -> None:
        self.revision, self.store = revision, revision.store
        self._terms = statistics.terms(revision)
        self._names: dict[Resource, str] = {}

    def quads(self, subject: Any = None, predicate: str = "", value: Any = None) -> Iterator[Any]:
        return self.store.quads_for_pattern(subject, ox.NamedNode(predicate) if predicate else None, value, MERGE)

    def values(self, subject: Any, predicate: str, most: int = _MOST_VALUES) -> list[Any]:
        quads = self.quads(subject, predicate) if isinstance(subject, Resource) else ()
        return [quad.object for quad in islice(quads, most)]

    def types(self, resource: Resource) -> list[str]:
        return sorted(term.value for term in self.values(resource, RDF.type) if isinstance(term, ox.NamedNode))

    def graphs(self, subject: Any, predicate: str, value: Any) -> list[str]:
        quads = self.store.quads_for_pattern(subject, ox.NamedNode(predicate), value)
        return sorted(quad.graph_name.value for quad in quads if isinstance(quad.graph_name, ox.NamedNode))

    def name(self, resource: Resource) -> str:
        """A term of a known vocabulary goes by the name that a query would use, unless that is only a number."""
        if resource not in self._names:
            short, code = shorten(resource.value), resource.value.removeprefix(str(COUNTRY))
            if code != resource.value and (country := countries.alpha2(code)):
                self._names[resource] = countries.name(country)
            else:
                is_term = short != resource.value and _TERM.fullmatch(short)
                self._names[resource] = short if is_term else self._name(resource)
        return self._names[resource]

    def term(self, iri: str) -> str:
        return self.name(ox.NamedNode(iri))

    def _name(self, resource: Resource) -> str:
        """Its label, in English or in no language if there is a choice; otherwise its IRI in short."""
        for predicate in _LABELS:
            quads = islice(self.store.quads_for_pattern(resource, predicate, None, MERGE), _MOST_VALUES)
            if labels := [label for quad in quads if isinstance(label := quad.object, ox.Literal) and label.value]:
                return min(labels, key=lambda label: ((label.language or "en")[:2] != "en", label.value)).value
        if isinstance(resource, ox.BlankNode):
            return "(unnamed)"
        short = shorten(resource.value).removeprefix(BASE).removeprefix("id/")
        is_path = short != resource.value and short.count("/") > 1
        return unquote("/".join(short.split("/")[-3:]) if is_path else short) or resource.value

    def show(self, term: Any) -> Shown:
        if isinstance(term, ox.Literal):
            datatype = "" if term.datatype.value == XSD.string else shorten(term.datatype.value)
            return Shown(term.value, note=term.language or datatype)
        if isinstance(term, Resource):
            return Shown(self.name(term), identifier(term))
        return Shown(f"«{' '.join(self.show(part).text for part in term)}»")

    def show_with_class(self, term: Any) -> Shown:
        """For where several resources can have one name, as a station's records do."""
        shown = self.show(term)
        if not shown.iri or shown.iri in self._terms:
            return shown
        return replace(shown, note=next(map(self.term, self.own_classes(term)), ""))

    def own_classes(self, resource: Resource) -> list[str]:
        """The narrowest that a dataset states or, failing that, a derivation. Inferred ones tell less."""
        quads = islice(self.store.quads_for_pattern(resource, _TYPE, None), 4 * _MOST_VALUES)
        stated = [
            (quad.object.value, str(quad.graph_name)[1:]) for quad in quads if isinstance(quad.object, ox.NamedNode)
        ]
        for start in (graph_iri("dataset", ""), BASE):
            if classes := {one for one, graph in stated if graph.startswith(start) and _INFERENCES not in graph}:
                return narrowest(sorted(classes))
        return []

    def show_term(self, iri: str) -> Shown:
        return Shown(self.term(iri), iri)

    def shapes(self, resource: Resource) -> list[Any]:
        """Its geometries, given directly or on a node of their own, as WKT or as latitude and longitude."""
        holders = [resource, *(holder for predicate in PLACED_BY for holder in self.values(resource, predicate))]

        def texts(holder: Any, predicate: str) -> list[str]:
            return [term.value for term in self.values(holder, predicate) if isinstance(term, ox.Literal)]

        found = {wkt for holder in holders for wkt in texts(holder, GEO.asWKT)} or {
            f"POINT({lon} {lat})"
            for holder in holders
            for lon, lat in zip(texts(holder, WGS.long), texts(holder, WGS.lat), strict=False)
        }
        return [shape for shape in on_the_globe(sorted(found)) if shape is not None]


def is_known(reader: Reader, resource: Resource) -> bool:
    iri = identifier(resource)
    used = any(reader.quads(resource)) or any(reader.quads(None, "", resource))
    return used or iri in statistics.terms(reader.revision) or iri in reader.revision.manifest.graphs()


def known(reader: Reader, name: str) -> Resource:
    """A prefix can also be an IRI's scheme, as `geo:` is."""
    for resource in (parse(name), node(name.strip().strip("<>"))):
        if is_known(reader, resource):
            return resource
    raise NotFound(f"The graph says nothing about {expand(name)}.")


def on_the_globe(wkts: list[str]) -> list[Any]:
    """A shape for each text; None for one that is no WKT, or whose numbers cannot be degrees."""

    def fits(shape: Any) -> bool:
        west, south, east, north = shape.bounds
        return -180 <= west <= east <= 180 and -90 <= south <= north <= 90

    shapes = geo.shapes(pl.Series(wkts, dtype=pl.String))
    return [shape if shape is not None and fits(shape) else None for shape in shapes]
