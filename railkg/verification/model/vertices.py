"""The RI* graph layer: ports at the ends of tracks, and the vertices at which they meet."""

from collections import Counter

from railkg.graph.namespaces import RI
from railkg.topology.tables import BRANCHES
from railkg.verification.engine.facts import Facts, Node
from railkg.verification.engine.schema import local_name
from railkg.verification.model.layout import End, Layout

_SIDES = ("begin", "end")
# Track this long between two junctions is taken for open line, where the plan does not say.
_OPEN_LINE_M = 2000

Ends = tuple[End, ...]


def _below(node: Node, name: str) -> Node:
    return Node(node + name.replace("/", "") if node.startswith("_:") else f"{node}/{name}")


def port(end: End) -> Node:
    return _below(end[0], f"port/{end[1]}")


def branches(facts: Facts, junction: Node) -> list[Node]:
    return [relation for name in BRANCHES for relation in facts.nodes(junction, RI[f"{name}Branch"])]


def nearest_end(layout: Layout, thing: Node) -> End | None:
    place = layout.place(thing)
    return place and (place[0], round(place[1]))


def build(layout: Layout) -> None:
    facts = layout.facts
    for end, ends in layout.meeting.items():
        own = port(end)
        facts.add_type(own, RI.End if len(ends) == 1 else RI.Port)
        facts.add(own, RI.portDocksEdge, end[0])
        facts.add(own, RI.hasName, _SIDES[end[1]])
        for other, _ in layout.onward.get(end, ()):
            facts.add(own, RI.leadsTo, port(other))
    uncounted = _junctions(layout)
    _ends(layout)
    for ends in dict.fromkeys(layout.meeting.values()):
        if not facts.first(port(ends[0]), RI.portIsAtVertex):
            _joint(layout, ends)
    for vertex in facts.members(RI.Vertex):
        if vertex not in uncounted and (layout.lengths or facts.members(RI.Port)):
            facts.add(vertex, RI.portCount, float(len(facts.nodes(vertex, RI.vertexHasPort))))
    _track_types(layout)


def _junctions(layout: Layout) -> set[Node]:
    """Returns those whose ports cannot be counted, as they share their place with another or have none."""
    facts, homes, uncounted = layout.facts, {}, set()
    for junction in facts.members(RI.Junction):
        if facts.first(junction, RI.vertexHasPort):
            continue
        ways = [layout.relations[one] for one in branches(facts, junction) if one in layout.relations]
        spot = nearest_end(layout, junction)
        touched = [layout.meeting[end] for way in ways for end in way]
        if not touched and (spot is None or junction in facts.members(RI.Crossing)):
            uncounted.add(junction)
        elif touched := touched or [layout.meeting[end] for end in [spot] if end]:
            homes[junction] = layout.meeting[spot] if spot and layout.meeting[spot] in touched else touched[0]
            for end in (end for ends in dict.fromkeys(touched) for end in ends):
                facts.add(junction, RI.vertexHasPort, port(end))
    sharing = Counter(homes.values())
    for junction, home in homes.items():
        if sharing[home] > 1:
            uncounted.add(junction)
        else:
            _ways(layout, junction)
    return uncounted


def _ways(layout: Layout, junction: Node) -> None:
    facts = layout.facts
    ports = facts.nodes(junction, RI.vertexHasPort)
    onward = {one: facts.nodes(one, RI.leadsTo) for one in ports}
    facts.add(junction, RI.wayCount, float(len({frozenset((one, two)) for one in ports for two in onward[one]})))
    for relation in branches(facts, junction):
        if (way := layout.relations.get(relation)) and port(way[1]) not in onward[port(way[0])]:
            facts.add(junction, RI.closedBranch, relation)
    if junction in facts.members(RI.Switch):
        straight = [layout.relations.get(one, ()) for one in facts.nodes(junction, RI.straightBranch)]
        trunks = {port(end) for way in straight for end in way}
        for one in ports:
            facts.add_type(one, RI.Tip if len(onward[one]) > 1 else RI.Trunk if one in trunks else RI.Branch)


def _ends(layout: Layout) -> None:
    facts = layout.facts
    for thing in facts.members(RI.SingleConnectionObject):
        end = None if facts.first(thing, RI.vertexHasPort) else nearest_end(layout, thing)
        # On a track with one free end, that is the one meant, wherever the thing has been put.
        if end and len(layout.meeting[end]) > 1 and len(layout.meeting[far := (end[0], 1 - end[1])]) == 1:
            end = end if facts.first(port(far), RI.portIsAtVertex) or _at_end(layout, thing) else far
        for other in layout.meeting[end] if end else ():
            facts.add(thing, RI.vertexHasPort, port(other))
    for thing in (*facts.members(RI.SingleConnectionObject), *facts.members(RI.Border)):
        end = nearest_end(layout, thing) if _at_end(layout, thing) else None
        for one in facts.nodes(thing, RI.vertexHasPort) or ([port(end)] if end else []):
            facts.add(one, RI.isClosed, True)


def _at_end(layout: Layout, thing: Node) -> bool:
    place = layout.place(thing)
    return place is not None and place[1] in (0, 1)


def _joint(layout: Layout, ends: Ends) -> None:
    facts, (track, side) = layout.facts, ends[0]
    joint = _below(track, f"joint/{side}")
    facts.add_type(joint, RI.Joint)
    facts.add(joint, RI.hasId, f"{facts.first(track, RI.hasId) or local_name(track)}:{side}")
    facts.add(joint, RI.hasName, f"at the {_SIDES[side]} of {facts.first(track, RI.hasName) or local_name(track)}")
    facts.add(joint, RI.on, track)
    if (position := facts.number(track, RI[_SIDES[side]])) is None:
        facts.add(joint, RI.fraction, float(side))
    facts.add(joint, RI.position, position)
    for end in ends:
        facts.add(joint, RI.vertexHasPort, port(end))


def _track_types(layout: Layout) -> None:
    """Plain line is open if it is long, or runs off the plan and is no siding and has no platform."""
    facts, seen = layout.facts, set()
    platforms = {piece.track for platform in facts.members(RI.Platform) for piece in layout.pieces(platform)}
    for end, ends in layout.meeting.items():
        if len(ends) == 2 or end[0] in seen or not facts.members(RI.Junction):
            continue
        line = list(layout.line(end))
        tracks, outer = [track for track, _ in line], [end, (line[-1][0], 1 - line[-1][1])]
        seen.update(tracks)
        uses = {facts.first(named, RI.kind) for track in tracks for named in facts.nodes(track, RI.dependsOn)}
        leaves = any(leaves_plan(layout, one) for one in outer) and "sidingTrack" not in uses
        is_open = (leaves and platforms.isdisjoint(tracks)) or sum(
            layout.lengths[track] or 0 for track in tracks
        ) > _OPEN_LINE_M
        for track in tracks:
            facts.fill(track, RI.trackType, "open" if is_open else "station")
    for switch in facts.members(RI.Switch):
        kinds = {facts.first(track, RI.trackType) for track in facts.nodes(switch, RI.vertexHasPort, RI.portDocksEdge)}
        facts.fill(switch, RI.trackType, next((kind for kind in ("station", "open") if kind in kinds), None))


def leaves_plan(layout: Layout, end: End) -> bool:
    stops = layout.facts.members(RI.BufferStop)
    vertices = layout.facts.nodes(port(end), RI.portIsAtVertex)
    return len(layout.meeting[end]) == 1 and not any(vertex in stops for vertex in vertices)
