from argparse import ArgumentParser
from typing import Any

from railkg.loading import listing
from railkg.ui.command import Command as Base


class Command(Base):
    help = "List the revisions that are kept."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, json: bool, **options: Any) -> None:
        revisions = listing.revisions()
        if json:
            return self.json({"revisions": revisions})
        rows = (
            (r["number"], "current" * r["current"], f"{r['created']:%Y-%m-%d %H:%M}", f"{r['triples']:,}", r["summary"])
            for r in revisions
        )
        return self.table(["Revision", "", "Published (UTC)", "Triples", "Change"], rows)
