"""The trips of a few days, laid out for the search, forwards or mirrored."""

import copy
from collections.abc import Sequence
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numba import njit

from railkg.graph.tables import Lookup
from railkg.timetable.planner.calendar import DAY, Calendar, day_start
from railkg.timetable.planner.layout import NEVER, Lines, Trips
from railkg.timetable.planner.network import Network, integers, starts
from railkg.timetable.planner.transfers import Transfers

DAYS = 9
"""A search starts within the first of these days, or ends within the last, and so sees 8 whole days or more."""


def lines(network: Network, transfers: Transfers, *, mirrored: bool) -> Lines:
    """Mirrored, time runs backwards: calls, positions and routes are in reverse, and alighting is boarding."""
    arrival, departure, bounds = network.arrival, network.departure, network.route_positions
    stop, alight, board = network.position_stop, network.position_alight, network.position_board
    if mirrored:
        arrival, departure, bounds = -departure[::-1], -arrival[::-1], bounds[-1] - bounds[::-1]
        stop, alight, board = stop[::-1], board[::-1], alight[::-1]
    node_stop, hops = transfers.node_stop, transfers.hops[:, [1, 0, 2]] if mirrored else transfers.hops
    hops, stops = hops[np.argsort(hops[:, 1], kind="stable")], node_stop.max(initial=-1) + 1
    boardings, nodes = np.argsort(board, kind="stable"), np.argsort(node_stop, kind="stable")
    arrays = (
        *(arrival, departure, bounds, np.repeat(np.arange(len(bounds) - 1), np.diff(bounds)), stop, alight, board),
        *(starts(board[boardings], len(node_stop)), boardings),
        *(node_stop, starts(node_stop[nodes], stops), nodes),
        *(starts(np.sort(stop), stops), np.argsort(stop, kind="stable")),
        *(starts(hops[:, 1], stops), hops[:, 0], hops[:, 2]),
    )
    return Lines(*map(integers, arrays))


@njit(cache=True, nogil=True)
def expand(
    route_runs: np.ndarray, running: np.ndarray, day_starts: np.ndarray, runs: np.ndarray, length: int
) -> np.ndarray:
    """The trips that are under way between 0 and `length`, as rows of route, run, day and base, in order.

    `runs` has rows of service, zone, shift, first departure and last arrival.
    """
    trips, count = np.empty((0, 4), np.int32), 0
    for filling in (False, True):
        trips, count = np.empty((count, 4), np.int32), 0
        for route in range(len(route_runs) - 1):
            for day in range(running.shape[1]):
                for run in range(route_runs[route], route_runs[route + 1]):
                    base = day_starts[runs[run, 1], day] + runs[run, 2]
                    if running[runs[run, 0], day] and base + runs[run, 4] >= 0 and base + runs[run, 3] < length:
                        if filling:
                            trips[count, 0], trips[count, 1], trips[count, 2], trips[count, 3] = route, run, day, base
                        count += 1
    return trips


