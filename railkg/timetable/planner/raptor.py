"""RAPTOR, compiled. Round k finds the earliest arrivals with k trains.

It knows no calendars: a route's trips are simply in order of time. A search back in time is the same search on
mirrored arrays. Two things go beyond the textbook. Each position remembers the earliest trip that any round has ridden
through it, so that most routes are not scanned a second time. And a lower bound on the time still to go drops the
arrivals that cannot beat the best one so far.
"""

import numpy as np
from numba import njit

from railkg.timetable.planner.bounds import lower_bounds, tighten
from railkg.timetable.planner.layout import (
    BEFORE,
    BOARDED,
    BOUND,
    LEFT,
    NEVER,
    PENDING,
    RIDES,
    ROUND,
    SEATED,
    TRIP,
    TURN,
    VIA,
    Changes,
    Labels,
    Layer,
    Lines,
    Trips,
    Work,
    at,
    inline,
    step,
)


@inline
def _improve(labels: Labels, node: int, time: int, ride: int, position: int) -> None:
    labels.time[node], labels.ride[node], labels.position[node] = time, ride, position
    if not labels.is_changed[node]:
        labels.is_changed[node] = True
        labels.changed[labels.size[0]] = node
        labels.size[0] += 1


@inline
def _log(state: np.ndarray, rides: np.ndarray, trip: int, boarded: int, before: int, left: int, seated: bool) -> int:
    """Past the end of the log, rides overwrite its last row; the caller sees the count and tries again."""
    row = min(state[RIDES], len(rides) - 1)
    state[RIDES] += 1
    rides[row, TRIP], rides[row, BOARDED], rides[row, BEFORE] = trip, boarded, before
    rides[row, LEFT], rides[row, SEATED], rides[row, ROUND] = left, seated, state[TURN]
    return row


@inline
def _reach_goal(work: Work, time: int, ride: int, position: int) -> None:
    if time < work.state[BOUND]:
        turn = work.state[TURN]
        work.state[BOUND] = work.found[turn, 0] = time
        work.found[turn, 1], work.found[turn, 2] = ride, position


@inline
def _follow_later(work: Work, ride: int, is_last: bool) -> None:
    if work.state[RIDES] < len(work.rides):
        work.pending[work.state[PENDING]] = 2 * ride + is_last
        work.state[PENDING] += 1


@inline
def _mark_one(lines: Lines, work: Work, position: int) -> None:
    work.marked[position] = True
    route = at(lines.position_route[position])
    work.scan_from[route] = min(work.scan_from[route], position)
    work.scan_to[route] = max(work.scan_to[route], position)


@step
def _mark_towards(lines: Lines, layer: Layer, work: Work, goal: int) -> None:
    """As `_mark`, for the routes to the goal alone. Riding those first gives a bound that cuts the rest short."""
    for slot in range(lines.stop_positions[goal], lines.stop_positions[goal + 1]):
        end = lines.positions_by_stop[slot]
        for position in range(lines.route_positions[lines.position_route[end]], end):
            node = lines.position_board[position]
            if node >= 0 and layer.ready.is_changed[node] and layer.ready.time[node] <= layer.catch_by[position]:
                _mark_one(lines, work, position)


@step
def _mark(lines: Lines, layer: Layer, work: Work) -> None:
    """Mark the positions at which a better trip than before can now be caught."""
    ready, bound = layer.ready, work.state[BOUND]
    for index in range(ready.size[0]):
        node = at(ready.changed[index])
        ready.is_changed[node] = False
        time = ready.time[node]
        if time + work.still_to_go[lines.node_stop[node]] >= bound:
            continue
        for slot in range(lines.node_boardings[node], lines.node_boardings[node + 1]):
            position = at(lines.boarding_position[at(slot)])
            if time <= layer.catch_by[position]:
                _mark_one(lines, work, position)
    ready.size[0] = 0


