"""RAPTOR, compiled. Round k finds the earliest arrivals with k trains.

It knows no calendars: a *trip* here is one run on one day, and a route's trips are in order of time. A search back in
time is the same search on mirrored arrays. A via stop doubles the labels: layer 0 is before it, and layer 1 after.

Beyond the textbook, each position remembers the earliest trip that any round has ridden through it, and the latest
time that still catches a better one. Most routes are then never scanned a second time.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

NEVER = 2**30

# The columns of a ride: its trip, where it was boarded, the ride before it and where that was left.
TRIP, BOARDED, BEFORE, LEFT, SEATED, ROUND = range(6)


class Lines(NamedTuple):
    """What holds on every day, in one direction of time."""

    arrival: np.ndarray
    departure: np.ndarray
    route_positions: np.ndarray
    position_route: np.ndarray
    position_stop: np.ndarray
    position_alight: np.ndarray
    position_board: np.ndarray
    node_boardings: np.ndarray
    boarding_position: np.ndarray
    node_stop: np.ndarray
    stop_nodes: np.ndarray
    nodes_by_stop: np.ndarray


class Trips(NamedTuple):
    """The trips of some days. A trip's time at a position is `base + departure[offset + position]`."""

    route_trips: np.ndarray
    base: np.ndarray
    offset: np.ndarray
    route: np.ndarray
    position_end: np.ndarray
    last_departure: np.ndarray
    trip_onward: np.ndarray
    onward_trip: np.ndarray
    """The trips on which a passenger may stay seated."""


class Changes(NamedTuple):
    stop_links: np.ndarray
    link_to: np.ndarray
    link_cost: np.ndarray
    link_walk: np.ndarray
    """The time on foot alone, for the start of a journey."""
    node_exceptions: np.ndarray
    exception_to: np.ndarray
    exception_cost: np.ndarray


class _Labels(NamedTuple):
    """By layer and node: a time, and the ride and position that gave it. `changed` lists this round's nodes."""

    time: np.ndarray
    origin: np.ndarray
    is_changed: np.ndarray
    changed: np.ndarray
    count: np.ndarray


@njit(cache=True)
def _labels(layers: int, nodes: int) -> _Labels:
    return _Labels(
        np.full((layers, nodes), NEVER, np.int32),
        np.empty((layers, nodes, 2), np.int32),
        np.zeros((layers, nodes), np.bool_),
        np.empty((layers, nodes), np.int32),
        np.zeros(layers, np.int32),
    )


@njit(cache=True, inline="always")
def _improve(labels: _Labels, layer: int, node: int, time: int, ride: int, position: int) -> None:
    labels.time[layer, node] = time
    labels.origin[layer, node, 0] = ride
    labels.origin[layer, node, 1] = position
    if not labels.is_changed[layer, node]:
        labels.is_changed[layer, node] = True
        labels.changed[layer, labels.count[layer]] = node
        labels.count[layer] += 1


@njit(cache=True, inline="always")
def _log(rides: np.ndarray, count: int, trip: int, boarded: int, before: int, left: int, seated: int, turn: int) -> int:
    """Past the end of the log, rides overwrite its last row; the caller sees the count and tries again."""
    row = min(count, len(rides) - 1)
    rides[row, TRIP], rides[row, BOARDED], rides[row, BEFORE] = trip, boarded, before
    rides[row, LEFT], rides[row, SEATED], rides[row, ROUND] = left, seated, turn
    return row


@njit(cache=True, inline="always")
def _earliest(lines: Lines, trips: Trips, position: int, time: int, first: int, known: int) -> int:
    """The earliest trip from `first` that leaves at `time` or later, given that the trip `known` does."""
    probe = known - 1  # most often it is the known one
    while first < known:
        if trips.base[probe] + lines.departure[trips.offset[probe] + position] >= time:
            known = probe
        else:
            first = probe + 1
        probe = (first + known) >> 1
    return known


