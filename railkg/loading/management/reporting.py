from argparse import ArgumentParser
from typing import Any

from railkg.loading import terminal
from railkg.loading.models import Load
from railkg.ui.command import Command


class ReportingCommand(Command):
    """A command that changes the graph, and prints the report."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true", help="print the report as JSON")

    def run(self, load: Load, options: dict[str, Any]) -> None:
        report = terminal.run(load)
        if options["json"]:
            self.json(report)
        else:
            self.line("\n".join(terminal.report_lines(report)))
