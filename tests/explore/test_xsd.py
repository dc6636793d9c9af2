from decimal import Decimal

import pytest
from rdflib import OWL, RDF, RDFS, XSD, BNode, Graph, Namespace
from rdflib.collection import Collection
from rdflib.compare import isomorphic

from railkg.errors import Refused

N = Namespace("urn:yard#")


def schema(body, extra='targetNamespace="urn:yard" xmlns="urn:yard"'):
    return f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" {extra}>{body}</xs:schema>'


UNITS = schema("""
  <xs:simpleType name="tAngle"><xs:restriction base="xs:decimal">
    <xs:fractionDigits value="3"/><xs:totalDigits value="6"/><xs:minInclusive value="-360"/><xs:maxInclusive value="360"/>
  </xs:restriction></xs:simpleType>
  <xs:simpleType name="tSlope"><xs:restriction base="tAngle"><xs:minExclusive value="0"/></xs:restriction></xs:simpleType>
  <xs:simpleType name="tAspect"><xs:restriction base="xs:string"><xs:enumeration value="stop"/><xs:enumeration value="go"/></xs:restriction></xs:simpleType>
  <xs:simpleType name="tOther"><xs:restriction base="xs:string"><xs:pattern value="x:\\w+"/><xs:pattern value="y"/><xs:maxLength value="9"/></xs:restriction></xs:simpleType>
  <xs:simpleType name="tOpen"><xs:union memberTypes="tAspect tOther"/></xs:simpleType>
  <xs:simpleType name="tMany"><xs:list itemType="tAngle"/></xs:simpleType>""")
YARD = schema("""<xs:include schemaLocation="parts/units.xsd"/>
  <xs:attributeGroup name="aPlaced"><xs:attribute name="slope" type="tSlope" use="required"/></xs:attributeGroup>
  <xs:attributeGroup name="aLamp"><xs:attributeGroup ref="aPlaced"/><xs:attribute name="kind" type="tAspect"/></xs:attributeGroup>
  <xs:group name="gEnds"><xs:choice><xs:element name="buffer" type="tThing"/><xs:element name="gate" type="tThing"/></xs:choice></xs:group>
  <xs:complexType name="tThing"><xs:annotation><xs:documentation>Anything
     in a yard</xs:documentation></xs:annotation>
    <xs:sequence><xs:element name="note" type="xs:string" minOccurs="0"/></xs:sequence><xs:attribute name="id" type="xs:ID"/></xs:complexType>
  <xs:complexType name="eLamp"><xs:complexContent><xs:extension base="tThing"><xs:attributeGroup ref="aLamp"/></xs:extension></xs:complexContent></xs:complexType>
  <xs:complexType name="eSiding"><xs:complexContent><xs:extension base="tThing"><xs:sequence>
    <xs:element name="lamp" type="eLamp" minOccurs="0" maxOccurs="unbounded"/>
    <xs:group ref="gEnds" maxOccurs="2"/>
    <xs:element name="height"><xs:complexType><xs:simpleContent><xs:extension base="tAngle"><xs:attribute name="kind" type="xs:int"/></xs:extension></xs:simpleContent></xs:complexType></xs:element>
  </xs:sequence></xs:extension></xs:complexContent></xs:complexType>
  <xs:element name="yard"><xs:complexType><xs:sequence minOccurs="2" maxOccurs="3"><xs:element name="siding" type="eSiding" maxOccurs="2"/><xs:element ref="yard" minOccurs="0"/></xs:sequence></xs:complexType></xs:element>""")


@pytest.fixture
def yard(graph):
    graph.write("parts/units.xsd", UNITS)
    turtle = graph("ontology-from-xsd", graph.write("yard.xsd", YARD))
    assert graph.err == ""
    return Graph().parse(data=turtle)


def members(owl, node, kind=OWL.unionOf):
    return list(Collection(owl, owl.value(node, kind)))


def facets(owl, datatype):
    definition = owl.value(datatype, OWL.equivalentClass)
    pairs = (pair for one in members(owl, definition, OWL.withRestrictions) for pair in owl.predicate_objects(one))
    return owl.value(definition, OWL.onDatatype), {facet.fragment: value.toPython() for facet, value in pairs}


def limits(owl, owner, name):
    restrictions = [one for one in owl.objects(owner, RDFS.subClassOf) if owl.value(one, OWL.onProperty) == name]
    stated = {kind: value.toPython() for one in restrictions for kind, value in owl.predicate_objects(one)}
    return stated.get(OWL.minCardinality), stated.get(OWL.maxCardinality)


