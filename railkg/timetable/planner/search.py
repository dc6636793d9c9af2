"""The planner: earliest arrivals, latest departures, and how far one gets. Times are Unix times."""

import copy
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from railkg.timetable.planner import raptor, transfers, window
from railkg.timetable.planner.calendar import DAY, Calendar
from railkg.timetable.planner.layout import NEVER, ROUND, Changes, Lines, Trips
from railkg.timetable.planner.network import Network, integers, starts
from railkg.timetable.planner.transfers import Transfers
from railkg.timetable.planner.window import Window

CHANGE_S = 120
MAX_TRAINS = 64

_scratch = threading.local()


@dataclass(frozen=True)
class Rules:
    change_s: int | None = None
    """If not given, a feed's own minimum holds, or else `CHANGE_S`."""
    max_changes: int | None = None
    walking: bool = True
    via: int | None = None

    @property
    def rounds(self) -> int:
        return MAX_TRAINS if self.max_changes is None else min(self.max_changes + 1, MAX_TRAINS)


class Ride(NamedTuple):
    train: int
    day: int
    base: int
    """The time that the train's calls count from."""
    first_call: int
    last_call: int
    seated: bool
    """The passenger was already aboard, as the train before became this one."""


@dataclass(frozen=True)
class Option:
    departure: int
    arrival: int
    rides: list[Ride] = field(default_factory=list)

    @property
    def changes(self) -> int:
        return max(0, sum(not ride.seated for ride in self.rides) - 1)


