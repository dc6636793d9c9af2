"""The ontologies that ship with railkg, as their pages show them."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Any

import polars as pl
import pyoxigraph as ox

from railkg import assets
from railkg.graph.namespaces import DCT, OWL, RDF, RDFS, SKOS
from railkg.graph.revision import Revision
from railkg.graph.triples import TYPE
from railkg.graph.view import View

_KINDS = {
    "Classes": (OWL.Class,),
    "Properties": (OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty),
    "Codes": (SKOS.Concept,),
}
_RELATIONS = {
    RDFS.subClassOf: "kind of",
    RDFS.subPropertyOf: "kind of",
    OWL.equivalentClass: "same as",
    OWL.equivalentProperty: "same as",
    RDFS.domain: "of",
    RDFS.range: "value",
}


@dataclass(frozen=True)
class Term:
    iri: str
    meaning: str
    relations: list[tuple[str, str]]


@dataclass(frozen=True)
class Ontology:
    name: str
    title: str
    description: str
    terms: dict[str, list[Term]]


@cache
def ontologies() -> dict[str, Ontology]:
    return {path.stem: _read(path.stem) for path in sorted(assets.ONTOLOGIES.glob("*.ttl"))}


def _read(name: str) -> Ontology:
    about: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    quad: Any
    for quad in ox.parse(path=assets.ONTOLOGIES / f"{name}.ttl"):
        if isinstance(quad.subject, ox.NamedNode) and not isinstance(quad.object, ox.BlankNode):
            about[quad.subject.value][quad.predicate.value].append(quad.object.value)
    head = next(facts for facts in about.values() if OWL.Ontology in facts[RDF.type])
    terms = {
        kind: [
            Term(
                iri,
                " ".join(facts[RDFS.comment] or facts[RDFS.label]),
                [(words, other) for predicate, words in _RELATIONS.items() for other in facts[predicate]],
            )
            for iri, facts in about.items()
            if set(types) & set(facts[RDF.type])
        ]
        for kind, types in _KINDS.items()
    }
    return Ontology(
        name, head[DCT.title][0], head[DCT.description][0], {kind: some for kind, some in terms.items() if some}
    )


def usage(revision: Revision) -> dict[str, int]:
    """The statements that use each class and property, summed over the graphs."""
    triples = View(revision.files(revision.manifest.graphs())).scan()
    used = pl.concat([triples.select(term="p"), triples.filter(p=TYPE).select(term="o")])
    return {term[1:-1]: count for term, count in used.group_by("term").len().collect(engine="streaming").iter_rows()}
