"""Which signals follow each other, and which stand before a station."""

from railkg.graph.namespaces import RI
from railkg.sources.plan import NORMAL, REVERSE
from railkg.topology.movement import OPPOSITE
from railkg.verification.engine.facts import Node
from railkg.verification.model.vertices import port
from railkg.verification.model.walking import Met, Walker


def build(walker: Walker) -> None:
    facts = walker.layout.facts
    for signal in facts.members(RI.TrainSignal):
        if (direction := walker.direction(signal)) and walker.layout.place(signal):
            if signal not in facts.members(RI.ShuntingSignal):
                _ahead(walker, signal, direction)
            if signal in facts.members(RI.MainSignal):
                _behind(walker, signal, direction)
    _entries(walker)


def _ahead(walker: Walker, signal: Node, direction: str) -> None:
    facts, place = walker.layout.facts, walker.layout.place(signal)

    def is_main(met: Met) -> bool:
        """A distant signal on a main signal's post announces the one after."""
        return met.thing in facts.members(RI.MainSignal) and walker.faces(met) and (met.leg.track, met.at) != place

    leaves = False
    for met in walker.walk(signal, direction, is_main):
        leaves |= met.thing is None
        if is_main(met):
            facts.add(signal, RI.nextMainSignal, met.thing)
        elif met.thing in facts.members(RI.RepeaterSignal) and walker.faces(met):
            facts.add(signal, RI.nextRepeater, met.thing)
    facts.add(signal, RI.seesEdgeOfPlan, leaves)


def _behind(walker: Walker, signal: Node, direction: str) -> None:
    facts = walker.layout.facts

    def is_main(met: Met) -> bool:
        return met.thing in facts.members(RI.MainSignal) and walker.direction(met.thing) != met.leg.direction

    if edge := next((met for met in walker.walk(signal, OPPOSITE[direction], is_main) if met.thing is None), None):
        facts.add(signal, RI.approachLength, edge.metres or 0.0)


def _entries(walker: Walker) -> None:
    layout, facts = walker.layout, walker.layout.facts
    opens, stations = facts.members(RI.OpenTrack), facts.members(RI.StationTrack)
    for end, ends in layout.meeting.items():
        if end[0] in opens and any(track in stations for track, _ in ends):
            facts.add(port(end), RI.entersStation, True)
            for track, side in layout.line(end):
                for thing in facts.nodes(track, RI.baseModelHasAttachment) if track in opens else ():
                    if thing in facts.members(RI.Signal) and walker.direction(thing) != (REVERSE if side else NORMAL):
                        facts.add(port(end), RI.approachSignal, thing)
