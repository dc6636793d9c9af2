"""Matches a conjunction of atoms against the facts, for all elements at once."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from operator import itemgetter

from railkg.errors import Refused
from railkg.graph.groups import Groups
from railkg.verification.engine import steps
from railkg.verification.engine.atoms import Atom, Kind, Variable
from railkg.verification.engine.facts import Facts, Value
from railkg.verification.engine.steps import Row

BASE_STEPS = 500_000
STEPS_PER_TRIPLE = 2
_BATCH = 32


class TooCostly(Refused):
    pass


def parts(atoms: Iterable[Atom], bound: frozenset[str]) -> list[list[Atom]]:
    """Atoms that share no free variable pass or fail apart."""
    groups: Groups[Atom | str] = Groups()
    found: dict[Atom | str, list[Atom]] = {}
    for atom in (atoms := list(atoms)):
        for name in atom.variables - bound:
            groups.join(name, atom)
    for atom in atoms:
        found.setdefault(groups.find(atom), []).append(atom)
    return list(found.values())


class Body:
    """Atoms that must all hold. An atom can run once the variables that it starts from have values."""

    def __init__(self, atoms: Iterable[Atom], given: Iterable[str] = ()) -> None:
        self.atoms, self.given = tuple(atoms), frozenset(given)
        self._shared = self.given.union(*(atom.variables for atom in self.atoms if not atom.negated))
        self._inputs = {atom: self._needs(atom) for atom in self.atoms}
        self._links = {atom for atom in self.atoms if atom.is_property and not atom.negated}
        self.scans: set[Atom] = set()
        """The atoms that nothing ties to the given variables, which run over all the facts."""
        while len(order := self.order(self.atoms)) < len(self.atoms):
            left = [atom for atom in self.atoms if atom not in order]
            scans = [atom for atom in left if atom.kind >= Kind.DATA and not atom.negated]
            if not scans:
                bound = self.given.union(*(atom.variables for atom in order if not atom.negated))
                name = min(self._inputs[left[0]] - bound)
                raise left[0].written.name.error(f"No class or property atom gives {name} a value.")
            self.scans.add(scans[0])
        self.plan = order
        self.parts = parts(order, self.given)
        self.apart = [part for part in self.parts if not any(one.variables & self.given for one in part)]
        """Parts that hold for all elements or for none, and so are tried once."""

    def _needs(self, atom: Atom) -> frozenset[str]:
        if atom.negated and atom.kind >= Kind.DATA:
            return atom.variables & self._shared  # its other variables stand for anything at all
        if atom.kind == Kind.FUNCTION and not atom.negated:
            return frozenset(one.name for one in atom.arguments[1:] if isinstance(one, Variable))
        return atom.variables

    def binds(self, atom: Atom, bound: frozenset[str]) -> frozenset[str]:
        return frozenset() if atom.negated else atom.variables - bound

    def next(self, atoms: Iterable[Atom], bound: frozenset[str]) -> Atom | None:
        """Filters first, as they make the rows fewer, and scans last."""
        binder = scan = None
        for atom in atoms:
            if self._inputs[atom] <= bound or (atom in self._links and not atom.variables.isdisjoint(bound)):
                if atom.negated or atom.variables <= bound:
                    return atom
                binder = binder or atom
            elif atom in self.scans:
                scan = scan or atom
        return binder or scan

    def order(self, atoms: Iterable[Atom], bound: frozenset[str] | None = None) -> list[Atom]:
        """Those of the atoms that can run. The others dangle."""
        left, order, bound = list(atoms), [], self.given if bound is None else bound
        while atom := self.next(left, bound):
            left.remove(atom)
            order.append(atom)
            bound |= self.binds(atom, bound)
        return order

    def path_to(self, variable: str) -> list[Atom]:
        """The atoms that lead from the given variables to this one; none if it takes a scan."""
        binders, bound = [], self.given
        for atom in self.plan:
            binders.append((atom, self.binds(atom, bound)))
            bound |= binders[-1][1]
        path: list[Atom] = []
        wanted = {variable}
        for atom, names in reversed(binders):
            if names & wanted:
                path.insert(0, atom)
                wanted |= atom.variables
        return [] if self.scans.intersection(path) else path


def value_of(argument: Variable | Value, row: Row) -> Value | None:
    return row.get(argument.name) if isinstance(argument, Variable) else argument


@dataclass
class Matcher:
    """One rule's work on the facts, which it stops past a limit."""

    facts: Facts
    steps: int = 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > (limit := BASE_STEPS + STEPS_PER_TRIPLE * self.facts.triples.height):
            raise TooCostly(
                f"The rule takes over {limit:,} steps, which is the limit for data of this size. "
                "Tie each of its variables to the element by a property."
            )

    def extend(self, atom: Atom, rows: list[Row]) -> list[list[Row]]:
        """For each row, the ways in which the atom holds. All the rows have the same variables."""
        if not rows:
            return []
        ways, found = steps.compile(self.facts, atom, rows[0]), []
        for start in range(0, len(rows), _BATCH):  # so that a product is stopped before it fills the memory
            found += (some := list(map(ways, rows[start : start + _BATCH])))
            self.spend(max(sum(map(len, some)), len(some)))
        return [[] if some else [row] for row, some in zip(rows, found, strict=True)] if atom.negated else found

    def rows(
        self,
        plan: list[Atom],
        rows: list[Row],
        keep: Collection[str] | None = None,
        barred: Mapping[str, Collection[Value]] | None = None,
    ) -> list[Row]:
        """Every match; or with `keep`, one for each value of those variables. `barred` has values that do not count."""
        for place, atom in enumerate(plan):
            before = len(rows)
            rows = list(chain.from_iterable(self.extend(atom, rows)))
            for name in atom.variables.intersection(barred or ()):
                rows = [row for row in rows if barred and row.get(name) not in barred[name]]
            if keep is not None and (len(rows) > before or place == len(plan) - 1):
                rows = distinct(rows, set(keep).union(*(later.variables for later in plan[place + 1 :])))
        return rows

    def holding(self, body: Body, rows: list[Row], barred: Mapping[str, Collection[Value]]) -> list[Row]:
        """One match for each row that has any."""
        if not (rows and all(self.rows(part, [{}], (), barred) for part in body.apart)):
            return []
        for part in body.parts:
            rows = rows if part in body.apart else self.rows(part, rows, body.given, barred)
        return rows


def distinct(rows: list[Row], names: Collection[str]) -> list[Row]:
    """The first row for each value of the variables that are still needed. This keeps branches from multiplying."""
    if len(rows) < 2 or not (known := [name for name in names if name in rows[0]]):
        return rows[:1]
    first: dict[object, Row] = {}
    for key, row in zip(map(itemgetter(*known), rows), rows, strict=True):
        first.setdefault(key, row)
    return list(first.values())
