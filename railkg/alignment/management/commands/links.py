from argparse import ArgumentParser
from typing import Any

from railkg.alignment import questions
from railkg.graph.current import current_revision
from railkg.ui.command import Command as Base


class Command(Base):
    help = "List the links from OSM's stations to ERA's points."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--format", choices=("csv", "json"), default="csv")
        parser.add_argument("--json", dest="format", action="store_const", const="json", help="as --format json")
        parser.add_argument("--country", default="", help="such as ES")
        parser.add_argument("--stops", action="store_true", help="list the links of timetable stops instead")

    def handle(self, *args: Any, format: str, country: str, stops: bool, **options: Any) -> None:
        find = questions.stop_links if stops else questions.station_links
        columns = questions.STOP_COLUMNS if stops else questions.COLUMNS
        rows = find(current_revision(), country).select(columns).to_dicts()
        if format == "json":
            self.json({"links": rows})
        else:
            self.csv(columns, rows)
