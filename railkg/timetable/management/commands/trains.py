from argparse import ArgumentParser
from typing import Any

from railkg.errors import Refused
from railkg.timetable import moments, trains
from railkg.timetable.management import asking
from railkg.timetable.timetable import Timetable
from railkg.ui.wording import duration


class Command(asking.TimetableCommand):
    help = "List the direct trains between two stations, or the trains of a zone or a division."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("origin", nargs="?", metavar="FROM")
        parser.add_argument("destination", nargs="?", metavar="TO")
        parser.add_argument("--date", help="only the trains that leave FROM on this day")
        parser.add_argument("--zone", default="")
        parser.add_argument("--division", default="")

    def answer(self, timetable: Timetable, options: dict[str, Any]) -> None:
        by_region = options["zone"] or options["division"]
        if options["destination"] and not by_region:
            ends = timetable.resolve(options["origin"]), timetable.resolve(options["destination"])
            found = trains.direct(timetable, *ends, moments.optional_day(options["date"]))
        elif by_region and not (options["origin"] or options["date"]):
            rows = trains.find(timetable, zone=options["zone"], division=options["division"])
            found = trains.Services(trains.whole_runs(timetable, rows.to_dicts()), [])
        else:
            raise Refused("Name two stations, or give only --zone or --division.")
        self.notes(found.notes if found.trains else [*found.notes, "No train was found."])
        if options["json"]:
            self.json(found)
        elif found.trains:
            self.table(
                ["Train", "Name", "From", "Leaves", "To", "Arrives", "Takes", "Runs"],
                (
                    (
                        s.number,
                        s.name,
                        s.origin.code,
                        s.departure,
                        s.destination.code,
                        s.arrival,
                        duration(s.minutes),
                        s.runs,
                    )
                    for s in found.trains
                ),
            )
