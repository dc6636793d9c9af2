import json
import random
from itertools import pairwise

import pytest

from railkg.alignment import switches
from railkg.graph.triples import Triples
from railkg.graph.view import View
from railkg.sources.plan import Element, Entity, Plan, Spot
from railkg.sources.plan_writer import PlanWriter
from railkg.topology import tables
from railkg.topology.network import Network
from tests.builders import Read, rinf
from tests.topology.test_osm import build, osm

METRES = 111_195


def test_sections_tunnels_and_discrepancies(graph, client):
    """Tracks run north from A over B to C, with a branch at B that ERA lacks. ERA alone joins A to C's neighbour D."""

    def tunnel(name, *metres):
        ends = "".join(
            f'<SOLTunnel{end} Longitude="{47 + m / METRES}" Latitude="10"/>'
            for end, m in zip(("Start", "End"), metres, strict=True)
        )
        return f'<SOLTunnel><SOLTunnelIdentification Value="{name}"/>{ends}</SOLTunnel>'

    points = [
        (f"AT{name}", name + "town", 10, 47 + m / METRES)
        for name, m in (("A", 0), ("B", 4000), ("C", 8000), ("D", 4100))
    ]
    parameters = "".join(
        f'<SOLTrackParameter ID="{key}" Value="{value}"/>'
        for key, value in (("IPP_MaxSpeed", 160), ("ITP_NomGauge", 30), ("ECS_VoltFreq", "AC20"))
    )
    era = rinf(points, [("ATA", "ATB", 4), ("ATB", "ATC", 4.9), ("ATA", "ATD", 30)])
    era = era.replace(
        "</SOLTrack>", parameters + tunnel("Near", 1000, 1200) + tunnel("Off", 2000, 2100) + "</SOLTrack>", 1
    )
    nodes = {n: (0, m) for n, m in enumerate((0, 1000, 1200, 3000, 3100, 4000, 8000), 1)} | {
        8: (1500, 8000),
        9: (3000, 12000),
    }
    line = {"maxspeed": "80", "gauge": "1000", "electrified": "no"}
    ways = [([n, n + 1], line | ({"tunnel": "yes"} if n in (2, 4) else {})) for n in range(1, 7)]
    graph.load({"era": era, "osm": osm(nodes, *ways, ([6, 8, 9], {"name": "Branch"}))})

    def listed(what, *columns):
        return sorted(tuple(row[column] for column in columns) for row in graph.json("compare", what)[what])

    assert listed("sections", "name", "status") == [
        ("Atown – Btown", "confirmed"),
        ("Atown – Dtown", "era-only"),
        ("Branch", "osm-only"),
        ("Btown – Ctown", "confirmed"),
    ]
    assert [(name, how[:12]) for name, how in listed("tunnels", "name", "evidence")] == [
        ("Near", "by position,"),
        ("Off", "by its order"),
    ]
    assert listed("discrepancies", "kind", "era", "osm") == [
        ("electrification", "15000 V", "none"),
        ("gauge", "1435 mm", "1000 mm"),
        ("length", "4,900 m", "4,000 m"),
        ("speed", "160 km/h", "80 km/h"),
        *[("swapped coordinates", "latitude and longitude of an end", "")] * 2,
    ]
    for url in ("/stations/ATC/", "/topology/era-register/"):
        assert (
            max(
                len(feature["geometry"]["coordinates"])
                for feature in client.get(url + "?format=geojson").json()["features"]
            )
            > 10
        )


def test_routes_confirm_sections_and_give_the_next_stop(graph):
    names = ("Alpha", "Bravo", "Delta", "Omega")
    stops = [
        {"type": "node", "id": n, "lon": 10 + n / 10, "lat": 47.2, "tags": {"railway": "stop", "name": name}}
        for n, name in enumerate(names)
    ]
    route = {
        "type": "relation",
        "id": 1,
        "tags": {"route": "train"},
        "members": [{"type": "node", "ref": n, "role": "stop"} for n in (0, 2, 3, 99, 1)],
    }
    era = rinf(
        [(f"AT{n}", name, 10 + n / 10, 47.2) for n, name in enumerate(names)], [("AT0", "AT1", 8), ("AT1", "AT2", 8)]
    )
    graph.load({"era": era, "osm": json.dumps({"elements": [*stops, route]})})
    assert sorted(graph.select("SELECT ?a ?b WHERE { [] osmkey:name ?a ; kg:nextPassengerStop/osmkey:name ?b }")) == [
        ("Alpha", "Delta"),
        ("Delta", "Omega"),
    ]
    assert [(row["name"], row["status"]) for row in graph.rows("compare", "sections")] == [
        ("Delta – Omega", "osm-only"),
        ("Alpha – Bravo", "confirmed"),
        ("Bravo – Delta", "confirmed"),
    ]


