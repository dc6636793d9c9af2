"""Each train's way round a closure: from its last open stop before it to its first one after."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby

import numpy as np
import polars as pl

from railkg.operations.railway import Railway
from railkg.operations.routing import BARRED
from railkg.operations.sections import ANY_GAUGE
from railkg.ui.wording import metres


@dataclass
class Stretch:
    """Hops that follow one another, with only closed stops between them."""

    origin: int
    destination: int
    arcs: list[int]
    placed: bool
    skipped: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Diversion:
    ways: list[list[int]]
    """Where it leaves the usual route to pass the closure."""
    told: tuple[float | None, float | None, str]
    """The extra metres, those of the whole diversion, and a remark."""


def _stretches(railway: Railway, trains: list[int], shut: np.ndarray, stops: list[int]) -> dict[int, list[Stretch]]:
    ways = railway.steps.filter(shut[railway.steps["section"].to_numpy()])["way"].implode()
    touched = pl.col("way").is_in(ways) | pl.any_horizontal(pl.col("origin", "destination").is_in(stops))
    hops = railway.hops.filter(pl.col("train").is_in(trains), touched)
    found: dict[int, list[Stretch]] = defaultdict(list)
    for train, origin, destination, way in hops["train", "origin", "destination", "way"].iter_rows():
        arcs, own = [] if way is None else railway.arcs(way), found[train]
        if own and origin in stops and own[-1].destination == origin:
            before = own.pop()
            skipped = [*before.skipped, origin]
            own.append(Stretch(before.origin, destination, before.arcs + arcs, before.placed and bool(arcs), skipped))
        else:
            own.append(Stretch(origin, destination, arcs, bool(arcs)))
    return found


def _bypasses(way: list[int], usual: list[int], shut: np.ndarray) -> list[list[int]]:
    """The runs of a way that stand in for closed sections. The shortest way may also cut a corner elsewhere."""
    places, found, left = {arc: place for place, arc in enumerate(usual)}, [], 0
    runs = [list(run) for _, run in groupby(way, places.__contains__)]
    for run, following in zip(runs, [*runs[1:], None], strict=False):
        if run[0] in places:
            left = places[run[-1]]
        elif any(shut[arc // 2] for arc in usual[left : places[following[0]] if following else None]):
            found.append(run)
    return found


def of(railway: Railway, trains: list[int], shut: np.ndarray, stops: list[int]) -> dict[int, Diversion]:
    """By variant. A detour keeps to the gauges of the way that it replaces."""
    lines, timetable = railway.lines, railway.timetable
    open_lines = np.where(railway.usable & ~np.repeat(shut, 2), lines.metres, BARRED)

    @cache
    def costs(gauges: int) -> np.ndarray:
        return np.where(lines.gauges & gauges, open_lines, BARRED)

    @cache
    def search(first: int, last: int, gauges: int) -> list[int] | None:
        return lines.graph.way(costs(gauges), first, last)

    def way_round(own: list[int], any_gauge: bool = False) -> list[int] | None:
        gauges = lines.common_gauges(own) or int(np.bitwise_or.reduce(lines.gauges[own]))
        return search(lines.graph.tails[own[0]], lines.graph.heads[own[-1]], ANY_GAUGE if any_gauge else gauges)

    def diversion(stretches: list[Stretch]) -> Diversion:
        ways, usual, length, remarks = [], 0.0, 0.0, []
        for one in stretches:
            origin, destination = (timetable.stop(stop).name for stop in (one.origin, one.destination))
            if one.origin in stops or one.destination in stops:
                return _none(f"Starts at {origin}" if one.origin in stops else f"Ends at {destination}")
            if not one.placed:
                return _none(f"Its route from {origin} to {destination} is not known")
            if (way := way_round(one.arcs)) is None:
                other = way_round(one.arcs, any_gauge=True)
                but = f" in its gauge; over other gauges, {metres(lines.length_m(other))}" if other else ""
                return _none(f"No way round from {origin} to {destination}{but}")
            ways += _bypasses(way, one.arcs, shut)
            usual, length = usual + lines.length_m(one.arcs), length + lines.length_m(way)
            missed = ", ".join(timetable.stop(stop).name for stop in one.skipped)
            remarks.append(f"From {origin} to {destination}" + f", without calling at {missed}" * bool(missed))
        return Diversion(ways, (max(0.0, round(length - usual, 3)), length, "; ".join(remarks)))

    found = _stretches(railway, trains, shut, stops)
    return {train: diversion(found[train]) if train in found else _none("Its route is not known") for train in trains}


def _none(why: str) -> Diversion:
    return Diversion([], (None, None, why))
