"""railML 2's tracks, cut at their switches into net elements, and the relations between those."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from railkg.sources import xml
from railkg.sources.plan import BOTH, NORMAL, REVERSE, Element, Entity, Spot, Stretch
from railkg.sources.railml.builder import Builder, every, name_of, number
from railkg.sources.xml import attribute, child, children

DIRECTIONS = {"up": NORMAL, "down": REVERSE}
_CROSSINGS = {"doubleSwitchCrossing": "DoubleSlipSwitch", "simpleSwitchCrossing": "SingleSlipSwitch"}
_OTHER = {"left": "right", "right": "left"}

End = tuple[str, int]
Way = tuple[tuple[str, str], ...]
"""The junctions passed, by their ids, each with the branch taken."""


@dataclass
class Junction:
    entity: Entity
    legs: list[xml.Element]
    pos: float


@dataclass
class Track:
    id: str
    node: xml.Element
    cuts: list[float]
    """The positions of its two ends, and of the junctions between them."""
    ends: list[xml.Element | None]
    elements: list[str] = field(default_factory=list)
    junctions: dict[float, list[Junction]] = field(default_factory=dict)

    def within(self, pos: float) -> float:
        return min(max(pos, self.cuts[0]), self.cuts[-1])

    def _fraction(self, part: int, pos: float) -> float:
        return (pos - self.cuts[part]) / ((self.cuts[part + 1] - self.cuts[part]) or 1)

    def spot(self, pos: float, direction: str = BOTH) -> Spot:
        """A thing at a junction lies before it, as its trains come."""
        part = (bisect_right if direction == REVERSE else bisect_left)(self.cuts, pos, 1, len(self.cuts) - 1) - 1
        return Spot(self.elements[part], self._fraction(part, pos), direction)

    def stretches(self, begin: float, end: float) -> list[Stretch]:
        parts = (
            Stretch(name, *(min(max(self._fraction(part, pos), 0), 1) for pos in (begin, end)))
            for part, name in enumerate(self.elements)
        )
        return [stretch for stretch in parts if stretch.begin != stretch.end]


class Layout:
    def __init__(self, root: xml.Element, builder: Builder) -> None:
        self._builder, self._plan = builder, builder.plan
        self.tracks: dict[str, Track] = {}
        self._connections: dict[str, tuple[Track, float, bool, Junction | None, xml.Element]] = {}
        """Where a train that comes in by a connection is: its track, position, whether it runs up, and junction."""
        self._partner: dict[str, str] = {}
        self._junctions: dict[str, Junction] = {}
        for topology in every(root, "trackTopology"):
            self._track(topology)
        for name, (*_, node) in self._connections.items():
            if (other := attribute(node, "ref")) in self._connections:
                self._partner[name] = other
                self._partner.setdefault(other, name)
            elif other:
                builder.dangling(node, other)
        for track in self.tracks.values():
            self._relations(track)
        for junction in self._junctions.values():
            self._close_branches(junction.entity)

    def side(self, switch: str, position: str) -> str:
        """The branch that a route means by a course such as `straight`, or "" if that cannot be told."""
        junction = self._junctions.get(switch)
        if junction is None or junction.entity.kind != "OrdinarySwitch" or position not in (*_OTHER, "straight"):
            return ""
        return _branch(junction, None, junction.legs[0] if position == attribute(junction.legs[0], "course") else None)

    def _track(self, topology: xml.Element) -> None:
        node, ends = topology.getparent(), [child(topology, "trackBegin"), child(topology, "trackEnd")]
        node = topology if node is None else node
        begin, end = number(ends[0], "pos") or 0.0, number(ends[1], "pos")
        if end is None or end < begin:
            return self._builder.skip("track with no readable begin and end", node)
        track = Track(self._builder.new_id(node, self.tracks), node, [begin, end], ends)
        self.tracks[track.id] = track
        for up, holder in zip((True, False), ends, strict=True):
            if holder is not None and (connection := child(holder, "connection")) is not None:
                self._connect(connection, track, begin if up else end, up, None)
        for given in (*every(topology, "switch"), *every(topology, "crossing")):
            self._junction(given, track)
        track.cuts[1:1] = sorted(set(track.junctions) - {begin, end})
        for part, (start, stop) in enumerate(pairwise(track.cuts), 1):
            suffix = f".{part}" if len(track.cuts) > 2 else ""
            name = self._builder.new_id(node, self._plan.elements, track.id + suffix)
            main = DIRECTIONS.get(attribute(node, "mainDir"), "")
            self._plan.elements[name] = Element(
                name,
                (name_of(node) or track.id) + suffix,
                length_m=stop - start,
                normal_direction=main,
                begin_m=start or None,
            )
            track.elements.append(name)
        for junctions in track.junctions.values():
            for junction in junctions:
                junction.entity.spots.append(
                    track.spot(junction.pos, NORMAL if _faces(junction.legs[0], up=True) else REVERSE)
                )
        return None

    def _junction(self, node: xml.Element, track: Track) -> None:
        legs = [
            leg for leg in children(node, "connection") if attribute(leg, "orientation") in ("incoming", "outgoing")
        ]
        if (pos := number(node, "pos")) is None or not legs:
            return self._builder.skip("switch with no position, or no incoming or outgoing connection", node)
        kind = "OrdinarySwitch" if xml.local(node) == "switch" else _CROSSINGS.get(attribute(node, "type"), "Crossing")
        junction = Junction(
            self._builder.entity(node, "Switch" if kind == "OrdinarySwitch" and len(legs) > 1 else kind), legs, pos
        )
        if kind == "SingleSlipSwitch":
            junction.entity.values["doubt"] = (
                "the file does not say on which side the slip is; its first connection got it"
            )
        track.junctions.setdefault(track.within(pos), []).append(junction)
        self._junctions[junction.entity.id] = junction
        for leg in legs:
            self._connect(leg, track, track.within(pos), _faces(leg, up=False), junction)
        return None

    def _connect(self, node: xml.Element, track: Track, pos: float, up: bool, junction: Junction | None) -> None:
        self._connections.setdefault(attribute(node, "id"), (track, pos, up, junction, node))

    def _relations(self, track: Track) -> None:
        for part, name in enumerate(track.elements):
            for end in (0, 1):
                for other, way in self._onward(track, track.cuts[part + end], bool(end), None, frozenset(), part):
                    relation = self._plan.join(name, end, *other)
                    for junction, branch in way:
                        if (branch, relation) not in (branches := self._plan.entities[junction].branches):
                            branches.append((branch, relation))

    def _onward(
        self,
        track: Track,
        pos: float,
        up: bool,
        came_by: xml.Element | None,
        seen: frozenset[str],
        part: int | None = None,
    ) -> Iterator[tuple[End, Way]]:
        """The ends that a train enters from a point of a track. Several junctions can lie at that one point."""
        passed: Way = ()
        straight_on = True
        for junction in track.junctions.get(pos, ()):
            own = came_by if any(leg is came_by for leg in junction.legs) else None
            for leg in junction.legs:
                if _faces(leg, up=up) and (branch := _branch(junction, own, leg)):
                    yield from ((end, ((junction.entity.id, branch), *way)) for end, way in self._follow(leg, seen))
            branch = _branch(junction, own, None)
            straight_on &= bool(branch)
            passed += ((junction.entity.id, branch),)
        if not straight_on:
            return
        ahead = (
            (bisect_left(track.cuts, pos) if up else bisect_right(track.cuts, pos) - 2)
            if part is None
            else part + (1 if up else -1)
        )
        if 0 <= ahead < len(track.elements):
            yield (track.elements[ahead], int(not up)), passed
        elif (holder := track.ends[up]) is not None:
            yield from ((end, passed + way) for end, way in self._follow(child(holder, "connection"), seen))

    def _follow(self, connection: xml.Element | None, seen: frozenset[str]) -> Iterator[tuple[End, Way]]:
        name = attribute(connection, "id")
        if name in self._partner and name not in seen and self._connections[name][-1] is connection:
            track, pos, up, junction, node = self._connections[self._partner[name]]
            yield from self._onward(track, pos, up, node if junction else None, seen | {name})

    def _close_branches(self, switch: Entity) -> None:
        """State that no train runs from one branch to the other, as railML 3 does."""
        ways = [self._plan.relations[name] for _, name in switch.branches]
        for one, other in combinations([{(way.a, way.on_a or 0), (way.b, way.on_b or 0)} for way in ways], 2):
            if len(one ^ other) == 2:
                (a, on_a), (b, on_b) = one ^ other
                self._plan.join(a, on_a, b, on_b, "None")


def _faces(leg: xml.Element, *, up: bool) -> bool:
    """Whether a train that runs this way can leave the track by the leg."""
    return (attribute(leg, "orientation") == "outgoing") == up


def _side(leg: xml.Element) -> str:
    """railML 2 gives the side as seen up the track; we give it as seen from the switch's tip."""
    course = attribute(leg, "course")
    return course if _faces(leg, up=True) else _OTHER.get(course, course)


def _branch(junction: Junction, came_by: xml.Element | None, leaves_by: xml.Element | None) -> str:
    """What the way through a junction is called, or "" if there is none. None stands for the track itself."""
    kind, legs = junction.entity.kind, [leg for leg in (came_by, leaves_by) if leg is not None]
    if kind in ("OrdinarySwitch", "Switch"):
        if len(legs) == 1:
            return _side(legs[0]) if _side(legs[0]) in _OTHER else "turning"
        return (
            "" if legs else _OTHER.get(_side(junction.legs[0]), "straight") if kind == "OrdinarySwitch" else "straight"
        )
    if len(legs) != 1:
        return "straight"
    return (
        "turning" if kind == "DoubleSlipSwitch" or (kind == "SingleSlipSwitch" and legs[0] is junction.legs[0]) else ""
    )
