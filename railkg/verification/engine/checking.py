"""Runs rules in the order of their preconditions, and gives each element of a rule's class one of four outcomes."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from railkg.graph.namespaces import RI
from railkg.verification.engine import reduction
from railkg.verification.engine.atoms import Atom, Kind, Variable
from railkg.verification.engine.facts import Facts, Node, Value
from railkg.verification.engine.matching import Matcher, Row, TooCostly
from railkg.verification.engine.rulebook import Rulebook
from railkg.verification.engine.rules import Case, Rule
from railkg.verification.engine.wording import Wording, sentence, words

PASSED, FAILED, HELD, UNCHECKED = STATUSES = ("passed", "failed", "held", "unchecked")
MAX_CAUSES = 100


@dataclass(frozen=True, slots=True)
class Outcome:
    status: str
    causes: tuple[str, ...] = ()
    """Sentences."""
    atoms: tuple[str, ...] = ()
    """Those whose removal lets it pass."""
    dropped: tuple[str, ...] = ()
    """The atoms that this leaves dangling."""


_PASS = Outcome(PASSED)
Outcomes = dict[Node, Outcome]


@dataclass
class Checker:
    facts: Facts
    book: Rulebook
    outcomes: dict[str, Outcomes] = field(default_factory=dict)
    """By rule. A precondition's are worked out once, and looked up here."""
    stopped: dict[str, str] = field(default_factory=dict)
    """The rules that went past the limit on their work."""

    def __post_init__(self) -> None:
        self.wording = Wording(self.facts, {name: one.value for name, one in self.book.parameters.items()})
        self._blocked: dict[str, dict[Value, str]] = {}

    def run(self, only: Iterable[str] = ()) -> dict[str, Outcomes]:
        for rule in self.book.ordered(only):
            try:
                found = _Check(self, rule).outcomes()
            except TooCostly as error:
                self.stopped[rule.name] = str(error)
                found = dict.fromkeys(self.facts.members(rule.target), Outcome(UNCHECKED, (str(error),)))
            self.outcomes[rule.name] = found
            self._blocked[rule.name] = {node: one.status for node, one in found.items() if one is not _PASS}
        return self.outcomes

    def blocked(self, name: str) -> dict[Value, str]:
        """The elements that have not passed a rule, with their status. A disabled rule blocks none."""
        return self._blocked.get(name, {})


