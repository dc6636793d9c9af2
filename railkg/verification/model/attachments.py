"""Puts things on their tracks, and gives tracks the names, speeds and directions of what lies along them."""

from railkg.graph.namespaces import KG, RDFS, RI, TOPO
from railkg.sources.plan import BOTH, NORMAL, REVERSE
from railkg.topology.movement import OPPOSITE
from railkg.verification.engine.facts import Facts, Node
from railkg.verification.model.layout import Layout, Piece


def name(facts: Facts) -> None:
    for thing in facts.members(RI.BaseIdName):
        facts.fill(thing, RI.hasId, facts.first(thing, TOPO.id))
        facts.fill(thing, RI.hasName, facts.first(thing, TOPO.name, RDFS.label, RI.hasId))


def attach(layout: Layout) -> None:
    facts = layout.facts
    for thing in (*facts.members(RI.ZeroDimObject), *facts.members(RI.Vertex), *facts.members(RI.SlipPart)):
        if (pieces := layout.pieces(thing)) and not facts.first(thing, RI.on):
            # Of several places, one that is off its track is the one to check.
            _put(layout, thing, min(pieces, key=lambda one: _merit(layout, one)))
    for named in facts.members(RI.NamedTrack):
        main, label = facts.first(named, RI.mainDirection), facts.first(named, RI.hasName)
        for piece in _on_tracks(layout, named):
            against = (piece.begin or 0) > (piece.end or 0)
            facts.fill(piece.track, RI.mainDirection, OPPOSITE.get(str(main), main) if against else main)
            facts.add(piece.track, RI.trackName, label)
            facts.add(piece.track, RI.dependsOn, named)
    speeds: dict[Node, float] = {}
    for section in facts.members(RI.SpeedSection):
        for piece in _on_tracks(layout, section) if (speed := facts.number(section, RI.maxSpeed) or 0) > 0 else ():
            speeds[piece.track] = max(speeds.get(piece.track, 0), speed)
    for track in layout.lengths:
        facts.fill(track, RI.maxSpeed, speeds.get(track))
        facts.fill(track, RI.mainDirection, facts.first(track, KG.normalDirection))
        facts.fill(track, RI.hasTrafficDirection, _traffic(layout, track))


def _on_tracks(layout: Layout, thing: Node) -> list[Piece]:
    return [piece for piece in layout.pieces(thing) if piece.track in layout.lengths]


def _merit(layout: Layout, piece: Piece) -> tuple[bool, ...]:
    return piece.track not in layout.lengths, not piece.is_spot, piece.begin is None, 0 <= (piece.begin or 0) <= 1


def _put(layout: Layout, thing: Node, piece: Piece) -> None:
    facts, length = layout.facts, layout.lengths.get(piece.track)
    facts.add(thing, RI.on, piece.track)
    if piece.begin is not None and length is not None:
        facts.fill(thing, RI.position, round((facts.number(piece.track, RI.begin) or 0) + piece.begin * length, 3))
    elif piece.track in layout.lengths:
        facts.fill(thing, RI.fraction, piece.begin)
    if piece.direction in (NORMAL, REVERSE) and thing in facts.members(RI.ZeroDimObject):
        facts.fill(thing, RI.directedAttachmentHasDirection, piece.direction)


def _traffic(layout: Layout, track: Node) -> str | None:
    """An end with no navigable relation at all bans nothing."""
    if track not in layout.facts.members(TOPO.LinearElement):
        return None
    ends = [(track, 0), (track, 1)]
    enter = [end in layout.entered or end not in layout.onward for end in ends]
    leave = [end in layout.onward or end not in layout.entered for end in ends]
    normal, reverse = enter[0] and leave[1], enter[1] and leave[0]
    return BOTH if normal and reverse else NORMAL if normal else REVERSE if reverse else "none"
