"""Chooses the way that a hop most likely takes, by its running time and the lines' speeds."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from railkg.operations.lines import Lines
from railkg.operations.routing import BARRED, both_ways
from railkg.operations.sections import ANY_GAUGE

HIGH_SPEED_KMH = 200
LONGER, LONGER_M = 1.6, 2000
"""A candidate is at most this much longer than the shortest way."""
WINDING, WINDING_M = 3.0, 10_000
"""And at most this much longer than the straight line; for a hop over unlinked stops, the line through them."""
SPANNING = 1.4
MARGIN, STOP_S = 1.2, 90
"""A timetable allows the time at line speed times this, and these seconds to start and to stop."""
TOO_QUICK = 2.0
"""A train cannot have taken a way that needs this many times its running time, even with the speeds in doubt."""
_ROUNDING_S = 60

_ENDS = ("origin", "destination")
_WAYS = pl.Schema(
    {"origin": pl.String, "destination": pl.String, "arcs": pl.List(pl.Int32)}
    | {"metres": pl.Float64, "least_s": pl.Float64, "one_gauge": pl.Boolean, "gap_m": pl.Float64}
)


def _profiles(lines: Lines, seconds: np.ndarray) -> Iterator[tuple[np.ndarray, bool]]:
    """Costs whose cheapest ways are the candidates, and whether they are times: on all lines, and in each gauge."""
    bits = [1 << bit for bit in range(31) if (lines.gauges[lines.gauges != ANY_GAUGE] >> bit & 1).any()]
    fast = both_ways(lines.sections["kmh"]) > HIGH_SPEED_KMH
    yield seconds, True
    for gauge in bits if len(bits) > 1 else ():
        yield np.where(lines.gauges & gauge, lines.metres, BARRED), False
        yield np.where(lines.gauges & gauge, seconds, BARRED), True
    for avoided in (fast, lines.gaps):
        if avoided.any():
            yield np.where(avoided, BARRED, lines.metres), False


def _candidates(lines: Lines, pairs: pl.DataFrame) -> pl.DataFrame:
    seconds = lines.metres * 3.6 / both_ways(lines.sections["kmh"])
    profiles, gaps, rows = list(_profiles(lines, seconds)), lines.metres * lines.gaps, []
    for origin, names, longest in pairs.group_by("origin").agg("destination", pl.col("longest_m").max()).iter_rows():
        source, goals = lines.nodes[origin], [lines.nodes[name] for name in names]
        shortest = lines.graph.ways(lines.metres, source, goals, longest)
        found = {name: [way] for name, way in zip(names, shortest, strict=True) if way}
        if not found:
            continue
        goals = [lines.nodes[name] for name in found]
        far, slow = (max(costs[ways[0]].sum() for ways in found.values()) for costs in (lines.metres, seconds))
        for costs, timed in profiles:
            others = lines.graph.ways(costs, source, goals, 3 * slow if timed else LONGER * far + LONGER_M)
            for ways, way in zip(found.values(), others, strict=True):
                ways += [way] if way and way not in ways else []
        rows += [
            (
                origin,
                name,
                way,
                lines.length_m(way),
                seconds[way].sum(),
                bool(lines.common_gauges(way)),
                gaps[way].sum(),
            )
            for name, ways in found.items()
            for way in ways
        ]
    ways = pl.DataFrame(rows, _WAYS, orient="row").with_columns(shortest=pl.col("metres").min().over(*_ENDS))
    return ways.filter(pl.col("metres") <= LONGER * pl.col("shortest") + LONGER_M)


def choose(sections: pl.DataFrame, hops: pl.DataFrame) -> pl.DataFrame:
    """The hops that have a likely way, with its `arcs`. `hops` has the columns `placement.ASKED`."""
    asked = hops.columns
    factor = pl.when("spanning").then(SPANNING).otherwise(WINDING)
    hops = hops.with_columns(longest_m=(factor * pl.col("straight_m") + WINDING_M).fill_null(np.inf))
    ways = _candidates(Lines(sections), hops.group_by(_ENDS).agg(pl.col("longest_m").max()))
    taken, least, metres = pl.col("seconds") + _ROUNDING_S / 2, pl.col("least_s"), pl.col("metres")
    rows = hops.join(ways, on=_ENDS).filter(
        pl.col("gap_m") < metres.clip(1),
        metres <= pl.col("longest_m"),
        least <= TOO_QUICK * (pl.col("seconds") + _ROUNDING_S),
    )
    # Being slower than a line allows is common, and being quicker is not. Nor does a train go far out of its way.
    slack = (taken / (MARGIN * least + STOP_S)).log()
    doubt = (
        slack.abs()
        + 3 * (least / taken).log().clip(0)
        + 1.5 * ((metres + 1000) / (pl.col("shortest") + 1000)).log()
        + 0.5 * ~pl.col("one_gauge")
        + 0.3 * (pl.col("gap_m") > 0)
    )
    return rows.sort(*asked, doubt, "metres").unique(asked, keep="first", maintain_order=True).select(*asked, "arcs")
