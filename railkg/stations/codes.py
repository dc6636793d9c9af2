"""The meanings of ERA's codes, from ontologies/era-codes.ttl."""

from functools import cache

import pyoxigraph as ox

from railkg import assets
from railkg.graph.namespaces import RDFS

_SCHEMES = {
    "type": "op-types",
    "direction": "track-running-directions",
    "nature": "sol-natures",
    "gauge": "nominal-track-gauges",
    "loading_gauge": "gaugings",
    "contact": "contact-line-systems",
    "supply": "energy-supply-systems",
    "load": "load-capability-line-categories",
    "etcs": "etcs-levels",
}


@cache
def labels(column: str) -> dict[str, str]:
    """The label of each code that a column of the register can hold."""
    return {
        quad.subject.value.rpartition("/")[2]: quad.object.value
        for quad in ox.parse(path=assets.ONTOLOGIES / "era-codes.ttl")
        if isinstance(quad.subject, ox.NamedNode)
        and isinstance(quad.object, ox.Literal)
        and quad.predicate.value == RDFS.label
        and f"/concepts/{_SCHEMES[column]}/" in quad.subject.value
    }


def label(column: str, codes: str | list[str] | None) -> str:
    listed = [codes] if isinstance(codes, str) else codes or []
    return ", ".join(labels(column).get(code, f"code {code}") for code in listed)
