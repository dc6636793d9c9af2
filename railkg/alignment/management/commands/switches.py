from argparse import ArgumentParser
from typing import Any

from railkg.alignment import questions
from railkg.graph.current import current_revision
from railkg.ui.command import Command as Base


class Command(Base):
    help = "Match the switches of a station plan with those of OSM, or of another plan."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("plan", metavar="PLAN", help="a network; `railkg networks` lists them")
        parser.add_argument("other", metavar="OTHER")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, plan: str, other: str, json: bool, **options: Any) -> None:
        pairs = questions.switch_pairs(current_revision(), plan, other)
        if json:
            self.json({"switches": pairs})
        else:
            self.table(
                ["Switch", "Id", "Counterpart", "Id", "By"],
                ((p.name, p.id, p.other_name, p.other_id, p.by) for p in pairs),
            )
