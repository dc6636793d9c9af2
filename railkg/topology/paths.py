"""The paths between two things, and all that a train can reach from one."""

import heapq
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from itertools import count, pairwise

from railkg.errors import Refused
from railkg.sources.plan import NORMAL
from railkg.topology import routing
from railkg.topology.catalogue import Thing
from railkg.topology.movement import OPPOSITE, Movement, Options, Piece, places, share
from railkg.topology.network import Element, Entity, Network, State
from railkg.topology.routing import GOAL, START

MAX_PATHS = 1000
_REVERSAL_M = 0.001


@dataclass(frozen=True)
class Passed:
    id: str
    iri: str
    name: str
    kind: str
    """A switch's class, or a signal's type."""
    branch: str | None = None
    at_m: float | None = None


@dataclass(frozen=True)
class Step:
    id: str
    direction: str
    iri: str
    name: str
    length_m: float | None
    against_normal: bool
    reverses: bool
    """The train has turned round at the end of this same element."""
    switches: list[Passed]
    """Those that lead onto this element."""
    signals: list[Passed]
    """Those that face the train, in order."""
    to: str | None = None
    """The id of the operational point at its end, above the micro level."""
    to_name: str | None = None
    share: tuple[float, float] = (0, 1)


@dataclass(frozen=True)
class Path:
    length_m: float | None
    reversals: int
    against_normal: int
    elements: list[Step]


@dataclass(frozen=True)
class End:
    """Where a way stops."""

    id: str
    iri: str
    name: str
    direction: str
    reason: str
    distance_m: float | None


@dataclass(frozen=True)
class Paths:
    network: str
    level: str
    count: int | None
    paths: list[Path]
    ends: list[End] = field(default_factory=list)
    """With no path: where the ways from the start end, the farthest first."""
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Reached:
    id: str
    iri: str
    name: str
    direction: str
    distance_m: float | None
    """To the element's far end."""
    signals: list[Passed]


@dataclass(frozen=True)
class Reach:
    network: str
    level: str
    elements: list[Reached]
    ends: list[End]


def find(network: Network, origin: Thing, goal: Thing, options: Options, limit: int) -> Paths:
    if origin is goal:
        raise Refused(f"Both ends are {origin.id}. Choose two different ones.")
    movement = Movement(network, [origin, goal], options)
    found = _search(movement, origin, goal, limit)
    paths = [_path(network, pieces) for pieces in found.paths]
    if paths:
        return Paths(network.name, movement.level, found.count, paths)
    looser = {
        "There is a path if the train may reverse.": replace(options, reversals=True),
        "There is a path against the tracks' normal direction.": replace(options, keep_direction=False),
        "There is a path over what is to be avoided.": replace(options, avoid=()),
    }
    notes = [
        note
        for note, other in looser.items()
        if other != options and _search(Movement(network, [origin, goal], other), origin, goal, 1).paths
    ]
    return Paths(network.name, movement.level, 0, [], _reach(movement, origin).ends, notes)


def _search(movement: Movement, origin: Thing, goal: Thing, limit: int) -> routing.Found:
    """The nodes are pieces. A path neither comes back to its start nor runs past its goal."""
    starts, goals = dict(movement.starts(origin)), dict(places(goal, movement.level, start=False))
    successors: dict[Hashable, list] = {START: []}
    weights: dict[Hashable, float] = {}
    waiting: list[Piece] = []

    def piece(state: State, start: float) -> Piece:
        arrives = state in goals and goals[state] >= start
        made = Piece(*state, start, goals[state] if arrives else 1)
        if made not in successors:
            successors[made], weights[made] = [GOAL] * arrives, made.weight + _REVERSAL_M
            waiting.extend([] if arrives else [made])
        return made

    successors[START] = [piece(*place) for place in starts.items()]
    while waiting:
        here = waiting.pop()
        onward = (
            state for state in movement.onward(here.state) if state not in starts or goals.get(state, 2) < starts[state]
        )
        successors[here] = [piece(state, 0) for state in movement.distinct(onward)]
    return routing.search(_without_plain_points(successors), weights, limit)


