"""Chooses the way that a hop most likely takes, by its running time and the lines' speeds."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import polars as pl

from railkg.operations.lines import Lines
from railkg.operations.routing import BARRED, Ways, both_ways
from railkg.operations.sections import ANY_GAUGE

LONGER, LONGER_M = 1.6, 2000
"""A candidate is at most this much longer than the shortest way."""
WINDING, WINDING_M = 3.0, 10_000
"""And at most this much longer than the straight line, unless the running time leaves room for it."""
SPANNING = 1.4
"""In place of WINDING, for a hop over unlinked stops and the line through them."""
MARGIN, STOP_S = 1.2, 90
"""A timetable allows the time at line speed times this, and these seconds to start and to stop."""
TOO_QUICK = 2.0
"""A train cannot have taken a way that needs this many times its running time, even with the speeds in doubt."""
_ROUNDING_S = 60
_FASTEST_M_S = 80
_GAUGE_CHANGE = 0.6
"""In the units of `_doubt`."""

_ENDS = ("start", "end")


def _searched(lines: Lines, seconds: np.ndarray, pairs: pl.DataFrame) -> Iterator[Ways]:
    """The shortest and the quickest way of each pair, on all lines and in each gauge, and one beside the quickest."""
    sources, goals = (lines.numbers(pairs[side]) for side in _ENDS)

    def cheapest(costs: np.ndarray, limits: object, dear: Ways | None = None) -> Ways:
        return lines.graph.ways(costs, sources, goals, limits, dear)

    shortest = cheapest(lines.metres, pairs["longest_m"])
    sums = pairs.with_columns(far=shortest.sums(lines.metres), slow=shortest.sums(seconds))
    found = np.diff(shortest.starts) > 0
    far, slow = sums.select(pl.col("far", "slow").max().over("start")).to_numpy().T
    far, slow = np.where(found, LONGER * far + LONGER_M, -1), np.where(found, 3 * slow, -1)
    gauges = [lines.gauges & gauge > 0 for gauge in lines.gauge_bits] if len(lines.gauge_bits) > 1 else []
    yield shortest
    yield (quickest := cheapest(seconds, slow))
    for allowed in gauges:
        yield cheapest(np.where(allowed, seconds, BARRED), slow)
    for allowed in [~lines.gaps, *gauges] if lines.gaps.any() else gauges:
        yield cheapest(np.where(allowed, lines.metres, BARRED), far)
    yield cheapest(lines.metres, 2 * far, dear=quickest)  # it may be both longer and slower


def _candidates(lines: Lines, pairs: pl.DataFrame) -> pl.DataFrame:
    """The distinct ways for each `start` and `end`, if the shortest is within `longest_m`."""
    seconds, parts = lines.metres * 3.6 / both_ways(lines.sections["kmh"]), []
    for ways in _searched(lines, seconds, pairs):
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


def _doubt() -> pl.Expr:
    """Being slower than a line allows is common, and being quicker is not. Nor does a train go far out of its way."""
    taken, least = pl.col("seconds") + _ROUNDING_S / 2, pl.col("least_s")
    return (
        (taken / (MARGIN * least + STOP_S)).log().abs()
        + 3 * (least / taken).log().clip(0)
        + 1.5 * ((pl.col("metres") + 1000) / (pl.col("shortest") + 1000)).log()
        + _GAUGE_CHANGE * (pl.col("gauges") == 0)
        + 0.3 * (pl.col("gap_m") > 0)
    )


def _best(options: pl.DataFrame) -> pl.DataFrame:
    """An option for each hop, such that each train's doubts and its changes of gauge at stops sum to the least."""
    options = options.sort("train", "first", "doubt", "metres", "way").with_row_index("option")
    columns = ("train", "first", "option", "doubt", "starts_in", "ends_in")
    one_gauge = (pl.col("starts_in") & pl.col("ends_in")).bitwise_and().over("train") != 0
    chosen = options.filter(one_gauge, pl.struct("train", "first").is_first_distinct())["option"].to_list()
    for _, own in groupby(options.filter(~one_gauge).select(columns).iter_rows(), itemgetter(0)):
        plans: list[tuple[float, int, Any]] = [(0, ANY_GAUGE, None)]  # the doubt, the last gauges, the options so far
        for _, hop in groupby(own, itemgetter(1)):
            plans = [
                min(
                    (
                        (so_far + doubt + _GAUGE_CHANGE * (not last & starts), ends, (option, taken))
                        for so_far, last, taken in plans
                    ),
                    key=itemgetter(0),
                )
                for *_, option, doubt, starts, ends in hop
            ]
        taken = min(plans, key=itemgetter(0))[2]
        while taken:
            option, taken = taken
            chosen.append(option)
    return options[sorted(chosen)]


def choose(sections: pl.DataFrame, hops: pl.DataFrame) -> pl.DataFrame:
    """The `train`, `first` and `arcs` of the hops that have a likely way. `hops` has the columns `placement.ASKED`."""
    lines, seconds, metres, least = Lines(sections), pl.col("seconds"), pl.col("metres"), pl.col("least_s")
    factor = pl.when("spanning").then(SPANNING).otherwise(WINDING)
    hops = hops.with_columns(direct_m=(factor * pl.col("straight_m") + WINDING_M).fill_null(np.inf))
    reach = pl.max_horizontal("direct_m", seconds * _FASTEST_M_S).max()
    pairs = hops.select(*_ENDS, longest_m=reach.over("start")).unique().sort(_ENDS)
    ways = _candidates(lines, pairs).with_row_index("way").with_columns(shortest=metres.min().over(_ENDS))
    options = hops.join(ways.drop("arcs"), on=_ENDS).filter(
        metres <= LONGER * pl.col("shortest") + LONGER_M,
        (metres <= pl.col("direct_m")) | (~pl.col("spanning") & (MARGIN * least <= seconds)),
        least <= TOO_QUICK * (seconds + _ROUNDING_S),
        pl.col("gap_m") < metres.clip(1),
    )
    chosen = _best(options.with_columns(doubt=_doubt()))
    return chosen.select("train", "first", ways["arcs"].gather(chosen["way"]))
