"""Loops in formations, and whether coupled pieces are neighbours."""

import networkx as nx

from railkg.graph.namespaces import CONS, LIST, RI
from railkg.verification.engine.facts import Facts, Node
from railkg.verification.engine.wording import Wording

_NAMED = 8


def build(facts: Facts) -> None:
    wording = Wording(facts, {})
    _members(facts)
    for link, fact in ((CONS.includesRollingStock, RI.containmentLoop), (CONS.hasNextRollingStock, RI.listLoop)):
        graph = nx.DiGraph((one, other) for one, others in facts.values(link).items() for other in others)
        for group in nx.strongly_connected_components(graph):
            if len(group) > 1 or graph.has_edge(*[next(iter(group))] * 2):
                ring = [one for one, _ in nx.find_cycle(graph.subgraph(sorted(group)), min(group))]
                names = [wording.name(one) for one in ring]
                facts.add(ring[0], fact, " → ".join([*names[:_NAMED], *["…"] * (len(ring) > _NAMED), names[0]]))
                for other in group - {ring[0]}:
                    facts.add(other, RI.dependsOn, ring[0])
    for piece in facts.members(CONS.RollingStock):
        others = facts.nodes(piece, CONS.hasExtremity, CONS.coupledTo)
        owners = [Node(owner) for one in others for owner in facts.subjects(CONS.hasExtremity).get(one, ())]
        verdicts = {owner: _are_neighbours(facts, piece, owner) for owner in owners}
        for owner, verdict in verdicts.items():
            facts.add(piece, RI.dependsOn, owner)
            facts.add(piece, RI.knownApartFrom, owner if verdict is False and piece <= owner else None)
        if verdicts:
            facts.add(piece, RI.couplingsArePlaced, None not in verdicts.values() or False in verdicts.values())


def _members(facts: Facts) -> None:
    """A piece in a formation's list belongs to it, unless it is said to belong elsewhere."""
    for formation, heads in list(facts.values(CONS.hasHeadRollingStock).items()):
        pieces, seen = [one for one in heads if isinstance(one, Node)], set(heads)
        for piece in pieces:
            facts.fill(piece, CONS.partOfFormation, formation)
            later = [one for one in facts.nodes(piece, CONS.hasNextRollingStock) if one not in seen]
            pieces += [one for one in later if one not in facts.members(LIST.EmptyList)]
            seen.update(later)


def _upwards(facts: Facts, piece: Node) -> list[Node]:
    chain = {piece: None}
    while (whole := facts.node(piece, CONS.partOfFormation)) and whole not in chain:
        chain[piece := whole] = None
    return list(chain)


def _before(facts: Facts, piece: Node) -> list[Node]:
    return [Node(one) for one in facts.subjects(CONS.hasNextRollingStock).get(piece, ())]


def _is_outermost(facts: Facts, piece: Node) -> bool | None:
    """Whether it is the first or the last of its formation. None if the order does not tell."""
    following = facts.node(piece, CONS.hasNextRollingStock)
    if piece in facts.subjects(CONS.hasHeadRollingStock) or following in facts.members(LIST.EmptyList):
        return True
    return False if following and _before(facts, piece) else None


def _follows(facts: Facts, one: Node, other: Node) -> bool | None:
    following = facts.nodes(one, CONS.hasNextRollingStock)
    known = following or _before(facts, other) or other in facts.subjects(CONS.hasHeadRollingStock)
    return other in following if known else None


def _are_neighbours(facts: Facts, one: Node, other: Node) -> bool | None:
    """They are if each is at an end of a piece, and those two follow each other."""
    chains = _upwards(facts, one), _upwards(facts, other)
    shared = set(chains[0]) & set(chains[1])
    below = [[piece for piece in chain if piece not in shared] for chain in chains]
    if not all(below):
        return False if one == other else None
    orders = {_follows(facts, below[0][-1], below[1][-1]), _follows(facts, below[1][-1], below[0][-1])}
    side_by_side = True if True in orders else False if orders == {False} else None
    verdicts = {side_by_side, *(_is_outermost(facts, piece) for chain in below for piece in chain[:-1])}
    return False if False in verdicts else None if None in verdicts else True
