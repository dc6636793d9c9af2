"""The timetable as arrays.

A *stop* is a place where trains call. A *node* is where one arrives or boards: the stop itself, or one of its
platforms, routes or trains where a transfer rule singles that out. A *run* is a train, or one of its departures if it
runs by frequency. A *route* is runs with the same nodes that never overtake each other, from one day to the next too.
A *position* is one stop of one route.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import polars as pl

from railkg.graph.tables import Arrays, ranges

# The shortest day, on which the clocks go forward.
_SHORTEST_DAY = 23 * 3600


@dataclass(frozen=True)
class Network(Arrays):
    arrival: np.ndarray
    departure: np.ndarray
    """The times of all calls, with the trains in the order of their routes, which is how a search reads them."""
    route_positions: np.ndarray
    route_runs: np.ndarray
    """Where each route's positions and runs start, and the end of the last."""
    position_stop: np.ndarray
    position_alight: np.ndarray
    position_board: np.ndarray
    """The node, or -1 where that is not allowed."""
    run_train: np.ndarray
    run_shift: np.ndarray
    """Seconds to add to the train's times."""
    train_calls: np.ndarray
    train_times: np.ndarray
    """Where each train starts in the table of calls, and in the times here."""
    train_service: np.ndarray
    train_zone: np.ndarray


def integers(values: object) -> np.ndarray:
    return np.array(values, dtype=np.int32, order="C")


def starts(sorted_keys: np.ndarray, count: int) -> np.ndarray:
    """For rows sorted by a key below `count`: where the rows of each key start, and the end of the last."""
    return integers(np.searchsorted(sorted_keys, np.arange(count + 1)))


def build(trains: pl.DataFrame, calls: pl.DataFrame, frequencies: pl.DataFrame) -> Network:
    """`trains` has `service` and `zone_number`. `calls` has `train`, `stop`, the times and the two nodes."""
    train_calls = starts(calls["train"].to_numpy(), trains.height)
    arrival, departure = integers(calls["arrival"]), integers(calls["departure"])
    patterns = calls.group_by("train", maintain_order=True).agg(
        "stop", "alight_node", "board_node", leaves=pl.col("departure").first()
    )
    patterns = patterns.with_columns(trains["zone_number"]).select(
        "train", "leaves", pattern=pl.col("train").min().over("stop", "alight_node", "board_node", "zone_number")
    )
    repeats = frequencies.select(
        "train", at=pl.int_ranges("start", pl.max_horizontal("end", pl.col("start") + 1), "headway")
    )
    runs = patterns.join(repeats.explode("at").unique(), on="train", how="left")
    runs = runs.with_columns(pl.col("at").fill_null(pl.col("leaves"))).sort("pattern", "at", "train")
    runs = runs.select("pattern", "train", shift=pl.col("at") - pl.col("leaves"))

    run_route = _routes(runs, np.column_stack([arrival, departure]).ravel(), 2 * train_calls)
    order = np.argsort(run_route, kind="stable")
    run_train, route_runs = integers(runs["train"])[order], starts(run_route[order], run_route.max(initial=-1) + 1)

    first_train = run_train[route_runs[:-1]]
    lengths = np.diff(train_calls)[first_train]
    route_positions = integers(np.concatenate([[0], np.cumsum(lengths)]))
    call = ranges(train_calls[first_train], lengths)
    in_order = run_train[np.sort(np.unique(run_train, return_index=True)[1])]
    sizes, train_times = np.diff(train_calls)[in_order], np.empty(trains.height, np.int32)
    train_times[in_order] = np.cumsum(sizes) - sizes
    timed = ranges(train_calls[in_order], sizes)
    return Network(
        arrival[timed],
        departure[timed],
        route_positions,
        route_runs,
        integers(calls["stop"])[call],
        integers(calls["alight_node"])[call],
        integers(calls["board_node"])[call],
        run_train,
        integers(runs["shift"])[order],
        train_calls,
        train_times,
        integers(trains["service"]),
        integers(trains["zone_number"]),
    )


def _routes(runs: pl.DataFrame, times: np.ndarray, train_times: np.ndarray) -> np.ndarray:
    """The number of each run's route. A pattern is one route, unless some of its runs overtake."""
    pattern, train, shift = (column.to_numpy() for column in runs.get_columns())
    lengths = np.diff(train_times)[train]
    ends = np.cumsum(lengths)
    timed = times[ranges(train_times[train], lengths)] + np.repeat(integers(shift), lengths)
    first = np.searchsorted(pattern, pattern)
    previous = np.maximum(np.arange(len(first)) - 1, first)
    before, earliest = (timed[ranges((ends - lengths)[run], lengths)] for run in (previous, first))
    unfit = (timed < before) | (timed > earliest + _SHORTEST_DAY)
    mixed = np.isin(pattern, pattern[np.searchsorted(ends, np.flatnonzero(unfit), side="right")])
    within = np.zeros(len(pattern), np.int64)
    routes: dict[int, list[list[np.ndarray]]] = defaultdict(list)
    for run in np.flatnonzero(mixed):
        within[run] = _join_route(routes[pattern[run]], timed[ends[run] - lengths[run] : ends[run]])
    return np.unique(pattern.astype(np.int64) << 32 | within, return_inverse=True)[1]


def _join_route(ends: list[list[np.ndarray]], times: np.ndarray) -> int:
    """Put a run last in the first route that it fits. `ends` has each route's earliest and latest times for one."""
    for route, bounds in enumerate(ends):
        if (times >= bounds[0]).all() and (times <= bounds[1]).all():
            bounds[0] = times
            return route
    ends.append([times, times + _SHORTEST_DAY])
    return len(ends) - 1
