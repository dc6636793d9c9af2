from argparse import ArgumentParser
from typing import Any

from railkg.graph.current import current_revision
from railkg.topology import paths, questions
from railkg.topology.management.asking import TopologyCommand
from railkg.ui.command import whole_number
from railkg.ui.wording import counted, metres

_ENDS_SHOWN = 20


class Command(TopologyCommand):
    help = "List the shortest paths between two elements, signals or operational points."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("goal", metavar="TO")
        parser.add_argument("--limit", type=whole_number(1, paths.MAX_PATHS), default=questions.LIMIT, metavar="K")

    def handle(self, *args: Any, **options: Any) -> None:
        found = questions.find_paths(
            current_revision(), options["origin"], options["goal"], self.wishes(options), options["limit"]
        )
        for note in found.notes:
            self.note(note)
        if options["json"]:
            return self.json(found)
        self.line("Too many paths to count" if found.count is None else counted(found.count, "path"))
        for number, path in enumerate(found.paths, 1):
            self.line(f"\nPath {number}: {metres(path.length_m) or 'length unknown'}")
            self.table(["Element", "Direction", "Length", "Passes"], map(_row, path.elements))
        return self.ends(found.ends[:_ENDS_SHOWN]) if found.ends else None


def _row(step: paths.Step) -> tuple[str, ...]:
    remarks = [
        *(["after reversing"] * step.reverses + ["against the normal direction"] * step.against_normal),
        *(f"switch {switch.name} {switch.branch}" for switch in step.switches),
        *(f"signal {signal.name}" for signal in step.signals),
        *([f"to {step.to_name}"] if step.to else []),
    ]
    return step.id, step.direction, metres(step.length_m), ", ".join(remarks)
