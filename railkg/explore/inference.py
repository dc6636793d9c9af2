"""The subclass and subproperty inferences that are written into the graph."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import islice

import networkx as nx
import polars as pl
import pyoxigraph as ox

from railkg import assets
from railkg.graph.namespaces import BFO, ISO, OWL, PROV, RDFS, RI, TOPO
from railkg.graph.triples import SCHEMA, TYPE
from railkg.graph.view import View

MOST_PAIRS = 200_000
AXIOMS = (RDFS.subClassOf, RDFS.subPropertyOf)
UPPER_ONTOLOGIES = {str(ISO): "ISO 15926-14", str(BFO): "Basic Formal Ontology"}
# Nearly everything is one of these, so stating it would add many triples and tell nothing.
_CATCH_ALL = {
    TOPO.BaseObject,
    TOPO.NamedResource,
    RI.BaseIdName,
    PROV.Entity,
    OWL.Thing,
    RDFS.Resource,
    OWL.topObjectProperty,
    OWL.topDataProperty,
}

Axiom = tuple[str, str, str]


class TooLarge(Exception):
    """The closure grows with the square of a hierarchy's depth."""


def is_stated(term: str) -> bool:
    """Whether inferences with this wider class or property are written."""
    return term not in _CATCH_ALL and not term.startswith(tuple(UPPER_ONTOLOGIES))


@cache
def own_axioms() -> list[Axiom]:
    quads = (quad for path in assets.ONTOLOGIES.glob("*.ttl") for quad in ox.parse(path=path))
    return sorted(
        (quad.subject.value, quad.predicate.value, quad.object.value)
        for quad in quads
        if quad.predicate.value in AXIOMS
        and isinstance(quad.subject, ox.NamedNode)
        and isinstance(quad.object, ox.NamedNode)
    )


@cache
def _own_parents() -> dict[str, set[str]]:
    parents = defaultdict(set)
    for narrow, _, wide in own_axioms():
        parents[narrow].add(wide)
    return dict(parents)


def narrowest(classes: list[str]) -> list[str]:
    """Those that are not just above another of them."""
    wider = {wide for one in classes for wide in _own_parents().get(one, ())}
    return [one for one in classes if one not in wider]


def stated_axioms(graphs: View) -> list[Axiom]:
    named = pl.all_horizontal(pl.col("s", "o").str.contains("^<[^<]"))
    rows = graphs.scan().filter(pl.col("p").is_in([f"<{axiom}>" for axiom in AXIOMS]), named)
    return rows.select(pl.all().str.strip_chars("<>")).collect().rows()


def closure(axioms: Iterable[Axiom]) -> pl.DataFrame:
    """Each `narrow` term with each `wide` one above it, and whether they are classes."""
    trees: dict[str, nx.DiGraph] = {axiom: nx.DiGraph() for axiom in AXIOMS}
    for narrow, axiom, wide in axioms:
        trees[axiom].add_edge(narrow, wide)
    pairs = (
        (f"<{narrow}>", f"<{wide}>", axiom == RDFS.subClassOf)
        for axiom, tree in trees.items()
        for narrow in tree
        for wide in nx.descendants(tree, narrow)
        if is_stated(wide)
    )
    rows = list(islice(pairs, MOST_PAIRS + 1))
    if len(rows) > MOST_PAIRS:
        raise TooLarge
    return pl.DataFrame(sorted(rows), {"narrow": pl.String, "wide": pl.String, "classes": pl.Boolean}, orient="row")


def infer(graph: View, hierarchy: pl.DataFrame) -> pl.DataFrame:
    """The triples that follow from a graph's, less those that it states."""
    classes, properties = (hierarchy.filter(classes=kind).drop("classes").lazy() for kind in (True, False))
    predicates = {TYPE, *(term for pair in properties.collect().rows() for term in pair)}
    stated = graph.scan().filter(pl.col("p").is_in(list(predicates))).collect().lazy()
    wider = stated.join(properties, left_on="p", right_on="narrow").select("s", p="wide", o="o")
    typed = pl.concat([stated, wider]).filter(p=TYPE).join(classes, left_on="o", right_on="narrow")
    return pl.concat([wider, typed.select("s", "p", o="wide")]).join(stated, on=list(SCHEMA), how="anti").collect()