class _Check:
    def __init__(self, checker: Checker, rule: Rule) -> None:
        self._checker, self._rule = checker, rule
        self._facts, self._wording, self._matcher = checker.facts, checker.wording, Matcher(checker.facts)

    def outcomes(self) -> Outcomes:
        rule = self._rule
        elements = list(self._facts.members(rule.target))
        if rule.where:
            inside = self._holding(rule.where, elements)
            elements = [element for element in elements if element in inside]
        if not elements:
            return {}
        found = self._held_back(elements)
        left = [element for element in elements if element not in found]
        if reason := self._uncheckable(elements):
            found |= dict.fromkeys(left, Outcome(UNCHECKED, (reason,)))
        else:
            ready = self._holding(rule.needs, left) if rule.needs else set(left)
            found |= {element: self._lacking(element) for element in left if element not in ready}
            found |= self._judge([element for element in left if element in ready])
        return {element: found.get(element, _PASS) for element in elements}

    def _barred(self, case: Case) -> dict[str, set[Value]]:
        barred: dict[str, set[Value]] = {}
        for variable, name in self._guards(case):
            barred.setdefault(variable, set()).update(self._checker.blocked(name))
        return barred

    def _holding(self, cases: list[Case], elements: Collection[Node], *, guarded: bool = False) -> set[Value]:
        found: set[Value] = set()
        for case in cases:
            rows = case.rows(element for element in elements if element not in found)
            matches = self._matcher.holding(case.body, rows, self._barred(case) if guarded else {})
            found |= {row[case.variable] for row in matches}
        return found

    def _guards(self, case: Case) -> list[tuple[str, str]]:
        """A precondition also applies to each other variable that the rule puts in its class, or in a subclass."""
        rules, wider = self._checker.book.rules, self._facts.schema.superclasses
        implied = [
            (variable, name)
            for atom in case.body.atoms
            if atom.kind == Kind.CLASS and not atom.negated
            for variable in atom.variables
            for name in self._rule.definition.preconditions
            if rules[name].target in wider(atom.name)
        ]
        guards = dict.fromkeys((*case.guards, *implied))
        return [
            (variable, name) for variable, name in guards if variable != case.variable and self._checker.blocked(name)
        ]

    def _waits_for(self, other: Value, name: str) -> Outcome:
        status = self._checker.blocked(name)[other]
        how = {FAILED: "fails", HELD: "is held back in", UNCHECKED: "cannot be checked by"}[status]
        cause = sentence(f"{self._wording.value(other)} {how} {name}")
        return Outcome(UNCHECKED if status == UNCHECKED else HELD, (cause,))

    def _held_back(self, elements: list[Node]) -> Outcomes:
        checker, rule = self._checker, self._rule
        own = [name for case in rule.cases for variable, name in case.guards if variable == case.variable]
        first = [] if rule.definition.first else [n for n, one in checker.book.rules.items() if one.definition.first]
        depends = self._facts.values(RI.dependsOn)
        found: Outcomes = {}
        for name in filter(checker.blocked, dict.fromkeys([*first, *rule.definition.preconditions, *own])):
            blocked = checker.blocked(name)
            for element in elements:
                others = (one for one in depends.get(element, ()) if blocked.get(one, UNCHECKED) != UNCHECKED)
                other = element if element in blocked else next(others, None)
                if other is not None and (element not in found or found[element].status == UNCHECKED):
                    found[element] = self._waits_for(other, name)
        return found

    def _uncheckable(self, elements: list[Node]) -> str:
        """Why no element can be checked: a parameter has no value, or the source never states a property."""
        if self._rule.unset:
            return f"The parameter {self._rule.unset[0]} is not set."
        reasons = [self._absent(case, elements) for case in self._rule.cases]
        return reasons[0] if all(reasons) else ""

    def _absent(self, case: Case, elements: list[Node]) -> str:
        for atom in case.body.atoms:
            if atom.is_property and not atom.negated and atom.name not in self._facts.schema.closed:
                index = self._facts.values(atom.name)
                own = atom.arguments[0] == Variable(case.variable)
                if not (any(element in index for element in elements) if own else index):
                    lacks = self._rule.definition.lacks
                    said = lacks and self._wording.fill(lacks, {})
                    return said or f"The source never states “{words(atom.name)}”{' for this class' * own}."
        return ""

    def _lacking(self, element: Node) -> Outcome:
        row: Row = {self._rule.cases[0].variable: element}
        lacks = self._rule.definition.lacks
        cause = lacks and self._wording.fill(lacks, row)
        return Outcome(UNCHECKED, (cause or f"The source lacks what this needs for {self._wording.value(element)}.",))

    def _judge(self, elements: list[Node]) -> Outcomes:
        """The outcomes other than a pass."""
        if self._rule.is_negative:
            found = self._offenders(elements)
            return found | self._blocked_by_others([element for element in elements if element not in found])
        passing = self._holding(self._rule.cases, elements, guarded=True)
        failing = [element for element in elements if element not in passing]
        found = self._blocked_by_others(failing)
        return found | self._reduced([element for element in failing if element not in found])

    def _blocked_by_others(self, elements: list[Node]) -> Outcomes:
        found: Outcomes = {}
        for case in self._rule.cases:
            for variable, name in self._guards(case):
                rows = case.rows(element for element in elements if element not in found)
                path = case.body.path_to(variable) or case.body.plan
                for row in self._matcher.rows(path, rows, [case.variable, variable]):
                    if row.get(variable) in self._checker.blocked(name):
                        found.setdefault(Node(row[case.variable]), self._waits_for(row[variable], name))
        return found

    def _offenders(self, elements: list[Node]) -> Outcomes:
        causes: dict[Node, dict[str, None]] = {}
        messages = self._rule.definition.message
        for number, case in enumerate(self._rule.cases):
            template = messages[min(number, len(messages) - 1)] if messages else ""
            for row in self._matcher.rows(case.body.plan, case.rows(elements), None, self._barred(case)):
                if len(own := causes.setdefault(Node(row[case.variable]), {})) < MAX_CAUSES:
                    own[(template and self._wording.fill(template, row)) or self._matched(case, row)] = None
        return {element: Outcome(FAILED, tuple(own)) for element, own in causes.items()}

    def _matched(self, case: Case, row: Row) -> str:
        facts = [self._wording.holding(atom, row) for atom in case.body.atoms if atom.is_property and not atom.negated]
        return sentence("; ".join(facts) or f"{self._wording.value(row[case.variable])} matches {self._rule.name}")

    def _reduced(self, elements: list[Node]) -> Outcomes:
        """Of a rule's alternatives, the one that an element comes nearest to explains its failure."""
        best: dict[Value, tuple[tuple[bool, int], Case, reduction.Reduction]] = {}
        for case in self._rule.cases if elements else ():
            wanted = self._rule.definition.necessary
            necessary = [atom for atom in case.body.atoms if any(map(atom.is_called, wanted))]
            found = reduction.reduce(self._matcher, case.body, elements, necessary)
            # What cannot pass while the necessary atoms stay fails because of them.
            forced = reduction.reduce(self._matcher, case.body, [one for one in elements if one not in found])
            for element, one in (found | forced).items():
                rank = (element in forced, reduction.cost(one.removed))
                if element not in best or rank < best[element][0]:
                    best[element] = (rank, case, one)
        nothing = Outcome(FAILED, ("Nothing in the data fits the atoms that are not tied to the element.",))
        dropped: dict[tuple[object, ...], tuple[str, ...]] = {}
        outcomes = dict.fromkeys(elements, nothing)
        for element, (_, case, one) in best.items():
            removed = tuple(atom for atom in case.body.atoms if atom in one.removed)
            if removed not in dropped:
                dropped[removed] = tuple(map(str, reduction.dangling(case.body, removed)))
            causes = dict.fromkeys(self._cause(atom, case, one.row) for atom in removed)
            outcomes[Node(element)] = Outcome(FAILED, tuple(causes), tuple(map(str, removed)), dropped[removed])
        return outcomes

    def _cause(self, atom: Atom, case: Case, row: Row) -> str:
        definition = self._rule.definition
        templates = [*(text for key, text in definition.say.items() if atom.is_called(key)), *definition.message]
        filled = (self._wording.fill(template, row) for template in templates)
        return next(filter(None, filled), None) or self._wording.failure(atom, case.body, row)