@njit(cache=True)
def _change(
    lines: Lines, changes: Changes, arrived: _Labels, ready: _Labels, latest: np.ndarray, via: int, bound: np.ndarray
) -> None:
    """From this round's arrivals to the nodes where one can board next. `latest` bounds each stop's ready times."""
    overruled = np.full(len(lines.node_stop), -1, np.int32)
    last = len(arrived.count) - 1
    for layer in range(last + 1):
        for index in range(arrived.count[layer]):
            node = arrived.changed[layer, index]
            arrived.is_changed[layer, node] = False
            time, ride, position = (
                arrived.time[layer, node],
                arrived.origin[layer, node, 0],
                arrived.origin[layer, node, 1],
            )
            stop = lines.node_stop[node]
            if time >= bound[0]:
                continue
            for rule in range(changes.node_exceptions[node], changes.node_exceptions[node + 1]):
                other, cost = changes.exception_to[rule], changes.exception_cost[rule]
                overruled[other] = node
                into = last if lines.node_stop[other] == via else layer
                if cost >= 0 and time + cost < ready.time[into, other]:
                    _improve(ready, into, other, time + cost, ride, position)
            for link in range(changes.stop_links[stop], changes.stop_links[stop + 1]):
                there, cost = changes.link_to[link], changes.link_cost[link]
                into = last if there == via else layer
                if cost >= 0 and time + cost < latest[into, there]:
                    worst = -NEVER
                    for slot in range(lines.stop_nodes[there], lines.stop_nodes[there + 1]):
                        other = lines.nodes_by_stop[slot]
                        if overruled[other] != node and time + cost < ready.time[into, other]:
                            _improve(ready, into, other, time + cost, ride, position)
                        worst = max(worst, ready.time[into, other])
                    latest[into, there] = worst
        arrived.count[layer] = 0


