"""RDF in every format that Oxigraph parses. All of a file's graphs become the one dataset."""

import hashlib
import re

import pyoxigraph as ox

from railkg.errors import Refused
from railkg.graph import terms
from railkg.graph.namespaces import OSMNODE, XSD, mint
from railkg.sources import text
from railkg.sources.reading import File, Reading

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


def read(file: File, reading: Reading, syntax: str) -> None:
    path = text.as_utf8(file, reading).path
    size = max(path.stat().st_size, 1)
    spell = _Terms(f"{reading.dataset}/{file.name.partition('/')[2]}").spell
    graphs, number = set(), 0
    with path.open("rb") as source:
        try:
            for quad in ox.parse(source, FORMATS[syntax], base_iri=mint("file", reading.dataset) + "/"):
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
    reading.report.count("statements", number)
    if len(graphs) > 1:
        reading.report.note_many("repaired", "graph merged into the one dataset", len(graphs))
