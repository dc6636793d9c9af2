import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from railkg.errors import Refused
from railkg.graph import export
from railkg.graph.current import current_revision
from railkg.ui.command import Command as Base


class Command(Base):
    help = "Write a dataset as N-Triples, or the whole graph with what was derived as N-Quads."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", nargs="?", metavar="NAME")
        parser.add_argument("--format", help=", ".join(export.FORMATS))
        parser.add_argument("--output", "-o", type=Path, metavar="FILE", help="by default, standard output")

    def handle(self, *args: Any, name: str | None, format: str | None, output: Path | None, **options: Any) -> None:
        revision = current_revision()
        dataset = revision.dataset(name) if name else None
        graphs = {dataset.iri: dataset.file} if dataset else revision.manifest.graphs()
        suffix = output.suffix[1:] if output and output.suffix[1:] in export.FORMATS else None
        chunks = export.chunks(revision.files(graphs), export.rdf_format(format or suffix or ("nt" if name else "nq")))
        if output is None:
            sys.stdout.buffer.writelines(chunks)
            return
        try:
            with output.open("wb") as out:
                out.writelines(chunks)
        except OSError as error:
            raise Refused(f"Cannot write {output}: {error.strerror}.") from error
