from argparse import ArgumentParser
from typing import Any

from railkg.graph.current import current_revision
from railkg.operations import closures
from railkg.operations.railway import railway_of
from railkg.ui.command import Command as Base
from railkg.ui.wording import counted, metres


class Command(Base):
    help = "Close a station, or the sections between two neighbours, and list the trains that are hit."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("point", metavar="POINT")
        parser.add_argument("neighbour", nargs="?", metavar="POINT")
        parser.add_argument("--date", default="", help="by default, a day that the timetable covers")
        parser.add_argument("--also", action="append", default=[], metavar="POINT[~POINT]", help="close this too")
        parser.add_argument("--journey", nargs=2, default=("", ""), metavar=("FROM", "TO"), help="compare a journey")
        parser.add_argument("--time", default=closures.MORNING, metavar="HH:MM", help="when that journey starts")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, point: str, neighbour: str | None, **options: Any) -> None:
        closed = [closures.BETWEEN.join(filter(None, (point, neighbour))) or point, *options["also"]]
        found = closures.ask(
            railway_of(current_revision()), closed, options["date"], options["journey"], options["time"]
        )
        for note in found.notes:
            self.note(note)
        if options["json"]:
            return self.json(found)
        names = "; ".join(one.name for one in found.closed)
        self.line(f"{names} closed on {found.date}: {counted(len(found.trains), 'train')} hit")
        if found.trains:
            rows = (
                (
                    f"{hit.time:%H:%M}",
                    hit.number,
                    hit.origin.name,
                    hit.destination.name,
                    metres(hit.detour_m),
                    hit.remark,
                )
                for hit in found.trains
            )
            self.table(["Time", "Train", "From", "To", "Detour", ""], rows)
        for words, places in (("Cut off", found.cut_off), ("Left with no train", found.unserved)):
            self.line(f"{words}: {', '.join(place.name for place in places) or 'none'}")
        return self._journey(found.journey) if found.journey else None

    def _journey(self, change: closures.Change) -> None:
        for words, journey in (("as planned", change.usual), ("with the closure", change.closed)):
            times = journey and f"{journey.departure:%Y-%m-%d %H:%M} to {journey.arrival:%Y-%m-%d %H:%M}"
            self.line(f"Journey {words}: {f'{times}, ' + counted(journey.changes, 'change') if journey else 'none'}")
