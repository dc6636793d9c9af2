import random

import pytest

from railkg.alignment.names import Names
from tests.alignment.test_links import links
from tests.builders import gtfs, osm_nodes, rinf


@pytest.mark.parametrize(
    ("name", "same", "other"),
    [
        ("Praha hl.n.", "Praha hlavní nádraží", "Praha-Libeň"),
        ("St. Anton", "Sankt Anton", "St. Johann"),
        ("Brussel-Zuid", "Bruxelles-Midi - Brussel-Zuid", "Brussel-Noord"),
        ("Plovdiv", "Пловдив", "Pleven"),
        ("Linz 1", "Linz 1", "Linz 12"),
    ],
)
def test_names(name, same, other):
    names = Names([name, same, other])
    assert names.likeness([name], [other]) < 0.75 < names.likeness([name], [same])


def test_a_name_beats_nearness_and_a_site_is_matched_whole(graph):
    points = [("ATA", "Atown", 10, 47.2), ("ATY", "Atown Abzw", 10.003, 47.2, 80), ("ATB", "Btown", 10.2, 47.2)]
    nodes = [
        (1, 10.003, 47.2, {"name": "Atown"}),
        (2, 10.005, 47.2, {"name": "Atown", "railway": "stop"}),
        (3, 10.201, 47.2, {"name": "Museum"}),
    ]
    graph.load(
        {
            "era": rinf(points),
            "osm": osm_nodes(*nodes),
            "feed": gtfs({"1": "A 8:00, Z 9:00"}, {"A": (10.003, 47.2), "Z": (11, 47.2)}),
        }
    )
    assert links(graph) == {"node/1": "ATA", "node/2": "ATA"}
    assert graph.rows("links")[0]["evidence"].startswith("the same name; 227 m apart")
    assert [(row["stop_id"], row["linked_to"]) for row in graph.rows("links", "--stops")] == [("A", "ATA")]


def test_how_exact_positions_are_is_learnt_for_each_country(graph):
    """The same partly fitting name, 1.5 km from its point, is a link only where positions are that rough."""
    chance, files, nodes = random.Random(1), {}, []
    for country, lon, lat, off in (("RO", 24, 45.5, 0.012), ("CZ", 14, 49.5, 0.0002)):
        names = ["".join(chance.sample("bcdfgklmnprstvz", 7)) for _ in range(25)]
        files[country] = rinf(
            [(f"{country}{n}", name, lon + n / 10, lat) for n, name in enumerate(names)], country=country
        )
        nodes += [
            (lon * 100 + n, lon + n / 10, lat + off * chance.uniform(0.5, 1.5), {"name": name})
            for n, name in enumerate(names)
            if n
        ]
        nodes.append((lon * 100, lon, lat + 0.0135, {"name": f"{names[0]} w"}))
    graph.load(files | {"osm": osm_nodes(*nodes)})
    found = {row["osm_id"]: row["uopid"] for row in graph.rows("links")}
    assert (len(found), found.get("node/2400"), found.get("node/1400")) == (49, "RO0", None)
