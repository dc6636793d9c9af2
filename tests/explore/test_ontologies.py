import polars as pl
import pyoxigraph as ox
import rdflib
from hypothesis import given
from hypothesis import strategies as st
from rdflib.compare import isomorphic

from railkg import assets
from railkg.explore import inference
from railkg.graph.namespaces import PREFIXES, RDF, RDFS
from railkg.graph.triples import SCHEMA
from railkg.graph.view import View


def pairs(letter):
    term = st.integers(0, 5).map(lambda number: f"urn:{letter}{number}")
    return st.lists(st.tuples(term, term), max_size=6)


@given(pairs("c"), pairs("p"), pairs("c"), pairs("p"))
def test_inferences_are_those_of_a_property_path(tmp_path_factory, classes, properties, types, uses):
    axioms = [(a, RDFS.subClassOf, b) for a, b in classes] + [(a, RDFS.subPropertyOf, b) for a, b in properties]
    data = {(f"{s}-it", RDF.type, c) for s, c in types} | {(f"{s}-it", p, "urn:o") for s, p in uses}
    store = ox.Store()
    store.extend(ox.Quad(*map(ox.NamedNode, triple)) for triple in (*axioms, *data))
    entailed = store.query(
        """SELECT ?s ?p ?o {
        { ?s a/rdfs:subClassOf+ ?o BIND (rdf:type AS ?p) } UNION { ?s ?narrow ?o . ?narrow rdfs:subPropertyOf+ ?p } }""",
        prefixes=PREFIXES,
    )
    path = tmp_path_factory.mktemp("graph") / "graph.parquet"
    pl.DataFrame([[f"<{term}>" for term in triple] for triple in data], SCHEMA, orient="row").write_parquet(path)
    inferred = inference.infer(View({"graph": path}), inference.closure(axioms))
    expected = {tuple(row[name].value for name in "spo") for row in entailed} - data
    assert {tuple(term[1:-1] for term in row) for row in inferred.rows()} == expected


def test_the_sample_lacks_only_the_inferences_that_the_manual_leaves_out(sample):
    missing = sample.select("""SELECT DISTINCT ?wide {
        { GRAPH ?g { ?s a ?class } ?class rdfs:subClassOf+ ?wide FILTER NOT EXISTS { ?s a ?wide } }
        UNION { ?property rdfs:subPropertyOf+ ?wide . GRAPH ?g { ?s ?property ?o } FILTER NOT EXISTS { ?s ?wide ?o } }
        FILTER (isIRI(?wide) && !REGEX(STR(?g), "/catalogue|/ontology/")) }""")
    assert [wide for [wide] in missing if inference.is_stated(wide)] == []
    [(linear, both)] = sample.select(
        "SELECT (COUNT(*) AS ?n) (SUM(IF(EXISTS { ?x a topo:NetElement }, 1, 0)) AS ?both) { ?x a topo:LinearElement }"
    )
    assert linear == both != "0"


def test_a_loaded_ontology_adds_inferences_and_takes_them_away_again(graph):
    graph.load({"data.ttl": "<urn:x> a <urn:Halt> ; <urn:callsign> 'X' ."})
    graph.load(
        {
            "terms.ttl": f"<urn:Halt> <{RDFS.subClassOf}> <urn:Place> . <urn:callsign> <{RDFS.subPropertyOf}> <urn:code> ."
        }
    )
    query = "SELECT ?code { [] a <urn:Place> ; <urn:code> ?code }"
    assert graph.select(query) == [("X",)]
    graph("remove", "terms.ttl")
    assert graph.select(query) == []


def test_an_ontology_page_is_made_from_its_file(sample, client):
    context = client.get("/ontologies/topo/").context
    tree = {row["term"].text: row for row in context["classes"]}
    chain = ["NetElement", "CompositionNetElement", "PositioningNetElement", "LinearElement"]
    assert [tree[f"topo:{name}"]["depth"] for name in chain] == [3, 4, 5, 6]
    assert sample.select("SELECT (COUNT(*) AS ?n) { [] a topo:NetElement }") == [
        (str(tree["topo:NetElement"]["count"]),)
    ]
    mapped = {upper.text: [term.text for term in ours] for upper, ours in context["mapping"]["ISO 15926-14"]}
    assert mapped["iso:System"] == ["topo:LevelNetwork", "topo:Network"]
    assert "object aggregate" in client.get("/ontologies/tt/").text


def test_every_ontology_has_a_page_and_downloads(sample, client):
    for path in assets.ONTOLOGIES.glob("*.ttl"):
        source = rdflib.Graph().parse(path)
        page = client.get(f"/ontologies/{path.stem}/")
        assert len(page.context["classes"]) == sum(
            isinstance(one, rdflib.URIRef) for one in source.subjects(rdflib.RDF.type, rdflib.OWL.Class)
        )
        assert client.get(f"/ontologies/{path.stem}/?format=ttl").getvalue() == path.read_bytes()
    served = client.get("/ontologies/kg/", headers={"Accept": "application/rdf+xml"}).getvalue()
    assert isomorphic(
        rdflib.Graph().parse(data=served, format="xml"), rdflib.Graph().parse(assets.ONTOLOGIES / "kg.ttl")
    )


def test_a_hierarchy_past_the_limit_is_left_out_and_reported(graph):
    chain = "".join(f"<urn:c{n}> <{RDFS.subClassOf}> <urn:c{n + 1}> ." for n in range(5000))
    report = graph.load({"deep.ttl": chain + "<urn:x> a <urn:c0> ."})
    assert "over 200,000 pairs" in str(report["derived"])
    assert graph.select("SELECT ?class { <urn:x> a ?class }") == [("urn:c0",)]
