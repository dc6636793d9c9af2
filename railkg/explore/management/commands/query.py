import shutil
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from railkg.errors import Refused
from railkg.explore import sparql
from railkg.graph.current import current_revision
from railkg.graph.query_pool import Query
from railkg.sources.text import decode
from railkg.ui.command import Command as Base


class Command(Base):
    help = "Run a SPARQL query. The usual prefixes are declared."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("text", nargs="?", metavar="TEXT")
        parser.add_argument("--file", metavar="F", help="read the query from a file, or from standard input for -")
        parser.add_argument(
            "--format", type=str.lower, choices=sparql.FORMATS, help="by default csv, or ttl for a graph"
        )
        parser.add_argument("--json", dest="format", action="store_const", const="json", help="as --format json")

    def handle(self, *args: Any, text: str | None, file: str | None, format: str | None, **options: Any) -> None:
        if (text is None) == (file is None):
            raise Refused("Give the query as text, or with --file.")
        if file is not None:
            try:
                text = decode(sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes())
            except OSError as error:
                raise Refused(f"Cannot read {file}: {error.strerror}.") from error
        formats = sparql.media_types(format) if format else (sparql.TABLE_FORMATS["csv"], sparql.GRAPH_FORMATS["ttl"])
        with sparql.run(current_revision(), Query(text or "", *formats)).content as content:
            shutil.copyfileobj(content, sys.stdout.buffer)
            if content.tell() and content.seek(-1, 2) and content.read() != b"\n":
                sys.stdout.buffer.write(b"\n")
