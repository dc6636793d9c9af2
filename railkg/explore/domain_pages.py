"""The page that a domain has for a resource: a station's, a train's, an element's."""

from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import urlencode

import pyoxigraph as ox
from django.urls import reverse

from railkg.explore import ontologies, statistics
from railkg.explore.resources import Reader, Resource, identifier
from railkg.graph.namespaces import CONS, RDF, RI, RS, TOPO, TT, dataset_of, graph_iri
from railkg.graph.revision import Revision
from railkg.rollingstock.stock import piece_url, stock_of
from railkg.stations.directory import directory_of
from railkg.timetable.timetable import timetable_of, train_url
from railkg.topology.catalogue import catalogue_of, network_url
from railkg.topology.derive import network_name


@dataclass(frozen=True)
class Page:
    title: str
    url: str


def class_url(iri: str) -> str:
    return f"{reverse('classes')}?{urlencode({'iri': iri})}"


def _station(reader: Reader, resource: Resource, types: list[str]) -> Page | None:
    station = directory_of(reader.revision).identify(identifier(resource))
    return Page(f"Station: {station.name}", station.url) if station else None


def _train_keys(revision: Revision) -> dict[str, str]:
    return dict(timetable_of(revision).trains.select("iri", "key").iter_rows())


def _train(reader: Reader, resource: Resource, types: list[str]) -> Page | None:
    """Also for a train's calls and its timetable."""
    for train in [resource] if TT.Train in types else reader.values(resource, TT.forTrain, 1):
        if isinstance(train, Resource) and (key := reader.revision.cached(_train_keys).get(identifier(train))):
            return Page(f"Train: {reader.name(train)}", train_url(key))
    return None


def _in_network(reader: Reader, resource: Resource, types: list[str]) -> Page | None:
    own = [one for one in types if one.startswith((str(TOPO), str(RI)))]
    graphs = {graph for one in own for graph in reader.graphs(resource, RDF.type, ox.NamedNode(one))}
    iri = identifier(resource)
    for name in sorted(set(map(network_name, graphs))):
        if tables := catalogue_of(reader.revision).tables.get(name):
            if TOPO.Network in types or TOPO.LevelNetwork in types:
                return Page(f"Network: {name}", network_url(name))
            if iri in tables.by("elements", "iri") or iri in tables.by("entities", "iri"):
                return Page(f"In the network {name}", f"{reverse('element', args=[name])}?{urlencode({'id': iri})}")
    return None


def _rolling_stock(reader: Reader, resource: Resource, types: list[str]) -> Page | None:
    is_stock = any(one.startswith((str(CONS), str(RS))) for one in types)
    record = stock_of(reader.revision).records.get(identifier(resource)) if is_stock else None
    return Page(f"Rolling stock: {reader.name(resource)}", piece_url(record["key"])) if record else None


def _dataset(reader: Reader, resource: Resource, types: list[str]) -> Page | None:
    if not resource.value.startswith(graph_iri("dataset", "")):
        return None
    dataset = reader.revision.manifest.datasets.get(dataset_of(resource.value) or "")
    return Page("The report of its load", reverse("load", args=[dataset.load])) if dataset else None


def _instances(reader: Reader, resource: Resource, types: list[str]) -> Page | None:
    is_class = resource.value in statistics.terms(reader.revision) and any(reader.quads(None, RDF.type, resource))
    return Page("Browse its instances", class_url(resource.value)) if is_class else None


def _definition(reader: Reader, resource: Resource, types: list[str]) -> Page | None:
    for rdf_type in ontologies.DEFINED.intersection(types):
        for graph in reader.graphs(resource, RDF.type, ox.NamedNode(rdf_type)):
            if name := ontologies.name_of(reader.revision, graph):
                return Page(f"Ontology: {name}", reverse("ontology", args=[name]))
    return None


_FINDERS: tuple[Callable[[Reader, Resource, list[str]], Page | None], ...] = (
    _station,
    _train,
    _in_network,
    _rolling_stock,
    _dataset,
    _instances,
    _definition,
)


def pages(reader: Reader, resource: Resource) -> list[Page]:
    types = reader.types(resource)
    return [page for find in _FINDERS if (page := find(reader, resource, types))]
