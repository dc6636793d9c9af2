"""Groups OSM's station, halt and stop nodes into sites, each of which is matched as one."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from railkg.graph import geo
from railkg.graph.groups import Groups
from railkg.stations.names import fold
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


def singly(records: pl.DataFrame) -> list[Site]:
    return [Site([record]) for record in records.to_dicts()]


def grouped(osm: pl.DataFrame) -> list[Site]:
    rows = {row["iri"]: row for row in ranked(osm).to_dicts()}
    names = {iri: fold(row["name"]) for iri, row in rows.items()}
    placed = osm.with_columns(id="iri")
    pairs = geo.near_pairs(placed, placed, NAMESAKES_M).rows()
    groups: Groups[str] = Groups()
    for one, other, _ in pairs:
        if names[one] and names[one] == names[other]:
            groups.join(one, other)
    stations = {iri for iri, row in rows.items() if row["kind"] != "stop position"}
    settled = {groups.find(iri) for iri in stations}
    for one, other, metres in pairs:
        fits = not names[one] or set(names[one].split()) & set(names[other].split())
        if metres <= STOPS_M and other in stations and fits and groups.find(one) not in settled:
            groups.join(one, other)
    sites: dict[str, list[Record]] = {}
    for iri, row in rows.items():
        sites.setdefault(groups.find(iri), []).append(row)
    return [Site(records) for records in sites.values()]
