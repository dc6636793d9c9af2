"""The arrays that the compiled search reads and writes. A *trip* is one run on one day."""

from typing import NamedTuple

import numpy as np
from numba import njit

# The steps of a search allocate nothing, and so can do without reference counts.
step = njit(cache=True, nogil=True, _nrt=False)  # type: ignore[call-overload]
inline = njit(cache=True, _nrt=False, forceinline=True)  # type: ignore[call-overload]
# An unsigned index saves the check for one that counts from the end.
at = np.uint32

NEVER = 2**30

# The columns of a ride: its trip, where it was boarded, the ride before it and where that was left, whether the
# passenger stayed seated from that one, and its round.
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
    stop_positions: np.ndarray
    positions_by_stop: np.ndarray
    stop_hops: np.ndarray
    hop_from: np.ndarray
    hop_seconds: np.ndarray
    """The least time in which each stop is reached from each of its neighbours, by any means."""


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


class Labels(NamedTuple):
    """By node: a time, and the ride and position that gave it. `changed` lists the nodes of this round."""

    time: np.ndarray
    ride: np.ndarray
    position: np.ndarray
    is_changed: np.ndarray
    changed: np.ndarray
    size: np.ndarray


class Layer(NamedTuple):
    """What a search knows of the journeys before the via stop, or of those after it."""

    arrived: Labels
    ready: Labels
    latest: np.ndarray
    """By stop: none of its nodes is ready later than this."""
    ridden: np.ndarray
    """By position: the earliest trip that has been ridden through it."""
    catch_by: np.ndarray
    """By position: when the trip before that one leaves."""
    followed: np.ndarray
    """By route: the earliest trip whose onward trips have been followed."""
    seated: np.ndarray
    """By trip: whether it has been reached by staying seated."""


class Work(NamedTuple):
    """What the layers of one search share. `state` has the entries named below."""

    state: np.ndarray
    found: np.ndarray
    """By round: the arrival at the goal, and its ride and position."""
    rides: np.ndarray
    pending: np.ndarray
    """Rides that may run on as another trip, each as twice its row, plus 1 if it is past the via stop."""
    last_walk: np.ndarray
    still_to_go: np.ndarray
    """By stop: no way to the goal is quicker."""
    marked: np.ndarray
    aboard: np.ndarray
    """By position: a ride that is about to call at the via stop."""
    scan_from: np.ndarray
    scan_to: np.ndarray


BOUND, TURN, RIDES, PENDING, VIA = range(5)
