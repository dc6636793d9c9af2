"""A rule as it is stored, and as it is run."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from railkg.graph.namespaces import OWL
from railkg.verification.engine import atoms
from railkg.verification.engine.atoms import Atom, Kind, Variable
from railkg.verification.engine.facts import Value
from railkg.verification.engine.inference import Inference
from railkg.verification.engine.matching import Body, Row
from railkg.verification.engine.schema import Schema
from railkg.verification.engine.syntax import Clause, RuleError, Word, Written, parse

SEVERITIES = ("error", "warning")
NEGATIVE = "Incorrect"
_VERIFIED = "isVerifiedFor"
_NAME = re.compile(r"[^\W\d][\w-]{0,79}")


@dataclass(frozen=True)
class Definition:
    """The keys of a `[[rule]]` in a rules file. docs/rules.md explains them."""

    swrl: str
    name: str = ""
    title: str = ""
    target: str = ""
    severity: str = "error"
    enabled: bool = True
    where: str = ""
    needs: str = ""
    lacks: str = ""
    necessary: list[str] = field(default_factory=list)
    preconditions: list[str] = field(default_factory=list)
    first: bool = False
    message: list[str] = field(default_factory=list)
    say: dict[str, str] = field(default_factory=dict)
    thesis: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Case:
    """One of a rule's alternatives."""

    body: Body
    variable: str
    guards: tuple[tuple[str, str], ...] = ()
    """A variable, and a rule that its value must have passed."""

    def rows(self, elements: Iterable[Value]) -> list[Row]:
        return [{self.variable: element} for element in elements]


@dataclass(frozen=True)
class Rule:
    definition: Definition
    target: str
    cases: list[Case]
    where: list[Case]
    needs: list[Case]
    unset: list[str]
    """The parameters that it uses, and that have no value."""

    @property
    def name(self) -> str:
        return self.definition.name

    @property
    def is_negative(self) -> bool:
        return self.name.startswith(NEGATIVE)

    @property
    def preconditions(self) -> list[str]:
        named = (name for case in self.cases for _, name in case.guards)
        return list(dict.fromkeys([*self.definition.preconditions, *named]))


@contextmanager
def within(name: str) -> Iterator[None]:
    """Errors in the block are in this field."""
    try:
        yield
    except RuleError as error:
        raise RuleError(error.cause, error.line, error.column, error.field or name) from None


def named(definition: Definition) -> Definition:
    """A rule with no name goes by its head."""
    with within("swrl"):
        if not (clauses := parse(definition.swrl)):
            raise RuleError("The rule has no atoms.")
        heads = [clause.head for clause in clauses if clause.head]
        for head in heads:
            if head.negated or [word.kind for word in head.arguments] != ["VARIABLE"]:
                raise head.name.error("The head of a check is its name and one variable, as in CorrectlyPlaced(?s).")
            if head.name.text != (definition.name or heads[0].name.text):
                raise head.name.error(f"The head must have the rule's name, {definition.name or heads[0].name.text}.")
    name = definition.name or (heads[0].name.text if heads else "")
    if not _NAME.fullmatch(name):
        raise RuleError("A name is one word of up to 80 letters, digits, “_” and “-”.", field="name")
    if definition.severity not in SEVERITIES:
        raise RuleError(f"It must be {' or '.join(SEVERITIES)}.", field="severity")
    return replace(definition, name=name)


