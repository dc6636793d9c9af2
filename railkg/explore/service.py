"""The endpoint's description of itself, with VoID statistics."""

import pyoxigraph as ox

from railkg.explore import sparql, statistics
from railkg.graph import terms
from railkg.graph.namespaces import PREFIXES, SD, VOID
from railkg.graph.revision import Revision
from railkg.graph.triples import Triples
from railkg.graph.writer import ntriples


def describe(revision: Revision, endpoint: str, syntax: ox.RdfFormat) -> bytes:
    triples, node = Triples(), terms.node
    dataset, merge = endpoint + "#dataset", endpoint + "#default-graph"
    service = {
        SD.endpoint: node(endpoint),
        SD.supportedLanguage: node(SD.SPARQL11Query),
        SD.feature: node(SD.UnionDefaultGraph),
        SD.defaultDataset: node(dataset),
    }
    triples.describe(endpoint, SD.Service, service)
    formats = [ox.QueryResultsFormat.from_media_type(media) for media in sparql.TABLE_FORMATS.values()]
    for result in (*formats, *map(ox.RdfFormat.from_media_type, sparql.GRAPH_FORMATS.values())):
        triples.add(endpoint, SD.resultFormat, result and node(result.iri))

    triples.describe(dataset, SD.Dataset, {SD.defaultGraph: node(merge)})
    for number, (graph, file) in enumerate(sorted(revision.manifest.graphs().items())):
        triples.add(dataset, SD.namedGraph, f"_:g{number}")
        triples.describe(f"_:g{number}", SD.NamedGraph, {SD.name: node(graph), SD.graph: node(graph)})
        triples.describe(graph, SD.Graph, {VOID.triples: terms.integer(file.size)})

    classes, properties = statistics.classes(revision), statistics.properties(revision)
    totals = {VOID.triples: sum(properties.values()), VOID.classes: len(classes), VOID.properties: len(properties)}
    triples.describe(merge, SD.Graph, {what: terms.integer(count) for what, count in totals.items()})
    triples.describe(merge, VOID.Dataset, {VOID.sparqlEndpoint: node(endpoint)})
    for kind, counted, counts in (("class", VOID.entities, classes), ("property", VOID.triples, properties)):
        for number, (term, count) in enumerate(counts.items()):
            part = f"_:{kind}{number}"
            triples.add(merge, VOID[f"{kind}Partition"], part)
            triples.describe(part, VOID.Dataset, {VOID[kind]: node(term), counted: terms.integer(count)})

    lines = ntriples(triples.frame().sort("s", "p", "o"))
    return ox.serialize(ox.parse(lines, ox.RdfFormat.N_TRIPLES), None, syntax, prefixes=PREFIXES) or b""
