import json
import math
import tempfile
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railkg.graph import geo
from railkg.graph.namespaces import OSMKEY, OSMWAY
from railkg.graph.view import Node, Text, View
from railkg.topology import junctions, osm_network
from railkg.topology.osm_tracks import Tracks
from tests.builders import Read


def build(frame):
    with tempfile.TemporaryDirectory() as folder:
        frame.write_parquet(path := Path(folder, "graph"))
        return osm_network.build(Tracks(View({"graph": path})), "test")


def osm(nodes, *ways):
    """Nodes are `id: (x, y[, tags])` in metres east and north; a way is its node ids, then any tags."""
    elements = [
        {
            "type": "node",
            "id": n,
            "lon": 10 + x / 111_195 / math.cos(math.radians(47)),
            "lat": 47 + y / 111_195,
            "tags": dict(*tags),
        }
        for n, (x, y, *tags) in nodes.items()
    ]
    elements += [
        {"type": "way", "id": n, "nodes": refs, "tags": {"railway": "rail"} | dict(*tags)}
        for n, (refs, *tags) in enumerate(ways, 1)
    ]
    return json.dumps({"elements": elements})


def open_ways(plan):
    return {(r.a, r.b, r.navigability) for r in plan.relations.values() if r.navigability != "None"}


@given(st.floats(0, 360), st.floats(2, 25), st.floats(-10, 10), st.permutations(range(3)))
def test_the_tip_of_any_switch_is_found(heading, spread, skew, order):
    tip, left, right = order
    bearings = [0.0] * 3
    bearings[tip], bearings[left], bearings[right] = heading + 180 + skew, heading, heading + spread
    assert junctions.classify(bearings, bearings).ways == [(tip, left, "left"), (tip, right, "right")]


@pytest.mark.parametrize(
    ("spread", "tags", "kind", "ways", "undecided"),
    [
        (10, {"railway": "railway_crossing"}, "Crossing", 2, False),
        (90, {}, "Crossing", 2, False),
        (10, {"railway": "switch"}, "DoubleSlipSwitch", 4, False),
        (10, {"railway": "switch", "railway:switch": "single_slip"}, "SingleSlipSwitch", 3, True),
        (10, {}, "DoubleSlipSwitch", 4, True),
    ],
)
def test_four_legs(spread, tags, kind, ways, undecided):
    nodes = {1: (-100, 0), 2: (100, 0), 3: (-100, -spread), 4: (100, spread), 5: (0, 0, tags)}
    plan = build(Read("x", osm(nodes, ([1, 5, 2],), ([3, 5, 4],))).frame)
    [junction] = plan.entities.values()
    assert (junction.kind, len(open_ways(plan)), bool(junction.values["doubt"])) == (kind, ways, undecided)
    assert open_ways(plan) >= {("w1", "w1.1", "Both"), ("w2", "w2.1", "Both")}


def test_ways_are_split_and_joined_and_things_are_placed(graph):
    signal = {"railway": "signal", "ref": "S", "railway:signal:main": "x", "railway:signal:direction": "backward"}
    nodes = {
        1: (0, 0),
        2: (100, 0),
        3: (200, 0),
        4: (250, 0, signal),
        5: (300, 0),
        6: (400, 0),
        7: (400, 10, {"railway": "buffer_stop"}),
        8: (500, 0),
    }
    nodes |= {20: (20, 3), 21: (80, 3)}
    ways = (
        ([1, 2, 3], {"tunnel": "yes"}),
        ([5, 4, 3],),
        ([5, 6],),
        ([5, 7],),
        ([6, 8], {"oneway": "yes"}),
        ([20, 21], {"railway": "platform"}),
    )
    graph.load({"osm": osm(nodes, *ways)})
    [path] = graph.json("paths", "S", "node/7")["paths"]
    assert [(step["id"], round(step["length_m"])) for step in path["elements"]] == [("w1", 50), ("w4", 100)]
    assert [(switch["id"], switch["branch"]) for switch in path["elements"][1]["switches"]] == [("node/5", "left")]
    assert [graph.json("paths", *ends)["count"] for ends in (("w1", "w5"), ("w5", "w1"), ("w3", "w4"))] == [1, 0, 0]
    assert len(graph.select('SELECT ?way WHERE { [] topo:id "w1" ; prov:wasDerivedFrom ?way . ?way a osm:way }')) == 2
    assert (
        graph.select("""SELECT (ROUND(300 * ?begin) AS ?from) (ROUND(300 * ?end) AS ?to) WHERE { VALUES ?kind { ri:Tunnel ri:Platform }
        [] a ?kind ; topo:location/topo:associatedElement [ ri:beginsAt ?begin ; ri:endsAt ?end ] } ORDER BY ?begin""")
        == [("0", "200"), ("20", "80")]
    )


def test_ways_without_nodes_meet_at_equal_coordinates():
    lines = [[[10, 47], [10.001, 47], [10.002, 47]], [[10.001, 47], [10.002, 47.0001]]]
    features = [
        {"id": f"way/{n}", "properties": {"railway": "rail"}, "geometry": {"type": "LineString", "coordinates": line}}
        for n, line in enumerate(lines)
    ]
    plan = build(Read("x", json.dumps({"features": features})).frame)
    assert open_ways(plan) == {("w0", "w0.1", "Both"), ("w0", "w1", "Both")}


@pytest.mark.realdata
@pytest.mark.parametrize("name", ["neuss-2026", "cologne-railway"])
def test_untagged_switches_are_found_again(real, tmp_path, name):
    frame = Read(real / f"osm/extracts/{name}.osm.pbf").frame
    frame.write_parquet(tmp_path / "graph")
    view = View({"graph": tmp_path / "graph"})
    kinds = view.pairs(kind=Text(OSMKEY["railway"]))
    members = view.pairs("way", iri=Node(OSMWAY.member)).join(
        view.having(OSMWAY.member_id, node=Node(OSMWAY.member_id), at=Text(OSMWAY.member_pos)), on="iri"
    )
    members = members.filter(pl.col("way").is_in(kinds.filter(kind="rail")["iri"].implode())).cast({"at": int})
    inner = (pl.col("at") > 0).cast(int) + (pl.col("at") < pl.col("at").max().over("way")).cast(int)
    legs = members.with_columns(legs=inner).group_by("node").agg(pl.col("legs").sum()).filter(pl.col("legs") >= 3)
    tagged = set(legs["node"]) & set(kinds.filter(kind="switch")["iri"])

    plan = build(frame.filter(pl.col("o") != '"switch"', ~pl.col("p").str.contains("railway:switch")))
    found = {source for entity in plan.entities.values() if entity.kind.endswith("Switch") for source in entity.sources}
    assert len(tagged & found) >= 0.98 * len(tagged) > 100

    def heading(name, end):
        points = plan.elements[name].geometry[:: -1 if end else 1]
        return geo.bearing(points[0], points[1])

    passable = [relation for relation in plan.relations.values() if relation.navigability != "None"]
    assert [r.id for r in passable if junctions.turn(heading(r.a, r.on_a), heading(r.b, r.on_b)) > 90] == []
