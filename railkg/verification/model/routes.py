"""The ways of routes and overlaps, and whether the switches beside them lead away."""

from itertools import groupby

from railkg.graph.namespaces import RI
from railkg.sources.plan import BOTH, NORMAL
from railkg.verification.engine.facts import Node
from railkg.verification.model.blocks import Blocks
from railkg.verification.model.layout import Piece
from railkg.verification.model.vertices import branches, port
from railkg.verification.model.walking import Met, Walker

_BRANCH = {"left": RI.leftBranch, "right": RI.rightBranch}
_OTHER = {"left": "right", "right": "left"}
_SETS = {"left": RI.setsLeft, "right": RI.setsRight}
_REQUIRES = {"left": RI.requiresLeft, "right": RI.requiresRight}


class Routes:
    def __init__(self, walker: Walker, blocks: Blocks) -> None:
        self._walker, self._blocks, self._layout, self._facts = walker, blocks, walker.layout, walker.layout.facts
        self._speeds: dict[Node, list[tuple[Piece, float]]] = {}
        for section in self._facts.members(RI.SpeedSection):
            for piece in self._layout.pieces(section) if (speed := self._facts.number(section, RI.maxSpeed)) else ():
                self._speeds.setdefault(piece.track, []).append((piece, speed or 0))

    def build(self) -> None:
        facts = self._facts
        for route in facts.members(RI.Route):
            facts.fill(route, RI.entrySpeed, facts.number(route, RI.maxSpeed))
            start, end = facts.node(route, RI.routesStartingSignal), facts.node(route, RI.routesEndingSignal)
            if start and end and self._layout.place(start) and self._layout.place(end):
                self._route(route, start, end)
        for overlap in facts.members(RI.Overlap):
            self._overlap(overlap)
        for guarded in (*facts.members(RI.Route), *facts.members(RI.Overlap)):
            self._flanks(guarded)

    def _settings(self, route: Node) -> list[tuple[Node, str]]:
        nodes = self._facts.nodes
        return [(one, side) for side in _OTHER for name in (_SETS, _REQUIRES) for one in nodes(route, name[side])]

    def _other_branches(self, switch: Node, side: str) -> set[Node]:
        nodes = self._facts.nodes
        return set(nodes(switch, _BRANCH[_OTHER[side]])) - set(nodes(switch, _BRANCH[side]))

    def _find(self, route: Node, start: Node, goals: list[Node]) -> Met | None:
        """By the way that the switches are set, and else by any; to a signal's face, and else to its back."""
        walker, facts = self._walker, self._facts
        direction = walker.direction(start) if start in facts.members(RI.Signal) else None
        barred = {relation for setting in self._settings(route) for relation in self._other_branches(*setting)}
        for closed in [barred, set()] if barred else [barred]:
            arrivals = walker.walk(start, direction, lambda met: met.thing in goals, closed)
            behind = None
            for met in (met for met in arrivals if met.thing in goals):
                if met.thing not in facts.members(RI.Signal) or walker.faces(met):
                    return met
                behind = behind or met
            if behind:
                return behind
        return None

    def _lay(self, route: Node, start: Node, goals: list[Node]) -> Met | None:
        facts = self._facts
        if not (self._layout.onward or len(self._layout.lengths) == 1):
            return None  # the plan does not say how its tracks join
        arrival = self._find(route, start, goals)
        facts.add(route, RI.hasWay, arrival is not None)
        if arrival is None:
            # Any fault in what lies ahead may be the reason.
            for track in {met.leg.track: None for met in self._walker.walk(start, self._walker.direction(start))}:
                for other in (track, *facts.nodes(track, RI.edgeIsDockedByPort, RI.portIsAtVertex)):
                    facts.add(route, RI.dependsOn, other)
            return None
        legs = arrival.leg.way()
        for leg in legs:
            facts.add(route, RI.runsOver, leg.track)
            for vertex in facts.nodes(port((leg.track, int(leg.begin))), RI.portIsAtVertex) if leg.before else ():
                own = branches(facts, vertex)
                if vertex in facts.members(RI.Junction) and (leg.relation in own or not own):
                    facts.add(route, RI.runsOver, vertex)
        taken = {leg.relation for leg in legs}
        for switch, side in self._settings(route):
            facts.add(route, RI.setsWrongly, switch if taken & self._other_branches(switch, side) else None)
        facts.fill(route, RI.length, arrival.metres)
        return arrival

    def _route(self, route: Node, start: Node, end: Node) -> None:
        facts = self._facts
        if not (arrival := self._lay(route, start, [end])):
            return
        facts.add(route, RI.arrivalDirection, arrival.leg.direction)
        facts.fill(route, RI.entrySpeed, self._limit(arrival))
        passed = (
            section
            for leg in arrival.leg.way()
            for section in self._blocks.along(
                leg.track, leg.begin, arrival.at if leg is arrival.leg else float(leg.direction == NORMAL)
            )
        )
        entered = [section for section, _ in groupby(passed)]
        for section in entered:
            facts.add(route, RI.repeatsBlockSection, section if entered.count(section) > 1 else None)

    def _limit(self, met: Met) -> float | None:
        speeds = (
            speed
            for piece, speed in self._speeds.get(met.leg.track, ())
            if piece.direction in (BOTH, met.leg.direction)
            and min(piece.begin or 0, piece.end or 0) <= met.at <= max(piece.begin or 0, piece.end or 0)
        )
        return max(speeds, default=self._facts.number(met.leg.track, RI.maxSpeed))

    def _overlap(self, overlap: Node) -> None:
        facts = self._facts
        facts.fill(overlap, RI.beginsAtSignal, facts.node(overlap, RI.relatesToRoute, RI.routesEndingSignal))
        start = facts.node(overlap, RI.beginsAtSignal)
        if not facts.first(overlap, RI.relatesToRoute):
            for route in facts.nodes(start, RI.isEndingSignalOfRoute):
                facts.add(overlap, RI.relatesToRoute, route)
        limits = [one for one in facts.nodes(overlap, RI.isLimitedBy) if one != start and self._layout.place(one)]
        if start and limits and self._layout.place(start):
            self._lay(overlap, start, limits)

    def _flanks(self, guarded: Node) -> None:
        facts, sides = self._facts, dict(self._settings(guarded))
        way = set(facts.nodes(guarded, RI.runsOver))
        for switch in facts.nodes(guarded, RI.requiresSwitch) if way else ():
            if way.isdisjoint([switch, *facts.nodes(switch, RI.isPartOf)]):
                facts.add(guarded, RI.isProtectedBy, switch)
        for switch in facts.nodes(guarded, RI.isProtectedBy):
            side = sides.get(switch) or facts.first(switch, RI.protectiveState)
            if switch in sides:
                facts.add(switch, RI.protectiveState, side)
            if side in _OTHER and switch not in way and self._leads_to(switch, str(side), way):
                facts.add(switch, RI.leadsInto, guarded)

    def _leads_to(self, switch: Node, side: str, way: set[Node]) -> bool:
        """Whether the plain line behind one branch ends on the way, while that behind the other does not."""
        facts, layout = self._facts, self._layout
        ends = {
            name: {end for one in facts.nodes(switch, branch) for end in layout.relations.get(one, ())}
            for name, branch in _BRANCH.items()
        }

        def arrives(name: str) -> bool:
            lasts = (list(layout.line(end))[-1] for end in ends[name] - ends[_OTHER[name]])
            return any(way.intersection(facts.nodes(port((track, 1 - by)), RI.portIsAtVertex)) for track, by in lasts)

        return arrives(side) and not arrives(_OTHER[side])
