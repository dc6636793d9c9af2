"""Finds, for each failing element, the fewest atoms whose removal lets it pass.

"Fewest" follows the order of `Kind`: an atom is blamed only if no set of atoms of earlier kinds would do. Atoms that a
removal cuts off from the element dangle, and are dropped at no cost.

It is one cheapest-first search for all the elements. Rows run through the atoms together, and those that an atom stops
are set aside at the cost of removing it. So only removals that some element needs are ever tried.
"""

import heapq
from collections.abc import Collection, Iterable
from itertools import chain, count
from typing import NamedTuple

from railkg.verification.engine.atoms import Atom, Kind
from railkg.verification.engine.facts import Value
from railkg.verification.engine.matching import Body, Matcher, Row, distinct, parts
from railkg.verification.engine.syntax import MAX_ATOMS


class Reduction(NamedTuple):
    removed: tuple[Atom, ...]
    row: Row
    """The values with which the other atoms hold."""


def cost(atoms: Iterable[Atom]) -> int:
    return sum((MAX_ATOMS + 1) ** atom.kind for atom in atoms)


def _may_pay(atom: Atom, left: list[Atom], bound: frozenset[str], necessary: Collection[Atom]) -> bool:
    """Whether removing an atom that holds can be cheaper than removing all that depend on it."""
    behind = next(part for part in parts([atom, *left], bound) if atom in part)
    return any(other.kind >= atom.kind or other in necessary for other in behind if other is not atom)


def _search(
    matcher: Matcher, body: Body, part: list[Atom], elements: Iterable[Value], necessary: Collection[Atom]
) -> dict[Value, Reduction]:
    [target] = body.given
    needed, ticket = [atom for atom in part if atom in necessary], count(1)
    found: dict[Value, Reduction] = {}
    queue: list[tuple[int, int, tuple[Atom, ...], list[Atom], frozenset[str], list[Row]]]
    queue = [(0, 0, (), part, body.given, [{target: element} for element in elements])]
    while queue:
        _, _, removed, left, bound, rows = heapq.heappop(queue)
        rows = [row for row in rows if row[target] not in found]
        if not rows or (needed and not set(needed) <= set(body.order(set(part).difference(removed)))):
            continue
        while rows and (atom := body.next(left, bound)):
            left = [other for other in left if other is not atom]
            extended = matcher.extend(atom, rows)
            if atom not in necessary and atom not in body.scans:
                everyone = bool(body.binds(atom, bound)) and _may_pay(atom, left, bound, necessary)
                if aside := [row for row, ways in zip(rows, extended, strict=True) if everyone or not ways]:
                    without = (*removed, atom)
                    heapq.heappush(queue, (cost(without), next(ticket), without, left, bound, aside))
            bound |= body.binds(atom, bound)
            before, rows = len(rows), list(chain.from_iterable(extended))
            if len(rows) > before or not left:
                rows = distinct(rows, body.given.union(*(other.variables for other in left)))
        for row in rows:
            found.setdefault(row[target], Reduction(removed, row))
    return found


def reduce(
    matcher: Matcher, body: Body, elements: Collection[Value], necessary: Collection[Atom] = ()
) -> dict[Value, Reduction]:
    """An element is left out if it cannot pass while the necessary atoms stay."""
    [target] = body.given
    whole = {element: Reduction((), {target: element}) for element in elements}
    for part in body.parts if whole else ():
        found = _search(matcher, body, part, whole, necessary)
        whole = {
            element: Reduction(so_far.removed + found[element].removed, so_far.row | found[element].row)
            for element, so_far in whole.items()
            if element in found
        }
    return whole


def dangling(body: Body, removed: Collection[Atom]) -> list[Atom]:
    """The atoms that go with the removed ones: those cut off, and those whose value nothing uses any more."""
    kept = body.order(atom for atom in body.atoms if atom not in removed)

    def is_idle(atom: Atom) -> bool:
        gone = [other for other in body.atoms if other not in kept]
        others = body.given.union(*(other.variables for other in kept if other is not atom))
        unused = atom.variables - others
        return atom.kind in (Kind.DATA, Kind.FUNCTION) and any(unused & other.variables for other in gone)

    while idle := next(filter(is_idle, kept), None):
        kept.remove(idle)
    return [atom for atom in body.atoms if atom not in kept and atom not in removed]
