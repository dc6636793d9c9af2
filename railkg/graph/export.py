"""Writes graph files as RDF, piece by piece."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import polars as pl
import pyoxigraph as ox

from railkg.errors import Refused
from railkg.graph.namespaces import PREFIXES
from railkg.graph.view import View
from railkg.graph.writer import ntriples

_BATCH = 100_000
_NAMES = {"turtle": "ttl", "ntriples": "nt", "nquads": "nq", "rdfxml": "rdf", "xml": "rdf", "json-ld": "jsonld"}
FORMATS = ("nt", "nq", "ttl", "trig", "rdf", "jsonld")


def rdf_format(name: str) -> ox.RdfFormat:
    suffix = _NAMES.get(name.lower(), name.lower())
    found = ox.RdfFormat.from_extension(suffix) if suffix in FORMATS else None
    if found is None:
        raise Refused(f"“{name}” is not an RDF format. Choose one of: {', '.join(FORMATS)}.")
    return found


def chunks(graphs: Mapping[str, Path], syntax: ox.RdfFormat) -> Iterator[bytes]:
    """A format with graphs keeps them apart; any other gets their merge."""
    lines = _lines(graphs, named=syntax in (ox.RdfFormat.N_QUADS, ox.RdfFormat.TRIG))
    if syntax in (ox.RdfFormat.N_QUADS, ox.RdfFormat.N_TRIPLES):
        yield from lines
    elif syntax in (ox.RdfFormat.TURTLE, ox.RdfFormat.TRIG):  # documents of these can follow one another
        for batch in lines:
            yield (
                ox.serialize(ox.parse(batch, ox.RdfFormat.N_QUADS, lenient=True), None, syntax, prefixes=PREFIXES)
                or b""
            )
    else:
        quads = (quad for batch in lines for quad in ox.parse(batch, ox.RdfFormat.N_QUADS, lenient=True))
        yield ox.serialize(quads, None, syntax) or b""


def _lines(graphs: Mapping[str, Path], *, named: bool) -> Iterator[bytes]:
    parts = [(f"<{graph}>", view) for graph, view in View(graphs).each()] if named else [("", View(graphs))]
    for graph, view in parts:
        triples: pl.DataFrame = view.scan().unique().sort("s", "p", "o").collect()
        for batch in triples.iter_slices(_BATCH):
            yield ntriples(batch, graph)
