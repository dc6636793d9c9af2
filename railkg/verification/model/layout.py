"""A plan's tracks, and how their ends meet."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from railkg.graph.groups import Groups
from railkg.graph.namespaces import KG, RI, TOPO
from railkg.sources.plan import BOTH, MICRO
from railkg.verification.engine.facts import Facts, Node, Value

End = tuple[Node, int]
"""A track, and 0 for its begin or 1 for its end."""

NAVIGABILITIES = ("both", "ab", "ba", "none")


@dataclass(frozen=True)
class Piece:
    """Where something is located: from one fraction of a track to another, which is the same for a spot."""

    track: Node
    begin: float | None
    end: float | None
    direction: str
    is_spot: bool


class Layout:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.lengths: dict[Node, float | None] = {}
        """For each track whose ends can be told apart."""
        self.relations: dict[Node, tuple[End, End]] = {}
        self.onward: dict[End, list[tuple[End, Node | None]]] = {}
        """From the end by which a train leaves a track: the ends by which it can enter others, and over what."""
        self.entered: set[End] = set()
        self._groups: Groups[End] = Groups()
        self._tracks()
        for relation in facts.members(TOPO.PositionedRelation):
            self._relation(relation)
        self._connections()

    def _tracks(self) -> None:
        facts = self.facts
        for element in facts.members(TOPO.LinearElement):
            wholes = facts.subjects(TOPO.networkResource).get(element, ())
            levels = {str(level).lower() for whole in wholes if (level := facts.first(whole, TOPO.descriptionLevel))}
            if MICRO in levels or not (levels or facts.first(element, TOPO.elementCollection)):
                facts.add_type(element, RI.Track)
                length = facts.number(element, KG.lengthM)
                self._extent(element, self._measured(element) if length is None else length)
        for track in facts.members(RI.Track):
            if track not in self.lengths and not facts.first(track, RI.edgeIsDockedByPort):
                self._extent(track, facts.number(track, RI.length))

    def _measured(self, element: Node) -> float | None:
        """The difference of the measures at its ends, in one positioning system."""
        facts = self.facts
        measures: dict[Value | None, dict[float | None, float]] = {}
        for point in facts.nodes(element, TOPO.associatedPositioningSystem, TOPO.intrinsicCoordinate):
            for coordinate in facts.nodes(point, TOPO.coordinate):
                if (measure := facts.number(coordinate, TOPO.measure)) is not None:
                    system = facts.first(coordinate, TOPO.positioningSystem)
                    measures.setdefault(system, {})[facts.number(point, TOPO.intrinsicCoord)] = measure
        return next((abs(ends[1] - ends[0]) for ends in measures.values() if 0 in ends and 1 in ends), None)

    def _extent(self, track: Node, length: float | None) -> None:
        facts = self.facts
        if length is not None:
            facts.fill(track, RI.begin, 0.0)
            facts.fill(track, RI.end, round((facts.number(track, RI.begin) or 0) + length, 3))
        begin, end = facts.number(track, RI.begin), facts.number(track, RI.end)
        if length is None and begin is not None and end is not None:
            length = end - begin
        self.lengths[track] = None if length is None or length < 0 else length
        facts.fill(track, RI.length, length)

    def _relation(self, relation: Node) -> None:
        facts = self.facts
        a, b = facts.node(relation, TOPO.elementA), facts.node(relation, TOPO.elementB)
        on_a, on_b = facts.number(relation, TOPO.positionOnA), facts.number(relation, TOPO.positionOnB)
        way = str(facts.first(relation, TOPO.navigability)).lower()
        if any(one is not None and one not in self.lengths for one in (a, b)):
            return  # of another level, or a missing link
        if a is None or b is None or on_a not in (0, 1) or on_b not in (0, 1) or way not in NAVIGABILITIES:
            facts.add(relation, RI.unusableAs, "relation with no readable ends or navigability")
            return
        self.relations[relation] = ends = (a, int(on_a or 0)), (b, int(on_b or 0))
        self._join(*ends, way, relation)

    def _connections(self) -> None:
        """A plan in ri: alone has no relations. There, a track runs on into a connected one that begins at its end."""
        facts = self.facts
        for track in self.lengths:
            end = facts.number(track, RI.end)
            for other in facts.nodes(track, RI.directConnection):
                if other in self.lengths and end is not None and end == facts.number(other, RI.begin):
                    self._join((track, 1), (other, 0), "both", None)

    def _join(self, a: End, b: End, way: str, relation: Node | None) -> None:
        self._groups.join(b, a)
        for leaves, enters, ways in ((a, b, ("both", "ab")), (b, a, ("both", "ba"))):
            if way in ways:
                self.onward.setdefault(leaves, []).append((enters, relation))
                self.entered.add(enters)

    @cached_property
    def meeting(self) -> dict[End, tuple[End, ...]]:
        """For each end, all that meet there."""
        groups: dict[End, list[End]] = {}
        for end in ((track, side) for track in self.lengths for side in (0, 1)):
            groups.setdefault(self._groups.find(end), []).append(end)
        return {end: ends for ends in map(tuple, groups.values()) for end in ends}

    def line(self, entered: End) -> Iterator[End]:
        """The ends by which tracks are entered, from this one on to the next junction or the end of the track."""
        seen = set()
        while entered not in seen:
            seen.add(entered)
            yield entered
            far = (entered[0], 1 - entered[1])
            if len(ends := self.meeting[far]) != 2:
                return
            entered = ends[ends[0] == far]

    def pieces(self, thing: Node) -> list[Piece]:
        facts, found = self.facts, []
        for location in facts.nodes(thing, TOPO.location):
            direction = str(facts.first(location, TOPO.applicationDirection) or BOTH).lower()
            if track := facts.node(location, TOPO.netElement):
                at = facts.number(location, TOPO.intrinsicCoord)
                found.append(Piece(track, at, at, direction, True))
            held = [*facts.nodes(location, TOPO.associatedElement), *facts.nodes(location, TOPO.associatedNetElement)]
            for part in sorted(held, key=lambda part: facts.number(part, TOPO.sequence) or 0):
                if track := facts.node(part, TOPO.netElement):
                    begin = facts.number(part, TOPO.intrinsicCoordBegin, RI.beginsAt)
                    end = facts.number(part, TOPO.intrinsicCoordEnd, RI.endsAt)
                    found.append(Piece(track, begin or 0.0, 1.0 if end is None else end, direction, False))
        return found

    def place(self, thing: Value | None) -> tuple[Node, float] | None:
        """The track that a thing is on, and how far along it from 0 to 1."""
        facts = self.facts
        if (track := facts.node(thing, RI.on)) is None or track not in self.lengths:
            return None
        position, length = facts.number(thing, RI.position), self.lengths[track]
        if position is not None and length:
            at: float | None = (position - (facts.number(track, RI.begin) or 0)) / length
        else:
            at = 0.0 if position is not None and length == 0 else facts.number(thing, RI.fraction)
        return None if at is None else (track, min(max(at, 0), 1))