@njit(cache=True, nogil=True)
def search(
    lines: Lines,
    trips: Trips,
    changes: Changes,
    origin: int,
    start: int,
    limit: int,
    rounds: int,
    via: int,
    last_walk: np.ndarray,
    rides: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """Search from a stop for arrivals before `limit`. `last_walk` has each stop's seconds to the goal, or -1.

    Returns a row of arrival, ride and position for each round (NEVER if it is no better than the round before), the
    earliest arrival at each node with its ride and position, and how many rows `rides` needs.
    """
    last = 1 if via >= 0 else 0
    nodes, positions, routes = len(lines.node_stop), len(lines.position_stop), len(lines.route_positions) - 1
    arrived, ready = _labels(last + 1, nodes), _labels(last + 1, nodes)
    latest = np.full((last + 1, len(last_walk)), NEVER, np.int32)
    ridden = np.empty((last + 1, positions), np.int32)
    catch_by = np.empty((last + 1, positions), np.int32)
    followed = np.empty((last + 1, routes), np.int32)
    for layer in range(last + 1):
        ridden[layer], catch_by[layer], followed[layer] = (
            trips.position_end,
            trips.last_departure,
            trips.route_trips[1:],
        )
    marked = np.zeros(positions, np.bool_)
    scan_from, scan_to = np.full(routes, NEVER, np.int32), np.full(routes, -1, np.int32)
    aboard = np.full(positions * last, -1, np.int32)  # rides that pass the via stop, for layer 1 to take over
    goes_on = len(trips.onward_trip) > 0
    seated = np.zeros((last + 1, len(trips.base) if goes_on else 0), np.bool_)
    pending = [(0, 0)][:0]
    found = np.full((rounds + 1, 3), NEVER, np.int32)
    bound = np.array([limit], np.int32)
    count = 0

    for link in range(changes.stop_links[origin] - 1, changes.stop_links[origin + 1]):
        at_origin = link < changes.stop_links[origin]
        stop, walk = (origin, 0) if at_origin else (changes.link_to[link], changes.link_walk[link])
        layer = last if stop == via or origin == via else 0
        if at_origin or (stop != origin and walk >= 0):
            for slot in range(lines.stop_nodes[stop], lines.stop_nodes[stop + 1]):
                _improve(ready, layer, lines.nodes_by_stop[slot], start + walk, -1, -1)
    if last == 0 and last_walk[origin] >= 0 and start + last_walk[origin] < limit:
        bound[0] = start + last_walk[origin]
        found[0, 0], found[0, 1] = bound[0], -1

    for turn in range(1, rounds + 1):
        for layer in range(last + 1):
            for index in range(ready.count[layer]):
                node = ready.changed[layer, index]
                ready.is_changed[layer, node] = False
                time = ready.time[layer, node]
                if time >= bound[0]:
                    continue
                for slot in range(lines.node_boardings[node], lines.node_boardings[node + 1]):
                    position = lines.boarding_position[slot]
                    if time <= catch_by[layer, position]:
                        marked[position] = True
                        route = lines.position_route[position]
                        scan_from[route], scan_to[route] = (
                            min(scan_from[route], position),
                            max(scan_to[route], position),
                        )
            ready.count[layer] = 0

            for route in range(routes):
                if scan_to[route] < 0:
                    continue
                first, end = trips.route_trips[route], lines.route_positions[route + 1]
                trip = ride = -1
                base = offset = base_before = offset_before = 0
                begin, final = scan_from[route], scan_to[route]
                scan_from[route], scan_to[route] = NEVER, -1
                for position in range(begin, end):
                    if trip >= 0:
                        time, node = base + lines.arrival[offset + position], lines.position_alight[position]
                        if layer < last and lines.position_stop[position] == via:
                            aboard[position - 1] = ride
                            scan_from[route], scan_to[route] = min(scan_from[route], position - 1), position - 1
                        elif node >= 0 and time < arrived.time[layer, node] and time < bound[0]:
                            _improve(arrived, layer, node, time, ride, position)
                            walk = last_walk[lines.position_stop[position]]
                            if walk >= 0 and layer == last and time + walk < bound[0]:
                                bound[0] = time + walk
                                found[turn, 0], found[turn, 1], found[turn, 2] = bound[0], ride, position
                        if trip >= ridden[layer, position] or time >= bound[0]:
                            trip = -1
                    taken = trip
                    if layer == 1 and aboard[position] >= 0:
                        if rides[aboard[position], TRIP] < (trip if trip >= 0 else ridden[layer, position]):
                            ride = aboard[position]
                            taken = rides[ride, TRIP]
                        aboard[position] = -1
                    if marked[position]:
                        marked[position] = False
                        node = lines.position_board[position]
                        time, better = ready.time[layer, node], (taken if taken >= 0 else ridden[layer, position]) - 1
                        if (
                            better >= first
                            and trips.base[better] + lines.departure[trips.offset[better] + position] >= time
                        ):
                            taken = _earliest(lines, trips, position, time, first, better)
                            before, left = ready.origin[layer, node, 0], ready.origin[layer, node, 1]
                            ride = _log(rides, count, taken, position, before, left, 0, turn)
                            count += 1
                    if taken != trip:
                        trip, base, offset = taken, trips.base[taken], trips.offset[taken]
                        base_before = trips.base[trip - 1] if trip > first else -NEVER
                        offset_before = trips.offset[max(trip - 1, first)]
                        # A later trip is no better on this route, but it may run on as another.
                        while goes_on and followed[layer, route] > trip:
                            later = followed[layer, route] = followed[layer, route] - 1
                            if trips.trip_onward[later] < trips.trip_onward[later + 1]:
                                boarded, before, left = rides[ride, BOARDED], rides[ride, BEFORE], rides[ride, LEFT]
                                pending.append((_log(rides, count, later, boarded, before, left, 0, turn), layer))
                                count += 1
                    if trip >= 0:
                        ridden[layer, position] = trip
                        catch_by[layer, position] = base_before + lines.departure[offset_before + position]
                    elif position >= final:
                        break

        while pending and count < len(rides):
            before, layer = pending.pop()
            previous = rides[before, TRIP]
            for slot in range(trips.trip_onward[previous], trips.trip_onward[previous + 1]):
                trip, into = trips.onward_trip[slot], layer
                begin, end = lines.route_positions[trips.route[trip]], lines.route_positions[trips.route[trip] + 1]
                if seated[layer, trip] or trips.base[trip] + lines.departure[trips.offset[trip] + begin] >= bound[0]:
                    continue
                seated[layer, trip] = True
                left = lines.route_positions[trips.route[previous] + 1] - 1
                ride = _log(rides, count, trip, begin, before, left, 1, turn)
                count += 1
                for position in range(begin, end):
                    time, node = (
                        trips.base[trip] + lines.arrival[trips.offset[trip] + position],
                        lines.position_alight[position],
                    )
                    into = last if lines.position_stop[position] == via else into
                    if node >= 0 and time < arrived.time[into, node] and time < bound[0]:
                        _improve(arrived, into, node, time, ride, position)
                        walk = last_walk[lines.position_stop[position]]
                        if walk >= 0 and into == last and time + walk < bound[0]:
                            bound[0] = time + walk
                            found[turn, 0], found[turn, 1], found[turn, 2] = bound[0], ride, position
                pending.append((ride, into))

        if count >= len(rides) or not arrived.count.any():
            break
        _change(lines, changes, arrived, ready, latest, via, bound)
    return found, arrived.time[last], arrived.origin[last], count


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
