"""Triples as the nodes and edges that static/js/graph.js draws."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from railkg.explore import statements
from railkg.explore.resources import Reader, Resource, identifier
from railkg.graph.namespaces import RDF

_EACH_PROPERTY = 6
_NEIGHBOURS = 18
MOST_EDGES = 300


def network(reader: Reader, triples: Iterable[tuple[Any, str, Any]]) -> dict[str, Any]:
    """A literal is a node of its own for each statement, so that equal values join nothing."""
    nodes: dict[str, dict[str, str]] = {}
    edges = []
    for subject, predicate, value in triples:
        edge = f"{subject} <{predicate}> {value}"
        ends = []
        for term in (subject, value):
            shown = reader.show_with_class(term)
            ends.append(identifier(term) if isinstance(term, Resource) else f"value of {edge}")
            nodes[ends[-1]] = {"id": ends[-1], "label": shown.text[:200], "iri": shown.iri, "note": shown.note}
        edges.append({"id": edge, "source": ends[0], "target": ends[1], "label": reader.term(predicate)})
    return {"nodes": list(nodes.values()), "edges": edges}


def neighbourhood(reader: Reader, resource: Resource) -> dict[str, Any]:
    """A few of the resources at the other end of each property. `more` says whether any were left out."""
    links, more = [], False
    for incoming in (False, True):
        found = statements.sample(reader, resource, incoming=incoming, most=_EACH_PROPERTY)
        for predicate, (ends, whole) in sorted(found.items()):
            others = [end for end in ends if isinstance(end, Resource) and end != resource]
            if others and (incoming or predicate != RDF.type):
                more |= not whole
                links.append([(end, predicate, resource) if incoming else (resource, predicate, end) for end in others])
    in_turns = [triple for turn in zip_longest(*links) for triple in turn if triple]
    shown = in_turns[: min(max(_NEIGHBOURS, len(links)), MOST_EDGES)]
    return network(reader, shown) | {"more": more or len(shown) < len(in_turns)}


def of_triples(reader: Reader, triples: list[Sequence[Any]]) -> dict[str, Any]:
    shown = ((subject, predicate.value, value) for subject, predicate, value in triples[:MOST_EDGES])
    return network(reader, shown) | {"more": len(triples) > MOST_EDGES}