@step
def _scan(lines: Lines, trips: Trips, layer: Layer, work: Work, is_last: bool) -> None:
    """Ride each route that has a mark."""
    arrival, departure, bases, offsets = lines.arrival, lines.departure, trips.base, trips.offset
    arrived, ready, ridden, rides, state = layer.arrived, layer.ready, layer.ridden, work.rides, work.state
    bound, hands_over_at = state[BOUND], -1 if is_last else state[VIA]
    takes_over, goes_on = is_last and state[VIA] >= 0, len(trips.onward_trip) > 0
    for route in range(len(work.scan_to)):
        begin, final = work.scan_from[route], work.scan_to[route]
        if final < 0:
            continue
        work.scan_from[route], work.scan_to[route] = NEVER, -1
        first, trip, ride = trips.route_trips[route], -1, -1
        base = offset = base_before = offset_before = 0
        for position in range(begin, lines.route_positions[route + 1]):
            here = at(position)
            if trip >= 0:
                time, stop, node = (
                    base + arrival[at(offset + position)],
                    lines.position_stop[here],
                    lines.position_alight[here],
                )
                hopeless = time + work.still_to_go[at(stop)] >= bound
                if stop == hands_over_at:
                    work.aboard[position - 1] = ride
                    work.scan_from[route], work.scan_to[route] = min(work.scan_from[route], position - 1), position - 1
                elif node >= 0 and (time < arrived.time[at(node)]) & (not hopeless):
                    _improve(arrived, at(node), time, ride, position)
                    if is_last and work.last_walk[at(stop)] >= 0:
                        _reach_goal(work, time + work.last_walk[stop], ride, position)
                        bound = state[BOUND]
                if hopeless | (trip >= ridden[here]):
                    trip = -1
            taken = trip
            if takes_over and work.aboard[here] >= 0:
                if rides[work.aboard[here], TRIP] < (trip if trip >= 0 else ridden[here]):
                    ride = work.aboard[here]
                    taken = rides[ride, TRIP]
                work.aboard[here] = -1
            # The trip before the one that is ridden must be caught, which is seldom so.
            node = at(max(lines.position_board[here], 0))
            leaves = base_before + departure[at(offset_before + position)] if trip >= 0 else layer.catch_by[here]
            if work.marked[here] & (ready.time[node] <= leaves):
                known = high = taken if taken >= 0 else ridden[here]
                low, time = first, ready.time[node]
                while low < high:
                    probe = (low + high) >> 1
                    caught = bases[at(probe)] + departure[at(offsets[at(probe)] + position)] >= time
                    low, high = low if caught else probe + 1, probe if caught else high
                if high < known:
                    taken = high
                    ride = _log(state, rides, taken, position, ready.ride[node], ready.position[node], False)
            work.marked[here] = False
            if taken != trip:
                trip, base, offset = taken, bases[at(taken)], offsets[at(taken)]
                base_before, offset_before = bases[trip - 1] if trip > first else -NEVER, offsets[max(trip - 1, first)]
                leaves = base_before + departure[at(offset_before + position)]
                if goes_on:
                    _follow_route(trips, layer, work, route, ride, is_last)
            if trip >= 0:
                ridden[here], layer.catch_by[here] = trip, leaves
            elif position >= final:
                break


@inline
def _follow_route(trips: Trips, layer: Layer, work: Work, route: int, ride: int, is_last: bool) -> None:
    """A later trip than the one boarded is no better on its own route, but it may run on as another."""
    rides = work.rides
    for trip in range(rides[ride, TRIP], layer.followed[route]):
        if trips.trip_onward[trip] < trips.trip_onward[trip + 1]:
            later = _log(work.state, rides, trip, rides[ride, BOARDED], rides[ride, BEFORE], rides[ride, LEFT], False)
            _follow_later(work, later, is_last)
        layer.followed[route] = min(layer.followed[route], trip)


@step
def _stay_seated(lines: Lines, trips: Trips, before_via: Layer, last: Layer, work: Work) -> None:
    """Ride on, within the round, on the trips that the pending rides become."""
    state = work.state
    while state[PENDING]:
        state[PENDING] -= 1
        before, was_last = work.pending[state[PENDING]] >> 1, work.pending[state[PENDING]] & 1 == 1
        previous = work.rides[before, TRIP]
        seated = last.seated if was_last else before_via.seated
        for slot in range(trips.trip_onward[previous], trips.trip_onward[previous + 1]):
            trip, is_last = trips.onward_trip[slot], was_last
            base, offset, begin = trips.base[trip], trips.offset[trip], lines.route_positions[trips.route[trip]]
            if seated[trip] or base + lines.departure[offset + begin] >= state[BOUND]:
                continue
            seated[trip] = True
            ride = _log(
                state, work.rides, trip, begin, before, lines.route_positions[trips.route[previous] + 1] - 1, True
            )
            for position in range(begin, lines.route_positions[trips.route[trip] + 1]):
                time, stop, node = (
                    base + lines.arrival[offset + position],
                    lines.position_stop[position],
                    lines.position_alight[position],
                )
                is_last = is_last or stop == state[VIA]
                arrived = last.arrived if is_last else before_via.arrived
                if node >= 0 and time < min(arrived.time[node], state[BOUND]):
                    _improve(arrived, node, time, ride, position)
                    if is_last and work.last_walk[stop] >= 0:
                        _reach_goal(work, time + work.last_walk[stop], ride, position)
            _follow_later(work, ride, is_last)


@inline
def _relax(
    lines: Lines, layer: Layer, overruled: np.ndarray, node: int, stop: int, time: int, ride: int, position: int
) -> None:
    if time < layer.latest[stop]:
        latest = -NEVER
        for slot in range(lines.stop_nodes[stop], lines.stop_nodes[at(stop + 1)]):
            other = at(lines.nodes_by_stop[at(slot)])
            if overruled[other] != node and time < layer.ready.time[other]:
                _improve(layer.ready, other, time, ride, position)
            latest = max(latest, layer.ready.time[other])
        layer.latest[stop] = latest


