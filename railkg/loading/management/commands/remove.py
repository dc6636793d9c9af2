from argparse import ArgumentParser
from typing import Any

from railkg.errors import Refused
from railkg.graph.current import current_revision
from railkg.loading import loads
from railkg.loading.management.reporting import ReportingCommand


class Command(ReportingCommand):
    help = "Remove datasets, and all that was derived from them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("names", nargs="*", metavar="NAME")
        parser.add_argument("--sample", action="store_true", help="remove the sample's datasets")

    def handle(self, *args: Any, names: list[str], sample: bool, **options: Any) -> None:
        names = names + (loads.sample_names(current_revision()) if sample else [])
        if not names:
            raise Refused("The sample is not loaded." if sample else "Name a dataset. `railkg datasets` lists them.")
        self.run(loads.removal(names), options)
