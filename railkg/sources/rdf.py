"""RDF in every format that Oxigraph parses. All of a file's graphs become the one dataset."""

import hashlib
import re
from contextlib import suppress
from functools import partial
from itertools import accumulate
from mmap import ACCESS_READ, mmap
from typing import Any

import pyoxigraph as ox

from railkg.errors import Refused
from railkg.graph import terms
from railkg.graph.namespaces import OSMNODE, XSD, mint
from railkg.sources import json, text, xml
from railkg.sources.reading import MAX_NESTING, File, Reading

# Turtle and N-Triples are read by the parsers of their supersets, so a file's graphs need not be known beforehand.
FORMATS = {
    "turtle": ox.RdfFormat.TRIG,
    "trig": ox.RdfFormat.TRIG,
    "ntriples": ox.RdfFormat.N_QUADS,
    "nquads": ox.RdfFormat.N_QUADS,
    "n3": ox.RdfFormat.N3,
    "rdfxml": ox.RdfFormat.RDF_XML,
    "jsonld": ox.RdfFormat.JSON_LD,
}
MAX_TERM_CHAIN = 10
_STEPS = {b"<<(": 1, b")>>": -1}
# Those two, and all that could hide one: escapes, IRIs, comments and the four kinds of string.
_TOKEN = re.compile(
    rb"<<\(|\)>>|\\.|<[^<>\s]*+>|#[^\r\n]*+|(\"{3}|'{3}|\"|')(?:\\.|(?!\1).)*+\1?",
    re.DOTALL,
)
_UNTAGGED_NODE = "http://www.openstreetmap.org/node/"  # QLever's spelling for OSM nodes without tags
_STRING = ox.NamedNode(XSD.string)
_ANY = ox.NamedNode("urn:any")


class _Terms:
    """Spells terms as the store will keep them, so that equal terms are equal text in the graph file."""

    def __init__(self, scope: str) -> None:
        self._scope = hashlib.sha256(scope.encode()).hexdigest()[:10]
        self._blank: dict[str, str] = {}
        self._typed: dict[ox.Literal, str] = {}

    def spell(self, term: object) -> str:
        if isinstance(term, ox.NamedNode):
            iri = term.value
            return f"<{OSMNODE[iri.removeprefix(_UNTAGGED_NODE)] if iri.startswith(_UNTAGGED_NODE) else iri}>"
        if isinstance(term, ox.Literal):
            return self._literal(term)
        if isinstance(term, ox.BlankNode):
            # Numbered as they appear: the parser's own labels are random, and would make every reload a change.
            return self._blank.setdefault(term.value, f"_:r{self._scope}n{len(self._blank)}")
        if isinstance(term, ox.Triple):
            return f"<<( {' '.join(map(self.spell, term))} )>>"
        raise TypeError(term)

    def _literal(self, literal: ox.Literal) -> str:
        if literal.language:
            return f"{terms.text(literal.value)}@{str(literal).rpartition('@')[2]}"
        if literal.datatype == _STRING:
            return terms.text(literal.value)
        if not literal.datatype.value.startswith(str(XSD)):
            return terms.typed(literal.value, literal.datatype.value)
        if literal not in self._typed:
            store = ox.Store()  # it keeps "01"^^xsd:int as the integer 1
            store.add(ox.Quad(_ANY, _ANY, literal))
            stored = next(iter(store)).object
            assert isinstance(stored, ox.Literal)
            self._typed[literal] = terms.typed(stored.value, stored.datatype.value)
        return self._typed[literal]


def _checked(file: File, reading: Reading, syntax: str) -> File:
    """Oxigraph recurses and expands without limit, and a process cannot recover from that."""
    if not file.path.stat().st_size:
        return file
    if syntax == "rdfxml":
        return xml.self_contained(file, reading)
    if syntax == "jsonld":
        json.parse(file, partial(_check_context, file))
        return file
    with file.path.open("rb") as source, mmap(source.fileno(), 0, access=ACCESS_READ) as content:
        if content.find(b"<<(") >= 0:
            steps = (_STEPS.get(token[0], 0) for token in _TOKEN.finditer(content))
            if max(accumulate(steps)) > MAX_NESTING:
                raise file.too_deep()
    return file


def _check_context(file: File, node: dict[str, Any]) -> dict[str, Any]:
    context = node.get("@context")
    for part in context if isinstance(context, list) else [context]:
        uses = {term: _mentions(term, meaning) for term, meaning in part.items()} if isinstance(part, dict) else {}
        for _ in range(MAX_TERM_CHAIN):
            uses = {term: others for term, others in uses.items() if any(other in uses for other in others)}
        if uses:
            raise Refused(f"{file.name} defines a term through more than {MAX_TERM_CHAIN} others, or through itself.")
    return node


def _mentions(term: str, meaning: Any) -> set[str]:
    names = [term, *(meaning.values() if isinstance(meaning, dict) else [meaning])]
    return {part for name in names if isinstance(name, str) for part in (name, name.partition(":")[0])} - {term}


def read(file: File, reading: Reading, syntax: str) -> None:
    path = _checked(text.as_utf8(file, reading, unix_lines=True), reading, syntax).path
    base = mint("file", reading.dataset) + "/"
    size = max(path.stat().st_size, 1)
    spell = _Terms(f"{reading.dataset}/{file.name.partition('/')[2]}").spell
    graphs, number = set(), 0
    with path.open("rb") as source:
        try:
            for quad in ox.parse(source, FORMATS[syntax], base_iri=base):
                if syntax == "n3" and not isinstance(quad.graph_name, ox.DefaultGraph):
                    reading.report.note("skipped", "statement inside an N3 formula", file.name)
                    continue
                graphs.add(quad.graph_name)
                reading.triples.add_terms(spell(quad.subject), spell(quad.predicate), spell(quad.object))
                number += 1
                if not number % 20_000:
                    reading.progress(source.tell() / size)
        except SyntaxError as error:
            where = f", line {error.lineno}, column {error.offset}" if error.lineno else f", after statement {number}"
            cause = re.sub(r"^Parser error .*?: ", "", error.msg)
            if "remote context" in cause.lower():
                raise Refused(f"{file.name} uses a remote JSON-LD context. Put the context in the file.") from error
            raise Refused(f"{file.name}{where}: the RDF is cut short or broken ({cause}).") from error
        except MemoryError as error:
            raise Refused(f"{file.name} has a term longer than 16 MB, the limit, after statement {number}.") from error
    if syntax == "jsonld":  # its parser drops these in silence, as the standard asks
        with suppress(SyntaxError):
            written = sum(1 for _ in ox.parse(path=path, format=FORMATS[syntax], base_iri=base, lenient=True))
            reading.report.note_many("skipped", "statement with an invalid IRI or language", max(written - number, 0))
    reading.report.count("statements", number)
    if len(graphs) > 1:
        reading.report.note_many("repaired", "graph merged into the one dataset", len(graphs))
