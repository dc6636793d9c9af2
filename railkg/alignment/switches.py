"""Matches the switches of two networks: by name, by position, and by how they are joined.

For the last, each network is cut down to its junctions and their legs. That is the same however the tracks between
them are split into elements, and whichever way those run.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import permutations

from railkg.errors import Refused
from railkg.graph import geo
from railkg.graph.groups import Groups
from railkg.sources.plan import MICRO, NORMAL, Point
from railkg.topology.network import Element, Network

NEAR_M = 15
_DEPTH = 8
_SEEDS = 40
_MAX_LEGS = 5
_SHARE, _TRIES = 0.8, 3
"""With no anchor, a connected part of a plan counts as found if this share of it fits, within these tries."""


@dataclass(eq=False)
class Leg:
    junction: "Junction" = field(repr=False)
    side: str = ""
    through: set["Leg"] = field(default_factory=set, repr=False)
    """The legs that a train can go on to."""
    far: "Leg | None" = field(default=None, repr=False)
    """The leg at the track's other end."""
    length_m: float | None = 0
    shapes: list[int] = field(default_factory=list)
    """What lies beyond it, as far as one junction, two, and so on."""


@dataclass(eq=False)
class Junction:
    id: str
    iri: str
    name: str
    is_switch: bool
    position: Point | None
    legs: list[Leg] = field(default_factory=list)


@dataclass(frozen=True)
class Pair:
    id: str
    name: str
    iri: str
    other_id: str | None
    other_name: str | None
    other_iri: str | None
    by: str
    """ref, position, structure, ambiguous (it fits as well elsewhere) or none."""


def junctions(network: Network) -> list[Junction]:
    if MICRO not in network.levels:
        raise Refused(f"{network.name} has no micro level, and so no switches.")
    meeting: dict[object, list[tuple[Element, int]]] = {}
    vertex = network.vertices(network.at(MICRO))
    for end, shared in vertex.items():
        meeting.setdefault(shared, []).append(end)
    found = {shared: _junction(network, ends) for shared, ends in meeting.items() if len(ends) > 2}
    legs = {
        end: leg for shared, junction in found.items() for end, leg in zip(meeting[shared], junction.legs, strict=True)
    }
    for (element, at), leg in legs.items():
        for _ in vertex:
            leg.length_m = None if leg.length_m is None or element.length_m is None else leg.length_m + element.length_m
            ahead = [end for end in meeting[vertex[element, 1 - at]] if end != (element, 1 - at)]
            if len(ahead) != 1:
                leg.far = legs.get((element, 1 - at))
                break
            element, at = ahead[0]
    for (element, direction), onward in network.moves.items():
        for other, way in onward:
            one, two = legs.get((element, int(direction == NORMAL))), legs.get((other, int(way != NORMAL)))
            if one and two:
                one.through.add(two)
                two.through.add(one)
    for leg in legs.values():
        leg.side *= len(leg.through) == 1
    _describe(list(legs.values()))
    return list(found.values())


def _junction(network: Network, ends: list[tuple[Element, int]]) -> Junction:
    ways = [
        (end, entity, branch)
        for end in ends
        for joint in end[0].joints
        if joint.end == end[1]
        for entity, branch in network.branches.get(joint.relation, ())
    ]
    element, at = ends[0]
    position = element.geometry[-at] if element.geometry else None
    if ways:
        entity = ways[0][1]
        junction = Junction(entity.id, entity.iri, entity.name, entity.is_switch, next(iter(entity.geometry), position))
    else:
        junction = Junction(f"{element.id}/{at}", element.iri, f"{element.id}/{at}", True, position)
    sides = {end: branch for end, _, branch in ways if branch in ("left", "right") and len(ends) == 3}
    junction.legs = [Leg(junction, sides.get(end, "")) for end in ends]
    return junction


def _describe(legs: list[Leg]) -> None:
    """Colour refinement: two legs have the same shape at a depth if the tracks beyond them are alike that far."""
    for leg in legs:
        leg.shapes = [hash((len(leg.far.junction.legs), len(leg.far.through)) if leg.far else (0, 0))]
    for depth in range(_DEPTH):
        for leg in legs:
            beyond = leg.far and sorted(
                (one in leg.far.through, one.shapes[depth]) for one in leg.far.junction.legs if one is not leg.far
            )
            leg.shapes.append(hash((leg.shapes[0], *(beyond or ()))))


def _fit(one: Leg, other: Leg) -> float:
    """A track that ends in one network may go on in the other, and then has nothing to compare."""
    alike = sum(a == b for a, b in zip(one.shapes, other.shapes, strict=True))
    if one.length_m and other.length_m and bool(one.far) == bool(other.far):
        return alike + round(2 * min(one.length_m, other.length_m) / max(one.length_m, other.length_m), 2)
    return alike


