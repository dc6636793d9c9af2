"""Collects links, and keeps them from joining what cannot be one place."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

import polars as pl

from railkg.graph.groups import Groups
from railkg.stations.places import JOINING

SCHEMA = pl.Schema(
    {
        "from": pl.String(),
        "to": pl.String(),
        "status": pl.String(),
        "score": pl.Float64(),
        "distance_m": pl.Float64(),
        "evidence": pl.String(),
        "site": pl.String(),
        "by": pl.String(),
        "at": pl.String(),
    }
)


@dataclass(frozen=True)
class Link:
    record: str
    target: str
    status: str
    score: float
    distance_m: float | None
    evidence: str
    site: str | None = None
    """The record that speaks for this one in a review."""
    by: str | None = None
    at: str | None = None


class Linker:
    """A place holds at most one ERA point, and at most one station of each timetable."""

    def __init__(self, records: pl.DataFrame) -> None:
        self._groups: Groups[str] = Groups()
        self._claims = {
            iri: {"era" if source == "era" else f"timetable {dataset}"} if source != "osm" else set()
            for iri, source, dataset in records.select("iri", "source", "dataset").iter_rows()
        }
        self._links: list[Link] = []
        self._stated: set[tuple[str, str]] = set()
        self._verdicts: dict[str, dict[str, str]] = {}
        self.linked: set[str] = set()

    def offer(self, links: Iterable[Link], *, again: bool = False) -> None:
        """Take links, best first. A record gets one link, unless `again`. Only a sure one joins two places."""
        for link in links:
            one, other = self._groups.find(link.record), self._groups.find(link.target)
            if (link.record, link.target) in self._stated:
                continue
            if link.status != "rejected":
                if (
                    (link.record in self.linked and not again)
                    or one == other
                    or self._claims[one] & self._claims[other]
                ):
                    continue
                self.linked.add(link.record)
            if link.status in JOINING:
                self._groups.join(one, other)
                self._claims[other] |= self._claims[one]
            if link.by is not None:
                self._verdicts.setdefault(link.record, {})[link.target] = link.status
            self._links.append(link)
            self._stated.add((link.record, link.target))

    def verdicts(self, record: str) -> dict[str, str]:
        """What people have decided about a record, by target."""
        return self._verdicts.get(record, {})

    def lacking(self, records: pl.DataFrame, claim: str) -> pl.DataFrame:
        """The records whose place has no ERA point yet, for `era`, or no station of `timetable NAME`."""
        return records.filter(
            pl.Series([claim not in self._claims[self._groups.find(iri)] for iri in records["iri"]], dtype=pl.Boolean)
        )

    def unlinked(self, records: pl.DataFrame) -> pl.DataFrame:
        return records.filter(~pl.col("iri").is_in(list(self.linked)))

    def table(self) -> pl.DataFrame:
        return pl.DataFrame([astuple(link) for link in self._links], SCHEMA, orient="row").sort("to", "from")
