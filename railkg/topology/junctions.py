"""Tells from the directions of a node's legs what kind of junction it is, and which ways lead through it.

A bearing is in degrees clockwise from north, pointing away from the node. Legs are known by their places in a list.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

SHARPEST_TURN = 60
"""No train turns by more than this at one node."""
WIDEST_SLIP = 20
"""Tracks that cross at a wider angle have no room for a slip."""


@dataclass(frozen=True)
class Junction:
    kind: str = ""
    """Its class in `ri:`, or nothing where tracks merely meet."""
    ways: list[tuple[int, int, str]] = field(default_factory=list)
    """Two legs, and the name of the branch. For a switch the first leg is the tip."""
    doubt: str = ""


def _signed(one: float, other: float) -> float:
    """How far the second bearing is to the right of the first."""
    return (other - one + 180) % 360 - 180


def turn(one: float, other: float) -> float:
    """By how much a train turns that comes in on one leg and leaves on the other."""
    return 180 - abs(_signed(one, other))


def classify(bearings: Sequence[float], far: Sequence[float], tag: str = "", slip: str = "") -> Junction:
    """`far` has the bearings to points further along, which tell left from right where the legs start together."""
    legs = range(len(bearings))
    if len(legs) == 2:
        joined = turn(*bearings) <= SHARPEST_TURN
        return (
            Junction(ways=[(0, 1, "")]) if joined else Junction(doubt="two tracks meet at too sharp an angle to pass")
        )
    tip_side, other_side = _sides(bearings, far)
    ways = list(product(tip_side, other_side))
    passable = [(one, other) for one, other in ways if turn(bearings[one], bearings[other]) <= SHARPEST_TURN]
    if len(legs) == 4 and len(tip_side) == 2:
        return _crossing(bearings, tip_side, other_side, tag, slip, shallow=passable == ways)
    if len(tip_side) == 1 and passable == ways and len(legs) <= 4:
        names = ("left", "right") if len(legs) == 3 else ("left", "straight", "right")
        named = [(tip, branch, name) for (tip, branch), name in zip(ways, names, strict=True)]
        if tag != "railway_crossing":
            return Junction("OrdinarySwitch" if len(legs) == 3 else "Switch", named)
        straightest = min(passable, key=lambda way: turn(bearings[way[0]], bearings[way[1]]))
        return Junction(
            "Crossing", [(*straightest, "straight")], "tagged as a crossing, but its legs are not two and two"
        )
    doubt = f"{len(legs)} tracks meet" if len(legs) > 4 else "the angles fit no switch"
    kind = "Switch" if tag == "switch" or len(legs) > 4 else "Crossing"
    return Junction(kind, [(*way, "straight") for way in passable], f"{doubt}; only the gentle turns are allowed")


def _sides(bearings: Sequence[float], far: Sequence[float]) -> tuple[list[int], list[int]]:
    """Part the legs at the two widest gaps between them. The smaller side is first, and each runs left to right."""
    order = sorted(range(len(bearings)), key=lambda leg: bearings[leg] % 360)
    gaps = [(bearings[leg] - bearings[order[place - 1]]) % 360 for place, leg in enumerate(order)]
    one, other = max(combinations(range(len(order)), 2), key=lambda cuts: gaps[cuts[0]] + gaps[cuts[1]])
    sides = sorted([order[one:other], order[other:] + order[:one]], key=len)
    for side in sides:
        ahead = bearings[side[0]]
        if abs(_signed(ahead, bearings[side[-1]])) < 1:
            side.sort(key=lambda leg: _signed(ahead, far[leg]))
    return sides[0], sides[1]


def _crossing(
    bearings: Sequence[float], one: list[int], other: list[int], tag: str, slip: str, *, shallow: bool
) -> Junction:
    # Seen from the node, the left legs of the two sides lie in one line, and so do the right legs.
    straight = [(one[0], other[0], "straight"), (one[1], other[1], "straight")]
    turning = [(one[0], other[1], "turning"), (one[1], other[0], "turning")]
    turning.sort(key=lambda way: turn(bearings[way[0]], bearings[way[1]]))
    angle = min(abs(_signed(bearings[side[0]], bearings[side[1]])) for side in (one, other))
    if tag == "railway_crossing" or not shallow or (tag != "switch" and angle > WIDEST_SLIP):
        doubt = "tagged as a switch, but the tracks cross too steeply" if tag == "switch" else ""
        return Junction("Crossing", straight, doubt)
    if slip == "single_slip":
        return Junction(
            "SingleSlipSwitch", [*straight, turning[0]], "the slip is taken to be on the side that turns less"
        )
    doubt = "" if tag == "switch" else "a shallow crossing with no tag; taken for a double slip"
    return Junction("DoubleSlipSwitch", [*straight, *turning], doubt)
