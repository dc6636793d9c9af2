from argparse import ArgumentParser
from typing import Any

from railkg.graph.current import current_revision
from railkg.operations import traffic
from railkg.operations.railway import Railway, railway_of
from railkg.timetable import trains
from railkg.ui.command import Command as Base
from railkg.ui.wording import metres


class Command(Base):
    help = "List the hops that cannot be placed on sections of line, or one train's inferred sections."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("train", nargs="?", metavar="TRAIN", help="its number, key or IRI")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, train: str | None, **options: Any) -> None:
        railway = railway_of(current_revision())
        if train:
            return self._train(railway, train, options["json"])
        rows, coverage = traffic.unplaced(railway), traffic.coverage(railway)
        if options["json"]:
            unplaced = rows.select(traffic.HOP_COLUMNS).to_dicts()
            return self.json(vars(coverage) | {"count": len(unplaced), "unplaced": unplaced})
        self.line(f"{coverage}\n")
        return self.table(["Hops", "Between", "and", "Why not"], rows["hops", "from_name", "to_name", "reason"].rows())

    def _train(self, railway: Railway, text: str, as_json: bool) -> None:
        routes = [traffic.of_train(railway, number) for number in trains.identify(railway.timetable, text)]
        for note in dict.fromkeys(note for route in routes for note in route.notes):
            self.note(note)
        if as_json:
            return self.json({"routes": routes})
        for route in routes:
            self.line(route.train.key)
            rows = (
                (
                    hop.origin.name,
                    hop.destination.name,
                    hop.minutes,
                    metres(hop.length_m),
                    hop.reason or ", ".join(hop.lines),
                )
                for hop in route.hops
            )
            self.table(["From", "To", "Minutes", "Length", "Lines"], rows)
        return None
