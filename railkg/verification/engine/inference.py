"""Applies property rules until they add nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

from railkg.verification.engine.atoms import Atom, Kind
from railkg.verification.engine.facts import Facts, Node
from railkg.verification.engine.matching import Body, Matcher, TooCostly, value_of


@dataclass(frozen=True)
class Inference:
    body: Body
    head: Atom


def _apply(rule: Inference, matcher: Matcher) -> bool:
    facts, head, changed = matcher.facts, rule.head, False
    for row in matcher.rows(rule.body.plan, [{}], head.variables):
        subject, *value = (value_of(argument, row) for argument in head.arguments)
        if isinstance(subject, Node):
            changed |= facts.add(subject, head.name, *value) if value else facts.add_type(subject, head.name)
    return changed


def infer(facts: Facts, rules: Sequence[Inference]) -> None:
    matchers, due = [Matcher(facts) for _ in rules], set(range(len(rules)))
    while due:
        due.remove(place := min(due))
        head = rules[place].head
        try:
            changed = _apply(rules[place], matchers[place])
        except TooCostly as error:
            raise TooCostly(f"The property rule for {head} does not come to an end. {error}") from error
        if changed:
            schema = facts.schema
            grown = (
                set(schema.superclasses(head.name))
                if head.kind == Kind.CLASS
                else {name for name, _ in schema.implied(head.name)}
            )
            due |= {n for n, rule in enumerate(rules) if any(atom.name in grown for atom in rule.body.atoms)}
