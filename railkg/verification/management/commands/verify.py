import codecs
import sys
from argparse import ArgumentParser, ArgumentTypeError
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from django.conf import settings

from railkg.errors import NotFound, Refused
from railkg.graph.current import current_revision
from railkg.sources.reading import Options
from railkg.ui.command import Command as Base
from railkg.verification import changes, constraints, profiles, questions, report, shacl, subjects
from railkg.verification.engine import rulebook
from railkg.verification.engine.checking import FAILED, PASSED
from railkg.verification.report import Report
from railkg.verification.subjects import Subject


def _encoding(name: str) -> str:
    try:
        return name and codecs.lookup(name).name
    except LookupError:
        raise ArgumentTypeError(f"“{name}” is not a known text encoding") from None


class Command(Base):
    help = "Check a plan, an ERA register or formations against the rules. The status is 1 if there is an error."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("source", metavar="FILE_OR_DATASET", help="a file is checked without being stored")
        parser.add_argument("--profile", default=profiles.DEFAULT, type=str.lower, help=" or ".join(profiles.PROFILES))
        parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE", help="a parameter's value")
        parser.add_argument("--rules", action="append", default=[], metavar="FILE", help="more rules, in TOML")
        parser.add_argument("--since", metavar="FILE_OR_DATASET", help="report what changed since that version")
        parser.add_argument("--encoding", default="", type=_encoding, help="of a file that does not name its own")
        parser.add_argument("--strict", action="store_true", help="count warnings as errors for the status")
        parser.add_argument("--all", action="store_true", help="also list what is held back or cannot be checked")
        parser.add_argument("--format", choices=("text", "csv", "json", "shacl"), default="text")
        parser.add_argument("--json", action="store_const", const="json", dest="format")

    def handle(self, *args: Any, **options: Any) -> None:
        more = [rulebook.load(Path(name).expanduser()) for name in options["rules"]]
        book = constraints.book(options["profile"], questions.settings_from(options["set"]), more)
        if options["since"] and options["format"] in ("csv", "shacl"):
            raise Refused("--since gives text or JSON.")
        with ExitStack() as stack:
            subject = self._subject(options["source"], options["encoding"], stack)
            found = report.check(subject, book)
            old = options["since"] and self._subject(options["since"], options["encoding"], stack)
            since = changes.compare(old, subject, book) if old else None
        self._print(found, since, options)
        self.note(f"{found.name}, profile {options['profile']}: {found.tally()}. {found.coverage()}")
        if found.stopped:
            raise Refused(" ".join(f"{name} was stopped. {why}" for name, why in found.stopped.items()))
        if found.counts["error"] or (options["strict"] and found.counts["warning"]):
            self.stdout.flush()
            sys.exit(1)

    def _subject(self, source: str, encoding: str, stack: ExitStack) -> Subject:
        path = Path(source).expanduser()
        if not path.is_file():
            try:
                return subjects.stored(current_revision(), source)
            except NotFound as error:
                raise NotFound(f"“{source}” is not a file. {error}") from error
        limit = settings.RAILKG_MAX_UNPACKED_MB * 2**20
        subject, read = stack.enter_context(subjects.from_file(path, path.name, Options(encoding=encoding), limit))
        for note in read.notes.values():
            self.note(f"{note.kind}: {note.count:,} × {note.what}" + "".join(f" ({one})" for one in note.examples[:1]))
        return subject

    def _print(self, found: Report, since: changes.Changes | None, options: dict[str, Any]) -> None:
        listed = [one for one in found.results if one.status == FAILED or (options["all"] and one.status != PASSED)]
        if options["format"] == "json":
            changed = {"changes": [one.document() for one in since.findings]} if since else {}
            self.json(found.document() | {"profile": options["profile"]} | changed)
        elif options["format"] == "csv":
            self.csv(report.COLUMNS, (one.document() for one in listed))
        elif options["format"] == "shacl":
            self.stdout.write(shacl.turtle(found, listed).decode())
        elif since and since.findings:
            rows = (
                (one.change, one.result.rule.name, one.result.element.id, one.result.message) for one in since.findings
            )
            self.table(("Change", "Rule", "Element", "Why"), rows)
        elif listed and not since:
            lines = ((one.label, one.rule.name, one.element.id, one.message) for one in listed)
            self.table(("", "Rule", "Element", "Why"), lines)