@dataclass(frozen=True)
class Compiler:
    schema: Schema
    parameters: Mapping[str, Value | None]
    declared: frozenset[str]
    """The classes and properties that property rules bring in."""
    checks: frozenset[str]
    """The names of the rules, which other rules may use as classes."""

    def _atom(self, written: Written) -> Atom:
        return atoms.resolve(written, self.schema, self.parameters, self.declared)

    def _unset(self, clauses: tuple[Clause, ...]) -> list[str]:
        written = (atom for clause in clauses for atom in (*clause.body, clause.head) if atom)
        used = (word.text[1:] for atom in written for word in atom.arguments if word.kind == "PARAMETER")
        return sorted({name for name in used if self.parameters.get(name, "") is None})

    def inferences(self, text: str) -> list[Inference]:
        """Without those that use a parameter with no value."""
        found = []
        for clause in parse(text):
            if clause.head is None:
                raise clause.body[-1].name.error("A property rule ends in “->” and one atom.")
            if negated := [atom for atom in (*clause.body, clause.head) if atom.negated]:
                raise negated[0].name.error("A property rule cannot use “not”, as more facts may still follow.")
            body, head = Body(map(self._atom, clause.body)), self._atom(clause.head)
            if head.kind < Kind.DATA or not head.variables <= set().union(*(atom.variables for atom in body.atoms)):
                raise clause.head.name.error("A head is a class or a property, with variables from the body.")
            found += [] if self._unset((clause,)) else [Inference(body, head)]
        return found

    def _guard(self, written: Written) -> tuple[str, str] | None:
        """`CorrectlyPlaced(?s)`, or `isVerifiedFor(?s, "CorrectlyPlaced")`."""
        first, *rest = written.arguments
        if written.name.text != _VERIFIED and written.name.text not in self.checks:
            return None
        name = (rest[0].unquoted if rest[0].kind == "STRING" else rest[0].text) if rest else written.name.text
        if name not in self.checks or first.kind != "VARIABLE" or written.negated or len(rest) > 1:
            raise written.name.error(f'Write {_VERIFIED}(?x, "NAME") or NAME(?x), with the name of another rule.')
        if written.name.text.startswith(NEGATIVE):
            raise written.name.error(f'Write {_VERIFIED}(?x, "{name}") for what has passed that rule.')
        return first.text, name

    def _case(self, clause: Clause, target: str, variable: str = "") -> tuple[Case, str]:
        guards = {written: guard for written in clause.body if (guard := self._guard(written))}
        body = [self._atom(written) for written in clause.body if written not in guards]
        classes = [atom for atom in body if atom.kind == Kind.CLASS and not atom.negated and atom.variables]
        mentioned = [word.text for atom in clause.body for word in atom.arguments if word.kind == "VARIABLE"]
        if not variable:
            fitting = (atom.written.arguments[0].text for atom in classes if target in ("", atom.name))
            variable = clause.head.arguments[0].text if clause.head else next(fitting, next(iter(mentioned), ""))
            if variable not in mentioned:
                raise (clause.head or clause.body[0]).name.error("No atom has a variable for the element to check.")
        own = [atom for atom in classes if atom.arguments[0] == Variable(variable)]
        target = target or (own[0].name if own else OWL.Thing)
        case = Case(
            Body((atom for atom in body if atom not in own or atom.name != target), [variable]),
            variable,
            tuple(guards.values()),
        )
        for written, (name, _) in guards.items():
            if name != variable and not any(name in atom.variables for atom in body):
                raise written.name.error(f"No class or property atom gives {name} a value.")
        return case, target

    def rule(self, definition: Definition) -> Rule:
        target, cases = "", []
        if definition.target:
            with within("target"):
                word = Word("IRI" if definition.target[0] == "<" else "NAME", definition.target, 0, 0)
                if (target := atoms.term(word, self.schema, self.declared)) in self.schema.properties:
                    raise RuleError(f"{definition.target} is a property, and the target must be a class.")
        with within("swrl"):
            for clause in (clauses := parse(definition.swrl)):
                case, target = self._case(clause, target)
                cases.append(case)
        conditions = []
        for name in ("where", "needs"):
            with within(name):
                clauses += (own := parse(getattr(definition, name)))
                conditions.append([self._case(clause, target, cases[0].variable)[0] for clause in own])
                if any(case.guards for case in conditions[-1]):
                    raise RuleError("Another rule's name can stand only in the rule itself.")
        every = [atom for case in cases for atom in case.body.atoms]
        for name, texts in (("necessary", definition.necessary), ("say", definition.say)):
            if unknown := [text for text in texts if not any(atom.is_called(text) for atom in every)]:
                raise RuleError(f"“{unknown[0][:80]}” is not an atom of this rule that could be removed.", field=name)
        if unknown := [name for name in definition.preconditions if name not in self.checks]:
            raise RuleError(f"There is no rule named “{unknown[0][:80]}” in this profile.", field="preconditions")
        return Rule(definition, target, cases, conditions[0], conditions[1], self._unset(clauses))
