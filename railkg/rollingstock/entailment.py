"""What follows from the consist ontology's axioms: inverses, symmetric and super-properties, and classes."""

from collections import defaultdict

import polars as pl
import pyoxigraph as ox

from railkg import assets
from railkg.graph.namespaces import CONS, LIST, OWL, RDF, RDFS, TYPO
from railkg.graph.triples import TYPE
from railkg.graph.view import View

_NAMESPACES = tuple(f"<{namespace}" for namespace in (CONS, LIST, TYPO))


def _axioms() -> dict[str, pl.DataFrame]:
    """For each predicate of ontologies/cons.ttl, the pairs of `term` and `implied` that it relates."""
    pairs: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for quad in ox.parse(path=assets.ONTOLOGIES / "cons.ttl"):
        one, predicate, other = str(quad.subject), quad.predicate.value, str(quad.object)
        if predicate == RDF.type and other == f"<{OWL.SymmetricProperty}>":
            predicate, other = OWL.inverseOf, one
        if other.startswith(_NAMESPACES):
            pairs[predicate] += [(one, other), (other, one)] if predicate == OWL.inverseOf else [(one, other)]
    return {predicate: pl.DataFrame(rows, ["term", "implied"], orient="row") for predicate, rows in pairs.items()}


def stated(graphs: View) -> pl.DataFrame:
    term = pl.when(pl.col("p") == TYPE).then("o").otherwise("p")
    return graphs.scan().filter(pl.any_horizontal(term.str.starts_with(one) for one in _NAMESPACES)).unique().collect()


def closure(triples: pl.DataFrame) -> pl.DataFrame:
    """The triples, and all that they entail."""
    axioms, new, is_a = _axioms(), triples, pl.lit(TYPE)

    def by(rows: pl.DataFrame, axiom: str, column: str = "p") -> pl.DataFrame:
        return rows.join(axioms[axiom], left_on=column, right_on="term")

    while new.height:
        links = new.filter(~pl.col("o").str.starts_with('"'), ~pl.col("o").str.starts_with("<<"))
        implied = [
            by(new, RDFS.subPropertyOf).select("s", p="implied", o="o"),
            by(links, OWL.inverseOf).select(s="o", p="implied", o="s"),
            by(links, RDFS.domain).select("s", p=is_a, o="implied"),
            by(links, RDFS.range).select(s="o", p=is_a, o="implied"),
            by(new.filter(p=TYPE), RDFS.subClassOf, "o").select("s", "p", o="implied"),
        ]
        new = pl.concat(implied).unique().join(triples, on=["s", "p", "o"], how="anti")
        triples = pl.concat([triples, new])
    return triples
