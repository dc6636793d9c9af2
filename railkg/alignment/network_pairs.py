"""Which two networks describe the same place, so that the page on switches opens on a pair worth comparing."""

from itertools import permutations

import polars as pl

from railkg.alignment import switches
from railkg.graph import geo
from railkg.graph.revision import Revision
from railkg.topology.catalogue import catalogue_of

_NEAR_M = 100
_ENOUGH = 0.5
_ALIKE = 0.75
_MOST_SWITCHES_TO_TRY = 60


def _places(entities: pl.DataFrame) -> pl.DataFrame:
    rows = entities.filter(pl.col("kind").str.ends_with("Switch"))
    unknown = pl.lit(None, pl.Float64)
    return geo.with_position(rows.select("id", "wkt", lon=unknown, lat=unknown)).drop_nulls()


def _likely_pairs(revision: Revision) -> list[tuple[str, str]]:
    catalogue = catalogue_of(revision)
    sizes = {one.name: one.switches for one in catalogue.summaries if one.level == "micro" and one.switches}
    places = {name: _places(catalogue.tables[name].entities) for name in sizes}

    def in_common(plan: str, other: str) -> int:
        """By position if both have one. Otherwise only a network of about the same size can be told from chance."""
        if places[plan].height and places[other].height:
            return geo.near_pairs(places[plan], places[other], _NEAR_M)["left"].n_unique()
        if places[plan].height or not sizes[plan] <= sizes[other] <= min(sizes[plan] / _ALIKE, _MOST_SWITCHES_TO_TRY):
            return 0
        pairs = switches.match(catalogue.network(plan), catalogue.network(other))
        matched = sum(pair.by not in ("none", "ambiguous") for pair in pairs)
        return matched if matched >= _ALIKE * sizes[other] else 0

    counts = {pair: in_common(*pair) for pair in permutations(sizes, 2)}
    likely = [pair for pair, count in counts.items() if count >= _ENOUGH * sizes[pair[0]]]
    return sorted(likely, key=lambda pair: (-counts[pair] / sizes[pair[0]], -counts[pair], pair))


def likely_pairs(revision: Revision) -> list[tuple[str, str]]:
    """Each plan with another network that has at least half of its switches, the best fit first."""
    return revision.cached(_likely_pairs)
