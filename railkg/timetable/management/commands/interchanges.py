from argparse import ArgumentParser
from typing import Any

from railkg.timetable import interchanges, moments
from railkg.timetable.management import asking
from railkg.timetable.timetable import Timetable
from railkg.ui.wording import duration


class Command(asking.TimetableCommand):
    help = "List the pairs of trains between two stations, and where to change."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("origin", metavar="FROM")
        parser.add_argument("destination", metavar="TO")
        parser.add_argument("--date", help="the day on which the first train leaves; by default any day of a week")
        asking.add_change_time(parser)

    def answer(self, timetable: Timetable, options: dict[str, Any]) -> None:
        ends = timetable.resolve(options["origin"]), timetable.resolve(options["destination"])
        found = interchanges.find(timetable, *ends, moments.optional_day(options["date"]), options["change_time"])
        rows = found.described()
        self.notes(found.notes if rows else [*found.notes, "No interchange was found."])
        if options["json"]:
            return self.json({"interchanges": rows, "notes": found.notes})
        pairs: dict[tuple[str, str], list[interchanges.Interchange]] = {}
        for row in rows:
            pairs.setdefault((row.first_key, row.second_key), []).append(row)
        for best, *others in pairs.values():
            self.line(f"{best.first} at {best.departure:%H:%M}, then {best.second}: {duration(best.minutes)}")
            for row in (best, *others):
                wait = duration(row.wait_minutes) + ", overnight" * row.overnight
                self.line(f"  {row.station} {row.station_name}: wait {wait}")
        return None
