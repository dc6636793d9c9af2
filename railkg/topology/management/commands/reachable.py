from typing import Any

from railkg.graph.current import current_revision
from railkg.topology import questions
from railkg.topology.management.asking import TopologyCommand
from railkg.ui.wording import metres


class Command(TopologyCommand):
    help = "List what a train can reach from somewhere without reversing."

    def handle(self, *args: Any, **options: Any) -> None:
        found = questions.reach(current_revision(), options["origin"], self.wishes(options))
        if options["json"]:
            return self.json(found)
        rows = (
            (one.id, one.name, one.direction, metres(one.distance_m), " ".join(s.name for s in one.signals))
            for one in found.elements
        )
        self.table(["Element", "Name", "Direction", "To its end", "Signals"], rows)
        self.line()
        return self.ends(found.ends)
