import pyoxigraph as ox
import pytest

from railkg import assets
from railkg.errors import Refused
from railkg.graph.namespaces import CONS, LIST, OWL, RDF, RDFS, RS
from railkg.rollingstock import questions
from railkg.sources import figures
from railkg.sources.figures import Figures
from tests.builders import TURTLE, Read
from tests.rollingstock.derived import Derived, outline

RAILML = """<railml><rollingstock><vehicles>
<vehicle id="family" length="26.4" speed="200" trackGauge="1.435" vehicleCategory="coach"/>
<vehicle id="c" name="C" vehicleFamilyRef="family" tareWeight="48" axleLoad="14"/>
<vehicle id="e" name="E" length="19" bruttoWeight="86" tareWeight="84" trackGauge="1.435" trackGaugeAlternative="1.668">
  <engine><propulsion id="p1" powerType="electric" voltage="15000" frequency="16.667"/>
  <propulsion id="p2" powerType="electric" voltage="3000" frequency="0"/><propulsion id="p3" powerType="diesel" voltage="0"/></engine></vehicle>
</vehicles><formations>
<formation id="long"><trainOrder><vehicleRef orderNumber="10" vehicleRef="e" orientation="reversed"/>
  <vehicleRef orderNumber="2" vehicleRef="c" vehicleCount="2"/><vehicleRef orderNumber="1" vehicleRef="e"/></trainOrder></formation>
<formation id="short"><trainOrder><vehicleRef orderNumber="1" vehicleRef="e"/><vehicleRef orderNumber="2" vehicleRef="lost"/></trainOrder></formation>
</formations></rollingstock></railml>"""


def test_a_railml_vehicle_stands_many_times_and_in_many_formations():
    derived = Derived.of("stock.xml", RAILML)
    long, short = derived.piece("long"), derived.piece("short")
    assert (outline(long), outline(short)) == ("(E=C=C=E2)", "(E=lost)")
    assert long.members[0].figures == Figures(19, 86, None, None, (1435, 1668), ("15 kV 16.7 Hz", "3 kV DC", "diesel"))
    assert (long.members[1].kind, long.members[1].figures) == ("Coach", Figures(26.4, 48, 14, 200, (1435,)))
    assert derived.notes["vehicle that is not in the file, kept with no figures"] == 1
    counts = "SELECT (COUNT(DISTINCT ?v) AS ?vs) (COUNT(DISTINCT ?end) AS ?ends) (COUNT(DISTINCT ?last) AS ?lasts)"
    where = "{ ?v a cons:Vehicle ; cons:extremity_1|cons:extremity_2 ?end . ?last a list:EmptyList }"
    assert Read("stock.xml", RAILML).select(counts + where) == [("6", "12", "2")]


TABLE = """formation,position,unit,vehicle,kind,count,orientation,length,mass,axle_load,speed,gauge,power
F,3,U,C,coach,2,,26.4,1120,14,200,1435,
F,1,,E,locomotive,,reversed,19,86,21.5,230,1435,25 kV; 3 kV DC
F,4,,E,,,,,,,,,
G,,,C,,,,,,,,,
G,,,E,,,,,,,,,
H,1,,E,,,unknown,,,,,,
H,,,C,,,,,,,,,
,,,Spare,wagon,,,14,,,,,
"""


def test_a_table_gives_order_units_and_types():
    derived = Derived.of("stock.csv", TABLE)
    assert [outline(derived.piece(name)) for name in "FGH"] == ["(E2=(C=C)=E)", "(C=E)", "(E?{C?}…)"]
    assert derived.piece("F").members[2].figures == Figures(19, 86, 21.5, 230, (1435,), ("25 kV 50 Hz", "3 kV DC"))
    assert questions.find(derived.stock, vehicles=True)["name"].to_list() == ["C", "E", "Spare"]
    assert (derived.counts, derived.notes) == ({"vehicle types": 3, "formations": 3, "vehicles": 8}, {})


