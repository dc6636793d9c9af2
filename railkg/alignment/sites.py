"""Groups OSM's station, halt and stop nodes into sites, each of which is matched as one."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from railkg.graph import geo
from railkg.graph.groups import Groups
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
    names = dict(zip(osm["iri"].to_list(), fold_all(osm["name"]).to_list(), strict=True))
    placed = osm.with_columns(id="iri")
    pairs = geo.near_pairs(placed, placed, NAMESAKES_M).filter(pl.col("left") != pl.col("right"))
    groups: Groups[str] = Groups()
    for one, other, _ in pairs.filter(pl.col("left") < pl.col("right")).iter_rows():
        if names[one] and names[one] == names[other]:
            groups.join(one, other)
    stations = osm.filter(pl.col("kind") != "stop position")["iri"]
    settled = {groups.find(iri) for iri in stations.to_list()}
    beside = pairs.filter(pl.col("distance") <= STOPS_M, pl.col("right").is_in(stations.implode()))
    for one, other, _ in beside.iter_rows():
        if groups.find(one) not in settled and (not names[one] or set(names[one].split()) & set(names[other].split())):
            groups.join(one, other)
    group = pl.Series([groups.find(iri) for iri in names], dtype=pl.String)
    return osm.with_columns(site=group).with_columns(site=pl.col("iri").first().over("site"))
