"""How a train moves over a network: where it may start or end, and where it can go from each state."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from railkg.errors import Refused
from railkg.graph import geo
from railkg.sources.plan import BOTH, NORMAL, REVERSE
from railkg.topology.catalogue import Thing
from railkg.topology.network import Element, Entity, Network, State

OPPOSITE = {NORMAL: REVERSE, REVERSE: NORMAL, BOTH: BOTH}


@dataclass(frozen=True)
class Options:
    reversals: bool = False
    keep_direction: bool = False
    """Never run against a track's normal direction."""
    avoid: Sequence[Thing] = ()
    direction: str = BOTH
    """In which a train sets out along the first element."""


@dataclass(frozen=True)
class Piece:
    """A train's run over an element, from one share of the way along it to another."""

    element: Element
    direction: str
    start: float = 0
    end: float = 1

    @property
    def state(self) -> State:
        return self.element, self.direction

    @property
    def length_m(self) -> float | None:
        if not self.element.linear:
            return self.element.length_m or 0
        return None if self.element.length_m is None else max(self.element.length_m, 0) * (self.end - self.start)

    @property
    def weight(self) -> float:
        """An unknown length counts as the straight line, or else as one metre."""
        if self.length_m is not None:
            return self.length_m
        points = outline(self.element)
        return float(geo.distance_m(*points[0], *points[-1])) if points else 1


def outline(element: Element) -> list[tuple[float, float]]:
    """An element's own geometry, or for one between two points the line that joins them."""
    if element.geometry or not element.linear:
        return element.geometry
    ends = {
        joint.end: joint.other.geometry[0]
        for joint in element.joints
        if not joint.other.linear and joint.other.geometry
    }
    return [ends[0], ends[1]] if len(ends) == 2 else []


def share(at: float, direction: str) -> float:
    return 1 - at if direction == REVERSE else at


def places(thing: Thing, level: str, *, start: bool) -> list[tuple[State, float]]:
    """The states in which a train can be at a thing, each with the share of the element that is behind it."""
    if isinstance(thing, Element):
        return [
            ((thing, direction), float(not start)) for direction in ((NORMAL, REVERSE) if thing.linear else (BOTH,))
        ]
    located = [location for location in thing.locations if location.element.level == level]
    found: dict[State, float] = {}
    for location in located:
        for direction in (NORMAL, REVERSE) if location.element.linear else (BOTH,):
            if thing.kind != "Signal" or location.faces(direction):
                shares = [share(at, direction) for at in (location.begin, location.end)]
                found.setdefault((location.element, direction), min(shares) if start else max(shares))
    return list(found.items())


def _levels(thing: Thing) -> set[str]:
    return {thing.level} if isinstance(thing, Element) else {location.element.level for location in thing.locations}


class Movement:
    """A train's freedom on the finest level that has all the given things."""

    def __init__(self, network: Network, things: Sequence[Thing], options: Options) -> None:
        self.network, self.options = network, options
        shared = [level for level in network.levels if all(level in _levels(thing) for thing in things)]
        if not shared:
            where = ", and ".join(
                f"{thing.id} is on {' and '.join(sorted(_levels(thing))) or 'none'}" for thing in things
            )
            raise Refused(f"A path stays on one level, but {where}.")
        self.level = shared[0]
        self._closed: set[Element | Entity] = set(options.avoid)
        waiting = list(options.avoid)
        while waiting:
            thing = waiting.pop()
            held = (
                thing.parts
                if isinstance(thing, Element)
                else []
                if thing.is_switch
                else [one.element for one in thing.locations]
            )
            waiting += set(held) - self._closed
            self._closed.update(held)

    def allows(self, state: State) -> bool:
        element, direction = state
        return element not in self._closed and not (self.options.keep_direction and element.is_against(direction))

    def starts(self, thing: Thing) -> list[tuple[State, float]]:
        wanted, found = self.options.direction, places(thing, self.level, start=True)
        return [(state, at) for state, at in found if self.allows(state) and {state[1], wanted} != {NORMAL, REVERSE}]

    def onward(self, state: State) -> Iterator[State]:
        element, direction = state
        moves = self.network.moves.get(state, {})
        # Where a station is an element, a train passes through that, and not by the assumed joints between tracks.
        through_point = element.linear and any(not other.linear for other, _ in moves)
        for after, relation in moves.items():
            switches = (switch for switch, _ in self.network.branches.get(relation, ()))
            is_open = after[0].level == self.level and self.allows(after) and self._closed.isdisjoint(switches)
            if is_open and not (through_point and after[0].linear):
                yield after
        if (
            self.options.reversals
            and element.linear
            and not through_point
            and self.allows((element, OPPOSITE[direction]))
        ):
            yield element, OPPOSITE[direction]

    def distinct(self, states: Iterator[State]) -> list[State]:
        """Of parallel tracks that differ in nothing but their number, the one that best suits the direction."""
        best: dict[Hashable, State] = {}
        for state in states:
            element, direction = state
            ends = tuple(sorted(joint.other.iri for joint in element.joints if not joint.other.linear))
            key = (ends, direction, element.length_m) if len(ends) == 2 else state
            if key not in best or (best[key][0].is_against(direction) and not element.is_against(direction)):
                best[key] = state
        return list(best.values())
