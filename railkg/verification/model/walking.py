"""What a train meets as it runs on from a place without reversing, the nearest first."""

import heapq
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from itertools import count

from railkg.graph.namespaces import RI
from railkg.sources.plan import NORMAL, REVERSE
from railkg.verification.engine.facts import Node, Value
from railkg.verification.model.layout import Layout
from railkg.verification.model.vertices import leaves_plan

_WAYS = (NORMAL, REVERSE)


@dataclass(frozen=True, slots=True)
class Leg:
    """A run along one track, from the fraction `begin`."""

    track: Node
    direction: str
    begin: float
    relation: Node | None = None
    """What it was entered over."""
    before: "Leg | None" = None

    def way(self) -> list["Leg"]:
        legs = [self]
        while before := legs[-1].before:
            legs.append(before)
        return legs[::-1]


@dataclass(frozen=True, slots=True)
class Met:
    thing: Node | None
    """None for the edge of the plan."""
    leg: Leg
    at: float
    metres: float | None
    """None beyond a track of unknown length."""


class Walker:
    def __init__(self, layout: Layout) -> None:
        self.layout, facts = layout, layout.facts
        self._things: dict[Node, list[tuple[float, Node]]] = {}
        for thing in facts.values(RI.on):
            if place := layout.place(thing):
                self._things.setdefault(place[0], []).append((place[1], Node(thing)))
        self._walks: dict[Value, tuple[Iterator[Met], dict[Value | None, float | None]]] = {}

    def direction(self, thing: Value | None) -> str | None:
        direction = self.layout.facts.first(thing, RI.directedAttachmentHasDirection)
        return str(direction) if direction in _WAYS else None

    def faces(self, met: Met) -> bool:
        return self.direction(met.thing) in (None, met.leg.direction)

    def walk(
        self,
        origin: Value,
        direction: str | None,
        stops: Callable[[Met], bool] = lambda _met: False,
        barred: Container[Node | None] = (),
    ) -> Iterator[Met]:
        """With no direction, both ways. A way ends at what `stops` it, and no train takes a `barred` relation."""
        if not (place := self.layout.place(origin)):
            return
        ticket, entered = count(), set()
        queue: list[tuple[float, int, bool, Leg | Met]] = []
        queue += [(0, next(ticket), True, Leg(place[0], way, place[1])) for way in _WAYS if direction in (None, way)]
        while queue:
            so_far, _, known, item = heapq.heappop(queue)
            if isinstance(item, Met):
                yield item
                continue
            if item.before:
                if (item.track, item.direction) in entered:
                    continue
                entered.add((item.track, item.direction))
            length = self.layout.lengths[item.track]
            for at, later in self._along(item, origin, stops, barred, so_far, known):
                further = abs(at - item.begin) * (1 if length is None else length)
                heapq.heappush(queue, (so_far + further, next(ticket), known and length is not None, later))

    def _along(
        self,
        leg: Leg,
        origin: Value,
        stops: Callable[[Met], bool],
        barred: Container[Node | None],
        so_far: float,
        known: bool,
    ) -> Iterator[tuple[float, Leg | Met]]:
        length, far = self.layout.lengths[leg.track], int(leg.direction == NORMAL)

        def meet(thing: Node | None, at: float) -> Met:
            metres = round(so_far + abs(at - leg.begin) * length, 3) if known and length is not None else None
            return Met(thing, leg, at, metres)

        for at, thing in sorted(self._things.get(leg.track, ()), reverse=not far):
            if (at >= leg.begin if far else at <= leg.begin) and (leg.before or thing != origin):
                yield at, (met := meet(thing, at))
                if stops(met):
                    return
        if leaves_plan(self.layout, (leg.track, far)):
            yield far, meet(None, far)
        for (track, side), relation in self.layout.onward.get((leg.track, far), ()):
            if relation not in barred:
                yield far, Leg(track, REVERSE if side else NORMAL, side, relation, leg)

    def distance_ahead(self, origin: Value, goal: Value) -> float | None:
        """The shortest way in the origin's direction. Each origin's walk goes on only as far as it is asked."""
        if origin not in self._walks:
            self._walks[origin] = self.walk(origin, self.direction(origin)), {}
        walk, found = self._walks[origin]
        while goal not in found and (met := next(walk, None)):
            found.setdefault(met.thing, met.metres)
        return found.get(goal)
