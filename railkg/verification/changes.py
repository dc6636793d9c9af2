"""What changed between two versions of a dataset: in its findings, and in its elements."""

from dataclasses import dataclass
from typing import Any

from railkg.graph.namespaces import CONS, ERA, RI, TOPO
from railkg.verification import report
from railkg.verification.engine.checking import FAILED, PASSED
from railkg.verification.engine.facts import Facts, Node
from railkg.verification.engine.rulebook import Rulebook
from railkg.verification.engine.wording import Wording, words
from railkg.verification.report import Element, Result
from railkg.verification.subjects import Subject

_CLASSES = (RI.BaseIdName, TOPO.PositionedRelation, ERA.OperationalPoint, ERA.SectionOfLine, CONS.RollingStock)
# Beside what a source states in ri: and cons:, the derived facts that a planner thinks of as stated.
_DERIVED = (
    *(RI[name] for name in ("hasName", "on", "position", "fraction", "begin", "end", "sectionLength")),
    *(RI.directedAttachmentHasDirection, TOPO.elementA, TOPO.elementB, TOPO.navigability),
)


@dataclass(frozen=True)
class Finding:
    change: str
    """new, changed or fixed; or gone, held or unchecked for one that no longer fails, but does not pass either"""
    result: Result
    before: str = ""

    def document(self) -> dict[str, Any]:
        return {"change": self.change, "before": self.before} | self.result.document()


@dataclass(frozen=True)
class Edit:
    change: str
    """new, changed or gone"""
    element: Element
    details: list[str]

    def document(self) -> dict[str, Any]:
        about = {"element": self.element.id, "name": self.element.name, "class": self.element.kind}
        return {"change": self.change, "details": self.details} | about


@dataclass(frozen=True)
class Changes:
    findings: list[Finding]
    elements: list[Edit]
    unchanged: int
    """The findings that are the same in both."""


def _described(facts: Facts) -> dict[tuple[str, str], tuple[Element, dict[str, str]]]:
    wording, found = Wording(facts, {}), {}
    stated = [name for name in facts.stated_properties() if name.startswith((str(RI), str(CONS)))]
    names = {name: facts.schema.value(name, RI.unit) for name in (*_DERIVED, *stated)}
    for node in dict.fromkeys(node for name in _CLASSES for node in facts.members(name)):
        if node not in facts.members(RI.Joint):
            values = {name: facts.values(name).get(Node(node), ()) for name in names}
            shown = {name: sorted(wording.value(one, names[name]) for one in some) for name, some in values.items()}
            element = report.element(wording, node)
            found[element.kind, element.id] = element, {name: ", ".join(some) for name, some in shown.items() if some}
    return found


def _edits(old: Facts, new: Facts) -> list[Edit]:
    before, after = _described(old), _described(new)
    edits = [Edit("new", element, []) for key, (element, _) in after.items() if key not in before]
    for key, (element, now) in after.items():
        was = before.get(key, (element, now))[1]
        names = [name for name in was | now if was.get(name) != now.get(name)]
        details = [f"{words(name)}: {was.get(name, 'none')} → {now.get(name, 'none')}" for name in names]
        edits += [Edit("changed", element, details)] if details else []
    return edits + [Edit("gone", element, []) for key, (element, _) in before.items() if key not in after]


def compare(old: Subject, new: Subject, book: Rulebook) -> Changes:
    """Both are checked by today's rules. Elements are matched by class and id, so the files may have other names."""
    facts = [report.facts_of(subject, book) for subject in (old, new)]
    before, after = (
        {(one.rule.name, one.element.kind, one.element.id): one for one in report.check(subject, book, own).results}
        for subject, own in zip((old, new), facts, strict=True)
    )
    failed = {key: result for key, result in before.items() if result.status == FAILED}
    failing = {key: result for key, result in after.items() if result.status == FAILED}
    new_ones = [Finding("new", result) for key, result in failing.items() if key not in failed]
    both = [(failed[key], result) for key, result in failing.items() if key in failed]
    changed = [Finding("changed", now, was.message) for was, now in both if was.outcome.causes != now.outcome.causes]
    ended = [
        Finding("gone" if key not in after else "fixed" if after[key].status == PASSED else after[key].status, result)
        for key, result in failed.items()
        if key not in failing
    ]
    return Changes([*new_ones, *changed, *ended], _edits(*facts), len(both) - len(changed))
