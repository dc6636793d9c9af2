from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from railkg.site.backup import archive
from railkg.ui.command import Command as Base


class Command(Base):
    help = "Write the graph and the database to one file. The site can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="an earlier backup of this name is replaced")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, file: Path, json: bool, **options: Any) -> None:
        contents = archive.write(file)
        if json:
            self.json(contents.facts)
        else:
            self.line(f"Wrote {contents} to {file} ({file.stat().st_size / 2**20:,.1f} MB).")