def _layings(
    one: Junction, other: Junction, fixed: tuple[Leg, Leg] | None = None
) -> list[tuple[float, dict[Leg, Leg]]]:
    """The ways to lay one junction's legs on another's, with how well each fits, the best first."""
    found = []
    for order in permutations(other.legs) if len(one.legs) == len(other.legs) <= _MAX_LEGS else ():
        laid = dict(zip(one.legs, order, strict=True))
        keeps = all(
            {laid[on] for on in a.through} == b.through and (a.side == b.side or not (a.side and b.side))
            for a, b in laid.items()
        )
        if keeps and (fixed is None or laid[fixed[0]] is fixed[1]):
            found.append((sum(_fit(*pair) for pair in laid.items()), laid))
    return sorted(found, key=lambda option: -option[0])


def _grow(seed: dict[Leg, Leg], taken: dict[Junction, Junction]) -> tuple[float, dict[Junction, Junction]]:
    """Follow the tracks from a pair of junctions on both sides at once, for as long as they agree."""
    one, other = next(iter(seed.items()))
    laid, pairs = dict(seed), {one.junction: other.junction}
    used, score = {other.junction, *(b for a, b in taken.items() if a is not one.junction)}, 0.0
    waiting = list(seed.items())
    for a, b in waiting:
        score += _fit(a, b) / 100
        if a.far is None or b.far is None:
            continue
        if a.far.junction in pairs:
            score += 1 if laid[a.far] is b.far else -2
        elif taken.get(a.far.junction, b.far.junction) is not b.far.junction or (
            b.far.junction in used and a.far.junction not in taken
        ):
            score -= 2
        elif options := _layings(a.far.junction, b.far.junction, (a.far, b.far)):
            pairs[a.far.junction] = b.far.junction
            used.add(b.far.junction)
            laid |= options[0][1]
            waiting += options[0][1].items()
            score += 1
        else:
            score -= 2
    return round(score, 6), pairs


def _unique(ours: list[Junction], theirs: list[Junction]) -> Iterator[tuple[Junction, Junction, str]]:
    by_name = [
        {name: one for one in side if (name := one.name.casefold()) and one.name != one.id} for side in (ours, theirs)
    ]
    counts = Counter(one.name.casefold() for one in (*ours, *theirs))
    for name in sorted(by_name[0].keys() & by_name[1].keys()):
        one, other = by_name[0][name], by_name[1][name]
        far = one.position and other.position and geo.flat_distance_m(one.position, other.position) > 10 * NEAR_M
        if counts[name] == 2 and not far:  # numbers repeat from station to station
            yield one, other, "ref"
    placed = [geo.points_table([one.position for one in side]) for side in (ours, theirs)]
    yield from (
        (ours[a], theirs[b], "position") for a, b, _ in geo.near_pairs(placed[0], placed[1], NEAR_M).iter_rows()
    )


def match(plan: Network, other: Network) -> list[Pair]:
    ours, theirs = junctions(plan), junctions(other)
    pairs: dict[Junction, Junction] = {}
    how: dict[Junction, str] = {}

    def take(one: Junction, two: Junction, by: str) -> None:
        if one not in pairs and two not in used:
            pairs[one], how[one] = two, by
            used.add(two)

    used: set[Junction] = set()
    for found in _unique(ours, theirs):
        take(*found)
    reached: set[Junction] = set()
    rarity = Counter(leg.shapes[2] for junction in theirs for leg in junction.legs)

    def promise(one: Junction) -> tuple:
        """Anchors first, then junctions whose surroundings are whole and rare."""
        return (
            one not in pairs,
            sum(leg.far is None for leg in one.legs),
            sum(rarity[leg.shapes[2]] or len(theirs) for leg in one.legs),
        )

    parts: Groups[Junction] = Groups()
    for leg in (leg for one in ours for leg in one.legs):
        parts.join(leg.junction, (leg.far or leg).junction)
    sizes = Counter(map(parts.find, ours))
    tries: Counter[Junction] = Counter()
    for one in sorted(ours, key=promise):
        if one in reached or (one not in pairs and tries[parts.find(one)] == _TRIES):
            continue
        tries[parts.find(one)] += one not in pairs
        partners = [pairs[one]] if one in pairs else [two for two in theirs if two not in used]
        seeds = sorted((option for two in partners for option in _layings(one, two)), key=lambda option: -option[0])
        grown = sorted((_grow(laid, pairs) for _, laid in seeds[:_SEEDS]), key=lambda result: -result[0])
        best = [found for score, found in grown if score == grown[0][0]]
        if best and (one in pairs or len(best[0]) >= _SHARE * min(sizes[parts.find(one)], len(partners))):
            reached.update(best[0])
            for a, b in best[0].items():
                take(a, b, "structure" if all(found.get(a) is b for found in best) else "ambiguous")
    switches = sorted((one for one in ours if one.is_switch), key=lambda one: one.name.zfill(12))
    return [_pair(one, pairs.get(one), how.get(one, "none")) for one in switches]


def _pair(one: Junction, other: Junction | None, by: str) -> Pair:
    if other is None:
        return Pair(one.id, one.name, one.iri, None, None, None, by)
    return Pair(one.id, one.name, one.iri, other.id, other.name, other.iri, by)
