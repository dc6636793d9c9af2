"""The SPARQL files in each app's queries/ folder, as text for the console."""

import re
from functools import cache

import pyoxigraph as ox

from railkg import assets
from railkg.graph.namespaces import PREFIXES, shorten


@cache
def _read(name: str) -> str:
    app, _, stem = name.partition("/")
    return (assets.PACKAGE / app / "queries" / f"{stem}.rq").read_text(encoding="utf-8")


def with_prefixes(query: str) -> str:
    """Declare the prefixes that a query uses, after its opening comments, so that it runs on any endpoint."""
    comments = re.match(r"(#.*\n)*", query)
    cut = comments.end() if comments else 0
    used = [name for name in PREFIXES if re.search(rf"(?<![\w:/]){name}:", query[cut:])]
    return query[:cut] + "".join(f"PREFIX {name}: <{PREFIXES[name]}>\n" for name in used) + query[cut:]


def spell(iri: str) -> str:
    """An IRI as a query writes it: with a prefix where the rest needs no escapes."""
    short = shorten(iri)
    return short if re.fullmatch(r"\w+:\w([\w:-]*\w)?", short, re.ASCII) and short != iri else str(ox.NamedNode(iri))


def text(name: str, **iris: str) -> str:
    """A query such as `stations/list`. Each keyword fills the file's `VALUES ?keyword { … }` with that IRI."""
    query = with_prefixes(_read(name))
    for variable, iri in iris.items():
        term = "UNDEF" if iri.startswith("_:") else str(ox.NamedNode(iri))
        query = re.sub(rf"(VALUES \?{variable} \{{).*?\}}", rf"\1 {term} }}", query)  # an IRI holds no backslash
    return query
