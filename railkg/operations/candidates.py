"""The ways between two points that a train might take."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from railkg.operations.lines import Lines
from railkg.operations.routing import BARRED, Ways, both_ways

_ENDS = ("start", "end")


def _searched(lines: Lines, seconds: np.ndarray, pairs: pl.DataFrame, longer: pl.Expr) -> Iterator[Ways]:
    """The shortest and the quickest way of each pair, on all lines and in each gauge, and one beside the quickest."""
    sources, goals = (lines.numbers(pairs[side]) for side in _ENDS)

    def cheapest(costs: np.ndarray, limits: object, dear: Ways | None = None) -> Ways:
        return lines.graph.ways(costs, sources, goals, limits, dear)

    def keeping_to(allowed: np.ndarray, costs: np.ndarray, limits: np.ndarray, free: Ways) -> Ways:
        """Only for the pairs whose `free` way does not."""
        return cheapest(np.where(allowed, costs, BARRED), np.where(free.sums(~allowed) > 0, limits, -1))

    yield (shortest := cheapest(lines.metres, pairs["longest_m"]))
    sums = pairs.with_columns(shortest=shortest.sums(lines.metres), slow=3 * shortest.sums(seconds))
    limits = sums.select(longer.alias("far").max().over("start"), pl.col("slow").max().over("start"))
    far, slow = np.where(np.diff(shortest.starts) > 0, limits.to_numpy().T, -1)
    gauges = [lines.gauges & gauge > 0 for gauge in lines.gauge_bits] if len(lines.gauge_bits) > 1 else []
    yield (quickest := cheapest(seconds, slow))
    yield from (keeping_to(allowed, seconds, slow, quickest) for allowed in gauges)
    yield from (keeping_to(allowed, lines.metres, far, shortest) for allowed in (~lines.gaps, *gauges))
    yield cheapest(lines.metres, 2 * far, dear=quickest)  # it may be both longer and slower


def find(sections: pl.DataFrame, pairs: pl.DataFrame, longer: pl.Expr) -> pl.DataFrame:
    """The ways for each `start` and `end`, if the `shortest` is within `longest_m`. `longer` bounds the others."""
    lines = Lines(sections)
    seconds, parts = lines.metres * 3.6 / both_ways(lines.sections["kmh"]), []
    for ways in _searched(lines, seconds, pairs, longer):
        pair = np.repeat(np.arange(pairs.height), np.diff(ways.starts))
        steps = pl.DataFrame({"pair": pair, "arcs": ways.arcs.astype(np.int32), "gauges": lines.gauges[ways.arcs]})
        gauges = pl.col("gauges")
        common = gauges.bitwise_and()
        found = steps.group_by("pair", maintain_order=True).agg(
            "arcs",
            gauges=common,
            starts_in=pl.when(common != 0).then(common).otherwise(gauges.first()),
            ends_in=pl.when(common != 0).then(common).otherwise(gauges.last()),
        )
        costs = {"metres": lines.metres, "least_s": seconds, "gap_m": lines.metres * lines.gaps}
        parts.append(found.with_columns(**{name: ways.sums(one)[found["pair"]] for name, one in costs.items()}))
    distinct = pl.concat(parts).unique(["pair", "arcs"], keep="first", maintain_order=True)
    return distinct.hstack(pairs.select(_ENDS)[distinct["pair"]]).drop("pair")
