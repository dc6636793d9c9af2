"""What a revision takes over from the one before it, and what is kept of old ones."""

import json
from contextlib import suppress
from urllib.parse import unquote, urlsplit

import lxml.html
import networkx as nx
import numpy as np
import polars as pl
import pyoxigraph as ox
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import Resolver404, resolve
from hypothesis import given
from hypothesis import strategies as st

from railkg import assets
from railkg.alignment import review, scoring
from railkg.graph import geo, groups, manifest, triples, view
from railkg.graph.current import data_folder
from railkg.graph.memo import Memo
from railkg.graph.revision import GRAPHS
from railkg.graph.tables import Lookup
from railkg.loading import loads
from railkg.stations.names import fold, fold_all
from railkg.stations.trigrams import Trigrams
from tests.builders import TURTLE, osm_nodes, rinf
from tests.loading.sites import FILES


def test_a_file_costs_no_work_far_from_it(graph, monkeypatch):
    graph.load(FILES | {"cz.xml": rinf([("CZA", "Amesto", 15, 50)], country="CZ")})
    scored, weigh = [], scoring._weigh
    monkeypatch.setattr(scoring, "_weigh", lambda found, tags: (scored.extend(found), weigh(found, tags)))
    report = graph.load({"cz.json": osm_nodes((2, 15, 50, {"name": "Amesto"}))})
    assert [candidate.site.names for candidate in scored] == [["Amesto"]]
    assert not {"register", "feeds", "timetable", "regions"} & {step["name"] for step in report["derived"]}
    assert {row["osm_id"]: row["uopid"] for row in graph.rows("links")} == {"node/1": "ATA", "node/2": "CZA"}


def test_an_unchanged_file_is_not_even_read(sample, monkeypatch):
    before = sorted(data_folder().revisions.iterdir())
    monkeypatch.setattr("railkg.loading.steps.Step.create", lambda *_, **__: pytest.fail("a step was made"))
    report = sample.json("load", "--sample")
    assert (report["published"], sorted(data_folder().revisions.iterdir())) == (False, before)


def test_loading_one_by_one_gives_what_loading_at_once_gives(sample):
    def derived():
        quads = ox.parse(sample("export"), ox.RdfFormat.N_QUADS)
        return {
            quad for quad in quads if "/derived/" in quad.graph_name.value and "catalogue" not in quad.graph_name.value
        }

    at_once = derived()
    sample("remove", "sample-osm.osm", "sample-timetable")
    assert derived() != at_once
    for name in ("sample-timetable", "sample-osm.osm"):
        sample("load", assets.SAMPLE / name)
    assert derived() == at_once


def test_a_dataset_keeps_its_last_other_version(graph, settings):
    settings.RAILKG_KEEP_REVISIONS = 1
    for text in (":a :b 1 .", ":a :b 2 .", ":a :b 2 . # the same triples"):
        graph.load({"a.ttl": TURTLE + text})
    path = graph.revision.dataset("a.ttl").previous.file.path(graph.revision.path / GRAPHS)
    assert view.View({"": path}).pairs(n=view.Integer("urn:x:b"))["n"].to_list() == [1]


def test_decisions_do_not_push_loads_out_of_the_revisions_kept(graph, settings):
    settings.RAILKG_KEEP_REVISIONS = 2
    graph.load({name: FILES[name] for name in ("at.xml", "at.json")})
    [link] = graph.select("SELECT ?a ?b { ?link kg:fromRecord ?a ; kg:toRecord ?b }")
    for verdict in ("rejected", "accepted", "rejected"):
        review.decide(graph.revision, *link, verdict, "ana")
        loads.refresh()
    graph("load", graph.folder / "at.xml")  # changes nothing, and prunes what the last load itself still had open
    kept = [row["summary"] for row in graph.json("revisions")["revisions"]]
    assert kept == ["Apply the review's decisions", "Load at.xml, at.json", "Start"]
    assert len(list(data_folder().revisions.iterdir())) == 3


def test_pruning_keeps_the_disk_bounded(graph, settings):
    settings.RAILKG_KEEP_REVISIONS, sizes = 2, []
    for version in range(8):
        graph.load({"a.ttl": TURTLE + "".join(f":s{n} :p {version} ." for n in range(500))})
        files = {path.stat().st_ino: path.stat().st_size for path in data_folder().root.rglob("*") if path.is_file()}
        sizes.append(sum(files.values()))
    assert (len(list(data_folder().revisions.iterdir())), list(data_folder().work.iterdir())) == (2, [])
    assert max(sizes[4:]) < 1.5 * max(sizes[:4])


def test_a_store_of_another_oxigraph_release_is_built_anew(graph):
    graph.load({"a.ttl": TURTLE + ":a :b 1 ."})
    revision = graph.revision
    revision.manifest.engine = revision.manifest.software = "0.1"
    (revision.path / "store/CURRENT").write_text("in a format of the past")
    loads.refresh()
    assert graph.select("SELECT ?o { <urn:x:a> ?p ?o }") == [("1",)]
    assert json.loads((graph.revision.path / manifest.FILE).read_text())["engine"] == manifest.ENGINE


