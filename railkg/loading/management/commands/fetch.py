from argparse import ArgumentParser
from typing import Any

from railkg.loading import fetching, loads
from railkg.loading.management.reporting import ReportingCommand
from railkg.loading.terminal import showing


class Command(ReportingCommand):
    help = "Load a country from ERA's SPARQL endpoint or from Overpass."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("source", choices=fetching.SOURCES, help="osm-stations leaves out the tracks and routes")
        parser.add_argument("--country", required=True, help="such as AT or AUT")
        parser.add_argument("--endpoint", default="", metavar="URL", help="in place of the public service")
        parser.add_argument("--name", default="", help="the dataset's name; by default like era-AUT or osm-AT")

    def handle(self, *args: Any, **options: Any) -> None:
        with loads.preparing() as load, showing(load.work):
            fetching.fetch(load, *(options[name] for name in ("source", "country", "endpoint", "name")))
        self.run(load, options)
