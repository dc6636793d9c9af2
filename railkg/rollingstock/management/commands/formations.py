from argparse import ArgumentParser
from typing import Any

from railkg.graph.current import current_revision
from railkg.rollingstock import questions, wording
from railkg.rollingstock.stock import stock_of
from railkg.sources.consist import KINDS
from railkg.ui.command import Command as Base


class Command(Base):
    help = "List the formations, or show one vehicle by vehicle."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("formation", nargs="?", metavar="FORMATION", help="its key, IRI, id or name")
        parser.add_argument("--vehicles", action="store_true", help="list vehicle types and lone vehicles instead")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, formation: str | None, vehicles: bool, **options: Any) -> None:
        stock = stock_of(current_revision())
        if formation:
            profile = questions.profile(stock, formation)
            for note in (*profile.faults, *profile.notes):
                self.note(note)
            return self.json(profile) if options["json"] else self._show(profile)
        rows = questions.find(stock, vehicles=vehicles).select(questions.COLUMNS).to_dicts()
        if options["json"]:
            return self.json({"count": len(rows), "vehicles" if vehicles else "formations": rows})
        return self.table(
            ["Key", "Name", "Vehicles", *wording.HEADINGS.values()],
            ((row["key"], row["name"], row["vehicles"], *wording.figures(row).values()) for row in rows),
        )

    def _show(self, profile: questions.Profile) -> None:
        rows = [
            (
                *(
                    place.position or "?",
                    " > ".join([*place.within, place.name]),
                    KINDS[place.kind],
                    place.front or "?",
                ),
                *wording.figures(vars(place)).values(),
            )
            for place in profile.vehicles
        ]
        total = ("", profile.formation.name, "total", "", *wording.figures(vars(profile.formation.totals)).values())
        self.table(["No.", "Vehicle", "Kind", "Front", *wording.HEADINGS.values()], [*rows, total])
