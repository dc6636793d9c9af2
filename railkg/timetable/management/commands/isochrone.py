from argparse import ArgumentParser
from typing import Any

from railkg.timetable import journeys, moments
from railkg.timetable.management import asking
from railkg.timetable.timetable import Timetable
from railkg.ui.command import whole_number


class Command(asking.TimetableCommand):
    help = "List the stations that one can reach from a station in a given time."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("station", metavar="STATION")
        parser.add_argument("--depart", required=True, metavar="T", help="such as 2026-01-07T08:00")
        parser.add_argument("--minutes", type=whole_number(1, journeys.MAX_REACH_MINUTES), default=180)
        asking.add_wishes(parser)

    def answer(self, timetable: Timetable, options: dict[str, Any]) -> None:
        station, depart = timetable.resolve(options["station"]), moments.moment(options["depart"])
        found = journeys.reach(timetable, station, depart, options["minutes"], asking.wishes(timetable, options))
        self.notes(found.notes)
        if options["json"]:
            return self.json(found)
        rows = ((r.stop.code, r.stop.name, f"{r.arrival:%a %H:%M}", r.minutes, r.changes) for r in found.stations)
        return self.table(["Code", "Station", "Arrival", "Minutes", "Changes"], rows)
