import tempfile
from pathlib import Path

import pyoxigraph as ox
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railkg import assets
from railkg.graph.namespaces import OWL, PREFIXES, RDF, RDFS, TOPO
from railkg.graph.view import View
from railkg.topology.reaches import reaches
from tests.builders import TURTLE, Read, rinf

ORACLE = """SELECT DISTINCT ?start ?end WHERE {
    ?relation a topo:PositionedRelation ; topo:navigability ?way .
    { ?relation topo:elementA ?from ; topo:positionOnA ?out ; topo:elementB ?to ; topo:positionOnB ?in ; topo:navigability ?w
      FILTER (?w IN ("AB", "Both")) }
    UNION
    { ?relation topo:elementB ?from ; topo:positionOnB ?out ; topo:elementA ?to ; topo:positionOnA ?in ; topo:navigability ?w
      FILTER (?w IN ("BA", "Both")) }
    ?from a topo:LinearElement ; topo:associatedPositioningSystem/topo:intrinsicCoordinate ?start .
    ?to a topo:LinearElement ; topo:associatedPositioningSystem/topo:intrinsicCoordinate ?end .
    ?start topo:intrinsicCoord ?leaves . ?end topo:intrinsicCoord ?arrives .
    FILTER (?leaves = ?out && ?arrives = 1 - ?in) }"""


def element(name, kind="LinearElement", zero="0.0e0", one="1.0e0"):
    return f""":{name} a topo:{kind} ; topo:associatedPositioningSystem [ topo:intrinsicCoordinate :{name}0, :{name}1, :{name}m ] .
    :{name}0 topo:intrinsicCoord {zero} . :{name}1 topo:intrinsicCoord {one} . :{name}m topo:intrinsicCoord 0.5 .\n"""


def relation(a, on_a, b, on_b, way="Both"):
    return f"""[] a topo:PositionedRelation ; topo:elementA :{a} ; topo:positionOnA {on_a} ;
    topo:elementB :{b} ; topo:positionOnB {on_b} ; topo:navigability "{way}" .\n"""


NAMES, ENDS = st.sampled_from("abcde"), st.integers(0, 1)
KINDS = st.sampled_from(["LinearElement"] * 4 + ["NonLinearElement"])
NUMBERS = st.sampled_from([("0", "1"), ("0.0", "1.00"), ("0e0", "1e0"), ('"0"^^xsd:float', '"01"^^xsd:int')])


@given(
    st.lists(st.tuples(KINDS, NUMBERS), min_size=5, max_size=5),
    st.lists(
        st.tuples(NAMES, ENDS, NAMES, ENDS, st.sampled_from(["Both", "AB", "BA", "None"])), min_size=3, max_size=12
    ),
)
def test_reaches_equals_the_oracle(elements, relations):
    text = "".join(element(name, kind, *numbers) for name, (kind, numbers) in zip("abcde", elements, strict=True))
    read = Read("x", TURTLE + text + "".join(relation(*row) for row in relations))
    with tempfile.TemporaryDirectory() as folder:
        read.frame.write_parquet(path := Path(folder, "graph"))
        view = View({"graph": path})
        assert sorted(reaches(view, view).iter_rows()) == sorted(read.select(ORACLE))


def test_a_switch_leads_from_its_tip_to_each_branch_and_never_between_them(graph):
    """The paper's Figure 5, with its elements and its relations in two files."""
    joints = relation("track", 1, "tip", 1) + relation("tip", 0, "left", 0) + relation("tip", 0, "right", 0)
    elements = "".join(map(element, ("track", "tip", "left", "right")))
    graph.load({"elements": TURTLE + elements, "joints": TURTLE + joints + relation("left", 0, "right", 0, "None")})
    found = graph.select("SELECT ?start ?end WHERE { ?start topo:reaches ?end }")
    assert {" ".join(pair).replace("urn:x:", "") for pair in found} == {
        *("track1 tip0", "tip0 left1", "tip0 right1"),
        *("left0 tip1", "right0 tip1", "tip1 track0"),
    }


def test_eras_tracks_are_joined_to_those_of_other_sections(graph):
    points = [(f"AT{name}", name, 10, 47.2) for name in "ABCD"]
    graph.load({"era": rinf(points, [("ATA", "ATB", 1, 10, 20), ("ATB", "ATC", 2), ("ATD", "ATB", 3)])})
    # At B, each of two tracks meets two others, and those two meet each other: five relations, each both ways.
    assert graph.select("SELECT (COUNT(*) AS ?n) WHERE { ?r kg:isAssumed true }") == [("5",)]
    assert sorted(graph.select("SELECT ?start ?end WHERE { ?start topo:reaches ?end }")) == sorted(graph.select(ORACLE))
    assert len(graph.select(ORACLE)) == 10
    assert graph.select("SELECT DISTINCT (DATATYPE(?c) AS ?t) WHERE { [] topo:intrinsicCoord ?c }") == [
        (PREFIXES["xsd"] + "double",)
    ]


@pytest.mark.realdata
def test_the_published_example(graph, real):
    graph("load", real / "ontologies/rto/example-simple.ttl")
    assert (
        len(graph.select("SELECT * WHERE { GRAPH ?g { ?a topo:reaches ?b } FILTER CONTAINS(STR(?g), 'derived') }"))
        == 18
    )


def axioms(path):
    """Each term's statements, with restrictions, unions and lists unfolded, and no wording."""
    about = {}
    for quad in ox.parse(path=path):
        about.setdefault(quad.subject, []).append((quad.predicate.value, quad.object))

    def unfold(term):
        if not isinstance(term, ox.BlankNode):
            return frozenset() if term.value == RDF.nil else term.value
        facts = dict(about[term])
        if RDF.first in facts:
            return unfold(facts[RDF.rest]) | {unfold(facts[RDF.first])}
        return frozenset((predicate, unfold(value)) for predicate, value in facts.items() if predicate != RDF.type)

    logic = (RDF.type, RDFS.subClassOf, RDFS.subPropertyOf, RDFS.domain, RDFS.range, OWL.inverseOf, OWL.equivalentClass)
    ours = {
        term: facts for term, facts in about.items() if term.value.startswith(str(TOPO)) and term.value != str(TOPO)
    }
    found = {
        (term.value, predicate, unfold(value))
        for term, facts in ours.items()
        for predicate, value in facts
        if predicate in logic
    }
    groups = [{term.value, value.value} for term, facts in ours.items() for p, value in facts if p == OWL.disjointWith]
    groups += [unfold(value) for facts in about.values() for predicate, value in facts if predicate == OWL.members]
    return found | {
        (one, OWL.disjointWith, other) for group in groups for one in group for other in group if one != other
    }


@pytest.mark.realdata
def test_our_ontology_has_the_published_terms_and_axioms(real):
    assert axioms(assets.ONTOLOGIES / "topo.ttl") == axioms(real / "ontologies/rto/rto-1.0.ttl")
