import math
import random

import pytest

from tests.builders import gtfs, osm_nodes, rinf


def links(graph):
    return {row["osm_id"]: row["uopid"] for row in graph.rows("links", "--format", "csv") if row["status"] == "matched"}


def metres(one, other):
    return 111_195 * math.hypot((one[0] - other[0]) * math.cos(math.radians(one[1])), one[1] - other[1])


def test_nearest_is_the_papers_rule(graph):
    chance = random.Random(1)
    points, nodes = ([(10 + chance.random() / 30, 47.2 + chance.random() / 40) for _ in range(60)] for _ in range(2))
    graph.load(
        {
            "era": rinf([(f"AT{n}", "Point", *at) for n, at in enumerate(points)]),
            "osm": osm_nodes(*((n, *at, {"railway:ref": "1"}) for n, at in enumerate(nodes))),
        }
    )
    for radius in (200, 90):
        graph("align", "--method", "nearest", "--radius", radius)
        nearest = {n: min((metres(at, point), m) for m, point in enumerate(points)) for n, at in enumerate(nodes)}
        expected = {f"node/{n}": f"AT{m}" for n, (distance, m) in nearest.items() if distance <= radius}
        assert links(graph) == expected
        assert 5 < len(expected) < 55


def test_a_code_beats_nearness_and_trams_stay_out(graph):
    graph.load(
        {
            "era": rinf([("CZ12345", "Hlavní", 15, 50), ("CZ99999", "Vlečka", 15.01, 50)], country="CZ"),
            "osm": osm_nodes(
                (1, 15.0101, 50, {"uic_ref": "5412345"}),
                (2, 15, 50, {"station": "subway"}),
                (3, 15, 50, {"railway": "stop", "tram": "yes"}),
                (4, 16, 50, {"uic_ref": "5499999"}),
            ),
        }
    )
    assert links(graph) == {"node/1": "CZ12345"}
    assert float(graph.rows("links")[0]["distance_m"]) == pytest.approx(metres((15, 50), (15.0101, 50)), abs=1)
    assert graph.select("SELECT ?s WHERE { ?s owl:sameAs ?o }") == []


def test_two_stops_of_one_feed_never_become_one_station(graph, client):
    stops = {"A": (10, 47.2), "B": (10.001, 47.2), "C": (10.2, 47.2)}
    graph.load({"era": rinf([("ATX", "Atown", 10, 47.2)]), "feed": gtfs({"1": "A 8:00, B 8:02, C 9:00"}, stops)})
    assert [(row["stop_id"], row["linked_to"]) for row in graph.rows("links", "--stops")] == [("A", "ATX")]


def test_the_map_tells_the_three_kinds_apart(sample, client):
    kinds = {}
    for feature in client.get("/alignment/?format=geojson").json()["features"]:
        kinds.setdefault(feature["properties"]["kind"], set()).add(feature["properties"]["name"])
    assert {"Feldkirch", "Wolfurt", "Nüziders"} <= kinds["matched"]
    assert "Lorüns" in kinds["era-only"]
    assert {"Forst Hilti", "Dornbirn-Schoren"} <= kinds["osm-only"]
    assert "node/-7 to ATWo" in kinds["link"]
