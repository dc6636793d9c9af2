"""Runs a user's query on a revision, under the operator's limits."""

from collections.abc import Callable
from functools import cache

from django.conf import settings

from railkg.graph.query_pool import Limits, Pool, Query, Result
from railkg.graph.revision import STORE, Revision

TABLE_FORMATS = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}
GRAPH_FORMATS = {
    "ttl": "text/turtle",
    "nt": "application/n-triples",
    "nq": "application/n-quads",
    "trig": "application/trig",
    "rdf": "application/rdf+xml",
    "xml": "application/rdf+xml",
    "jsonld": "application/ld+json",
    "json": "application/ld+json",
}
_ALIASES = {"turtle": "ttl", "ntriples": "nt", "nquads": "nq", "rdfxml": "rdf", "json-ld": "jsonld", "srj": "json"}
FORMATS = tuple(TABLE_FORMATS | GRAPH_FORMATS | _ALIASES)


def media_types(name: str) -> tuple[str | None, str | None]:
    """What a format's name means for a table and for a graph."""
    name = _ALIASES.get(name.lower(), name.lower())
    return TABLE_FORMATS.get(name), GRAPH_FORMATS.get(name)


@cache
def pool() -> Pool:
    return Pool(settings.RAILKG_QUERY_PROCESSES)


def run(revision: Revision, query: Query, abandoned: Callable[[], bool] = lambda: False) -> Result:
    limits = Limits(
        settings.RAILKG_QUERY_SECONDS,
        settings.RAILKG_QUERY_MEMORY_MB,
        settings.RAILKG_QUERY_RESULT_MB,
        settings.RAILKG_SERVICE_ENDPOINTS,
    )
    return pool().run(revision.path / STORE, query, limits, abandoned)
