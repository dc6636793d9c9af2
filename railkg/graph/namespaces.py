"""The vocabularies, their prefixes, and how railkg makes IRIs."""

from functools import lru_cache
from urllib.parse import quote, unquote


class Namespace:
    """`ERA.uopid` or `OSMKEY["railway:ref"]` gives the term's IRI; `str(ERA)` gives the namespace."""

    def __init__(self, base: str) -> None:
        self._base = base

    def __getitem__(self, name: str) -> str:
        return self._base + name

    def __getattr__(self, name: str) -> str:
        if name.startswith("_"):
            raise AttributeError(name)
        self.__dict__[name] = iri = self._base + name
        return iri

    def __str__(self) -> str:
        return self._base


BASE = "https://w3id.org/railkg/"

PREFIXES: dict[str, str] = {}


def _prefix(prefix: str, base: str) -> Namespace:
    PREFIXES[prefix] = base
    return Namespace(base)


RDF = _prefix("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = _prefix("rdfs", "http://www.w3.org/2000/01/rdf-schema#")
OWL = _prefix("owl", "http://www.w3.org/2002/07/owl#")
XSD = _prefix("xsd", "http://www.w3.org/2001/XMLSchema#")
SKOS = _prefix("skos", "http://www.w3.org/2004/02/skos/core#")
PROV = _prefix("prov", "http://www.w3.org/ns/prov#")
DCT = _prefix("dct", "http://purl.org/dc/terms/")
VOID = _prefix("void", "http://rdfs.org/ns/void#")
SD = _prefix("sd", "http://www.w3.org/ns/sparql-service-description#")
SH = _prefix("sh", "http://www.w3.org/ns/shacl#")
TIME = _prefix("time", "http://www.w3.org/2006/time#")
GEO = _prefix("geo", "http://www.opengis.net/ont/geosparql#")
OGC = _prefix("ogc", "http://www.opengis.net/rdf#")
WGS = _prefix("wgs", "http://www.w3.org/2003/01/geo/wgs84_pos#")
ERA = _prefix("era", "http://data.europa.eu/949/")
COUNTRY = _prefix("country", "http://publications.europa.eu/resource/authority/country/")
OSM = _prefix("osm", "https://www.openstreetmap.org/")
OSMKEY = _prefix("osmkey", "https://www.openstreetmap.org/wiki/Key:")
OSMNODE = _prefix("osmnode", "https://www.openstreetmap.org/node/")
OSMWAY = _prefix("osmway", "https://www.openstreetmap.org/way/")
OSMREL = _prefix("osmrel", "https://www.openstreetmap.org/relation/")
OSMGEOM = _prefix("osm2rdfgeom", "https://osm2rdf.cs.uni-freiburg.de/rdf/geom#")
TOPO = _prefix("topo", "https://w3id.org/rail/topo#")
CONS = _prefix("cons", "https://cdm.ovh/rst/cons/cons#")
LIST = _prefix("list", "https://w3id.org/list#")
TYPO = _prefix("typo", "https://cdm.ovh/rst/typo/typo#")
RS = _prefix("rs", BASE + "rs#")
IR = _prefix("ir", "http://www.semanticweb.org/indianRailway#")
TT = _prefix("tt", BASE + "tt#")
RI = _prefix("ri", BASE + "ri#")
KG = _prefix("kg", BASE + "kg#")
ISO = _prefix("iso", "http://standards.iso.org/iso/15926/part14/")
BFO = _prefix("bfo", "http://purl.obolibrary.org/obo/BFO_")

# Predeclared for users' queries; no code refers to them.
_prefix("geof", "http://www.opengis.net/def/function/geosparql/")
_prefix("uom", "http://www.opengis.net/def/uom/OGC/1.0/")

_LONGEST_FIRST = sorted(PREFIXES.items(), key=lambda item: -len(item[1]))


@lru_cache(4096)
def segment(text: str) -> str:
    """Any text as one segment of an IRI's path."""
    return quote(text, safe="")


def mint(*parts: str) -> str:
    """The IRI of one of our own resources, from its kind and the source's identifiers."""
    return BASE + "id/" + "/".join(map(segment, parts))


def graph_iri(kind: str, name: str) -> str:
    """The name of a graph; `kind` is dataset, derived or ontology."""
    return f"{BASE}{kind}/{quote(name)}"


def dataset_of(graph: str) -> str | None:
    """The name of the dataset that a graph is, or that it alone was derived from."""
    _, found, name = graph.partition("/dataset/")
    return unquote(name) if found else None


def expand(name: str) -> str:
    """The IRI that a user means by `era:uopid`, by `<IRI>` or by the IRI itself."""
    name = name.strip().removeprefix("<").removesuffix(">")
    prefix, colon, local = name.partition(":")
    return PREFIXES[prefix] + local if colon and prefix in PREFIXES else name


def shorten(iri: str) -> str:
    """`era:uopid` for the full IRI, or the IRI itself outside the known namespaces."""
    for prefix, base in _LONGEST_FIRST:
        if iri.startswith(base):
            return f"{prefix}:{iri[len(base) :]}"
    return iri
