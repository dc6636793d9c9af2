from argparse import ArgumentParser
from typing import Any

from railkg.alignment import questions
from railkg.graph.current import current_revision
from railkg.ui.command import Command as Base


class Command(Base):
    help = "List ERA's sections or tunnels beside OSM's, or the facts on which the two differ, as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("what", choices=("sections", "tunnels", "discrepancies"))
        parser.add_argument("--country", default="", help="such as SI")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, what: str, country: str, json: bool, **options: Any) -> None:
        rows = questions.plain(questions.compared(current_revision(), what, country))
        if json:
            self.json({what: rows.to_dicts()})
        else:
            self.csv(rows.columns, rows.iter_rows(named=True))