def test_what_areas_and_countries_contain(sample):
    inside = sample.select(
        'SELECT ?name WHERE { [] osmkey:landuse "railway" ; ogc:sfContains [ osmkey:railway "station" ; osmkey:name ?name ] }'
    )
    assert inside == [("Feldkirch",)]
    assert ("Nendeln",) in (
        names := sample.select("SELECT ?name WHERE { country:LIE ogc:sfContains/osmkey:name ?name }")
    )
    assert ("Bludenz",) not in names


def test_the_plans_switches_by_ref_and_by_structure(sample):
    found = [
        (pair["id"], pair["other_id"], pair["by"])
        for pair in sample.json("switches", "sample-plan", "sample-osm")["switches"]
    ]
    assert found == [(f"w{n}", f"node/-10{n}", "ref" if n < 3 else "structure") for n in range(1, 7)]


def network(plan, folder):
    PlanWriter(plan, ("x",), triples := Triples()).write()
    return Network(plan.name, tables.read(View({"x": triples.save(folder).path(folder)})))


def disguised(plan, chance):
    """Renamed, split anew and flipped, with no positions and no lengths. Also returns each new switch's old id."""
    copy, ends, names = Plan("copy"), {}, {}
    for old in chance.sample(list(plan.elements), len(plan.elements)):
        pieces = [(f"e{chance.getrandbits(48)}", chance.getrandbits(1)) for _ in range(chance.randint(1, 3))]
        copy.elements |= {name: Element(name) for name, _ in pieces}
        for (one, flipped), (other, next_flipped) in pairwise(pieces):
            copy.join(one, 1 - flipped, other, next_flipped)
        ends[old, 0], ends[old, 1] = pieces[0], (pieces[-1][0], 1 - pieces[-1][1])
    relations = {
        r.id: copy.join(*ends[r.a, r.on_a], *ends[r.b, r.on_b], r.navigability) for r in plan.relations.values()
    }
    for entity in (entity for entity in plan.entities.values() if entity.branches):
        names[name := f"s{chance.getrandbits(48)}"] = entity.id
        spot = Spot(*ends[entity.spots[0].element, entity.spots[0].at])
        copy.entities[name] = Entity(
            name, entity.kind, spots=[spot], branches=[(side, relations[way]) for side, way in entity.branches]
        )
    return copy, names


def test_a_symmetric_plan_is_ambiguous_and_positions_settle_it(tmp_path):
    nodes = {1: (0, 0), 2: (100, 0), 3: (200, 0), 4: (300, 0), 5: (0, 10), 6: (150, 10), 7: (250, 10), 8: (300, 10)}
    crossover = build(Read("x", osm(nodes, ([1, 2, 3, 4],), ([5, 6, 7, 8],), ([2, 6],))).frame)
    original = network(crossover, tmp_path)
    assert [
        pair.by for pair in switches.match(network(disguised(crossover, random.Random(1))[0], tmp_path), original)
    ] == ["ambiguous"] * 2
    assert [(pair.by, pair.id == pair.other_id) for pair in switches.match(original, original)] == [
        ("position", True)
    ] * 2


@pytest.mark.realdata
def test_neuss_matches_a_disguised_copy_of_itself(real, tmp_path):
    plan = build(Read(real / "osm/extracts/neuss-2026.osm.pbf").frame)
    original = network(plan, tmp_path)
    for seed in range(3):
        copy, names = disguised(plan, random.Random(seed))
        pairs = switches.match(network(copy, tmp_path), original)
        wrong = [pair.by for pair in pairs if pair.other_id != names[pair.id]]
        assert set(wrong) <= {"ambiguous"}
        assert sum(pair.by == "structure" for pair in pairs) > 0.9 * len(pairs) > 150
    elsewhere = build(Read(real / "osm/extracts/sankt-poelten-2024.overpass.json").frame)
    strays = [pair for pair in switches.match(original, network(elsewhere, tmp_path)) if pair.by == "structure"]
    assert len(strays) < 0.05 * len(pairs)


def test_the_switches_page_opens_on_networks_that_belong_together(sample, client):
    far_away = """<osm><node id="1" lon="3" lat="50"/><node id="2" lon="3.001" lat="50"><tag k="railway" v="switch"/></node>
      <node id="3" lon="3.002" lat="50"/><node id="4" lon="3.002" lat="50.0001"/>
      <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="railway" v="rail"/></way>
      <way id="2"><nd ref="2"/><nd ref="4"/><tag k="railway" v="rail"/></way></osm>"""
    sample.load({"far-away.osm": far_away})
    opened = client.get("/alignment/switches/").context
    assert (opened["plan"], opened["other"]) == ("sample-plan.xml", "sample-osm.osm")
    assert "No loaded network seems to show" in client.get("/alignment/switches/?plan=far-away.osm").text
