"""Finds stations by code, IRI or name."""

from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from urllib.parse import quote

import numpy as np
import polars as pl
from rapidfuzz import fuzz, process

from railkg.errors import NotFound, Refused
from railkg.graph.revision import Revision
from railkg.graph.tables import Lookup
from railkg.stations.names import fold
from railkg.stations.register import Register
from railkg.stations.trigrams import Trigrams

CANDIDATES = 12
_TYPO_SCORE = 78


@dataclass(frozen=True)
class Station:
    key: str
    """Its place in a URL: the uopid, the OSM id, or the dataset and the stop id."""
    iri: str
    name: str
    kind: str
    country: str | None
    lon: float | None
    lat: float | None
    sources: list[str]
    codes: list[str]
    code: str
    """The shortest text that names this station and no other."""

    @property
    def url(self) -> str:
        return station_url(self.key)

    @property
    def label(self) -> str:
        """Text for a form field, which `resolve` takes back to this station and no other."""
        return f"{self.name} [{self.code}]"


COLUMNS = list(Station.__dataclass_fields__)


def station_url(key: str) -> str:
    return f"/stations/{quote(key)}/"


class Ambiguous(Refused):
    def __init__(self, text: str, candidates: list[Station], count: int) -> None:
        listed = "".join(f"\n  {station.code}  {station.name} ({station.kind})" for station in candidates)
        more = f"\n  and {count - len(candidates):,} more" if count > len(candidates) else ""
        super().__init__(f"“{text}” could be several stations. Give one of these by its code:{listed}{more}")
        self.candidates = candidates