def _without_plain_points(successors: dict[Hashable, list]) -> dict[Hashable, list]:
    """Give a station with only two neighbours a node for each way through it, so that it offers no choice."""

    def ends(piece: Piece) -> set[Element]:
        return {joint.other for joint in piece.element.joints if not joint.other.linear}

    entering: dict[Hashable, list] = {}
    for node, onward in successors.items():
        for after in onward:
            entering.setdefault(after, []).append(node)
    for point, before in entering.items():
        if (
            not isinstance(point, Piece)
            or point.element.linear
            or not all(isinstance(one, Piece) for one in (*before, *successors[point]))
        ):
            continue
        neighbours = {other for one in (*before, *successors[point]) for other in ends(one)} - {point.element}
        if len(neighbours) == 2:
            for neighbour in neighbours:
                copy = (point, neighbour)
                successors[copy] = [after for after in successors[point] if neighbour not in ends(after)]
                for one in (one for one in before if neighbour in ends(one)):
                    successors[one] = [copy if after == point else after for after in successors[one]]
    return successors


def _passed(entity: Entity, branch: str | None = None, at_m: float | None = None) -> Passed:
    return Passed(entity.id, entity.iri, entity.name, entity.type or entity.kind, branch, at_m)


def _signals(piece: Piece) -> list[Passed]:
    facing = [
        (share(location.begin, piece.direction), location.entity)
        for location in piece.element.located
        if location.entity.kind == "Signal" and location.faces(piece.direction)
    ]
    length = piece.element.length_m
    return [
        _passed(signal, at_m=None if length is None else round((at - piece.start) * length, 1))
        for at, signal in sorted(facing, key=lambda item: item[0])
        if piece.start <= at <= piece.end
    ]


def _path(network: Network, nodes: list) -> Path:
    pieces: list[Piece] = [node if isinstance(node, Piece) else node[0] for node in nodes]
    steps: list[Step] = []
    for before, piece in pairwise([None, *pieces]):
        assert piece is not None
        element = piece.element
        if not element.linear:
            steps[-1:] = [replace(step, to=element.id, to_name=element.name) for step in steps[-1:]]
            continue
        relation = network.moves.get(before.state, {}).get(piece.state) if before else None
        steps.append(
            Step(
                element.id,
                piece.direction,
                element.iri,
                element.name,
                None if piece.length_m is None else round(piece.length_m, 3),
                element.is_against(piece.direction),
                before is not None and relation is None and before.state == (element, OPPOSITE[piece.direction]),
                [_passed(switch, branch) for switch, branch in network.branches.get(relation or "", ())],
                _signals(piece),
                share=(piece.start, piece.end),
            )
        )
    lengths = [piece.length_m for piece in pieces]
    total = None if None in lengths else round(sum(filter(None, lengths)), 3)
    return Path(total, sum(step.reverses for step in steps), sum(step.against_normal for step in steps), steps)


def reach(network: Network, origin: Thing, options: Options) -> Reach:
    return _reach(Movement(network, [origin], options), origin)


def _reach(movement: Movement, origin: Thing) -> Reach:
    """Dijkstra's method, so that each element comes with its shortest distance."""
    order = count()
    firsts = [Piece(*state, at) for state, at in movement.starts(origin)]
    heap = sorted((piece.weight, next(order), piece.length_m, piece) for piece in firsts)
    elements: dict[State, Reached] = {}
    ends = []
    while heap:
        weight, _, metres, piece = heapq.heappop(heap)
        if piece.state in elements:
            continue
        element, metres = piece.element, metres and round(metres, 3)
        facts = (element.id, element.iri, element.name, piece.direction)
        elements[piece.state] = Reached(*facts, metres, _signals(piece))
        onward = [Piece(*state) for state in movement.onward(piece.state)]
        if reason := _reason(movement, piece, onward):
            ends.append(End(*facts, reason, metres))
        for after in onward:
            further = None if metres is None or after.length_m is None else metres + after.length_m
            heapq.heappush(heap, (weight + after.weight, next(order), further, after))
    return Reach(movement.network.name, movement.level, list(elements.values()), ends[::-1])


def _reason(movement: Movement, piece: Piece, onward: list[Piece]) -> str:
    """Why the way ends after this piece, if it does."""
    element, end = piece.element, int(piece.direction == NORMAL)
    if not element.linear:
        behind = {joint.other for near in element.joints for joint in near.other.joints if not joint.other.linear}
        ahead = {joint.other for after in onward for joint in after.element.joints if not joint.other.linear}
        return "end of the line" if len(behind) <= 2 else "closed by the options" if len(ahead) <= 2 else ""
    if any(after.element is not element or after.direction == piece.direction for after in onward):
        return ""
    if movement.network.moves.get(piece.state):
        return "closed by the options"
    there = {location.entity.kind for location in element.located if location.spot and abs(location.begin - end) < 0.5}
    if "BufferStop" in there:
        return "buffer stop"
    return "no way on in this direction" if any(joint.end == end for joint in element.joints) else "the data ends here"
