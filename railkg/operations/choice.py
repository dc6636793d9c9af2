"""Chooses the way that a hop most likely takes, by its running time and the lines' speeds."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import polars as pl

from railkg.operations.lines import Lines
from railkg.operations.routing import BARRED, both_ways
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
_WAYS = pl.Schema(
    dict.fromkeys(_ENDS, pl.String())
    | {"arcs": pl.List(pl.Int32)}
    | dict.fromkeys(("gauges", "starts_in", "ends_in"), pl.Int64())
    | dict.fromkeys(("metres", "least_s", "gap_m"), pl.Float64())
)


class _Candidates:
    def __init__(self, lines: Lines) -> None:
        self._lines, self._gaps = lines, lines.metres * lines.gaps
        self._seconds = seconds = lines.metres * 3.6 / both_ways(lines.sections["kmh"])
        self._by_length = [np.where(lines.gaps, BARRED, lines.metres)] if lines.gaps.any() else []
        self._by_time = [seconds]
        for gauge in lines.gauge_bits if len(lines.gauge_bits) > 1 else ():
            self._by_length.append(np.where(lines.gauges & gauge, lines.metres, BARRED))
            self._by_time.append(np.where(lines.gauges & gauge, seconds, BARRED))

    def _parallel(self, way: list[int], limit: float) -> list[int] | None:
        """Another line beside the quickest one, which may be both longer and slower."""
        graph, costs = self._lines.graph, self._lines.metres.copy()
        costs[way] *= 2
        return graph.ways(costs, graph.tails[way[0]], [graph.heads[way[-1]]], 2 * limit)[0]

    def rows(self, start: str, ends: list[str], longest_m: float) -> Iterator[tuple[object, ...]]:
        """From one point: the shortest and the quickest way to each end, on all lines and in each gauge."""
        lines, source = self._lines, self._lines.nodes[start]
        shortest = lines.graph.ways(lines.metres, source, [lines.nodes[end] for end in ends], longest_m)
        found = {end: way for end, way in zip(ends, shortest, strict=True) if way}
        if not found:
            return
        goals = [lines.nodes[end] for end in found]
        far, slow = (max(costs[way].sum() for way in found.values()) for costs in (lines.metres, self._seconds))
        far = LONGER * far + LONGER_M
        others = [lines.graph.ways(costs, source, goals, 3 * slow) for costs in self._by_time]
        others += [lines.graph.ways(costs, source, goals, far) for costs in self._by_length]
        for (end, first), quickest, *rest in zip(found.items(), *others, strict=True):
            ways = (first, quickest, *rest, self._parallel(quickest or first, far))
            for way in map(list, dict.fromkeys(tuple(way) for way in ways if way)):
                sums = (costs[way].sum() for costs in (lines.metres, self._seconds, self._gaps))
                common = lines.common_gauges(way)
                yield start, end, way, common, *(common or lines.gauges.item(way[at]) for at in (0, -1)), *sums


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
    chosen = []
    for _, own in groupby(options.select(columns).iter_rows(), itemgetter(0)):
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
    candidates, starts = _Candidates(lines), hops.group_by("start").agg(pl.col("end").unique().sort(), reach)
    ways = pl.DataFrame(
        [row for one in starts.sort("start").rows() for row in candidates.rows(*one)], _WAYS, orient="row"
    )
    ways = ways.with_row_index("way").with_columns(shortest=metres.min().over(_ENDS))
    options = hops.join(ways.drop("arcs"), on=_ENDS).filter(
        metres <= LONGER * pl.col("shortest") + LONGER_M,
        (metres <= pl.col("direct_m")) | (~pl.col("spanning") & (MARGIN * least <= seconds)),
        least <= TOO_QUICK * (seconds + _ROUNDING_S),
        pl.col("gap_m") < metres.clip(1),
    )
    chosen = _best(options.with_columns(doubt=_doubt()))
    return chosen.select("train", "first", ways["arcs"].gather(chosen["way"]))