def test_simple_types_are_datatypes_on_a_built_in_base(yard):
    assert facets(yard, N.tAngle) == (XSD.decimal, {"minInclusive": -360, "maxInclusive": 360})
    assert facets(yard, N.tSlope) == (XSD.decimal, {"minExclusive": Decimal(0), "maxInclusive": 360})
    assert facets(yard, N.tOther) == (XSD.string, {"pattern": r"(x:\w+)|(y)", "maxLength": 9})
    assert list(map(str, members(yard, yard.value(N.tAspect, OWL.equivalentClass), OWL.oneOf))) == ["stop", "go"]
    assert members(yard, yard.value(N.tOpen, OWL.equivalentClass)) == [N.tAspect, N.tOther]
    assert yard.value(N.tMany, OWL.equivalentClass) == XSD.string


def test_complex_types_and_attribute_groups_are_classes(yard):
    def parents(one):
        return {parent.fragment for parent in yard.objects(one, RDFS.subClassOf) if not isinstance(parent, BNode)}

    classes = {one.fragment: parents(one) for one in yard.subjects(RDF.type, OWL.Class) if not isinstance(one, BNode)}
    assert classes == {
        "aPlaced": set(),
        "aLamp": {"aPlaced"},
        "tThing": set(),
        "eLamp": {"tThing", "aLamp"},
        "eSiding": {"tThing"},
        "anon_height": set(),
        "anon_yard": set(),
    }
    assert str(yard.value(N.tThing, RDFS.comment)) == "Anything in a yard"


def test_elements_and_attributes_are_properties(yard):
    def described(name):
        return tuple(yard.value(N[name], what) for what in (RDF.type, RDFS.domain, RDFS.range))

    assert described("has_lamp") == (OWL.ObjectProperty, N.eSiding, N.eLamp)
    assert described("has_yard") == (OWL.ObjectProperty, N.anon_yard, N.anon_yard)
    assert described("slope") == (OWL.DatatypeProperty, N.aPlaced, N.tSlope)
    assert described("note") == (OWL.DatatypeProperty, N.tThing, XSD.string)
    assert described("value") == (OWL.DatatypeProperty, N.anon_height, N.tAngle)
    assert set(members(yard, described("kind")[1])) == {N.aLamp, N.anon_height}
    assert N.tAspect in {yard.value(one, OWL.allValuesFrom) for one in yard.objects(N.aLamp, RDFS.subClassOf)}
    assert limits(yard, N.eSiding, N.has_lamp) == (0, None)
    assert limits(yard, N.eSiding, N.has_gate) == (0, 2)
    assert limits(yard, N.anon_yard, N.has_siding) == (2, 6)
    assert limits(yard, N.aPlaced, N.slope) == (1, 1)


def test_the_result_loads_and_gets_a_page_and_inferences(graph, client, yard):
    assert isomorphic(
        yard, Graph().parse(data=graph("ontology-from-xsd", graph.folder / "yard.xsd", "--format", "rdf"), format="xml")
    )
    graph.load({"yard.ttl": yard.serialize(), "data.ttl": "<urn:l1> a <urn:yard#eLamp> ."})
    assert graph.select("SELECT ?x { ?x a <urn:yard#aPlaced> }") == [("urn:l1",)]
    assert "Anything in a yard" in client.get("/ontologies/yard.ttl/").text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "iso-8859-1"])
def test_any_encoding_and_no_namespace(graph, encoding):
    text = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>' + schema(
        '<xs:complexType name="Größe"/>', ""
    )
    assert "Größe a owl:Class" in graph("ontology-from-xsd", graph.write("a.xsd", text.encode(encoding)))


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_a_declaration_of_another_encoding(graph, encoding):
    graph.write("parts/units.xsd", UNITS)
    text = '<?xml version="1.0" encoding="UTF-8"?>' + YARD.replace("Anything", "Größtes")
    turtle = graph("ontology-from-xsd", graph.write("yard.xsd", text.encode(encoding)))
    assert ("Größtes in a yard" in turtle, ":tSlope a rdfs:Datatype" in turtle) == (True, True)


def test_a_missing_import_is_reported_and_never_fetched(graph):
    body = """<xs:import namespace="urn:far" schemaLocation="http://127.0.0.1:9/far.xsd"/>
      <xs:complexType name="t"><xs:sequence><xs:element name="e" type="far:gone"/></xs:sequence></xs:complexType>"""
    owl = Graph().parse(
        data=graph(
            "ontology-from-xsd", graph.write("a.xsd", schema(body, 'targetNamespace="urn:yard" xmlns:far="urn:far"'))
        )
    )
    assert owl.value(N.has_e, RDFS.range) == OWL.Thing
    assert "block access to remote resource" in graph.err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "cannot be read"),
        ("<railml/>", "its root is railml"),
        (schema("<xs:element>")[:-3], "line 1"),
        ('<!DOCTYPE x [<!ENTITY e "v">]>' + schema(""), "(?i)entities"),
    ],
)
def test_what_is_no_schema_is_refused(graph, content, message):
    with pytest.raises(Refused, match=message):
        graph("ontology-from-xsd", graph.write("a.xsd", content))