def test_a_table_as_a_spreadsheet_saves_it():
    heading = "Consist;Pos.;Rake;Vehicle name;Type;Qty;Front;Length (mm);Weight [t];Max axle load;Vmax km/h;Track gauge;Voltage"
    rows = (
        TABLE.partition("\n")[2].replace(";", " +").replace(",", ";").replace("21.5", "21,5 t").replace("1120", "1.120")
    )
    rows = (
        rows.replace("26.4", "26 400")
        .replace(";19;", ";19000;")
        .replace(";14;;", ";14000;;")
        .replace("1435", "1,435 m")
    )
    saved = f"Our fleet\n\n{heading}\n{rows};;;\n".replace("\n", "\r\n").encode("utf-16")
    assert Read("stock.csv", saved).triples == Read("stock.csv", TABLE).triples


@pytest.mark.parametrize(
    ("text", "systems"),
    [
        ("15/25 kV AC", ("15 kV 16.7 Hz", "25 kV 50 Hz")),
        ("15 kV 16 2/3 Hz, DC 1,5kV", ("1.5 kV DC", "15 kV 16.7 Hz")),
        ("25 000 V 60 Hz", ("25 kV 60 Hz",)),
        ("AC10|DC60", ("25 kV 50 Hz", "750 V DC")),
        ("Diesel-electric, 2400 kW", ("diesel",)),
        ("Electric", ("electric",)),
        ("3000", ("3 kV DC",)),
        ("6400", ()),
    ],
)
def test_power_systems_as_people_write_them(text, systems):
    assert figures.power(text) == systems
    assert figures.power("; ".join(systems)) == systems


def test_units_in_the_header_are_applied():
    read = Read("stock.csv", "vehicle,Length (ft),speed,Power (kW)\n,,mph,\nA,100,100,3000\n")
    wanted = "SELECT * { [] cons:hasMetricLength ?m ; rs:speedKmh ?v FILTER NOT EXISTS { [] rs:powerSystem [] } }"
    assert read.select(wanted) == [("30.48", "160.934")]


def test_faults_in_a_table_name_their_line():
    read = Read("stock.csv", "vehicle,mass,gauge,power\nA,heavy,14350,horse\nB,-3,,\n")
    assert list(read.notes.values()) == [2, 1, 1]
    with pytest.raises(Refused, match=r"stock.csv, line 3: the position “first” is not a whole number"):
        Read("stock.csv", "formation,vehicle,position\nF,A,1\nF,B,first\n")
    with pytest.raises(Refused, match="line 2: a formation has more than 2,000 vehicles"):
        Read("stock.csv", "formation,vehicle,count\nF,A,1e12\n")
    assert Read("stations.csv", "id,name,length,gauge\nA,Atown,200,1435\n").format == "Station table"


CONSIST = """:f cons:hasHeadRollingStock :a . :a cons:hasNextRollingStock :rake . :rake cons:hasNextRollingStock :end .
:end a list:EmptyList . :a a typo:Locomotive ; cons:extremity_1 :a1 ; cons:extremity_2 :a2 ; cons:frontExtremity :a2 .
:rake cons:hasHeadRollingStock :b . :b cons:hasNextRollingStock :c . :d cons:partOfFormation :rake .
:b cons:extremity_1 :b1 ; cons:extremity_2 :b2 . :c cons:extremity_1 :c1 ; cons:extremity_2 :c2 ; cons:lengthOverBuffers 12.5 .
:a1 cons:coupledTo :b1 . :c2 cons:facesExtremity :b2 ."""


def test_what_the_axioms_and_the_lists_entail():
    derived = Derived.of("f.ttl", TURTLE + CONSIST)
    assert outline(derived.piece("f")) == "(a2=(b-c2{d?}…))"
    assert derived.piece("c").figures.length_m == 12.5
    expected = [
        ("b1", CONS.coupledTo, "a1"),
        ("b1", CONS.facesExtremity, "a1"),
        ("b2", CONS.facesExtremity, "c2"),
        ("f", CONS.includesRollingStock, "a"),
        ("rake", CONS.partOfFormation, "f"),
        ("rake", CONS.includesRollingStock, "d"),
        ("a", CONS.hasExtremity, "a1"),
        ("a", LIST.isFollowedBy, "rake"),
        ("f", RS.formationFront, "a2"),
        ("f", RS.leadingVehicle, "a"),
    ]
    assert {(f"<urn:x:{s}>", f"<{p}>", f"<urn:x:{o}>") for s, p, o in expected} <= derived.triples
    assert ("<urn:x:a>", f"<{RDF.type}>", f"<{CONS.Vehicle}>") in derived.triples
    assert ("<urn:x:b2>", f"<{CONS.coupledTo}>", "<urn:x:c2>") not in derived.triples


