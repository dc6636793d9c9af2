"""Links timetable stops by code alone, where a whole source uses another's system of codes."""

import polars as pl

from railkg.alignment import code_forms, names
from railkg.alignment.linker import SCHEMA, as_links
from railkg.graph import geo
from railkg.graph.memo import Memo

CODE_RADIUS_M = 2000


def coded(records: pl.DataFrame) -> pl.DataFrame:
    """A row for each `code` of each record, in capitals. Only a uopid and a UIC code are known to name a country."""
    rows = code_forms.forms(records).join(
        records.select("iri", "source", "name", "lon", "lat"), on="iri", maintain_order="left"
    )
    national = (pl.col("source") == "era") | pl.col("written").str.contains(r"^\d{7}$")
    return rows.filter(~pl.col("cut") | national).with_columns(code=pl.col("form").str.to_uppercase())


def _pairs(codes: pl.DataFrame, targets: pl.DataFrame) -> pl.DataFrame:
    return codes.join(targets, on="code").sort(
        "iri", "iri_right", "code", "written", "written_right", "tag", "tag_right"
    )


def _judged(pairs: pl.DataFrame) -> pl.DataFrame:
    """Names are compared only where positions do not settle it."""
    distance = geo.distance_m(pairs["lon"], pairs["lat"], pairs["lon_right"], pairs["lat_right"])
    pairs = pairs.with_columns(distance_m=pl.Series(distance, nan_to_null=True).round(1))
    pairs = pairs.with_columns(near=(pl.col("distance_m") <= CODE_RADIUS_M).fill_null(False))
    alike = [near or names.akin(one, other) for near, one, other in pairs.select("near", "name", "name_right").rows()]
    return pairs.with_columns(agrees=pl.Series(alike, dtype=pl.Boolean))


def by_code(codes: pl.DataFrame, targets: pl.DataFrame, memo: Memo) -> pl.DataFrame:
    """If most of a timetable's codes are the targets' too, they count even where a position is missing or wrong."""
    return memo(_by_code, _pairs(codes, targets), codes["iri"].n_unique())


def _by_code(pairs: pl.DataFrame, stops: int) -> pl.DataFrame:
    inexact = pl.col("form") != pl.col("form_right")
    pairs = _judged(pairs).sort(~pl.col("near"), inexact, "distance_m", maintain_order=True)
    trusted = pairs.filter("agrees")["iri"].n_unique() > stops / 2
    placed = pl.col("distance_m").is_not_null()
    apart = pl.format(", {} m away", pl.col("distance_m").round().cast(pl.Int64)).fill_null("")
    return as_links(
        pairs.filter(trusted, ~placed | pl.col("agrees")),
        "iri",
        "iri_right",
        score=pl.when(placed & ~pl.col("near")).then(0.9).otherwise(1.0),
        evidence=pl.format("code {} fits {}{}", "written", "written_right", apart),
    )


def by_station_code(codes: pl.DataFrame, targets: pl.DataFrame, memo: Memo) -> pl.DataFrame:
    """Two timetable sources use one system of codes if most of the codes that they share name the same places."""
    if not codes["code"].is_in(targets["code"].implode()).any():
        return pl.DataFrame(schema=SCHEMA)
    return memo(_by_station_code, codes, targets)


def _by_station_code(codes: pl.DataFrame, targets: pl.DataFrame) -> pl.DataFrame:
    pairs = _pairs(codes, targets).filter(~pl.col("cut"), ~pl.col("cut_right"))
    pairs = pairs.unique(["iri", "iri_right"], keep="first", maintain_order=True)
    pairs, placed = _judged(pairs), pl.col("distance_m").is_not_null()
    named = (pl.col("name") != "") & (pl.col("name_right") != "")
    votes = pairs.filter(placed | named).select(pl.when(placed).then("near").otherwise("agrees")).to_series()
    shared = votes.is_empty() or votes.sum() > len(votes) / 2
    evidence = pl.format("same station code, {}", "code")
    return as_links(pairs.filter(shared), "iri", "iri_right", score=pl.lit(1.0), evidence=evidence)
