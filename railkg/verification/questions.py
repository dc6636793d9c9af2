"""What the pages, the API and the command ask."""

import threading
from collections import OrderedDict
from collections.abc import Iterable
from dataclasses import dataclass

from railkg.errors import NotFound, Refused
from railkg.graph.revision import Revision
from railkg.verification import changes, constraints, profiles, report, subjects
from railkg.verification.engine.checking import FAILED
from railkg.verification.report import LABELS, Report, Result

_KEPT = 32
SHOWN = (*LABELS, FAILED, "all")


class _Reports:
    """A revision's latest reports. One is worked out at a time, so that many requests for it share the work."""

    def __init__(self, _revision: Revision) -> None:
        self.reports: OrderedDict[object, Report] = OrderedDict()
        self.lock = threading.Lock()


def settings_from(pairs: Iterable[str]) -> dict[str, str]:
    """From texts such as `brakingDistance=700`."""
    split = [pair.partition("=") for pair in pairs]
    if not all(sign for _, sign, _ in split):
        raise Refused("Set a parameter as NAME=VALUE, such as brakingDistance=700.")
    return {name.strip(): value.strip() for name, _, value in split}


def verify(
    revision: Revision, name: str, profile: str = profiles.DEFAULT, settings: dict[str, str] | None = None
) -> Report:
    subject, kept = subjects.stored(revision, name), revision.cached(_Reports)
    key = (subject.name, profile, repr(settings or {}), repr(constraints.saved(profile)))
    if (found := kept.reports.get(key)) is None:
        with kept.lock:
            found = kept.reports.get(key) or report.check(subject, constraints.book(profile, settings))
            kept.reports[key] = found
            if len(kept.reports) > _KEPT:
                kept.reports.popitem(last=False)
    return found


def since_last_version(revision: Revision, name: str, profile: str, settings: dict[str, str]) -> changes.Changes:
    subject = subjects.stored(revision, name)
    if (old := subjects.previous(revision, name)) is None:
        raise NotFound(f"{subject.name} has no earlier version. Load the next one under the same name to compare them.")
    return changes.compare(old, subject, constraints.book(profile, settings))


@dataclass(frozen=True)
class Filter:
    status: str = FAILED
    """One of SHOWN."""
    rule: str = ""
    kind: str = ""
    element: str = ""
    """An id or an IRI."""
    text: str = ""

    def apply(self, results: Iterable[Result]) -> list[Result]:
        if self.status not in SHOWN:
            raise Refused(f"“{self.status[:40]}” is not a status. Choose one of: {', '.join(SHOWN)}.")
        words = self.text.casefold()
        return [
            one
            for one in results
            if self.status in ("all", one.status, one.label)
            and self.rule in ("", one.rule.name)
            and self.kind in ("", one.element.kind)
            and self.element in ("", one.element.id, one.element.iri)
            and (not words or words in f"{one.element.id} {one.element.name} {one.outcome.causes}".casefold())
        ]
