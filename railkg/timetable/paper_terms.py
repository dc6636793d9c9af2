"""Timetables written in the paper's own `ir:` terms, restated in ours, which have the same local names."""

import polars as pl

from railkg.graph import columns
from railkg.graph.namespaces import IR, TT
from railkg.graph.triples import Triples
from railkg.graph.view import View


def restate(graph: View, triples: Triples) -> None:
    """The paper keeps its individuals in the same namespace, so only predicates and classes are renamed."""
    term = {name: pl.col(name).str.replace(f"<{IR}", f"<{TT}", literal=True) for name in ("p", "o")}
    is_class = pl.col("p").str.ends_with("rdf-syntax-ns#type>")
    triples.add_frame(graph.scan().select("s", term["p"], pl.when(is_class).then(term["o"]).otherwise("o")).collect())
    # It names a train Train_13255 and a station st_HWH, and states the number and the code nowhere else.
    for kind, start, predicate in ((IR.Train, "Train_", TT.trainNumber), (IR.Station, "st_", TT.stationCode)):
        code = pl.col("iri").str.extract(rf"[#/]{start}([^#/]+)$")
        triples.add_table(graph.table(kind), "iri", {predicate: columns.text(code)})
