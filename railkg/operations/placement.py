"""Lays every train's hops on ERA's sections, through the links between the timetables' stops and ERA's points."""

import numpy as np
import polars as pl

from railkg.graph import geo
from railkg.graph.memo import Memo
from railkg.operations import choice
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
_HOP = ("train", "first", "last", "origin", "destination", "departure", "arrival")


def _calls(schedule: Schedule, stops: pl.DataFrame, uopids: pl.Series) -> pl.DataFrame:
    """Of the rail variants, in the datasets that have a linked stop. `along` is the straight distance so far."""
    trains = schedule.trains.filter(pl.col("mode").fill_null("rail") == "rail", train=pl.col("variant"))
    # A station with an ERA point has that point's uopid for its key.
    stops = stops.with_columns(uopid=pl.when(pl.col("key").is_in(uopids.implode())).then("key"))
    stops = stops.select("stop", "uopid", pl.when(~pl.col("misplaced")).then(pl.col("lon", "lat")))
    calls = schedule.calls.select("train", "stop", "arrival", "departure")
    linked = calls["train"].filter(stops["uopid"].is_not_null().gather(calls["stop"])).unique()
    wanted = trains.filter(pl.col("train").is_in(linked.implode()).any().over("dataset"))
    calls = calls.join(wanted["train", "dataset"], on="train", maintain_order="left")
    calls = calls.join(stops, on="stop", maintain_order="left")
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


def _with_arcs(hops: pl.DataFrame, sections: pl.DataFrame, memo: Memo) -> pl.DataFrame:
    """For one dataset. Only the parts of the network that it touches are searched, or can make it search again."""
    rows = np.flatnonzero(sections["part"].is_in(hops["part"].implode()))
    chosen = choice.choose(sections[rows].select("start", "end", "metres", "kmh", "gauges", "gap"), hops, memo)
    arc = pl.element()
    whole = (arc // 2).replace_strict(pl.Series(range(len(rows))), pl.Series(rows), return_dtype=pl.Int32) * 2 + arc % 2
    chosen = chosen.with_columns(pl.col("arcs").list.eval(whole))
    return hops.join(chosen, on=["train", "first"]).select(*_HOP, "arcs")


def _with_gaps(register: Register) -> pl.DataFrame:
    sections = sections_of(register)
    return pl.concat([sections, gaps_of(register, sections)])


def lay(schedule: Schedule, stops: pl.DataFrame, register: Register, memo: Memo) -> Placement:
    sections = memo(_with_gaps, register)
    calls = _calls(schedule, stops, register.points["uopid"])
    part = memo(parts, sections["start", "end"] if calls.height else sections["start", "end"].clear()).get_columns()
    start, end = (pl.col(side).replace_strict(*part, default=None, return_dtype=pl.String) for side in ("start", "end"))
    joined = (start == end).fill_null(False)
    linked = _hops(calls.drop_nulls("uopid")).filter(joined, pl.col("start") != pl.col("end")).with_columns(part=start)
    in_parts = sections.with_columns(part=start)
    none = linked.clear().select(*_HOP, arcs=pl.lit(None, pl.List(pl.Int32)))
    placed = pl.concat([none, *(_with_arcs(own, in_parts, memo) for own in linked.partition_by("dataset"))])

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
