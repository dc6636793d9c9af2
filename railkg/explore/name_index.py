"""The words of everything that has a name, for the search box."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import reduce
from operator import iand

import numpy as np
import polars as pl
from numpy.typing import NDArray

from railkg.graph.namespaces import CONS, ERA, KG, OSMKEY, RDF, RDFS, RI, RS, SKOS, TOPO, TT
from railkg.graph.view import Node, Text, View
from railkg.stations.names import fold, fold_all

LABELS = (RDFS.label, SKOS.prefLabel, TOPO.name, OSMKEY["name"])
_IDENTIFIERS = (TOPO.id,)
READS = (*LABELS, *_IDENTIFIERS)

KINDS = {
    "stations": "Stations",
    "trains": "Trains",
    "lines": "Lines",
    "formations": "Rolling stock",
    "elements": "Elements",
    "terms": "Terms",
    "other": "Other things",
}
# The first class or namespace that fits gives the kind.
_CLASSES = {
    "stations": (KG.Station, ERA.OperationalPoint, TT.Station),
    "trains": (TT.Train,),
    "lines": (ERA.NationalRailwayLine, ERA.SectionOfLine, RI.Line, TT.Route),
    "formations": (CONS.Formation, CONS.Vehicle),
}
_NAMESPACES = {"formations": (str(CONS), str(RS)), "elements": (str(TOPO), str(RI))}
_KIND = pl.Enum(list(KINDS))
SCHEMA = {"iri": pl.String(), "name": pl.String(), "type": pl.String(), "kind": _KIND, "words": pl.String()}


def _kind(rdf_type: str) -> str:
    by_class = (kind for kind, classes in _CLASSES.items() if rdf_type in classes)
    by_namespace = (kind for kind, namespaces in _NAMESPACES.items() if rdf_type.startswith(namespaces))
    return next(by_class, None) or next(by_namespace, "other")


def read(graph: View) -> pl.DataFrame:
    """A row for each named thing of one graph. Stations are left out, as they have a directory of their own."""
    texts = graph.pairs(text=Text(*READS)).group_by("iri", maintain_order=True).agg("text")
    types = graph.pairs(type=Node(RDF.type))
    kinds = {rdf_type: _kind(rdf_type) for rdf_type in types["type"].unique()}
    types = types.with_columns(kind=pl.col("type").replace_strict(kinds, return_dtype=_KIND))
    rarest = types.sort("kind", pl.len().over("type"), "type").unique("iri", keep="first")  # so the most telling
    rows = texts.join(rarest, on="iri", how="left")
    rows = rows.with_columns(pl.col("kind").fill_null("other"), name=pl.col("text").list.first())
    rows = rows.filter(pl.col("kind") != "stations").sort("iri")
    # A feed repeats a train for each period in which it runs.
    rows = rows.filter((pl.col("kind") != "trains") | pl.struct("kind", "name").is_first_distinct())
    return rows.with_columns(words=fold_all(rows["text"].list.join(" ").str.head(300))).select(list(SCHEMA))


class NameIndex:
    """Rows are sorted by kind and by length of name, so the lower of two row numbers is the better match."""

    def __init__(self, tables: Iterable[pl.DataFrame]) -> None:
        rows = pl.concat(tables, how="diagonal").unique("iri", keep="first")
        self.rows = rows.sort("kind", pl.col("name").str.len_chars(), "name", "iri").rechunk()
        pairs = self.rows.select(word=pl.col("words").str.split(" ")).with_row_index("row").explode("word")
        pairs = pairs.drop_nulls().unique().sort("word", "row")
        words = pairs["word"].rle().struct.unnest()
        self._words: list[str] = words["value"].to_list()
        self._starts = np.concatenate([[0], np.cumsum(words["len"].to_numpy(), dtype=np.int64)])
        self._postings = pairs["row"].to_numpy()
        self._kinds = self.rows["kind"].to_physical().to_numpy()

    def _having(self, first: str, beyond: str) -> NDArray[np.bool_]:
        """For each row, whether it has a word from `first` up to `beyond`."""
        start, end = (self._starts[bisect_left(self._words, word)] for word in (first, beyond))
        has = np.zeros(self.rows.height, bool)
        has[self._postings[start:end]] = True
        return has

    def find(self, text: str) -> dict[str, NDArray[np.intp]]:
        """By kind, the rows in which each word of the text starts a word. Those with the whole words come first."""
        words = set(fold(text[:200]).split())
        if not words:
            return {}
        whole, begun = (reduce(iand, (self._having(word, word + ending) for word in words)) for ending in " ~")
        rows = np.flatnonzero(begun)
        rows = rows[np.argsort(~whole[rows], kind="stable")]
        kinds = self._kinds[rows]
        return {kind: rows[kinds == number] for number, kind in enumerate(KINDS)}
