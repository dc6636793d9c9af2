from argparse import ArgumentParser
from typing import Any

from railkg.graph.current import current_revision
from railkg.loading import listing
from railkg.ui.command import Command as Base


class Command(Base):
    help = "List the datasets of the current revision."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, json: bool, **options: Any) -> None:
        revision = current_revision()
        datasets = listing.datasets(revision)
        if json:
            self.json({"revision": revision.number, "datasets": datasets})
        elif datasets:
            rows = ((d["name"], d["format"], f"{d['triples']:,}", d["loaded"], d["licence"]) for d in datasets)
            self.table(["Name", "Format", "Triples", "Loaded", "Licence"], rows)
        else:
            self.note("No datasets yet. `railkg load FILE` adds one.")
