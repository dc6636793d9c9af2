"""Collects links, and keeps them from joining what cannot be one place."""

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
        self._groups: Groups[str] = Groups()
        claim = pl.when(source="era").then("source").when(source="timetable").then("timetable " + pl.col("dataset"))
        claims = records.select(claim).to_series()
        self._bits = {name: 1 << place for place, name in enumerate(claims.drop_nulls().unique())}
        self._claims = {iri: self._bits.get(name, 0) for iri, name in zip(records["iri"], claims, strict=True)}
        """What each place holds, as a bit for each claim."""
        self._links = [pl.DataFrame(schema=SCHEMA)]
        self._stated: set[tuple[str, str]] = set()
        self._linked: set[str] = set()

    def offer(self, links: pl.DataFrame, *, again: bool = False) -> None:
        """Take links, best first. A record gets one link, unless `again`. Only a sure one joins two places."""
        if links.height:
            rows = links.select("from", "to", "status").iter_rows()
            taken = [self._take(record, target, status, again) for record, target, status in rows]
            self._links.append(links.filter(pl.Series(taken)))

    def _take(self, record: str, target: str, status: str, again: bool) -> bool:
        if (record, target) in self._stated:
            return False
        one, other = self._groups.find(record), self._groups.find(target)
        if status != "rejected":
            if (record in self._linked and not again) or one == other or self._claims[one] & self._claims[other]:
                return False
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
        lacks = [not bit & self._claims[self._groups.find(iri)] for iri in records["iri"].to_list()]
        return records.filter(pl.Series(lacks, dtype=pl.Boolean))

    def unlinked(self, records: pl.DataFrame) -> pl.DataFrame:
        return records.filter(~pl.col("iri").is_in(list(self._linked)))

    def table(self) -> pl.DataFrame:
        return pl.concat(self._links).sort("to", "from")
