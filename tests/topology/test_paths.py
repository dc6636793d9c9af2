import io
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railkg import assets
from railkg.errors import Refused
from railkg.topology import routing
from railkg.topology.catalogue import catalogue_of
from tests.builders import TURTLE, rinf
from tests.topology.test_reaches import element, relation


def routes(found):
    return [
        " ".join(step["id"] + "'" * (step["direction"] == "reverse") for step in path["elements"])
        for path in found["paths"]
    ]


@given(
    st.sets(
        st.tuples(st.sampled_from(["start", *range(7)]), st.sampled_from(["goal", *range(7)])), min_size=6, max_size=22
    )
)
def test_routing_equals_plain_enumeration(edges):
    graph = nx.DiGraph(sorted(edges, key=str))
    graph.add_nodes_from(["start", "goal"])
    weights = {node: 2**node for node in range(7)}
    expected = sorted(sum(weights[node] for node in path[1:-1]) for path in nx.all_simple_paths(graph, "start", "goal"))
    found = routing.search(nx.to_dict_of_lists(graph), weights, 4)
    assert (found.count, [sum(map(weights.get, path)) for path in found.paths]) == (len(expected), expected[:4])


def test_counting_multiplies_where_it_can_and_gives_up_where_it_must():
    ladder = {"start": [0], 300: ["goal"]}
    for rung in range(0, 300, 3):
        ladder |= {rung: [rung + 1, rung + 2], rung + 1: [rung + 3], rung + 2: [rung + 3]}
    mesh = nx.to_dict_of_lists(nx.complete_graph(14)) | {"start": [0], 13: ["goal"]}
    assert (routing.search(ladder, {}, 1).count, routing.search(mesh, {}, 1).count) == (2**100, None)


@pytest.mark.parametrize("seed", range(3))
def test_paths_between_points_equal_plain_enumeration(graph, client, seed):
    chance = random.Random(seed)
    plain = nx.gnm_random_graph(14, 17, seed=seed)
    for one, other in plain.edges:
        plain.edges[one, other]["km"] = chance.randint(1, 99)
    sections = [
        (f"AT{a}", f"AT{b}", km, *chance.choice([(30,), (10, 20), (10,)])) for a, b, km in plain.edges(data="km")
    ]
    graph.load({"era": rinf([(f"AT{n}", f"P{n}", 10, 47.2) for n in plain], sections)})
    for _ in range(12):
        one, other = chance.sample([node for node in plain if plain.degree(node)], 2)
        expected = sorted(1000 * nx.path_weight(plain, path, "km") for path in nx.all_simple_paths(plain, one, other))
        found = client.get(f"/api/paths?from=AT{one}&to=AT{other}&limit=3").json()
        assert (found["count"], [path["length_m"] for path in found["paths"]]) == (len(expected), expected[:3])


def test_a_normal_direction_is_shown_and_can_be_obeyed(graph):
    points = [(f"AT{name}", name + "town", 10, 47.2) for name in "ABC"]
    graph.load({"era": rinf(points, [("ATA", "ATB", 1, 10), ("ATB", "ATC", 2, 10, 20)])})
    [path] = graph.json("paths", "Ctown", "ATA")["paths"]
    assert [(step["id"], step["against_normal"], step["to"]) for step in path["elements"]] == [
        ("1_ATB_ATC_2", False, "ATB"),
        ("1_ATA_ATB_1", True, "ATA"),
    ]
    found = graph.json("paths", "ATC", "ATA", "--keep-direction")
    assert (found["count"], found["notes"]) == (0, ["There is a path against the tracks' normal direction."])
    assert "ATB" in [end["id"] for end in found["ends"]]


def test_a_path_names_its_switches_and_signals(sample):
    found = sample.json("paths", "sigA", "sigN2")
    [path] = found["paths"]
    assert (routes(found), path["length_m"]) == (["north throat link t2"], 300 + 120 + 60 + 500)
    assert [(s["name"], s["branch"]) for step in path["elements"] for s in step["switches"]] == [
        ("1", "right"),
        ("2", "right"),
        ("3", "left"),
    ]
    assert [signal["name"] for step in path["elements"] for signal in step["signals"]] == ["A", "N2"]
    assert routes(sample.json("paths", "sigVa", "sigA")) == ["north"]
    assert sample.json("paths", "sigA", "sigVa")["count"] == 0


def test_avoiding_and_reversing(sample):
    assert [
        sample.json("paths", "north", "south", *avoid)["count"] for avoid in ((), ("--avoid", "t1"), ("--avoid", "w3"))
    ] == [3, 2, 1]
    stuck = sample.json("paths", "north", "west")
    assert (stuck["paths"], stuck["notes"]) == ([], ["There is a path if the train may reverse."])
    assert {(end["id"], end["reason"]) for end in stuck["ends"]} >= {
        ("siding", "buffer stop"),
        ("south", "the data ends here"),
    }
    found = sample.json("paths", "north", "west", "--reversals", "--limit", 1)
    assert (routes(found), [step["reverses"] for step in found["paths"][0]["elements"]]) == (
        ["north throat throat' west'"],
        [False, False, True, False],
    )


