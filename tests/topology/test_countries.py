"""ERA's network is kept in a graph for each country, which must not show in what is said about it."""

import random

import polars as pl
import pyoxigraph as ox
import pytest

from railkg.topology import era_network
from railkg.topology.catalogue import catalogue_of
from tests.builders import rinf

COUNTRIES = ("AT", "CZ", "SK")


def registers(seed):
    """Three countries with a ring and some other sections each, which meet at border points and directly."""
    chance, files = random.Random(seed), {}
    for number, country in enumerate(COUNTRIES):
        own = [f"{country}{place}" for place in range(9)]
        points = [(uopid, f"P{uopid}", 14 + number, 48 + place / 10) for place, uopid in enumerate(own)]
        borders = [f"EU{(number + side) % 3}" for side in (0, 1)]
        points += [(uopid, uopid, 15, 47, 90) for uopid in borders]
        pairs = {(own[0], own[1]), (own[1], own[2]), (own[2], own[0])}
        pairs |= {tuple(sorted(chance.sample(own[2:], 2))) for _ in range(6)}
        pairs |= {(chance.choice(own[2:]), other) for other in (*borders, f"{COUNTRIES[number - 1]}8")}
        sections = [(*pair, chance.randint(1, 9), *chance.choice([[30], [10, 20]])) for pair in sorted(pairs)]
        files[f"{country}.xml"] = rinf(points, sections, country)
    return files


def stated(graph):
    quads = ox.parse(graph("export"), ox.RdfFormat.N_QUADS)
    return {quad.triple for quad in quads if "/era-network" in quad.graph_name.value}


@pytest.mark.parametrize("seed", (1, 2))
def test_the_countries_add_up_to_the_network_in_one_graph(graph, monkeypatch, seed):
    def observed():
        network = catalogue_of(graph.revision).network("era-register")
        return stated(graph), {level: sorted(one.iri for one in network.at(level)) for level in network.levels}

    files = registers(seed)
    graph.load(files)
    in_pieces = observed()
    assert set(graph.revision.manifest.derived["era-network"][""].pieces) == {*COUNTRIES, "borders"}
    graph("remove", *files)
    monkeypatch.setattr(
        era_network, "_homes", lambda _, sections: sections.select("start", "end", country=pl.lit("all")).unique()
    )
    graph.load(files)
    assert set(graph.revision.manifest.derived["era-network"][""].pieces) == {"all"}
    assert in_pieces == observed()


def test_a_country_is_not_written_again_for_its_neighbour(graph, monkeypatch):
    files = registers(0)
    graph.load(files)
    at_once = stated(graph)
    graph("remove", "SK.xml")
    written, write = [], era_network._write_elements
    monkeypatch.setattr(era_network, "_write_elements", lambda rows, out: (written.append(rows), write(rows, out)))
    graph.load({"SK.xml": files["SK.xml"]})
    assert stated(graph) == at_once
    written.clear()
    graph.load({"SK.xml": files["SK.xml"].replace("PSK0", "Renamed")})
    assert [set(rows["country"]) for rows in written] == [{"SK"}]