class Planner:
    def __init__(self, network: Network, changes: Transfers, calendar: Calendar, zones: Sequence[ZoneInfo]) -> None:
        self._network, self._transfers = network, changes
        self._stops = int(changes.node_stop.max(initial=-1)) + 1
        self._lines = lru_cache(2)(lambda mirrored: window.lines(network, changes, mirrored=mirrored))
        self._changes = lru_cache(16)(self._make_changes)
        self._windows = lru_cache(16)(lambda day: Window(network, changes, calendar, zones, day))

    def without(self, trips: pl.DataFrame) -> "Planner":
        other = copy.copy(self)
        other._windows = lru_cache(4)(lambda day: self._windows(day).without(trips))
        return other

    def window(self, time: int, *, backwards: bool = False) -> Window:
        return self._windows(time // DAY - (window.DAYS - 1) * backwards)

    def best(self, origin: int, goal: int, time: int, rules: Rules, *, arrive_by: bool = False) -> list[Option]:
        """Each best trade-off between the number of changes and the arrival, or for `arrive_by` the departure."""
        days = self.window(time, backwards=arrive_by)
        return self._search(days, origin, goal, time, None, rules.rounds, rules, arrive_by)

    def journeys(self, origin: int, goal: int, time: int, rules: Rules, *, arrive_by: bool = False) -> list[Option]:
        """As `best`, with each leaving as late as its arrival allows, or arriving as early as its departure allows."""
        days, options = self.window(time, backwards=arrive_by), []
        for option in self.best(origin, goal, time, rules, arrive_by=arrive_by):
            fixed, loose = (option.departure, option.arrival) if arrive_by else (option.arrival, option.departure)
            shorter = self._search(days, origin, goal, fixed, loose, option.changes + 1, rules, not arrive_by)
            options.append(shorter[-1] if shorter else option)
        return options

    def reach(self, origin: int, time: int, seconds: int, rules: Rules) -> dict[int, tuple[int, int]]:
        """The earliest arrival and its number of changes, for each other stop that can be reached in the time."""
        days = self.window(time)
        start, changes = time - days.origin, self._changes(rules.change_s, rules.walking, False)
        query, nowhere = (origin, -1, -1, start, start + seconds + 1), np.full(self._stops, -1, np.int32)
        _, times, last_rides, rides = self._run(days, False, changes, query, rules.rounds, nowhere)
        nodes = np.flatnonzero(times < NEVER)
        reached = zip(self._transfers.node_stop[nodes], times[nodes], rides[last_rides[nodes], ROUND] - 1, strict=True)
        found: dict[int, tuple[int, int]] = {}
        for stop, arrival, count in [(origin, start, 0), *reached]:
            for there, walk in self._walks(changes, stop).items():
                if arrival + walk <= start + seconds and there != origin:
                    option = (int(arrival + walk) + days.origin, int(count))
                    found[there] = min(found.get(there, option), option)
        return found

    def walk_s(self, one: int, other: int) -> int:
        """The time on foot between two stops; 0 where only a rule for two trains joins them."""
        return self._walks(self._changes(None, True, False), one).get(other, 0)

    def _walks(self, changes: Changes, stop: int) -> dict[int, int]:
        links = slice(changes.stop_links[stop], changes.stop_links[stop + 1])
        pairs = zip(changes.link_to[links].tolist(), changes.link_walk[links].tolist(), strict=True)
        return {there: walk for there, walk in pairs if walk >= 0} | {int(stop): 0}

    def _make_changes(self, change_s: int | None, walking: bool, mirrored: bool) -> Changes:
        node_stop = self._transfers.node_stop
        arrays = []
        for rows, count in ((self._transfers.links, self._stops), (self._transfers.exceptions, len(node_stop))):
            rows = rows[:, [1, 0, 2, 3]] if mirrored else rows
            rows = rows[np.argsort(rows[:, 0], kind="stable")]
            on_foot = node_stop[rows[:, 0]] != node_stop[rows[:, 1]]
            cost = transfers.costs(
                rows, on_foot, CHANGE_S if change_s is None else change_s, change_s is not None, walking
            )
            arrays += [starts(rows[:, 0], count), rows[:, 1], cost, np.where(cost < 0, -1, rows[:, 2])]
        return Changes(*map(integers, arrays[:-1]))

    def _run(
        self, days: Window, mirrored: bool, changes: Changes, query: tuple[int, ...], rounds: int, last_walk: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        lines = self._lines(mirrored)
        trips = days.trips(lines, mirrored=mirrored)
        rides = getattr(_scratch, "rides", None)
        count = 2**15
        while True:
            if rides is None or count >= len(rides):
                rides = _scratch.rides = np.empty((2 * count, 6), np.int32)
            found = np.full((rounds + 1, 3), NEVER, np.int32)
            times, last_rides, count = warm_up()(lines, trips, changes, query, last_walk, found, rides)
            if count < len(rides):
                return found, times, last_rides, rides

    def _search(
        self,
        days: Window,
        origin: int,
        goal: int,
        time: int,
        limit: int | None,
        rounds: int,
        rules: Rules,
        mirrored: bool,
    ) -> list[Option]:
        sign = -1 if mirrored else 1
        via = -1 if rules.via is None or rules.via in (origin, goal) else rules.via
        origin, goal = (goal, origin) if mirrored else (origin, goal)
        changes, reverse = (self._changes(rules.change_s, rules.walking, way) for way in (mirrored, not mirrored))
        last_walk = np.full(self._stops, -1, np.int32)
        for stop, walk in self._walks(reverse, goal).items():
            last_walk[stop] = walk
        start = sign * (time - days.origin)
        bound = NEVER if limit is None else sign * (limit - days.origin)
        found, _, _, rides = self._run(days, mirrored, changes, (origin, goal, via, start, bound), rounds, last_walk)
        options = []
        first_walks = self._walks(changes, origin)
        for end, ride, position in found[found[:, 0] < NEVER].tolist():
            steps = []
            while ride >= 0:
                trip, boarded, ride, left, seated, _ = rides[ride].tolist()
                steps.append((trip, boarded, position, seated))
                position = left
            begin = start
            if steps:
                lines, trips = self._lines(mirrored), days.trips(self._lines(mirrored), mirrored=mirrored)
                trip, boarded, *_ = steps[-1]
                begin = int(trips.base[trip] + lines.departure[trips.offset[trip] + boarded])
                begin -= first_walks[int(lines.position_stop[boarded])]
            times = sorted(days.origin + sign * moment for moment in (begin, end))
            options.append(Option(times[0], times[1], self._rides(days, steps, mirrored)))
        return options[1:] if len(options) > 1 and not options[0].rides and not options[1].changes else options

    def _rides(self, days: Window, steps: list[tuple[int, int, int, int]], mirrored: bool) -> list[Ride]:
        """From the search's steps, which run from its goal back to its origin."""
        if mirrored:
            trips, positions = len(days.base) - 1, len(self._network.position_stop) - 1
            seated = [0, *(step[3] for step in steps)]
            steps = [(trips - s[0], positions - s[2], positions - s[1], seated[n]) for n, s in enumerate(steps)]
        else:
            steps = steps[::-1]
        rides = []
        for trip, boarded, left, stays in steps:
            train, base = days.train.item(trip), days.base.item(trip) + days.origin
            offset = self._network.train_calls.item(train) - self._network.route_positions.item(days.route.item(trip))
            rides.append(Ride(train, days.day.item(trip), base, offset + boarded, offset + left, bool(stays)))
        return rides


@cache
def warm_up() -> Callable[..., tuple[np.ndarray, np.ndarray, int]]:
    """Compile the search, or load it from numba's cache, by running it on one stop with no trains.

    Returns the compiled function itself: numba's own dispatch takes as long as a small search to tell the types.
    """
    none, zero, two = integers([]), integers([0]), integers([0, 0])
    table = np.zeros((1, 6), np.int32)
    window.expand(zero, np.zeros((1, 1), bool), table, table, 1)
    lines = Lines(
        none, none, zero, none, none, none, none, two, none, zero, integers([0, 1]), zero, two, none, two, none, none
    )
    trips = Trips(zero, none, none, none, none, none, zero, none)
    raptor.search(lines, trips, Changes(two, none, none, none, two, none, none), (0, 0, -1, 0, 1), zero, table, table)
    return raptor.search.get_overload(raptor.search.signatures[0])
