from argparse import ArgumentParser
from dataclasses import replace
from functools import reduce
from typing import Any

from railkg.graph.current import current_revision
from railkg.loading import formations
from railkg.loading.management.reporting import ReportingCommand
from railkg.rollingstock import drafts, shunting
from railkg.rollingstock.stock import stock_of
from railkg.sources import consist
from railkg.ui.command import whole_number


class Command(ReportingCommand):
    help = "Couple formations and vehicles, reverse or split the result, and store it as a dataset."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("name", metavar="NAME", help="of the new formation and its dataset")
        parser.add_argument("pieces", nargs="+", metavar="PIECE", help="formations and vehicles, from the head")
        parser.add_argument("--nest", action="store_true", help="keep each formation whole, as a sub-formation")
        parser.add_argument("--reverse", action="store_true")
        position = whole_number(1, consist.MAX_VEHICLES)
        parser.add_argument("--split", type=position, metavar="N", help="uncouple behind member N, after reversing")
        parser.add_argument("--replace", action="store_true", help="replace formations stored under this name")

    def handle(self, *args: Any, name: str, pieces: list[str], **options: Any) -> None:
        stock, name = stock_of(current_revision()), name.strip()
        parts = [replace(drafts.stored(stock, text), front=1) for text in pieces]
        made = consist.formation(name, parts)
        if not options["nest"]:
            made = replace(reduce(shunting.couple, map(drafts.loosened, parts)), name=name)
        made = shunting.reverse(made) if options["reverse"] else made
        results = [made]
        if options["split"]:
            halves = shunting.split(made, options["split"])
            results = [replace(half, name=f"{name} {end}") for half, end in zip(halves, ("front", "rear"), strict=True)]
        self.run(formations.prepare("", name, drafts.checked(results), options["replace"]), options)
