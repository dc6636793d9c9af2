"""Lays every train's hops on ERA's sections, through the links between the timetables' stops and ERA's points."""

import numpy as np
import polars as pl

from railkg.graph import geo
from railkg.graph.memo import Memo
from railkg.operations.sections import gaps_of, parts, sections_of
from railkg.stations.register import Register
from railkg.timetable.build import Schedule
from railkg.timetable.placed import Placement

UNLINKED, APART, UNLIKELY = "unlinked", "apart", "unlikely"
REASONS = {
    UNLINKED: "A stop is not linked to an ERA point",
    APART: "No sections join the two points",
    UNLIKELY: "Every way is too long for the distance or the time",
}
ASKED = ("train", "first", "start", "end", "seconds", "straight_m", "spanning")
"""With the ends' uopids, the straight distance through any unlinked stops, and whether there are any."""
_HOP = ("train", "first", "last", "origin", "destination", "departure", "arrival")


def _choose(sections: pl.DataFrame, hops: pl.DataFrame) -> pl.DataFrame:
    from railkg.operations import choice  # it needs numba, which a load with nothing new to place need not wait for

    return choice.choose(sections, hops)


def _calls(schedule: Schedule, uopids: pl.Series) -> pl.DataFrame:
    """Of the rail variants, in the datasets that have a linked stop. `along` is the straight distance so far."""
    trains = schedule.trains.filter(pl.col("mode").fill_null("rail") == "rail", train=pl.col("variant"))
    # A station with an ERA point has that point's uopid for its key.
    stops = schedule.stops.with_columns(uopid=pl.when(pl.col("key").is_in(uopids.implode())).then("key"))
    stops = stops.select("stop", "uopid", pl.when(~pl.col("misplaced")).then(pl.col("lon", "lat")))
    calls = schedule.calls.select("train", "stop", "arrival", "departure").join(stops, on="stop", maintain_order="left")
    calls = calls.join(trains["train", "dataset"], on="train", maintain_order="left")
    calls = calls.filter(pl.col("uopid").is_not_null().any().over("dataset"))
    lon, lat = (pl.col(axis).forward_fill().over("train") for axis in ("lon", "lat"))
    filled = calls.select(lon, lat)
    step = geo.distance_m(*filled.get_columns(), *filled.shift(1).get_columns())
    calls = calls.with_columns(place=pl.int_range(pl.len(), dtype=pl.Int32).over("train"), step=np.nan_to_num(step))
    along = pl.when(pl.col("place") > 0).then("step").otherwise(0).cum_sum().over("train")
    return calls.with_columns(along=pl.when(pl.col("lon").is_not_null()).then(along))


def _hops(calls: pl.DataFrame) -> pl.DataFrame:
    def onward(column: str) -> pl.Expr:
        return pl.col(column).shift(-1)

    return calls.select(
        "dataset",
        "train",
        "departure",
        first="place",
        last=onward("place"),
        origin="stop",
        destination=onward("stop"),
        arrival=onward("arrival"),
        start="uopid",
        end=onward("uopid"),
        seconds=onward("arrival") - pl.col("departure"),
        straight_m=(onward("along") - pl.col("along")).round(),
        spanning=onward("place") > pl.col("place") + 1,
        onward=onward("train") == pl.col("train"),
    ).filter("onward")


def _with_arcs(hops: pl.DataFrame, sections: pl.DataFrame, part: dict[str, str], memo: Memo) -> pl.DataFrame:
    """For one dataset. Only the parts of the network that it touches are searched, or can make it search again."""
    touched = {part[uopid] for uopid in hops["start"].unique()}
    rows = np.flatnonzero([part[uopid] in touched for uopid in sections["start"]])
    asked = hops.with_columns(pl.col("train") - pl.col("train").min()).select(ASKED)
    chosen = memo(_choose, sections[rows].select("start", "end", "metres", "kmh", "gauges", "gap"), asked)
    arc = pl.element()
    whole = (arc // 2).replace_strict(pl.Series(range(len(rows))), pl.Series(rows), return_dtype=pl.Int32) * 2 + arc % 2
    chosen = chosen.with_columns(pl.col("train") + hops["train"][0], pl.col("arcs").list.eval(whole))
    return hops.join(chosen, on=["train", "first"]).select(*_HOP, "arcs")


def lay(schedule: Schedule, register: Register, memo: Memo) -> Placement:
    sections = sections_of(register)
    sections = pl.concat([sections, gaps_of(register, sections)])
    calls = _calls(schedule, register.points["uopid"])
    part = parts(sections) if calls.height else {}
    start, end = (pl.col(side).replace_strict(part, default=None, return_dtype=pl.String) for side in ("start", "end"))
    joined = (start == end).fill_null(False)
    linked = _hops(calls.drop_nulls("uopid")).filter(joined, pl.col("start") != pl.col("end"))
    none = linked.clear().select(*_HOP, arcs=pl.lit(None, pl.List(pl.Int32)))
    placed = pl.concat([none, *(_with_arcs(own, sections, part, memo) for own in linked.partition_by("dataset"))])

    covered = placed.select("train", first=pl.int_ranges("first", "last", dtype=pl.Int32)).explode("first")
    rest = (
        _hops(calls).filter(pl.col("origin") != pl.col("destination")).join(covered, on=["train", "first"], how="anti")
    )
    unlinked = pl.col("start").is_null() | pl.col("end").is_null()
    reason = pl.when(unlinked).then(pl.lit(UNLINKED)).when(joined).then(pl.lit(UNLIKELY)).otherwise(pl.lit(APART))

    placed = placed.sort("train", "first")
    ways = placed.select("arcs").unique(maintain_order=True).with_row_index("way").cast({"way": pl.Int32})
    hops = pl.concat([placed.join(ways, on="arcs").drop("arcs"), rest.select(*_HOP, reason=reason)], how="diagonal")
    steps = ways.explode("arcs").select("way", section=pl.col("arcs") // 2, backwards=pl.col("arcs") % 2 == 1)
    metres = pl.col("metres")
    share = ((metres.cum_sum() - metres) / metres.sum()).over("way").fill_nan(0)
    steps = steps.with_columns(sections["metres"].gather(steps["section"])).with_columns(share=share).drop("metres")
    return Placement(hops.sort("train", "first"), steps, sections)
