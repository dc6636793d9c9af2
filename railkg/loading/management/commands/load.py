from argparse import ArgumentParser
from typing import Any

from railkg.errors import Refused
from railkg.loading import loads, staging
from railkg.loading.management.reporting import ReportingCommand
from railkg.loading.terminal import showing
from railkg.sources.formats import FORMATS


class Command(ReportingCommand):
    help = "Load files, folders or URLs, each as a dataset, into one new revision."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("sources", nargs="*", metavar="FILE_OR_URL")
        parser.add_argument("--name", default="", help="the dataset's name; a dataset of that name is replaced")
        parser.add_argument("--format", default="", help=f"if the content does not tell: {', '.join(FORMATS)}")
        parser.add_argument("--licence", default="", help="the terms or credit to record with the data")
        parser.add_argument("--encoding", default="", help="of text that is not UTF-8, such as cp1250")
        parser.add_argument("--timezone", default="", help="of a timetable that names none, such as Asia/Kolkata")
        parser.add_argument(
            "--column", action="append", default=[], metavar="NAME=HEADING", help="a table's heading for a column"
        )
        parser.add_argument("--sample", action="store_true", help="load the sample")

    def handle(self, *args: Any, sources: list[str], sample: bool, **given: Any) -> None:
        if sample == bool(sources):
            raise Refused("Name the files to load, or give --sample alone.")
        if sample:
            return self.run(loads.sample(), given)
        options = staging.reader_options(given["format"], given["encoding"], given["timezone"], given["column"])
        with loads.preparing() as load, showing(load.work):
            files = [staging.stage(load.work, source) for source in sources]
            loads.order_files(load, files, given["name"], options, given["licence"])
        return self.run(load, given)
