"""Links timetable stops by code alone, where a whole source uses another's system of codes."""

from collections.abc import Iterator

import polars as pl
from rapidfuzz import fuzz

from railkg.alignment.linker import Link
from railkg.graph import geo
from railkg.stations.names import fold

CODE_RADIUS_M = 2000
_SAME_NAME = 60


def _spellings(records: pl.DataFrame) -> pl.DataFrame:
    """Each code, and what is left of it without the letters or the two digits of a country."""
    rows = (
        records.select("iri", "source", "name", "lon", "lat", written="codes").explode("written").drop_nulls("written")
    )
    written = pl.col("written")
    local = pl.when((pl.col("source") == "era") | written.str.contains(r"^\d{7}$")).then(written.str.slice(2))
    rows = rows.with_columns(code=pl.concat_list(written, local)).explode("code").drop_nulls("code")
    return rows.with_columns(exact="code", code=pl.col("code").str.to_uppercase())


def _similar(one: str | None, other: str | None) -> bool:
    return fuzz.token_set_ratio(fold(one), fold(other)) >= _SAME_NAME


def by_code(records: pl.DataFrame, targets: pl.DataFrame) -> Iterator[Link]:
    """If most of a timetable's codes are the targets' too, they count even where a position is missing or wrong."""
    pairs = _spellings(records).join(_spellings(targets), on="code")
    distance = geo.distance_m(pairs["lon"], pairs["lat"], pairs["lon_right"], pairs["lat_right"])
    pairs = pairs.with_columns(distance=pl.Series(distance, nan_to_null=True))
    near = (pl.col("distance") <= CODE_RADIUS_M).fill_null(False)
    pairs = pairs.with_columns(near=near).sort(
        ~near, pl.col("exact") != pl.col("exact_right"), "distance", "iri", "iri_right"
    )
    rows = pairs.to_dicts()
    agreeing = {row["iri"] for row in rows if row["near"] or _similar(row["name"], row["name_right"])}
    trusted = len(agreeing) > records.height / 2
    for row in rows:
        far = row["distance"] is not None and not row["near"]
        if trusted and (not far or _similar(row["name"], row["name_right"])):
            distance_m = None if row["distance"] is None else round(row["distance"], 1)
            apart = "" if distance_m is None else f", {distance_m:.0f} m away"
            evidence = f"code {row['written']} fits {row['written_right']}{apart}"
            yield Link(row["iri"], row["iri_right"], "matched", 0.9 if far else 1.0, distance_m, evidence)


def by_station_code(records: pl.DataFrame, targets: pl.DataFrame) -> Iterator[Link]:
    """Two timetable sources use one system of codes if most of the codes that they share name the same places."""
    one, other = (
        rows.select("iri", "name", "lon", "lat", code=pl.concat_list("id", "ref"))
        .explode("code")
        .drop_nulls("code")
        .with_columns(pl.col("code").str.to_uppercase())
        for rows in (records, targets)
    )
    pairs = (
        one.join(other, on="code").sort("iri", "iri_right", "code").unique(["iri", "iri_right"], maintain_order=True)
    )
    distance = geo.distance_m(pairs["lon"], pairs["lat"], pairs["lon_right"], pairs["lat_right"])
    rows = pairs.with_columns(distance=pl.Series(distance, nan_to_null=True).round(1)).to_dicts()
    votes = [
        row["distance"] <= CODE_RADIUS_M if row["distance"] is not None else _similar(row["name"], row["name_right"])
        for row in rows
        if row["distance"] is not None or (row["name"] and row["name_right"])
    ]
    if sum(votes) > len(votes) / 2 or not votes:
        for row in rows:
            yield Link(
                row["iri"], row["iri_right"], "matched", 1.0, row["distance"], f"same station code, {row['code']}"
            )
