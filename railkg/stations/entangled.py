"""Which of the register's graphs must be read together, because one completes what another says."""

import polars as pl

from railkg.graph.groups import Groups
from railkg.graph.memo import Memo
from railkg.graph.namespaces import COUNTRY, ERA, RDF
from railkg.graph.triples import TYPE
from railkg.graph.view import View

_KEYS = {ERA.OperationalPoint: ERA.uopid, ERA.SectionOfLine: ERA.opStart}
_JOINED_LATER = [f"<{term}>" for term in (RDF.type, ERA.opStart, ERA.opEnd, ERA.canonicalURI)]
_VOCABULARY = f"^<({ERA}(concepts/|[^/]*>)|{COUNTRY})"


def groups(graphs: View, memo: Memo) -> list[View]:
    """Mostly one graph each. Those that use more properties come first, as they are likelier to be the original."""
    each = dict(sorted(graphs.each(), key=lambda item: -len(item[1].predicates())))
    together: Groups[str] = Groups()
    for name, graph in each.items():
        if (loose := memo(_loose, graph)).height:
            for other in each.keys() - {name}:
                if memo(_described, each[other], loose).height:
                    together.join(other, name)
    files: dict[str, dict] = {}
    for name, graph in each.items():
        files.setdefault(together.find(name), {}).update(graph.files)
    return [View(some) for some in files.values()]


def _loose(graph: View) -> pl.DataFrame:
    """What a graph mentions without saying what it is."""
    triples, target = graph.scan(), pl.col("o")
    is_code = target.str.contains(_VOCABULARY)
    targets = triples.filter(~target.str.starts_with('"'), ~is_code, ~pl.col("p").is_in(_JOINED_LATER)).select(s="o")
    types = triples.filter(p=TYPE)
    untyped = pl.concat([triples.select("s"), targets]).unique().join(types, on="s", how="anti")
    unnamed = (
        types.filter(o=f"<{kind}>").select("s").join(triples.filter(p=f"<{key}>"), on="s", how="anti")
        for kind, key in _KEYS.items()
    )
    return pl.concat([untyped, *unnamed]).sort("s").collect()


def _described(graph: View, things: pl.DataFrame) -> pl.DataFrame:
    return graph.scan().join(things.lazy(), on="s", how="semi").select("s").head(1).collect()
