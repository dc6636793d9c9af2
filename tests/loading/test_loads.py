import functools
import http.server
import random
import threading
from dataclasses import replace

import pyoxigraph as ox
import pytest

from railkg.errors import Refused
from railkg.graph import writer
from railkg.graph.current import data_folder
from railkg.loading import draft, loads, planning
from railkg.loading.models import Load
from tests.builders import TURTLE, gtfs, rinf

POINTS = [("ATA", "Atown", 10, 47.2), ("ATB", "Btown", 10.1, 47.2)]


def names(graph):
    return [dataset["name"] for dataset in graph.json("datasets")["datasets"]]


def test_a_dataset_is_a_named_graph_and_queries_see_the_merge(graph):
    report = graph.load({"a.ttl": TURTLE + ":s :p 1, 2 .", "b.ttl": TURTLE + ":s :p 2, 3 ."}, "--licence", "CC0")
    assert [(entry["name"], entry["triples"]) for entry in report["datasets"]] == [("a.ttl", 2), ("b.ttl", 2)]
    assert graph.select("SELECT (SUM(?o) AS ?sum) WHERE { <urn:x:s> ?p ?o }") == [("6",)]
    holders = "SELECT ?name ?rights WHERE { GRAPH ?g { <urn:x:s> ?p 2 } ?g rdfs:label ?name ; dct:rights ?rights }"
    assert sorted(graph.select(holders)) == [("a.ttl", "CC0"), ("b.ttl", "CC0")]
    graph("remove", "a")
    assert graph.select("SELECT (SUM(?o) AS ?sum) WHERE { <urn:x:s> ?p ?o }") == [("5",)]


@pytest.mark.parametrize("bulk_from", [2, 5000])
def test_the_store_follows_any_run_of_changes(graph, monkeypatch, bulk_from):
    monkeypatch.setattr(writer, "BULK_FROM", bulk_from)
    if bulk_from == 2:  # as large loads do
        monkeypatch.setattr(writer, "BATCH", 23)
        monkeypatch.setattr(draft, "_MUCH", 0)
        monkeypatch.setattr(draft, "rebuilding_is_cheaper", lambda *_: False)
    chance, held = random.Random(bulk_from), {}
    for _ in range(8):
        name = chance.choice("abc")
        if name in held and chance.random() < 0.3:
            graph("remove", name)
            del held[name]
        else:
            held[name] = set(chance.sample(range(12), chance.randint(1, 9)))
            graph.load({name: TURTLE + "".join(f":s :p {n} . :s :q [ :r {n} ] ." for n in held[name])})
        merged = sorted(int(n) for (n,) in graph.select("SELECT ?o WHERE { ?s <urn:x:p> ?o }"))
        assert merged == sorted(set().union(*held.values()))
        blank = sorted(int(n) for (n,) in graph.select("SELECT ?o WHERE { ?s <urn:x:q>/<urn:x:r> ?o }"))
        assert blank == sorted(n for numbers in held.values() for n in numbers)
        exported = set(ox.parse(graph("export"), ox.RdfFormat.N_QUADS))
        assert len(exported) == sum(quad.graph_name != ox.DefaultGraph() for quad in graph.revision.store)


def test_a_reload_says_what_changed_and_derives_only_what_it_must(graph):
    graph.load({"at.xml": rinf(POINTS), "feed.zip": gtfs({"1": "A 8:00, B 9:00"})})
    assert graph.load({"at.xml": rinf(POINTS)})["published"] is False
    report = graph.load({"at.xml": rinf([("ATA", "Aton", 10, 47.2), ("ATC", "Ctown", 10.1, 47.2)])})
    [points] = report["datasets"][0]["changes"]["classes"]
    assert [(thing["change"], thing["name"]) for thing in points["examples"]] == [
        ("new", "Ctown"),
        ("changed", "Aton"),
        ("gone", "Btown"),
    ]
    assert "feeds" not in [step["name"] for step in report["derived"]]
    assert graph.load({"other.ttl": TURTLE + ":a :b :c ."})["derived"] == []


def test_one_bad_file_publishes_nothing(graph):
    before = graph.revision.number
    with pytest.raises(Refused, match=r"^bad\.xml, line"):
        graph.load({"good.xml": rinf(POINTS), "bad.xml": rinf(POINTS)[:-20]})
    assert (graph.revision.number, names(graph), Load.objects.first().state) == (before, [], "failed")
    assert (list(data_folder().work.iterdir()), len(list(data_folder().revisions.iterdir()))) == ([], 1)


def test_rollback_and_pruning(graph, settings):
    settings.RAILKG_KEEP_REVISIONS = 2
    graph.load({"a": TURTLE + ":a :b :c ."})
    in_use = graph.revision
    for name in "bcd":
        graph.load({name: TURTLE + ":a :b :c ."})
    kept = [row["number"] for row in graph.json("revisions")["revisions"]]
    assert kept == [in_use.number + 3, in_use.number + 2, in_use.number]
    graph("rollback")
    assert names(graph) == ["a", "b", "c"]
    graph("rollback", kept[0])
    assert names(graph) == ["a", "b", "c", "d"]
    with pytest.raises(Refused, match="There is no revision 999"):
        graph("rollback", 999)


def test_a_new_version_derives_again(sample, monkeypatch):
    monkeypatch.setitem(planning.DERIVATIONS, "reaches", replace(planning.DERIVATIONS["reaches"], version=0))
    loads.refresh()
    assert {step["name"] for step in Load.objects.first().report["derived"]} >= {"reaches"}
    assert len(names(sample)) == len(loads.sample_names(sample.revision)) > 0


def test_an_export_gives_the_same_answers(sample):
    question = ("journey", "Schruns", "Nendeln", "--depart", "2026-03-02T08:00")
    before, exports = (
        sample(*question),
        {f"{name}.ttl": sample("export", name, "--format", "ttl") for name in names(sample)},
    )
    sample("remove", "--sample")
    assert names(sample) == []
    sample.load(exports)
    assert sample(*question) == before != ""


def test_loading_from_a_url(graph):
    graph.write("served/at.xml", rinf(POINTS))
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=graph.folder / "served")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        [dataset] = graph.json("load", f"{address}/at.xml?key=secret")["datasets"]
        with pytest.raises(Refused, match="answered 404"):
            graph("load", f"{address}/missing.xml")
        server.shutdown()
    assert (dataset["name"], dataset["source"]) == ("at.xml", f"{address}/at.xml")


def test_changes_need_a_login_and_a_permission(sample, client, django_user_model):
    posts = ["/datasets/upload/", "/datasets/remove/", "/datasets/sample/", "/datasets/revisions/1/rollback/"]
    assert {client.post(url).headers["Location"].partition("?")[0] for url in posts} == {"/login/"}
    client.force_login(django_user_model.objects.create_user("reader"))
    assert {client.post(url).status_code for url in posts} == {403}