def test_reach(sample):
    found = sample.json("reachable", "t3", "--direction", "normal")
    assert [(one["id"], one["distance_m"]) for one in found["elements"]] == [
        ("t3", 520),
        ("t3s", 570),
        ("southlink", 640),
        ("siding", 720),
        ("south", 2240),
    ]


def test_a_balloon_and_a_ring_end(graph):
    joints = [
        ("in", 1, "stem", 0),
        ("out", 1, "stem", 0),
        ("stem", 1, "loop", 0),
        ("stem", 1, "loop", 1),
        ("ring", 1, "ring", 0),
    ]
    graph.load(
        {
            "net": TURTLE
            + "".join(map(element, ("in", "out", "stem", "loop", "ring")))
            + "".join(relation(*j) for j in joints)
        }
    )
    assert sorted(routes(graph.json("paths", "in", "out"))) == ["in stem loop stem' out'", "in stem loop' stem' out'"]
    assert len(graph.json("reachable", "ring")["elements"]) == 2


def test_levels_lead_from_a_line_to_a_station_to_a_track(sample):
    era = catalogue_of(sample.revision).network("era-register")
    lines = {frozenset(line.name.split(" – ")): line for line in era.at("macro") if line.linear}
    branch = lines[frozenset(["Feldkirch", "Schaan-Vaduz"])]
    stations = [part.name for part in branch.parts if not part.linear]
    assert len(lines) == 5
    assert ["Altenstadt", "Gisingen", "Tisis", "Nendeln"] in (stations, stations[::-1])
    assert branch.length_m == sum(part.length_m for part in branch.parts if part.linear)
    plan = catalogue_of(sample.revision).network("sample-plan")
    [station] = [one for one in plan.at("meso") if one.name == "Feldkirch station"]
    assert {"t1", "t2", "t3", "throat"} <= {part.id for part in station.parts}
    assert sorted(part.id for one in plan.at("meso") for part in one.parts) == sorted(
        one.id for one in plan.at("micro")
    )
    listed = "SELECT (COUNT(?part) AS ?n) WHERE { ?c topo:elementPartList/rdf:rest*/rdf:first ?part }"
    assert sample.select(listed) == sample.select(
        "SELECT (COUNT(*) AS ?n) WHERE { ?c a topo:OrderedCollection ; topo:elementPart ?p }"
    )


def test_exports_and_ids_of_two_files(sample):
    drawn = nx.read_graphml(io.BytesIO(sample("networks", "sample-plan", "--format", "graphml").encode()))
    assert (drawn.number_of_nodes(), drawn.number_of_edges()) == (2 * 11, 4 * 6)
    before = sample.revision.manifest.derived["reaches"]
    sample.load({"copy.xml": (assets.SAMPLE / "sample-plan.xml").read_bytes()})
    after = sample.revision.manifest.derived["reaches"]
    assert [part for part in after if after[part] != before.get(part)] == ["https://w3id.org/railkg/dataset/copy.xml"]
    with pytest.raises(Refused, match=r"Name one with --network: copy\.xml, sample-plan\.xml"):
        sample("paths", "north", "south")
    before, exported = sample.json("paths", "sigA", "south", "--network", "copy")["paths"], sample("networks", "copy")
    sample("remove", "copy.xml")
    sample.load({"again.ttl": exported})
    assert sample.json("paths", "sigA", "south", "--network", "again")["paths"] == before


def test_points_and_sections_as_tables(graph):
    points = "Register\nuopid;name;lon;lat;op type\nATA 1;Atown;10;47,2;Passenger stop\nATB;Btown;10,1;47,2;10\n"
    graph.load({"points": points, "sections": "line,op_start,op_end,track_ids,Length (m)\n7,ATA 1,ATB,1|2,7500\n"})
    assert [path["length_m"] for path in graph.json("paths", "Atown", "ATB")["paths"]] == [7500]
    assert graph.select('SELECT ?type WHERE { [] era:uopid "ATA 1" ; era:opType/rdfs:label ?type }') == [
        ("passenger stop",)
    ]


@pytest.mark.realdata
def test_real_distances(indexed, real):
    indexed("load", *(real / f"era/rinf-xml/{name}.zip" for name in ("ES", "NL", "SI")), *real.glob("era/austria/*"))
    for one, other, metres in (
        ("ES60000", "ES71801", 600_623),
        ("NLASD", "NLMT", 218_866),
        ("SI42300", "SI44352", 151_677),
    ):
        assert indexed.json("paths", one, other, "--limit", 1)["paths"][0]["length_m"] == metres
    assert indexed.json("paths", "ES60000", "ES71801", "--keep-direction")["paths"] == []
    assert indexed.json("paths", "ATFk H1", "ATB", "--limit", 1)["paths"][0]["elements"][-1]["to"] == "ATB"
