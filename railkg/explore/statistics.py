"""How often each class and property is used in the merge of all graphs."""

import polars as pl

from railkg.graph.namespaces import RDF
from railkg.graph.revision import Revision
from railkg.graph.triples import TYPE
from railkg.graph.view import View


def graphs_using(revision: Revision, *terms: str) -> View:
    graphs, wanted = revision.manifest.graphs(), set(terms)
    return View(revision.files({name: file for name, file in graphs.items() if not wanted.isdisjoint(file.terms)}))


def _distinct(triples: pl.LazyFrame, by: str, *columns: str) -> dict[str, int]:
    """Hashes stand in for the terms, to bound memory: at 64 bits, a clash is too rare to matter."""
    hashed = triples.select(pl.col(by).cast(pl.Categorical), key=pl.struct(columns).hash())
    counts = hashed.group_by(by).agg(pl.col("key").n_unique()).collect(engine="streaming")
    found = {term[1:-1]: count for term, count in counts.iter_rows() if term[0] == "<"}
    return dict(sorted(found.items(), key=lambda item: (-item[1], item[0])))


def _classes(revision: Revision) -> dict[str, int]:
    return _distinct(graphs_using(revision, RDF.type).scan().filter(p=TYPE), "o", "s")


def _properties(revision: Revision) -> dict[str, int]:
    return _distinct(View(revision.files(revision.manifest.graphs())).scan(), "p", "s", "o")


def _terms(revision: Revision) -> frozenset[str]:
    return frozenset(term for file in revision.manifest.graphs().values() for term in file.terms)


def classes(revision: Revision) -> dict[str, int]:
    """The number of instances of each class, the largest first."""
    return revision.cached(_classes)


def properties(revision: Revision) -> dict[str, int]:
    """The number of triples with each property, the largest first. The first call reads every graph."""
    return revision.cached(_properties)


def terms(revision: Revision) -> frozenset[str]:
    """The classes and properties in use."""
    return revision.cached(_terms)
