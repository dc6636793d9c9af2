"""What makes a graph contradict itself or point at nothing, as facts about the thing at fault."""

from railkg.graph.namespaces import OWL, RI, TOPO, shorten
from railkg.verification.engine.facts import Facts, Node
from railkg.verification.engine.schema import local_name
from railkg.verification.engine.wording import Wording, words

_FLAWS = (RI.missingLink, RI.missingReference, RI.repeatedId, RI.unusableAs)
_JOINING = ("netRelation", "track", "switch", "crossing", "connection")


def _is_ours(term: str) -> bool:
    return term.startswith((str(RI), str(TOPO)))


def _owner(facts: Facts, node: Node) -> Node:
    """A location's flaws are those of the thing that is located."""
    for name in (TOPO.associatedElement, TOPO.associatedNetElement, TOPO.location):
        node = Node(next(iter(facts.subjects(name).get(node, ())), node))
    return node


def references(facts: Facts) -> None:
    stated = set(facts.stated_properties())
    ours = [name for name in sorted(facts.schema.object_properties & stated) if name.startswith(str(RI))]
    for name in (TOPO.elementA, TOPO.elementB, TOPO.netElement, *ours):
        pairs = [(Node(one), other) for one, others in facts.values(name).items() for other in others]
        for subject, other in pairs:
            if other not in facts.described and subject in facts.described:
                missing = local_name(other) if isinstance(other, Node) else other
                facts.add(_owner(facts, subject), RI.missingLink, missing)
    for family in (TOPO.NetElement, TOPO.NetEntity, TOPO.Relation, RI.BaseIdName):
        seen = set()
        for thing in facts.members(family):
            own = facts.first(thing, RI.hasId if family == RI.BaseIdName else TOPO.id)
            facts.add(thing, RI.repeatedId, own if own in seen else None)
            seen.add(own)


def consequences(facts: Facts) -> None:
    """Where a part that joins or closes tracks is broken, the loose ends are not faults of their own."""
    for thing in [Node(one) for name in _FLAWS for one in facts.values(name)]:
        facts.add_type(thing, RI.BaseIdName)
    broken = [
        Node(thing)
        for thing in {**facts.values(RI.missingLink), **facts.values(RI.unusableAs)}
        if thing in facts.members(TOPO.Relation)
        or thing in facts.members(RI.NamedTrack)  # in railML 2, whose tracks hold the connections
        or facts.first(thing, RI.kind) in _JOINING
        or (thing in facts.members(RI.Vertex) and not facts.first(thing, RI.vertexHasPort))
    ]
    broken += [one for one in facts.members(RI.Vertex) if not facts.first(one, RI.vertexHasPort, RI.on)]
    loose = [joint for joint in facts.members(RI.Joint) if facts.number(joint, RI.portCount) != 2]
    loose += [track for joint in loose for track in facts.nodes(joint, RI.vertexHasPort, RI.portDocksEdge)]
    counts = ((RI.portCount, RI.expectedPorts), (RI.wayCount, RI.expectedWays))
    loose += [
        vertex
        for vertex in facts.members(RI.Vertex)
        if any((facts.number(vertex, had) or 0) < (facts.number(vertex, due) or 0) for had, due in counts)
    ]
    for thing in loose:
        # One is enough to hold it back.
        facts.add(thing, RI.dependsOn, next((one for one in broken if one != thing), None))
    for vertex in facts.members(RI.Vertex):
        for track in facts.nodes(vertex, RI.vertexHasPort, RI.portDocksEdge):
            for other in (track, *facts.nodes(track, RI.dependsOn)):
                facts.add(vertex, RI.dependsOn, other if other != vertex else None)


def contradictions(facts: Facts) -> None:
    wording, found = Wording(facts, {}), []
    for one, other in facts.schema.disjoint_pairs():
        if _is_ours(one) and facts.members(one):
            text = f"{words(one)} and {words(other)}"
            found += [
                (node, RI.contradictoryClasses, text) for node in facts.members(one) if node in facts.members(other)
            ]
    for name in filter(_is_ours, facts.schema.of_type(OWL.FunctionalProperty)):
        unit = facts.schema.value(name, RI.unit)
        for node, values in facts.values(name).items():
            if len(values) > 1:
                listed = " and ".join(wording.value(value, unit) for value in list(values)[:5])
                text = f"{listed} for {shorten(name)}"
                found.append((_owner(facts, Node(node)), RI.contradictoryValues, text))
    for node, name, text in found:
        facts.add_type(node, RI.BaseIdName)
        facts.add(node, name, text)
