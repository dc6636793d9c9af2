from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from railkg.loading import terminal
from railkg.site.backup import archive
from railkg.ui.command import Command as Base


class Command(Base):
    help = "Bring a backup into an empty data folder."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, file: Path, json: bool, **options: Any) -> None:
        with terminal.stage(f"Restoring {file.name}") as report:
            contents = archive.restore(file, report)
        if json:
            self.json(contents.facts)
        else:
            self.line(f"Restored {contents}, as of {contents.created}.")
