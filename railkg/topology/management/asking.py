from argparse import ArgumentParser
from typing import Any

from railkg.topology import questions
from railkg.topology.paths import End
from railkg.ui.command import Command
from railkg.ui.wording import metres


class TopologyCommand(Command):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("origin", metavar="FROM", help="an element, a signal or an operational point")
        parser.add_argument("--network", "--dataset", default="", help="needed where several have the same ids")
        parser.add_argument("--reversals", action="store_true", help="let the train reverse")
        parser.add_argument("--keep-direction", action="store_true", help="never run against a normal direction")
        parser.add_argument("--avoid", action="append", default=[], metavar="ID", help="can be given several times")
        parser.add_argument("--direction", choices=questions.DIRECTIONS, default="both", help="in which to set out")
        parser.add_argument("--json", action="store_true")

    def wishes(self, options: dict[str, Any]) -> questions.Wishes:
        return questions.Wishes(**{name: options[name] for name in questions.Wishes.__dataclass_fields__})

    def ends(self, ends: list[End]) -> None:
        self.table(
            ["The way ends on", "Name", "After", "Why"],
            ((end.id, end.name, metres(end.distance_m), end.reason) for end in ends),
        )
