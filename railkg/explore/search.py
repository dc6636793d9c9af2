"""The one search box: stations, trains, lines, rolling stock, elements and terms."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from railkg.errors import Refused
from railkg.explore import domain_pages, name_index, ontologies, resources, statistics
from railkg.explore.derive import TABLE
from railkg.explore.name_index import KINDS, NameIndex
from railkg.explore.resources import Reader
from railkg.graph.namespaces import KG, shorten
from railkg.graph.revision import INDEXES, Revision
from railkg.stations.directory import directory_of
from railkg.stations.names import fold, fold_all
from railkg.stations.questions import summary
from railkg.ui.templatetags.ui import resource_url

_REORDERED = 20


@dataclass(frozen=True)
class Hit:
    name: str
    kind: str
    detail: str
    iri: str
    url: str


def _rows(named: dict[str, tuple[str, str, str]], kind: str) -> pl.DataFrame:
    """From the name, the type and further words of each IRI."""
    rows = [(iri, name, rdf_type, kind, f"{name} {more}") for iri, (name, rdf_type, more) in named.items()]
    table = pl.DataFrame(rows, name_index.SCHEMA, orient="row")
    return table.with_columns(words=fold_all(table["words"]))


def _terms(revision: Revision) -> pl.DataFrame:
    """`topo:LinearElement` is also found by “linear element”."""
    defined = [term for one in ontologies.ontologies(revision).values() for term in one.terms.items()]
    iris = {term.iri for kind, terms in defined if kind != "codes" for term in terms} | statistics.terms(revision)
    names = pl.Series([shorten(iri) for iri in iris], dtype=pl.String)
    apart = names.str.replace_all(r"([a-z])([A-Z])", "$1 $2")
    return _rows({iri: (name, "", words) for iri, name, words in zip(iris, names, apart, strict=True)}, "terms")


def _index(revision: Revision) -> NameIndex:
    manifest = revision.manifest
    tables = [
        _terms(revision),
        _rows({dataset.iri: (name, KG.Dataset, "") for name, dataset in manifest.datasets.items()}, "other"),
    ]
    for graph, part in sorted(manifest.derived.get("names", {}).items()):
        table = pl.read_parquet(revision.path / INDEXES / part.fingerprint / TABLE, glob=False)
        table = table.join(directory_of(revision).members, on="iri", how="anti")
        tables.append(table.with_columns(source=pl.lit(resources.source_of(graph), pl.Categorical)))
    return NameIndex(tables)


def _by_shown_name(places: pl.DataFrame, text: str) -> list[str]:
    """The keys. Among the best, a station found only under another source's name for it comes later."""
    wanted, typed = fold(text), text.strip().casefold()

    def is_hidden(place: dict[str, Any]) -> bool:
        return wanted not in fold(place["name"]) and typed not in (code.casefold() for code in place["codes"])

    best = sorted(places.head(_REORDERED).select("key", "name", "codes").to_dicts(), key=is_hidden)
    return [place["key"] for place in best] + places["key"][_REORDERED:].to_list()


class Search:
    """What fits a text, by kind. Only the hits that are asked for get their links worked out."""

    def __init__(self, revision: Revision, text: str) -> None:
        self._reader, self._index = Reader(revision), revision.cached(_index)
        self._directory = directory_of(revision)
        self._found = self._index.find(text)
        # Near misses among the stations would only hide something else that fits as typed.
        typos = not any(map(len, self._found.values()))
        self._stations = _by_shown_name(self._directory.search(text, typos=typos), text) if text.strip() else []
        self.counts = {kind: len(self._found.get(kind, ())) for kind in KINDS} | {"stations": len(self._stations)}
        self.counts = {kind: count for kind, count in self.counts.items() if count}

    def hits(self, kind: str, start: int, end: int) -> list[Hit]:
        if kind not in self.counts:
            return []
        if kind == "stations":
            stations = (self._directory[key] for key in self._stations[start:end])
            return [Hit(one.name, kind, summary(one), one.iri, one.url) for one in stations]
        return [self._hit(row) for row in self._index.rows[self._found[kind][start:end]].iter_rows(named=True)]

    def across(self, start: int, end: int) -> list[Hit]:
        """A stretch of all the hits, kind after kind."""
        found: list[Hit] = []
        for kind, count in self.counts.items():
            found += self.hits(kind, max(start, 0), max(end, 0))
            start, end = start - count, end - count
        return found

    def _hit(self, row: dict[str, str]) -> Hit:
        iri, reader = row["iri"], self._reader
        pages = [] if row["kind"] in ("terms", "other") else domain_pages.pages(reader, resources.node(iri))
        detail = " · ".join(filter(None, [row["type"] and reader.term(row["type"]), row.get("source")]))
        return Hit(row["name"], row["kind"], detail, iri, pages[0].url if pages else resource_url(iri))


def as_iri(revision: Revision, text: str) -> str | None:
    """The IRI that the text spells, if the graph says something about it."""
    try:
        return resources.identifier(resources.known(Reader(revision), text)) if ":" in text else None
    except Refused:
        return None
