import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from railkg.errors import Refused
from railkg.sources.reading import File, Reading
from railkg.sources.tables import read_table
from railkg.stations.directory import Station
from railkg.timetable import journeys, moments
from railkg.timetable.management import asking
from railkg.timetable.planner import search
from railkg.timetable.timetable import Timetable
from railkg.ui.wording import counted, duration

_PAIR_COLUMNS = {"from": ("from", "origin", "source"), "to": ("to", "destination", "target")}


class Command(asking.TimetableCommand):
    help = "Find the best journeys between two stations, or the earliest arrival for many pairs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("origin", nargs="?", metavar="FROM")
        parser.add_argument("destination", nargs="?", metavar="TO")
        parser.add_argument("--depart", metavar="T", help="local to the station, such as 2026-01-07T08:00")
        parser.add_argument("--arrive-by", metavar="T")
        parser.add_argument("--via", metavar="STATION")
        parser.add_argument("--pairs", type=Path, metavar="FILE", help="a table with the columns from and to")
        asking.add_wishes(parser)

    def answer(self, timetable: Timetable, options: dict[str, Any]) -> None:
        depart, arrive_by = (
            moments.moment(options[name]) if options[name] else None for name in ("depart", "arrive_by")
        )
        wishes = asking.wishes(timetable, options)
        if options["pairs"]:
            if options["origin"] or arrive_by or not depart:
                raise Refused("--pairs takes --depart, and neither stations nor --arrive-by.")
            rows = list(self._pairs(timetable, options["pairs"], depart, wishes))
            return (
                self.json({"pairs": rows})
                if options["json"]
                else self.csv(["from", "to", "arrival", "changes", "ms"], rows)
            )
        if not options["destination"]:
            raise Refused("Name two stations, or give --pairs.")
        ends = timetable.resolve(options["origin"]), timetable.resolve(options["destination"])
        found = journeys.plan(timetable, *ends, depart, arrive_by, wishes)
        self.notes(found.notes if found.journeys else [*found.notes, "No journey was found."])
        return self.json(found) if options["json"] else self._print(found)

    def _print(self, found: journeys.Journeys) -> None:
        for journey in found.journeys:
            times = f"{journey.departure:%a %Y-%m-%d %H:%M} to {journey.arrival:%a %Y-%m-%d %H:%M}"
            self.line(f"{times}, {duration(journey.minutes)}, {counted(journey.changes, 'change')}")
            for leg in journey.legs:
                how = f"{leg.train.number} {leg.train.name or ''}".strip() if leg.train else "on foot"
                way = f"{leg.departure:%H:%M} {leg.origin.name} – {leg.arrival:%H:%M} {leg.destination.name}"
                self.line(f"  {way} ({how}{', stay seated' * leg.stay_seated})")

    def _pairs(
        self, timetable: Timetable, path: Path, depart: datetime, wishes: journeys.Wishes
    ) -> Iterator[dict[str, Any]]:
        try:
            with tempfile.TemporaryDirectory() as scratch:
                reading = Reading("pairs", Path(scratch))
                table = read_table(File(path.name, path), reading, _PAIR_COLUMNS, list(_PAIR_COLUMNS))
        except OSError as error:
            raise Refused(f"Cannot read {path}: {error.strerror}.") from error
        self.notes(filter(None, [reading.report.causes().strip(), timetable.outside(depart.date(), None)]))

        def station(text: str | None, line: int) -> Station:
            try:
                return timetable.resolve(text or "")
            except Refused as refusal:
                raise Refused(f"{path.name}, line {line}: {refusal}") from refusal

        pairs = [(one, other, station(one, line), station(other, line)) for _, line, one, other in table.iter_rows()]
        search.warm_up()
        for one, other, origin, destination in pairs:
            arrival, changes, ms = journeys.earliest(timetable, origin, destination, depart, wishes)
            yield {"from": one, "to": other, "arrival": arrival, "changes": changes, "ms": ms}
