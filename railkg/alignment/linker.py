"""Collects links, and keeps them from joining what cannot be one place."""

from collections.abc import Iterator
from itertools import repeat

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
"""`site` is the record that speaks for this one in a review. `by` and `at` are given for a person's decision."""


def as_links(rows: pl.DataFrame, record: str, target: str, **columns: pl.Expr) -> pl.DataFrame:
    """Rows in the shape of `SCHEMA`, matched unless they have a status."""
    rows = rows.with_columns(**columns, **{"from": record, "to": target})
    missing = {name: pl.lit("matched" if name == "status" else None) for name in SCHEMA if name not in rows.columns}
    return rows.with_columns(**missing).select(*SCHEMA).cast(SCHEMA)


class Linker:
    """A place holds at most one ERA point, and at most one station of each timetable."""

    def __init__(self, records: pl.DataFrame) -> None:
        claim = pl.when(source="era").then("source").when(source="timetable").then("timetable " + pl.col("dataset"))
        claims = records.select(claim).to_series()
        self._bits = {name: 1 << place for place, name in enumerate(claims.drop_nulls().unique())}
        self._numbers = dict(zip(records["iri"].to_list(), range(records.height), strict=True))
        self._claims = [self._bits.get(name, 0) for name in claims.to_list()]
        """What each place holds, as a bit for each claim."""
        self._groups: Groups[int] = Groups()
        self._links = [pl.DataFrame(schema=SCHEMA)]
        self._stated: set[tuple[int, int]] = set()
        self._linked: set[int] = set()

    def _numbered(self, iris: pl.Series) -> Iterator[int]:
        return map(self._numbers.__getitem__, iris.to_list())

    def offer(self, links: pl.DataFrame, *, again: bool = False) -> None:
        """Take links, best first. A record gets one link, unless `again`. Only a sure one joins two places."""
        if links.height:
            ends = self._numbered(links["from"]), self._numbered(links["to"])
            taken = map(self._take, *ends, links["status"].to_list(), repeat(again))
            self._links.append(links.filter(pl.Series(list(taken))))

    def _take(self, record: int, target: int, status: str, again: bool) -> bool:
        one, other = self._groups.find(record), self._groups.find(target)
        barred = one == other or self._claims[one] & self._claims[other] or (not again and record in self._linked)
        if (barred and status != "rejected") or (record, target) in self._stated:
            return False
        if status != "rejected":
            self._linked.add(record)
        if status in JOINING:
            self._groups.join(one, other)
            self._claims[other] |= self._claims[one]
        self._stated.add((record, target))
        return True

    def verdicts(self) -> pl.DataFrame:
        """The links that people have decided."""
        return pl.concat(self._links).drop_nulls("by")

    def lacking(self, records: pl.DataFrame, claim: str) -> pl.DataFrame:
        """The records whose place has no ERA point yet, for `era`, or no station of `timetable NAME`."""
        bit = self._bits.get(claim, 0)
        lacks = [not bit & self._claims[self._groups.find(number)] for number in self._numbered(records["iri"])]
        return records.filter(pl.Series(lacks, dtype=pl.Boolean))

    def unlinked(self, records: pl.DataFrame) -> pl.DataFrame:
        linked = [number in self._linked for number in self._numbered(records["iri"])]
        return records.filter(~pl.Series(linked, dtype=pl.Boolean))

    def table(self) -> pl.DataFrame:
        return pl.concat(self._links).sort("to", "from")