def test_no_page_looks_twice_for_the_current_revision(sample, client):
    """Then none can mix two. Every page that the front page leads to, one of each kind."""
    seen, urls = {}, ["/"]
    for url in urls:
        with CaptureQueriesContext(connection) as queries:
            response = client.get(url)
        seen[response.resolver_match.route] = sum('"graph_publication"."folder"' in query["sql"] for query in queries)
        for link in links_in(response):
            with suppress(Resolver404):
                route = resolve(unquote(urlsplit(link).path)).route
                if route not in seen:
                    seen[route] = 0
                    urls.append(link)
    assert len(seen) > 25
    assert {route for route, count in seen.items() if count > 1} == set()
    assert seen[""] == 1


def links_in(response):
    is_page = response.status_code == 200 and "html" in response["Content-Type"]
    return lxml.html.fromstring(response.content).xpath("//a/@href[starts-with(., '/')]") if is_page else []


def test_a_memo_computes_only_for_input_that_is_new(tmp_path):
    calls = []

    def doubled(table, factor):
        calls.append((table["n"].to_list(), factor))
        return table * factor

    one, other = pl.DataFrame({"n": [1, 2]}), pl.DataFrame({"n": [2, 1]})
    Memo(tmp_path / "first")(doubled, one, 2)
    memo = Memo(tmp_path / "second", tmp_path / "first")
    results = [memo(doubled, *inputs)["n"].to_list() for inputs in ((one, 2), (other, 2), (one, 3))]
    assert (results, calls) == ([[2, 4], [4, 2], [3, 6]], [([1, 2], 2), ([2, 1], 2), ([1, 2], 3)])


@given(st.lists(st.sets(st.tuples(*[st.integers(0, 4)] * 3), max_size=40), min_size=1, max_size=3))
def test_a_view_finds_each_predicate_across_row_groups(tmp_path_factory, graphs):
    folder, files = tmp_path_factory.mktemp("graphs"), {}
    with pytest.MonkeyPatch.context() as patch:
        for module in (triples, view):
            patch.setattr(module, "ROW_GROUP", 4)
        for number, rows in enumerate(graphs):
            graph = triples.Triples()
            for s, p, o in rows:
                graph.add(f"urn:{s}", f"urn:{p}", f"<urn:{o}>")
            files[str(number)] = graph.save(folder).path(folder)
        merge = view.View(files)
        found = {(s, f"urn:{p}", o) for p in range(5) for s, o in merge.pairs(o=view.Node(f"urn:{p}")).rows()}
    assert found == {tuple(f"urn:{term}" for term in row) for rows in graphs for row in rows}


@given(st.lists(st.none() | st.text()))
def test_names_fold_alike_one_by_one_and_as_a_column(names):
    assert fold_all(pl.Series(names, dtype=pl.String)).to_list() == [fold(name) for name in names]


@given(st.lists(st.text("ab ", max_size=6)), st.lists(st.text("ab", min_size=1, max_size=5), min_size=1, max_size=2))
def test_trigrams_miss_no_name(names, words):
    found = Trigrams(pl.Series(names, dtype=pl.String)).candidates(words).tolist()
    fitting = [number for number, name in enumerate(names) if all(word in name for word in words)]
    assert [number for number in found if number in fitting] == fitting


@given(st.lists(st.tuples(*[st.none() | st.integers(0, 4)] * 2)), st.lists(st.integers(0, 5)))
def test_a_lookup_finds_what_a_filter_would(rows, values):
    table = pl.DataFrame(rows, {"a": pl.Int64, "b": pl.Int64}, orient="row")
    assert Lookup(table, "a", "b")(*values).rows() == [row for row in rows if set(row) & set(values)]


@given(st.lists(st.tuples(st.integers(0, 11), st.integers(0, 11)), max_size=14), st.permutations(range(9)))
def test_what_is_joined_is_what_networkx_connects(pairs, items):
    network = nx.Graph(pairs)
    network.add_nodes_from(items)
    first = [min(items.index(one) for one in nx.node_connected_component(network, item) if one < 9) for item in items]
    ends = pl.DataFrame(pairs, {"one": pl.Int64, "other": pl.Int64}, orient="row")
    assert groups.joined(pl.Series(items), *ends.get_columns()).tolist() == first


@given(st.integers(0, 99), st.sampled_from([-80, 0, 47, 89.8]), st.sampled_from([0, 900, 6000, 900_000]))
def test_near_pairs_are_those_of_all_pairs_that_are_near(seed, north, radius):
    chance = np.random.default_rng(seed)
    left, right = (
        pl.DataFrame({"id": range(25), "lon": chance.integers(-9, 9, 25) / 99, "lat": north + chance.random(25) / 9})
        for _ in range(2)
    )
    right = pl.concat([right, left.head(2).with_columns(pl.col("id") + 25)])
    near = {(a, b) for a, *one in left.rows() for b, *other in right.rows() if geo.distance_m(*one, *other) <= radius}
    assert sorted(geo.near_pairs(left, right, radius)["left", "right"].rows()) == sorted(near)