class Window:
    """Every trip that is under way in the `DAYS` from a day's midnight in UTC. Times count from then."""

    def __init__(
        self, network: Network, transfers: Transfers, calendar: Calendar, zones: Sequence[ZoneInfo], day: int
    ) -> None:
        self._network, self._transfers = network, transfers
        self.origin = day * DAY
        train = network.run_train
        first, count = network.train_times[train], np.diff(network.train_calls)[train]
        leaves, arrives = network.departure[first], network.arrival[first + count - 1]
        first_day = day - 2 - int((arrives + network.run_shift).max(initial=0)) // DAY
        days = range(first_day, day + DAYS + 2)
        day_starts = integers([[day_start(zone, one) - self.origin for one in days] for zone in zones]).reshape(
            -1, len(days)
        )
        runs = np.column_stack(
            [network.train_service[train], network.train_zone[train], network.run_shift, leaves, arrives]
        )
        running = calendar.running(first_day, len(days))
        self.route, run, number, self.base = integers(
            expand(network.route_runs, running, day_starts, integers(runs), DAYS * DAY).T
        )
        self.train, self.day = train[run], number + first_day
        self.offset = network.train_times[self.train] - network.route_positions[self.route]
        self._trips: dict[bool, Trips] = {}

    @cached_property
    def table(self) -> pl.DataFrame:
        """A row for each trip: its `train`, its service `day`, and the Unix time that its calls count from, `base`."""
        return pl.DataFrame({"train": self.train, "day": self.day, "base": self.base.astype(np.int64) + self.origin})

    def without(self, trips: pl.DataFrame) -> "Window":
        """`trips` are rows of `table`."""
        kept = self.table.with_row_index().join(trips, on=["train", "base"], how="anti")["index"].sort().to_numpy()
        other = copy.copy(self)
        for name in ("route", "train", "day", "base", "offset"):
            setattr(other, name, getattr(self, name)[kept])
        for cached in ("table", "trips_of", "_onward"):
            vars(other).pop(cached, None)
        other._trips = {}
        return other

    @cached_property
    def trips_of(self) -> Lookup:
        """The rows of `table` for some trains."""
        return Lookup(self.table, "train")

    def trips(self, lines: Lines, *, mirrored: bool) -> Trips:
        if mirrored not in self._trips:
            route, base, offset, onward = self.route, self.base, self.offset, self._onward
            routes, calls, positions = len(lines.route_positions) - 1, len(lines.arrival), len(lines.position_stop)
            if mirrored:
                route, base, offset = routes - 1 - route[::-1], -base[::-1], calls - positions - offset[::-1]
                onward = len(base) - 1 - onward[:, ::-1]
            onward = onward[np.argsort(onward[:, 0], kind="stable")]
            route_trips = starts(route, routes)
            ends = route_trips[1:][lines.position_route]
            served = np.flatnonzero(ends > route_trips[lines.position_route])
            last_departure = np.full(positions, -NEVER)
            last_departure[served] = base[ends[served] - 1] + lines.departure[offset[ends[served] - 1] + served]
            onward_starts = starts(onward[:, 0], len(base) if len(onward) else 0)
            arrays = (route_trips, base, offset, route, ends, last_departure, onward_starts, onward[:, 1])
            self._trips[mirrored] = Trips(*map(integers, arrays))
        return self._trips[mirrored]

    @cached_property
    def _onward(self) -> np.ndarray:
        """Pairs of trips that one vehicle runs in turn, with passengers aboard: by a block, or by a rule."""
        network, through = self._network, self._transfers.through
        block = self._transfers.train_block[self.train]
        trip = np.flatnonzero((block >= 0) | np.isin(self.train, through[:, :2]))
        if not len(trip):
            return np.empty((0, 2), np.int32)
        first, last = network.route_positions[self.route[trip]], network.route_positions[self.route[trip] + 1] - 1
        trips = pl.DataFrame(
            {
                "trip": trip,
                "train": self.train[trip],
                "day": self.day[trip],
                "block": block[trip],
                "leaves": self.base[trip] + network.departure[self.offset[trip] + first],
                "arrives": self.base[trip] + network.arrival[self.offset[trip] + last],
                "source": network.position_stop[first],
                "destination": network.position_stop[last],
            }
        )
        rules = pl.DataFrame(through, ["train", "next_train", "seated"], orient="row")
        blocks = trips.filter(pl.col("block") >= 0).sort("block", "day", "leaves")
        blocks = blocks.with_columns(pl.all().shift(-1).name.prefix("next_")).filter(
            block=pl.col("next_block"), day=pl.col("next_day"), destination=pl.col("next_source")
        )
        blocks = blocks.filter(pl.col("arrives") <= pl.col("next_leaves")).join(
            rules, on=["train", "next_train"], how="anti"
        )
        ruled = trips.join(rules.filter(seated=1), on="train").join(
            trips.select(pl.all().name.prefix("next_")), on="next_train"
        )
        ruled = ruled.filter((pl.col("next_leaves") - pl.col("arrives")).is_between(0, DAY - 1))
        ruled = ruled.sort("next_leaves").unique(["trip", "next_train"], keep="first")
        return integers(pl.concat([pairs.select("trip", "next_trip") for pairs in (blocks, ruled)]).to_numpy())
