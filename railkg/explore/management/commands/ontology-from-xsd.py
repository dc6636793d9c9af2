import re
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from railkg.errors import Refused
from railkg.graph import export
from railkg.graph.namespaces import mint
from railkg.ui.command import Command as Base

_FAULTS_SHOWN = 20


class Command(Base):
    help = "Turn an XML schema into an OWL ontology."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="XSD", help="its includes and imports are read from local files")
        parser.add_argument("--namespace", metavar="IRI", help="for the terms; by default the schema's own")
        parser.add_argument("--format", default="ttl", help=f"one of {', '.join(export.FORMATS)}")

    def handle(self, *args: Any, file: Path, namespace: str | None, format: str, **options: Any) -> None:
        from railkg.explore.xsd import owl, schema  # slow to import, and `railkg help` loads every command

        syntax = export.rdf_format(format)
        parsed, faults = schema.read(file)
        for fault in faults[:_FAULTS_SHOWN]:
            self.note(f"{file.name}: {fault}")
        if faults:
            self.note(f"{len(faults):,} faults in all. What they leave unknown can have any value in the ontology.")
        own = parsed.target_namespace if re.match(r"\w+:\S+$", parsed.target_namespace) else mint("schema", file.stem)
        graph = owl.Converter(parsed, _ended(namespace or own), file.name).graph
        turtle = graph.serialize(format="turtle", encoding="utf-8")
        if syntax == ox.RdfFormat.TURTLE:
            sys.stdout.buffer.write(turtle)
        else:
            ox.serialize(ox.parse(turtle, ox.RdfFormat.TURTLE), sys.stdout.buffer, syntax)


def _ended(namespace: str) -> str:
    namespace += "" if namespace.endswith(("#", "/")) else "#"
    try:
        return ox.NamedNode(namespace).value
    except ValueError as error:
        raise Refused(f"“{namespace}” is not an IRI: {error}. Give one with --namespace.") from error
