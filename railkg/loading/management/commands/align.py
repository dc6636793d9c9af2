from argparse import ArgumentParser
from typing import Any

from railkg.alignment.derive import ALIGNMENT
from railkg.alignment.matching import METHODS, RADIUS_M
from railkg.loading import loads
from railkg.loading.management.reporting import ReportingCommand
from railkg.ui.command import whole_number


class Command(ReportingCommand):
    help = "Link stations again with another method or radius, which later loads keep."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--method", choices=METHODS, help="nearest is the paper's rule: position alone")
        parser.add_argument(
            "--radius", type=whole_number(1, 10_000), metavar="M", help=f"for nearest; by default {RADIUS_M}"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        chosen = {name: options[name] for name in ("method", "radius") if options[name]}
        if options["radius"]:
            chosen.setdefault("method", "nearest")
        summary = " ".join(["Align stations", *(f"--{name} {value}" for name, value in chosen.items())])
        self.run(loads.with_options(summary, ALIGNMENT.name, chosen), options)
