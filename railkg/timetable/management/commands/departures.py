from argparse import ArgumentParser
from typing import Any

from railkg.timetable import boards, moments
from railkg.timetable.management import asking
from railkg.timetable.timetable import Timetable


class Command(asking.TimetableCommand):
    help = "List a station's departures or arrivals on one day."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("station", metavar="STATION")
        parser.add_argument("--date", help="by default today, or a day that the timetable covers")
        parser.add_argument("--arrivals", action="store_true")

    def answer(self, timetable: Timetable, options: dict[str, Any]) -> None:
        station, day = timetable.resolve(options["station"]), moments.optional_day(options["date"])
        board = boards.board(timetable, station, day, arrivals=options["arrivals"])
        self.notes(board.notes)
        if options["json"]:
            return self.json(board)
        ends = (
            f", the first at {board.first.time:%H:%M} and the last at {board.last.time:%H:%M}"
            if board.first and board.last
            else ""
        )
        self.line(f"{station.name}, {board.date}: {len(board.trains):,} {board.kind}{ends}")
        return self.table(
            ["Time", "Train", "Name", "From", "To", "Platform"],
            (
                (f"{e.time:%H:%M}", e.train.number, e.train.name, e.origin.name, e.destination.name, e.platform)
                for e in board.trains
            ),
        )
