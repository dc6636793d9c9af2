import sys
from argparse import ArgumentParser
from typing import Any

from railkg.graph.current import current_revision
from railkg.topology import export
from railkg.topology.catalogue import catalogue_of
from railkg.ui.command import Command as Base
from railkg.ui.wording import metres


class Command(Base):
    help = "List the networks, or write one as RDF or GraphML."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", nargs="?", metavar="NAME", help="the network to write")
        parser.add_argument("--format", choices=export.FORMATS, default="ttl")
        parser.add_argument("--level", default="", help="for GraphML; by default the finest")
        parser.add_argument("--json", action="store_true", help="for the list")

    def handle(self, *args: Any, name: str | None, format: str, level: str, json: bool, **options: Any) -> None:
        revision = current_revision()
        catalogue = catalogue_of(revision)
        if name:
            sys.stdout.buffer.writelines(export.chunks(revision, catalogue.network(name), format, level))
        elif json:
            self.json({"networks": catalogue.summaries})
        else:
            self.table(
                ["Network", "Level", "Elements", "Length", "reaches", "Switches", "Signals", "Undecided"],
                (
                    (s.name, s.level, s.elements, metres(s.length_m), s.reaches, s.switches, s.signals, s.undecided)
                    for s in catalogue.summaries
                ),
            )