@step
def _change(lines: Lines, changes: Changes, layer: Layer, last: Layer, work: Work, overruled: np.ndarray) -> None:
    """From this round's arrivals to the nodes where one can board next."""
    arrived, via, bound = layer.arrived, work.state[VIA], work.state[BOUND]
    for index in range(arrived.size[0]):
        node = at(arrived.changed[index])
        arrived.is_changed[node] = False
        time, ride, position, stop = (
            arrived.time[node],
            arrived.ride[node],
            arrived.position[node],
            at(lines.node_stop[node]),
        )
        if time + work.still_to_go[stop] >= bound:
            continue
        for rule in range(changes.node_exceptions[node], changes.node_exceptions[at(node + 1)]):
            other, cost = changes.exception_to[rule], changes.exception_cost[rule]
            overruled[other] = node
            ready = last.ready if lines.node_stop[other] == via else layer.ready
            if cost >= 0 and time + cost < ready.time[other]:
                _improve(ready, other, time + cost, ride, position)
        for link in range(changes.stop_links[stop], changes.stop_links[at(stop + 1)]):
            there, cost = at(changes.link_to[at(link)]), changes.link_cost[at(link)]
            if cost >= 0 and there == via:
                _relax(lines, last, overruled, node, there, time + cost, ride, position)
            elif cost >= 0:
                _relax(lines, layer, overruled, node, there, time + cost, ride, position)
    arrived.size[0] = 0


@step
def _set_out(lines: Lines, layer: Layer, stop: int, time: int) -> None:
    for slot in range(lines.stop_nodes[stop], lines.stop_nodes[stop + 1]):
        _improve(layer.ready, lines.nodes_by_stop[slot], time, -1, -1)


@njit(cache=True)
def _filled(size: int, value: int) -> np.ndarray:
    return np.full(size, value, np.int32)


@njit(cache=True)
def _flags(size: int) -> np.ndarray:
    return np.zeros(size, np.bool_)


@njit(cache=True)
def _labels(nodes: int) -> Labels:
    return Labels(
        _filled(nodes, NEVER), _filled(nodes, 0), _filled(nodes, 0), _flags(nodes), _filled(nodes, 0), _filled(1, 0)
    )


@njit(cache=True)
def _layer(lines: Lines, trips: Trips) -> Layer:
    nodes, stops = len(lines.node_stop), len(lines.stop_nodes) - 1
    ridden, catch_by, followed = trips.position_end.copy(), trips.last_departure.copy(), trips.route_trips[1:].copy()
    return Layer(
        _labels(nodes),
        _labels(nodes),
        _filled(stops, NEVER),
        ridden,
        catch_by,
        followed,
        _flags(len(trips.trip_onward)),
    )


@njit(cache=True, nogil=True)
def search(
    lines: Lines,
    trips: Trips,
    changes: Changes,
    query: tuple[int, ...],
    last_walk: np.ndarray,
    found: np.ndarray,
    rides: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, int]:
    """Search from a stop for arrivals before a limit, in as many rounds as `found` has rows after the first.

    `query` is the origin, the goal and the via stop (-1 for none), the start and the limit. `last_walk` has each
    stop's seconds to the goal, or -1. A round that does better than those before fills its row of `found`. Returns the
    earliest arrival at each node, its ride, and how many rows `rides` needs.
    """
    origin, goal, via, start, limit = query
    stops, positions, routes = len(last_walk), len(lines.position_stop), len(lines.route_positions) - 1
    first = _layer(lines, trips)
    last = _layer(lines, trips) if via >= 0 else first
    still_to_go, state = _filled(stops, NEVER if goal >= 0 else 0), _filled(5, 0)
    state[BOUND], state[VIA] = limit, via
    if goal >= 0:
        lower_bounds(lines, goal, still_to_go, np.empty(len(lines.hop_from) + 2, np.int64))
    pending = np.empty(len(rides) if len(trips.onward_trip) else 0, np.int32)
    aboard, overruled = _filled(positions if via >= 0 else 0, -1), _filled(len(lines.node_stop), -1)
    scan_from, scan_to = _filled(routes, NEVER), _filled(routes, -1)
    work = Work(state, found, rides, pending, last_walk, still_to_go, _flags(positions), aboard, scan_from, scan_to)

    _set_out(lines, first, origin, start)
    for link in range(changes.stop_links[origin], changes.stop_links[origin + 1]):
        stop, walk = np.int64(changes.link_to[link]), changes.link_walk[link]
        if stop != origin and walk >= 0:
            _set_out(lines, last if stop == via else first, stop, start + walk)
    if via < 0 and last_walk[origin] >= 0:
        _reach_goal(work, start + last_walk[origin], -1, -1)

    for turn in range(1, len(found)):
        state[TURN] = turn
        for number in range(0 if via >= 0 else 1, 2):
            layer = last if number else first
            if number and goal >= 0:
                _mark_towards(lines, layer, work, goal)
                _scan(lines, trips, layer, work, number == 1)
                tighten(lines, trips, work)
            _mark(lines, layer, work)
            _scan(lines, trips, layer, work, number == 1)
        _stay_seated(lines, trips, first, last, work)
        if state[RIDES] >= len(rides) or not first.arrived.size[0] + last.arrived.size[0]:
            break
        _change(lines, changes, first, last, work, overruled)
        _change(lines, changes, last, last, work, overruled)
    return last.arrived.time, last.arrived.ride, state[RIDES]
