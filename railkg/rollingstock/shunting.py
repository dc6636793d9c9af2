"""Reversing, coupling and splitting formations."""

from dataclasses import replace

from railkg.errors import Refused
from railkg.sources.consist import COUPLED, Piece
from railkg.sources.figures import Figures


def turned(piece: Piece) -> Piece:
    """The other way round in its formation. A sub-formation keeps its own list."""
    return replace(piece, front=piece.front and 3 - piece.front)


def reverse(formation: Piece) -> Piece:
    return replace(
        formation,
        members=tuple(map(turned, reversed(formation.members))),
        joints=formation.joints[::-1],
        unordered=tuple(map(turned, formation.unordered)),
    )


def as_it_stands(piece: Piece) -> Piece:
    """With the members of each sub-formation in the order in which they pass an observer."""
    standing = reverse(piece) if piece.is_formation and piece.front == 2 else piece
    members, unordered = (tuple(map(as_it_stands, some)) for some in (standing.members, standing.unordered))
    return replace(standing, members=members, unordered=unordered)


def _check_ordered(*formations: Piece) -> None:
    for formation in formations:
        if formation.unordered:
            raise Refused(f"{formation.name} has members with no order, so its ends are not known.")


def split(formation: Piece, after: int) -> tuple[Piece, Piece]:
    """Uncouple behind the member with this position, counted from 1. Figures stated for the whole no longer hold."""
    _check_ordered(formation)
    if not 0 < after < len(formation.members):
        raise Refused(f"{formation.name} has no coupling behind position {after}.")
    members, joints, part = formation.members, formation.joints, replace(formation, figures=Figures())
    return (
        replace(part, members=members[:after], joints=joints[: after - 1], complete=True),
        replace(part, members=members[after:], joints=joints[after:]),
    )


def couple(front: Piece, rear: Piece) -> Piece:
    """One formation, under the name of the first."""
    _check_ordered(front, rear)
    joint = (COUPLED,) if front.members and rear.members else ()
    return replace(
        front,
        figures=Figures(),
        members=front.members + rear.members,
        joints=front.joints + joint + rear.joints,
        complete=front.complete and rear.complete,
    )
