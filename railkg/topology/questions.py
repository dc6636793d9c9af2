"""The topology's questions, asked with names as a user gives them."""

from collections.abc import Sequence
from dataclasses import dataclass

from railkg.errors import Refused
from railkg.graph.revision import Revision
from railkg.sources.plan import BOTH, NORMAL, REVERSE
from railkg.topology import paths
from railkg.topology.catalogue import Thing, catalogue_of
from railkg.topology.movement import Options
from railkg.topology.network import Network

DIRECTIONS = (BOTH, NORMAL, REVERSE)
LIMIT = 10


@dataclass(frozen=True)
class Wishes:
    network: str = ""
    reversals: bool = False
    keep_direction: bool = False
    avoid: Sequence[str] = ()
    direction: str = BOTH


def _resolve(revision: Revision, ends: list[str], wishes: Wishes) -> tuple[Network, list[Thing], Options]:
    if wishes.direction not in DIRECTIONS:
        raise Refused(f"A direction is one of: {', '.join(DIRECTIONS)}.")
    network, things = catalogue_of(revision).find(ends, wishes.network)
    avoid = catalogue_of(revision).find(list(wishes.avoid), network.name)[1] if wishes.avoid else ()
    return network, things, Options(wishes.reversals, wishes.keep_direction, avoid, wishes.direction)


def find_paths(revision: Revision, origin: str, goal: str, wishes: Wishes, limit: int = LIMIT) -> paths.Paths:
    network, (one, other), options = _resolve(revision, [origin, goal], wishes)
    return paths.find(network, one, other, options, limit)


def reach(revision: Revision, origin: str, wishes: Wishes) -> paths.Reach:
    network, [thing], options = _resolve(revision, [origin], wishes)
    return paths.reach(network, thing, options)
