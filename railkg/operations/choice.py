"""Chooses the way that a hop most likely takes, by its running time and the lines' speeds."""

from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import polars as pl

from railkg.graph.memo import Memo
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

_ENDS, _GAUGES = ("start", "end"), ("starts_in", "ends_in")
_LONGEST = LONGER * pl.col("shortest") + LONGER_M


def _candidates(sections: pl.DataFrame, pairs: pl.DataFrame) -> pl.DataFrame:
    from railkg.operations import candidates  # it needs numba, which a load with no new pairs need not wait for

    return candidates.find(sections, pairs, _LONGEST)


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
    """One of the sorted options for each hop, so that each train's doubts and changes of gauge sum to the least."""
    options = options.with_row_index("option")
    columns = ("train", "first", "option", "doubt", *_GAUGES)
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


def choose(sections: pl.DataFrame, hops: pl.DataFrame, memo: Memo) -> pl.DataFrame:
    """The `train`, `first` and `arcs` of the hops that have a likely way.

    `hops` has the ends' uopids, the `straight_m` through any unlinked stops, and whether it is `spanning` any.
    """
    seconds, metres, least = pl.col("seconds"), pl.col("metres"), pl.col("least_s")
    factor = pl.when("spanning").then(SPANNING).otherwise(WINDING)
    hops = hops.with_columns(direct_m=(factor * pl.col("straight_m") + WINDING_M).fill_null(np.inf))
    # Rounded up, so that a stop which moves a little does not start the search again.
    reach = 2 ** pl.max_horizontal("direct_m", seconds * _FASTEST_M_S).max().log(2).ceil()
    pairs = hops.select(*_ENDS, longest_m=reach.over("start")).unique().sort(_ENDS)
    # Those in the dataset's main country stay as they are when a stop abroad gets a link.
    country = pl.col(_ENDS).str.head(2)
    pairs = pairs.with_columns(home=pl.all_horizontal(country == pl.col("start").str.head(2).mode().min()))
    ways = pl.concat(memo(_candidates, sections, some) for some in pairs.partition_by("home"))
    ways = ways.with_row_index("way").with_columns(shortest=metres.min().over(_ENDS))
    options = hops.join(ways.drop("arcs"), on=_ENDS).filter(
        metres <= _LONGEST,
        (metres <= pl.col("direct_m")) | (~pl.col("spanning") & (MARGIN * least <= seconds)),
        least <= TOO_QUICK * (seconds + _ROUNDING_S),
        pl.col("gap_m") < metres.clip(1),
    )
    first_train = hops["train"].min()  # it changes with the other datasets
    options = options.select(pl.col("train") - first_train, "first", "metres", "way", *_GAUGES, doubt=_doubt())
    chosen = memo(_best, options.sort("train", "first", "doubt", "metres", "way"))
    return chosen.select(pl.col("train") + first_train, "first", ways["arcs"].gather(chosen["way"]))
