from argparse import ArgumentParser
from typing import Any

from railkg.timetable import trains
from railkg.timetable.management import asking
from railkg.timetable.timetable import Timetable


class Command(asking.TimetableCommand):
    help = "Show a train's route, days, divisions and zones."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("train", metavar="TRAIN", help="its number, its id in the source, or its IRI")

    def answer(self, timetable: Timetable, options: dict[str, Any]) -> None:
        routes = [trains.route(timetable, train) for train in trains.identify(timetable, options["train"])]
        if options["json"]:
            return self.json({"routes": routes})
        for route in routes:
            self.line(f"{route.train.number} {route.train.name or ''}".strip() + f" ({route.train.dataset})")
            self.line("; ".join([f"Runs {route.days.text}", *route.intervals]))
            self.table(
                ["Code", "Station", "Arrives", "Leaves", "Day", "Division", "Zone", ""],
                (
                    (c.stop.code, c.stop.name, c.arrival, c.departure, c.day, c.division, c.zone, c.remark)
                    for c in route.calls
                ),
            )
            self.line()
        return None
