"""Turns an atom into a function that gives the ways in which it holds for a row.

Which of its arguments have values is the same for all the rows of a step, so that is settled once, here.
"""

from collections.abc import Callable, Container
from operator import itemgetter

from railkg.verification.engine import builtins
from railkg.verification.engine.atoms import SAME, Atom, Kind, Variable
from railkg.verification.engine.facts import Facts, Value

Row = dict[str, Value]
"""The value of each variable."""
Step = Callable[[Row], list[Row]]
Getter = Callable[[Row], Value]


def _getter(argument: Variable | Value) -> Getter:
    return itemgetter(argument.name) if isinstance(argument, Variable) else lambda _row: argument


def _free(argument: Variable | Value, bound: Container[str]) -> str:
    return argument.name if isinstance(argument, Variable) and argument.name not in bound else ""


def _property(facts: Facts, atom: Atom, bound: Container[str]) -> Step:
    (subject, value), (new_subject, new_value) = map(_getter, atom.arguments), (_free(a, bound) for a in atom.arguments)
    index = facts.values(atom.name)
    if new_subject and new_value:
        pairs = [(one, other) for one, others in index.items() for other in others]
        pairs = [(one, other) for one, other in pairs if new_subject != new_value or one == other]
        return lambda row: [{**row, new_subject: one, new_value: other} for one, other in pairs]
    if new_value:
        return lambda row: [{**row, new_value: one} for one in index.get(subject(row), ())]
    if new_subject:
        subjects = facts.subjects(atom.name)
        return lambda row: [{**row, new_subject: one} for one in subjects.get(value(row), ())]

    def holds(row: Row) -> list[Row]:
        wanted, known = value(row), index.get(subject(row), ())
        found = wanted in known if isinstance(wanted, str) else any(builtins.equal(wanted, one) for one in known)
        return [row] if found else []

    return holds


def _function(facts: Facts, atom: Atom, bound: Container[str]) -> Step:
    new, (given, *inputs) = _free(atom.arguments[0], bound), map(_getter, atom.arguments)

    def holds(row: Row) -> list[Row]:
        values = [get(row) for get in inputs]
        result = facts.distance_ahead(*values) if atom.name == builtins.DISTANCE else builtins.call(atom.name, values)
        if result is None:
            return []
        return [{**row, new: result}] if new else [row] * builtins.equal(given(row), result)

    return holds


def compile(facts: Facts, atom: Atom, bound: Container[str]) -> Step:
    """It leaves `not` to the caller."""
    if atom.is_property:
        return _property(facts, atom, bound)
    if atom.kind == Kind.FUNCTION:
        return _function(facts, atom, bound)
    first, *rest = getters = list(map(_getter, atom.arguments))
    if atom.kind == Kind.TEST:
        return lambda row: [row] if builtins.call(atom.name, [get(row) for get in getters]) else []
    if atom.kind == Kind.IDENTITY:
        same = atom.name == SAME
        return lambda row: [row] if (first(row) == rest[0](row)) == same else []
    members = facts.members(atom.name)
    if new := _free(atom.arguments[0], bound):
        return lambda row: [{**row, new: member} for member in members]
    return lambda row: [row] if first(row) in members else []
