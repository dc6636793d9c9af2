"""Collects links, and keeps them from joining what cannot be one place."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

import polars as pl

from railkg.graph.groups import Groups

SCHEMA = pl.Schema(
    {
        "from": pl.String(),
        "to": pl.String(),
        "status": pl.String(),
        "score": pl.Float64(),
        "distance_m": pl.Float64(),
        "evidence": pl.String(),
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


class Linker:
    """A place holds at most one ERA point, and at most one station of each timetable."""

    def __init__(self, records: pl.DataFrame) -> None:
        self._groups: Groups[str] = Groups()
        self._claims = {
            iri: {"era" if source == "era" else f"timetable {dataset}"} if source != "osm" else set()
            for iri, source, dataset in records.select("iri", "source", "dataset").iter_rows()
        }
        self._links: list[Link] = []
        self.linked: set[str] = set()

    def offer(self, links: Iterable[Link], *, again: bool = False) -> None:
        """Take links, best first. A record gets one link, unless `again`."""
        for link in links:
            one, other = self._groups.find(link.record), self._groups.find(link.target)
            if (link.record in self.linked and not again) or one == other or self._claims[one] & self._claims[other]:
                continue
            self._groups.join(one, other)
            self._claims[other] |= self._claims[one]
            self._links.append(link)
            self.linked.add(link.record)

    def unlinked(self, records: pl.DataFrame) -> pl.DataFrame:
        return records.filter(~pl.col("iri").is_in(list(self.linked)))

    def table(self) -> pl.DataFrame:
        return pl.DataFrame([astuple(link) for link in self._links], SCHEMA, orient="row").sort("to", "from")