class Directory:
    def __init__(self, folder: Path) -> None:
        self.places = pl.read_parquet(folder / "places.parquet", glob=False).with_row_index("row").rechunk()
        self.members = pl.read_parquet(folder / "members.parquet", glob=False).rechunk()
        self._rows = dict(zip(self.places["key"], self.places["row"], strict=True))
        self._stations: dict[str, Station] = {}

    def __getitem__(self, key: str) -> Station:
        if key not in self._stations:
            row = self.places.row(self._rows[key], named=True)
            self._stations[key] = Station(*(row[column] for column in COLUMNS))
        return self._stations[key]

    @cached_property
    def _identifiers(self) -> dict[str, str]:
        """The place of each key and IRI."""
        pairs = [(self.members, "key", "place"), (self.members, "iri", "place"), (self.places, "iri", "key")]
        return {name: key for rows, *columns in pairs for name, key in rows.select(columns).iter_rows()}

    @cached_property
    def _codes(self) -> dict[str, list[tuple[str, str]]]:
        found = defaultdict(list)
        for key, code in self.members.select("place", "codes").explode("codes").drop_nulls().iter_rows():
            found[code.casefold()].append((code, key))
        return found

    @cached_property
    def _names(self) -> pl.DataFrame:
        return self.places.select("row", "key", "words").explode("words").drop_nulls().rechunk()

    @cached_property
    def _trigrams(self) -> Trigrams:
        return Trigrams(self._names["words"])

    @cached_property
    def _standing(self) -> np.ndarray:
        """For each place, what decides between those that fit a search alike."""
        sources = pl.col("sources").list
        facts = sources.contains("timetable").alias("served"), sources.len(), pl.col("name").str.len_chars()
        return self.places.select(facts).cast(pl.Int64).to_numpy()

    @cached_property
    def members_at(self) -> Lookup:
        """The records of a place, by its key."""
        return Lookup(self.members, "place")

    @cached_property
    def countries(self) -> list[str]:
        return self.places["country"].drop_nulls().unique().sort().to_list()

    @cached_property
    def kinds(self) -> list[str]:
        return self.places["kind"].unique().sort().to_list()

    def identify(self, name: str) -> Station | None:
        """The station of a key or an IRI, its own or that of one of its records."""
        return self[self._identifiers[name]] if name in self._identifiers else None

    def resolve(self, text: str, among: Collection[str] | None = None) -> Station:
        """The one station that is meant. Of several that fit, those whose key is `among` the given ones win."""
        text = text.strip()
        inner = text.removeprefix("<").removesuffix(">")
        if station := self.identify(inner):
            return station
        if text.endswith("]") and " [" in text:
            with suppress(Refused):
                return self.resolve(text[text.rfind(" [") + 2 : -1], among)
        codes = self._codes.get(text.casefold(), [])
        ways: list[Callable[[], list[str]]] = [
            lambda: [key for code, key in codes if code == text],
            lambda: self._names.filter(words=fold(text) or None)["key"].to_list() if fold(text) else [],
            lambda: [key for _, key in codes],
            lambda: self.search(text, typos=False)["key"].to_list(),
        ]
        first: list[str] = []
        for way in ways:
            keys = list(dict.fromkeys(way()))
            # A name may be short for one that is served, but a code means its own station.
            first = first or keys
            keys = [key for key in keys if among is None or key in among]
            if keys or (first and way is ways[0]):
                break
        keys = keys or first
        if len(keys) > 1:
            raise Ambiguous(text, [self[key] for key in keys[:CANDIDATES]], len(keys))
        if not keys:
            near = ", ".join(
                f"{name} ({code})" for name, code in self.search(text).head(3).select("name", "code").rows()
            )
            raise NotFound(f"No station is known as “{text[:100]}”." + (f" Did you mean {near}?" if near else ""))
        return self[keys[0]]

    def search(self, text: str, *, typos: bool = True) -> pl.DataFrame:
        """The places that fit, best first. Near misses count only if nothing fits as typed."""
        wanted = fold(text[:200])
        scores: dict[int, float] = self._fits(wanted) if wanted.split() else {}
        scores |= {self._rows[key]: 5 for _, key in self._codes.get(text.strip().casefold(), [])}
        if not scores and typos and len(wanted) > 3:
            scores = dict(self._near_misses(wanted).sort("score").select("row", "score").iter_rows())
        rows, fit = np.fromiter(scores, np.int64), np.fromiter(scores.values(), np.float64)
        served, sources, length = self._standing[rows].T
        return self.places[rows[np.lexsort((rows, length, -sources, -fit, -served, fit < 2, fit < 4))]]

    def _fits(self, wanted: str) -> dict[int, float]:
        """By row: 4 for the very name, 3 for its start, 2 for the starts of words, and 1 for any part of them."""
        words, name = wanted.split(), pl.col("words")
        names = self._names.select("row", "words")[self._trigrams.candidates(words)]
        begins = pl.all_horizontal((" " + name).str.contains(f" {word}", literal=True) for word in words)
        fit = pl.when(name == wanted).then(4).when(name.str.starts_with(wanted)).then(3).otherwise(1 + begins)
        inside = names.lazy().filter(name.str.contains(word, literal=True) for word in words)
        rows, fits = inside.select("row", fit=fit).sort("fit").collect().get_columns()
        return dict(zip(rows.to_list(), fits.to_list(), strict=True))

    def _near_misses(self, wanted: str) -> pl.DataFrame:
        names = self._names.filter(pl.col("words").str.len_bytes() >= len(wanted) - 2)
        close = process.extract(
            wanted, names["words"].to_list(), scorer=fuzz.partial_ratio, score_cutoff=_TYPO_SCORE, limit=200
        )
        scores = [(3 * score + fuzz.ratio(wanted, name)) / 400 for name, score, _ in close]
        return names[[place for *_, place in close]].with_columns(score=pl.Series(scores, dtype=pl.Float64))


def _directory(revision: Revision) -> Directory:
    return Directory(revision.index("stations"))


def _register(revision: Revision) -> Register:
    return Register.open(revision.index("register"))


def directory_of(revision: Revision) -> Directory:
    return revision.cached(_directory)


def register_of(revision: Revision) -> Register:
    return revision.cached(_register)
