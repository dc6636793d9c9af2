"""A network as RDF, or as GraphML."""

from collections.abc import Iterator

import networkx as nx

from railkg.errors import Refused
from railkg.graph import export
from railkg.graph.manifest import derived_iri
from railkg.graph.revision import Revision
from railkg.topology.catalogue import catalogue_of
from railkg.topology.network import Network
from railkg.ui.output import printable

FORMATS = ("graphml", *export.FORMATS)


def media_type(name: str) -> str:
    return "application/graphml+xml" if name == "graphml" else export.rdf_format(name).media_type


def chunks(revision: Revision, network: Network, name: str, level: str = "") -> Iterator[bytes]:
    """RDF has every level, with `reaches`. GraphML has one level, by default the finest."""
    if name == "graphml":
        return iter([_graphml(network, level or network.levels[0])])
    own = catalogue_of(revision).graphs[network.name]
    wanted = {*own, *(derived_iri(derivation, graph) for graph in own for derivation in ("reaches", "networks"))}
    files = {graph: file for graph, file in revision.manifest.graphs().items() if graph in wanted}
    return export.chunks(revision.files(files), export.rdf_format(name))


def _graphml(network: Network, level: str) -> bytes:
    """A node for each element in each direction, and an edge for each step that needs no reversal."""
    if level not in network.levels:
        raise Refused(f"{network.name} has no {level} level, only {' and '.join(network.levels)}.")
    graph: nx.DiGraph = nx.DiGraph(name=printable(network.name), level=level)
    for element in network.at(level):
        facts = {"element": printable(element.id), "name": printable(element.name), "iri": element.iri}
        length = {} if element.length_m is None else {"length_m": float(element.length_m)}
        for direction in ("normal", "reverse") if element.linear else ("both",):
            graph.add_node(f"{element.iri}#{direction}", direction=direction, **facts, **length)
    for (element, direction), onward in network.moves.items():
        for (other, way), relation in onward.items():
            if element.level == other.level == level:
                graph.add_edge(f"{element.iri}#{direction}", f"{other.iri}#{way}", relation=relation)
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *nx.generate_graphml(graph), ""]).encode()
