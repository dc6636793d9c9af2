from argparse import ArgumentParser
from collections.abc import Iterable
from typing import Any

from railkg.graph.current import current_revision
from railkg.timetable import journeys
from railkg.timetable.timetable import Timetable, timetable_of
from railkg.ui.command import Command, whole_number


class TimetableCommand(Command):
    """A question to the timetable, answered as a table or as JSON."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        self.answer(timetable_of(current_revision()), options)

    def answer(self, timetable: Timetable, options: dict[str, Any]) -> None:
        raise NotImplementedError

    def notes(self, notes: Iterable[str]) -> None:
        for note in notes:
            self.note(note)


def add_change_time(parser: ArgumentParser) -> None:
    minutes = whole_number(0, journeys.MAX_CHANGE_MINUTES)
    parser.add_argument("--change-time", type=minutes, metavar="MIN", help="the least time to change; by default 2")


def add_wishes(parser: ArgumentParser) -> None:
    add_change_time(parser)
    parser.add_argument("--max-changes", type=whole_number(0, journeys.MAX_CHANGES), metavar="N")
    parser.add_argument("--no-walking", action="store_true", help="never walk from one station to another")


def wishes(timetable: Timetable, options: dict[str, Any]) -> journeys.Wishes:
    via = timetable.resolve(options["via"]) if options.get("via") else None
    return journeys.Wishes(options["change_time"], options["max_changes"], not options["no_walking"], via)
