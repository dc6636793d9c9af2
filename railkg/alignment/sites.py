"""Groups OSM's station, halt and stop nodes into sites, each of which is matched as one."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from railkg.graph import geo
from railkg.graph.groups import joined
from railkg.stations.names import fold_all
from railkg.stations.places import ranked

NAMESAKES_M = 700
"""Nodes of one name are one site within this distance."""
STOPS_M = 200
"""A stop position whose name no station has belongs to the nearest station within this distance."""

Record = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Site:
    records: list[Record]
    """The one that speaks for the site is first."""

    @property
    def names(self) -> list[str]:
        """Not those that only repeat a code."""
        found = (name for record in self.records for name in (record["name"], *record["names"]) if name != record["id"])
        return list(dict.fromkeys(filter(None, found)))


def of(records: pl.DataFrame) -> dict[str, Site]:
    """From records that have their `site`, which is the IRI of the one that speaks for it."""
    found: dict[str, Site] = {}
    for record in records.to_dicts():
        found.setdefault(record["site"], Site([])).records.append(record)
    return found


def singly(records: pl.DataFrame) -> pl.DataFrame:
    return records.with_columns(site="iri")


def grouped(osm: pl.DataFrame) -> pl.DataFrame:
    osm = ranked(osm)
    names, is_station = fold_all(osm["name"]).fill_null(""), (osm["kind"] != "stop position").to_numpy()
    placed = osm.select("lon", "lat", id=pl.col("iri").rank("ordinal"))
    row = pl.lit(placed["id"].arg_sort())
    pairs = geo.near_pairs(placed, placed, NAMESAKES_M).filter(pl.col("left") != pl.col("right"))
    pairs = pairs.with_columns(**{side: row.gather(pl.col(side) - 1) for side in ("left", "right")})
    pairs = pairs.with_columns(name=names.gather(pairs["left"]), other=names.gather(pairs["right"]))
    namesakes = pairs.filter(pl.col("name") != "", name=pl.col("other"))
    first = joined(pl.int_range(osm.height, dtype=pl.UInt32, eager=True), namesakes["left"], namesakes["right"])
    beside = pairs.filter(
        pl.col("distance") <= STOPS_M,
        is_station[pairs["right"]] & ~np.isin(first[pairs["left"]], first[is_station]),
        (pl.col("name") == "")
        | (pl.col("name").str.split(" ").list.set_intersection(pl.col("other").str.split(" ")).list.len() > 0),
    )
    group = np.arange(osm.height)
    stop, nearest = np.unique(first[beside["left"]], return_index=True)
    group[stop] = first[beside["right"]][nearest]
    return osm.with_columns(site=group[first]).with_columns(site=pl.col("iri").first().over("site"))
