from argparse import ArgumentParser
from typing import Any

from railkg.graph.current import current_revision
from railkg.operations import traffic
from railkg.operations.railway import railway_of
from railkg.timetable import moments
from railkg.ui.command import Command as Base


class Command(Base):
    help = "Count a day's trains on each section of line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--date", help="by default, a day that the timetable covers")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        found = traffic.by_section(railway_of(current_revision()), moments.optional_day(options["date"]))
        for note in found.notes:
            self.note(note)
        if options["json"]:
            rows = found.sections.select(traffic.SECTION_COLUMNS).to_dicts()
            return self.json(vars(found) | {"count": len(rows), "sections": rows})
        self.note(f"{found.trains:,} trains run on {found.sections.height:,} sections on {found.date}.")
        return self.table(
            ["Trains", "From", "To", "Line"], found.sections["trains", "from_name", "to_name", "line"].rows()
        )
