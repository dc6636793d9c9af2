"""The ontologies of a revision, as their pages show them: those that ship with railkg, and loaded ones."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from railkg.errors import NotFound
from railkg.explore.inference import UPPER_ONTOLOGIES
from railkg.graph import columns
from railkg.graph.namespaces import DCT, OWL, RDF, RDFS, SKOS, graph_iri, shorten
from railkg.graph.revision import Revision
from railkg.graph.triples import TYPE

_KINDS = {
    "classes": (OWL.Class, RDFS.Class),
    "properties": (OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty, RDF.Property),
    "datatypes": (RDFS.Datatype,),
    "codes": (SKOS.Concept,),
}
DEFINED = frozenset({OWL.Ontology, *(rdf_type for types in _KINDS.values() for rdf_type in types)})
_RELATIONS = {
    RDFS.subClassOf: "kind of",
    RDFS.subPropertyOf: "kind of",
    OWL.equivalentClass: "same as",
    OWL.equivalentProperty: "same as",
    OWL.inverseOf: "inverse of",
}
_DEEPEST = 30

Facts = dict[str, list[str]]


@dataclass(frozen=True)
class Term:
    iri: str
    meaning: str
    parents: list[str]
    relations: list[tuple[str, str]]
    domain: list[str]
    range: list[str]


class Ontology:
    def __init__(self, name: str, graph: str, path: Path) -> None:
        self.name, self.graph = name, graph
        triples = pl.scan_parquet(path, glob=False)
        defined = triples.filter(pl.col("p") == TYPE, pl.col("o").is_in([f"<{iri}>" for iri in DEFINED]))
        triples = triples.join(pl.concat([defined, triples.filter(pl.col("s").str.starts_with("_:"))]), "s", "semi")
        foreign = pl.col("o").str.contains(r'"@[\w-]+$') & ~pl.col("o").str.contains(r'"@en[\w-]*$')
        rows = triples.sort(foreign, "s", "o").select(
            columns.as_node("s"), columns.as_node("p"), pl.coalesce(columns.as_node("o"), columns.as_text("o"))
        )
        self._about: dict[str, Facts] = defaultdict(lambda: defaultdict(list))
        for subject, predicate, value in rows.collect().iter_rows():
            self._about[subject][predicate].append(value)
        head = next((facts for facts in self._about.values() if OWL.Ontology in facts[RDF.type]), {})
        self.title = _first(head, DCT.title, RDFS.label) or name
        self.description = _first(head, DCT.description, RDFS.comment)
        named = sorted((iri for iri in self._about if not iri.startswith("_:")), key=lambda iri: shorten(iri).lower())
        self.terms = {
            kind: [self._term(iri) for iri in named if not set(types).isdisjoint(self._about[iri][RDF.type])]
            for kind, types in _KINDS.items()
        }

    def _term(self, iri: str) -> Term:
        facts = self._about[iri]
        relations = [(words, other) for predicate, words in _RELATIONS.items() for other in _named(facts[predicate])]
        return Term(
            iri,
            _first(facts, RDFS.comment, SKOS.definition, SKOS.prefLabel),
            _named(facts[RDFS.subClassOf]),
            relations,
            self._members(facts[RDFS.domain]),
            self._members(facts[RDFS.range]),
        )

    def _members(self, classes: list[str]) -> list[str]:
        """Named classes, with those in an owl:unionOf."""
        found = _named(classes)
        cells = [cell for one in classes if one.startswith("_:") for cell in self._about[one][OWL.unionOf]]
        for cell in cells:
            found += _named(self._about[cell][RDF.first])
            cells += [rest for rest in self._about[cell][RDF.rest] if rest not in cells]
        return found

    @cached_property
    def tree(self) -> list[tuple[int, Term]]:
        """Each class once, with its depth, under the first of its parents that this ontology defines."""
        terms = {term.iri: term for term in self.terms["classes"]}
        children = defaultdict(list)
        for term in terms.values():
            children[next((parent for parent in term.parents if parent in terms), None)].append(term)
        rows: dict[str, tuple[int, Term]] = {}
        # Classes in a cycle have no root, so every class is tried as one in the end.
        waiting = [(0, term) for term in reversed([*children[None], *terms.values()])]
        while waiting:
            depth, term = waiting.pop()
            if term.iri not in rows:
                rows[term.iri] = (min(depth, _DEEPEST), term)
                waiting += [(depth + 1, child) for child in reversed(children[term.iri])]
        return list(rows.values())

    @cached_property
    def mapping(self) -> dict[str, list[tuple[str, list[str]]]]:
        """By upper ontology: each of its terms, with ours that are placed directly under it."""
        under: dict[str, list[str]] = defaultdict(list)
        for term in (*self.terms["classes"], *self.terms["properties"]):
            for _, other in term.relations:
                under[other].append(term.iri)
        found = {
            title: [(upper, ours) for upper, ours in sorted(under.items()) if upper.startswith(base)]
            for base, title in UPPER_ONTOLOGIES.items()
        }
        return {title: rows for title, rows in found.items() if rows}


def _first(facts: Facts, *predicates: str) -> str:
    return next((value for predicate in predicates for value in facts.get(predicate, ())), "")


def _named(nodes: Iterable[str]) -> list[str]:
    return [node for node in nodes if not node.startswith("_:")]


def _graphs(revision: Revision) -> dict[str, str]:
    manifest = revision.manifest
    loaded = {
        dataset.iri: name
        for name, dataset in sorted(manifest.datasets.items())
        if {OWL.Ontology, *_KINDS["classes"]}.intersection(dataset.file.terms)
    }
    own = {graph_iri("ontology", name): name for name in sorted(manifest.ontologies)}
    return own | {graph: f"{name} (loaded)" if name in own.values() else name for graph, name in loaded.items()}


def name_of(revision: Revision, graph: str) -> str | None:
    return revision.cached(_graphs).get(graph)


def _ontologies(revision: Revision) -> dict[str, Ontology]:
    paths = revision.files(revision.manifest.graphs())
    return {name: Ontology(name, graph, paths[graph]) for graph, name in revision.cached(_graphs).items()}


def ontologies(revision: Revision) -> dict[str, Ontology]:
    return revision.cached(_ontologies)


def ontology(revision: Revision, name: str) -> Ontology:
    if name not in ontologies(revision):
        raise NotFound(f"There is no ontology named “{name[:100]}”. Known: {', '.join(ontologies(revision))}.")
    return ontologies(revision)[name]
