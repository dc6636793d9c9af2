from argparse import ArgumentParser
from typing import Any

from railkg.graph.current import current_revision
from railkg.operations import compatibility, described
from railkg.operations.checks import CHECKS
from railkg.operations.railway import railway_of
from railkg.ui.command import Command as Base


class Command(Base):
    help = "Tell whether a formation can run between two points, and what stands in its way."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("formation", metavar="FORMATION", help=f"a stored one, or figures: “{described.EXAMPLE}”")
        parser.add_argument("origin", metavar="FROM")
        parser.add_argument("destination", metavar="TO")
        parser.add_argument("--check", action="append", default=[], help=f"only some of {','.join(CHECKS)}")
        parser.add_argument(
            "--keep-direction", action="store_true", help="never run against a track's normal direction"
        )
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, formation: str, origin: str, destination: str, **options: Any) -> None:
        revision = current_revision()
        railway, wanted = railway_of(revision), compatibility.chosen_checks(options["check"])
        ends = railway.resolve(origin), railway.resolve(destination)
        found = compatibility.check(revision, formation, ends, wanted, options["keep_direction"])
        for note in found.notes:
            self.note(note)
        if options["json"]:
            return self.json(found)
        self.line(f"{found.formation} from {ends[0].name} to {ends[1].name}: {found.verdict}")
        for title, route in found.routes():
            self.line(f"\n{title}: {route.length_m / 1000:,.3f} km, {route.verdict}")
            rows = [("obstacle", one.place, one.message) for one in route.obstacles]
            rows += [("unknown", one.place, one.message) for one in route.unknowns]
            if rows:
                self.table(["", "Where", "Why"], rows)
        return None