def test_broken_consists_end_and_say_why():
    deep = " ".join(f":deep{level} cons:includesRollingStock :deep{level + 1} ." for level in range(100))
    derived = Derived.of(
        "broken.ttl",
        TURTLE
        + """:loop cons:hasHeadRollingStock :a . :a cons:hasNextRollingStock :b . :b cons:hasNextRollingStock :a .
        :outer cons:includesRollingStock :inner . :inner cons:hasHeadRollingStock :outer . :empty a typo:Rake .
        :twice cons:includesRollingStock :one, :two . :one cons:includesRollingStock :w . :two cons:includesRollingStock :w .
        :fork cons:hasHeadRollingStock :x, :y, "text" . :x cons:hasNextRollingStock :nil . :nil a list:EmptyList ."""
        + deep,
    )
    assert {name: derived.faults(name)[0] for name in ("loop", "outer", "empty", "twice", "fork", "deep0")} == {
        "loop": "The list of loop loops.",
        "outer": "outer holds itself.",
        "empty": "empty holds nothing.",
        "twice": "w stands in more than one place.",
        "fork": "The list of fork forks, and one branch is shown.",
        "deep0": "Only 20 levels of sub-formations and 4,000 pieces are shown.",
    }
    assert {"outer", "inner"} <= set(questions.find(derived.stock)["name"])


@pytest.mark.realdata
def test_our_ontology_states_only_what_the_published_ones_do(real):
    def axioms(*paths):
        quads = (quad for path in paths for quad in ox.parse(path=path, base_iri="urn:x:"))
        named = [quad for quad in quads if all(isinstance(term, ox.NamedNode) for term in quad.triple)]
        return {(quad.subject.value, quad.predicate.value, quad.object.value) for quad in named}

    files = ("cdm-rst/cons-2025-11-19.ttl", "cdm-rst/cons-0.3.ttl", "cdm-rst/typo-0.3.ttl", "list/list.ttl")
    theirs = axioms(*(real / "ontologies" / name for name in files))
    theirs |= {(o, p, s) for s, p, o in theirs if p in (OWL.inverseOf, OWL.disjointWith, OWL.propertyDisjointWith)}
    # Their files say the first two with anonymous classes and properties.
    assert axioms(assets.ONTOLOGIES / "cons.ttl") - theirs == {
        (LIST.EmptyList, RDFS.subClassOf, LIST.OWLList),
        (CONS.isExtremityOf, OWL.inverseOf, CONS.hasExtremity),
        (str(CONS), RDF.type, OWL.Ontology),
    }


@pytest.mark.realdata
def test_the_published_example(real):
    derived = Derived.of(real / "ontologies/cdm-rst/ex1.ttl")
    assert outline(derived.piece("GhostTrain")) == "(BB15045? (WagonA? WagonB? WagonC?) ({WagonD? WagonE? WagonF?}…))"
    profile = questions.profile(derived.stock, "GhostTrain")
    assert (profile.faults, profile.notes) == ([], ["RakeDEF has 3 members with no stated order."])
    assert [place.position for place in profile.vehicles] == [1, 2, 3, 4, None, None, None]


@pytest.mark.realdata
def test_opentrack_lists_its_vehicles_out_of_order(real):
    path = real / "railml/opentrack-timetable-2.2.xml"
    derived = Derived.of(path)
    rows = questions.find(derived.stock)
    assert [(outline(derived.piece(key)), length) for key, length in rows["key", "length_m"].rows()] == [
        ("(Kiesblockzug 18 Wagen=Ae 610)", 318),
        ("(7 EW 4=Re 420)", 200),
        ("(6 Dosto S-B=Re 450=Re 450)", 197),
        ("(9 Dosto S-B=Re 450=Re 450=Re 450)", 295),
    ]
    assert Read(path).select("SELECT (COUNT(*) AS ?n) { ?t a tt:Train ; rs:hasFormation/a cons:Formation }") == [
        ("50",)
    ]
