import re

import pytest
import shapely

from railkg import assets
from railkg.topology import layout, paths
from railkg.topology.catalogue import catalogue_of
from railkg.topology.movement import Options
from tests.builders import Read
from tests.topology.test_paths import routes

LOOP = """<infrastructure><tracks>
<track id="main"><trackTopology><trackBegin pos="0"><openEnd id="west"/></trackBegin><trackEnd pos="1000"><bufferStop id="east"/></trackEnd>
  <connections><switch id="1" pos="200"><connection id="a" ref="b" orientation="outgoing" course="left"/></switch>
  <switch id="2" pos="800"><connection id="d" ref="c" orientation="incoming" course="left"/></switch></connections></trackTopology>
  <trackElements><speedChanges><speedChange id="v" pos="100" dir="up" vMax="80"/><speedChange id="w" pos="500" dir="up" vMax="40"/></speedChanges></trackElements>
  <ocsElements><signals><signal id="A" pos="200" dir="up" type="main"/><signal id="B" pos="900" dir="down" type="main"/></signals></ocsElements></track>
<track id="loop"><trackTopology><trackBegin pos="0"><connection id="b" ref="a"/></trackBegin><trackEnd pos="650"><connection id="c" ref="d"/></trackEnd></trackTopology></track>
</tracks><routes><route id="r" entryRef="A" exitRef="nowhere"/><route id="r" entryRef="B" exitRef="A"/></routes></infrastructure>"""


def test_railml_2_tracks_are_cut_at_their_switches(graph):
    [dataset] = graph.load({"plan": LOOP})["datasets"]
    assert [(note["kind"], note["count"]) for note in dataset["notes"]] == [("repaired", 1), ("skipped", 1)]
    found = graph.json("paths", "A", "east")
    assert (routes(found), [path["length_m"] for path in found["paths"]]) == (
        ["main.1 main.2 main.3", "main.1 loop main.3"],
        [800, 850],
    )
    assert [switch["branch"] for step in found["paths"][1]["elements"] for switch in step["switches"]] == [
        "left",
        "right",
    ]
    assert graph.json("paths", "loop", "main.2")["count"] == 0
    assert (
        graph.select("""SELECT ?id ?begin ?end WHERE { [] ri:maxSpeed 80e0 ; topo:location/topo:associatedElement ?part .
        ?part topo:sequence ?n ; topo:netElement/topo:id ?id ; ri:beginsAt ?begin ; ri:endsAt ?end } ORDER BY ?n""")
        == [
            ("main.1", "0.5", "1"),
            ("main.2", "0", "0.5"),
        ]
    )


@pytest.mark.parametrize(
    ("kind", "steps"), [("simpleCrossing", 4), ("simpleSwitchCrossing", 6), ("doubleSwitchCrossing", 8)]
)
def test_railml_2_crossings(kind, steps):
    def track(name, begin="", end="", more=""):
        return f'<track id="{name}"><trackTopology><trackBegin pos="0">{begin}</trackBegin><trackEnd pos="90">{end}</trackEnd>{more}</trackTopology></track>'

    legs = '<connection id="a" ref="b" orientation="incoming"/><connection id="c" ref="d" orientation="outgoing"/>'
    main = track("main", more=f'<connections><crossing id="x" pos="40" type="{kind}">{legs}</crossing></connections>')
    others = track("in", end='<connection id="b" ref="a"/>') + track("out", begin='<connection id="d" ref="c"/>')
    assert (
        2 * len(Read("x", f"<railml>{main}{others}</railml>").select('SELECT * { ?r topo:navigability "Both" }'))
        == steps
    )


def test_railml_3_with_every_element_prefixed():
    text = (assets.SAMPLE / "sample-plan.xml").read_text()
    read = Read("x", re.sub(r"<(/?)(?=\w)", r"<\1r:", text).replace("xmlns=", "xmlns:r="))
    assert read.triples == Read("x", text).triples
    assert (
        read.select("""SELECT ?function ?at ?direction ?exit WHERE {
        ?route topo:id "A-N2" ; ri:routesEndingSignal/topo:name ?exit ; ri:routesStartingSignal ?signal .
        ?signal ri:signalFunction ?function ; topo:location [ topo:intrinsicCoord ?at ; topo:applicationDirection ?direction ] }""")
        == [("home", "0.8", "normal", "N2")]
    )


def test_the_automatic_layout_joins_what_meets_and_crosses_nothing(sample):
    network = catalogue_of(sample.revision).network("sample-plan")
    drawing = layout.automatic(network, network.at("micro"))
    for element, points in drawing.items():
        assert all(points[-joint.end] == drawing[joint.other][-joint.other_end] for joint in element.joints)
    lines = [shapely.LineString(points) for points in drawing.values()]
    assert not any(one.crosses(other) or one.overlaps(other) for one in lines for other in lines)


def signal_reach(network):
    """Which signals a train meets after which, by the number that a signal's id has in both twins."""

    def number(signal):
        return re.sub(r"\D", "", signal.id)

    signals = [entity for entity in network.entities.values() if entity.kind == "Signal"]
    reached = {number(signal): paths.reach(network, signal, Options()).elements for signal in signals}
    return {
        start: {number(signal) for one in elements for signal in one.signals} for start, elements in reached.items()
    }


@pytest.mark.realdata
def test_every_real_file(graph, real, client):
    graph("load", *real.glob("railml/*"))
    found = {
        row["name"].removesuffix(".xml"): (row["elements"], row["reaches"])
        for row in graph.json("networks")["networks"]
    }
    expected = {
        "nrd-simplest-3.2": (7, 16),
        "nrd-simple-rtc-3.2": (11, 22),
        "advanced-example-3.2": (51, 116),
        "railaid-example1-3.1": (11, 20),
        "railaid-one-switch-3.1": (3, 4),
        "osrd-tiny-infra-3.1": (4, 6),
        "railmlviewer-infra-3.1": (9, 16),
    }
    assert (len(found), {name: found[name] for name in expected}) == (14, expected)
    assert graph.json("paths", "ne_362", "ne_167")["count"] == 8
    catalogue = catalogue_of(graph.revision)
    for name in ("nrd-simplest", "nrd-simple-rtc"):
        old, new = (signal_reach(catalogue.network(f"{name}-{version}.xml")) for version in ("2.4", "3.2"))
        assert old == {start: ends & old.keys() for start, ends in new.items() if start in old}
        assert any(len(ends) > 1 for ends in old.values())
    for name in catalogue.tables:
        for level in catalogue.network(name).levels:
            assert "<polyline" in (text := client.get(f"/topology/{name}/?level={level}").text) or 'class="node' in text
