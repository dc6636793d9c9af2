from argparse import ArgumentParser
from typing import Any

from railkg.loading import loads
from railkg.ui.command import Command as Base


class Command(Base):
    help = "Make another revision current; by default, undo the last load."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("revision", nargs="?", type=int, metavar="REVISION")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, revision: int | None, json: bool, **options: Any) -> None:
        current = loads.rollback(revision)
        if json:
            self.json({"revision": current.number})
        else:
            self.line(f"Revision {current.number} is current: {current.summary}")
