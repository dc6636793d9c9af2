"""Which links from OSM to ERA a load has changed."""

from pathlib import Path
from typing import Any

import polars as pl

EXAMPLES = 200


def _links(index: Path) -> pl.DataFrame:
    rows = pl.read_parquet(index / "summary.parquet", glob=False)
    return rows.filter(pl.col("status") != "rejected").unique("from", keep="first")


def link_changes(old: Path, new: Path) -> dict[str, Any]:
    rows = _links(new).join(_links(old), on="from", how="full", coalesce=True, suffix="_before")
    change = (
        pl.when(pl.col("to_before").is_null()).then(pl.lit("new")).when(pl.col("to").is_null()).then(pl.lit("gone"))
    )
    differs = (pl.col("to") != pl.col("to_before")) | (pl.col("status") != pl.col("status_before"))
    rows = rows.select(
        change=change.when(differs).then(pl.lit("changed")),
        osm=pl.coalesce("osm", "osm_before"),
        before=pl.format("{}, {}", "era_before", "status_before"),
        now=pl.format("{}, {}", "era", "status"),
    ).drop_nulls("change")
    examples = rows.sort("change", "osm").group_by("change", maintain_order=True).head(EXAMPLES).to_dicts()
    return {kind: rows.filter(change=kind).height for kind in ("new", "changed", "gone")} | {"examples": examples}
