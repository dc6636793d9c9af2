"""Bounds that let the search drop what cannot beat its best arrival."""

import numpy as np

from railkg.timetable.planner.layout import BOUND, NEVER, Lines, Trips, Work, at, step


@step
def lower_bounds(lines: Lines, goal: int, seconds: np.ndarray, heap: np.ndarray) -> None:
    """Dijkstra's method from the goal. An entry of the heap is a time and a stop in one number."""
    seconds[goal], heap[0], size = 0, goal, 1
    while size:
        time, stop, size = heap[0] >> 32, at(heap[0]), size - 1
        hole, child, entry = 0, 1, heap[at(size)]
        while child < size:
            child += heap[at(child + 1)] < heap[at(child)]
            if heap[at(child)] >= entry:
                break
            heap[at(hole)], hole, child = heap[at(child)], child, 2 * child + 1
        heap[at(hole)] = entry
        if time > seconds[stop]:
            continue
        for hop in range(lines.stop_hops[stop], lines.stop_hops[at(stop + 1)]):
            other, total = at(lines.hop_from[at(hop)]), time + lines.hop_seconds[at(hop)]
            if total < seconds[other]:
                seconds[other], entry, hole = total, total << 32 | other, size
                while hole and heap[at((hole - 1) >> 1)] > entry:
                    heap[at(hole)], hole = heap[at((hole - 1) >> 1)], (hole - 1) >> 1
                heap[at(hole)], size = entry, size + 1


@step
def tighten(lines: Lines, trips: Trips, work: Work) -> None:
    """A better journey ends with a scheduled arrival, so lower the bound to the last of those before it."""
    latest = -NEVER
    for stop in range(len(work.last_walk)):
        for slot in range(lines.stop_positions[stop], lines.stop_positions[stop + 1] * (work.last_walk[stop] >= 0)):
            position = lines.positions_by_stop[slot]
            low, high = trips.route_trips[lines.position_route[position]], trips.position_end[position]
            while low < high and lines.position_alight[position] >= 0:
                probe = (low + high) >> 1
                time = trips.base[probe] + lines.arrival[trips.offset[probe] + position] + work.last_walk[stop]
                if time < work.state[BOUND]:
                    low, latest = probe + 1, max(latest, time)
                else:
                    high = probe
    work.state[BOUND] = latest + 1
