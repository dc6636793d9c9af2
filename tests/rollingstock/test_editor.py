import html
import re

import pytest
from django.contrib.auth.models import User

from railkg.errors import Refused
from railkg.loading import loads, pipeline
from railkg.rollingstock.stock import stock_of
from tests.builders import TURTLE
from tests.rollingstock.derived import outline

EDITOR = "/rolling-stock/editor/"


@pytest.fixture
def editor(sample, client, monkeypatch):
    """Presses a button of the last page, as its form would."""
    monkeypatch.setattr(loads, "start", pipeline.run)  # another process would not see the test's database
    client.force_login(User.objects.create_superuser("planner"))

    def press(page, button, **fields):
        hidden = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page.text)
        return client.post(EDITOR, {name: html.unescape(value) for name, value in hidden} | fields | {"do": button})

    return press


def stored(graph, name):
    stock = stock_of(graph.revision)
    return outline(stock.assemble(stock.resolve(name)["iri"])[0])


def test_a_user_builds_reverses_splits_and_couples(sample, client, editor):
    page = editor(client.get(EDITOR), "add", piece="Class 66D", target=0, count=1)
    page = editor(page, "create", new_name="Flat", new_kind="Wagon", new_length_m="19,9", target=0, count=2)
    page = editor(page, "add", piece="Unit A", target=0, count=1)
    for button in ("dissolve 0 3", "remove 0 4", "reverse 0", "split 0 2", "turn 1 0", "back 1 1", "swap 0"):
        page = editor(page, button)
        assert page.status_code == 200
    assert editor(page, "store", name_0="One", name_1="Two", dataset="mine").status_code == 302
    assert (stored(sample, "One"), stored(sample, "Two")) == (
        "(Flat=Class 66D2=Flat2)",
        "(Class 24 end car=Class 24 end car2)",
    )

    page = editor(client.get(EDITOR, {"formation": "Two"}), "couple 0")
    assert editor(page, "store", dataset="mine").status_code == 302
    assert sample.json("formations", "One")["formation"]["totals"]["length_m"] == 110.2
    assert [row["name"] for row in sample.json("formations")["formations"] if row["dataset"] == "mine"] == ["One"]
    assert stored(sample, "Local").count("Class 24") == 6


def test_mistakes_keep_the_draft_and_store_nothing(sample, client, editor):
    page, before = client.get(EDITOR, {"formation": "Express"}), sample.revision.number
    for button, fields, message in (
        ("store", {"dataset": "sample-era.xml"}, "was loaded from sample-era.xml"),
        ("store", {"dataset": "a/b"}, "cannot name a dataset"),
        ("create", {"new_kind": "Coach", "new_mass_t": "heavy"}, "mass that is unreadable"),
        ("add", {"piece": "Express", "count": 999}, "more than 2,000 vehicles"),
        ("split 0 7", {}, "no coupling behind position 7"),
        ("couple 0", {}, "cannot be done"),
    ):
        refused = editor(page, button, **fields)
        assert (refused.status_code, message in refused.text, "Express rake" in refused.text) == (400, True, True)
    assert client.post(EDITOR, {"draft": "{"}).status_code == 400
    assert sample.revision.number == before


def test_only_those_who_may_load_can_edit(sample, client):
    assert "/login" in client.get(EDITOR).url
    client.force_login(User.objects.create_user("reader"))
    assert client.post(EDITOR, {"do": "store"}).status_code == 403
    assert client.post("/api/compositions", {}, "application/json").status_code == 403


def test_the_command_and_the_api_store_formations(sample, client, editor):
    sample("compose", "Parts", "Railcar", "Class 71", "--nest", "--reverse", "--split", 1)
    assert (stored(sample, "Parts front"), stored(sample, "Parts rear")) == (
        "(Class 712)",
        "((Class 24 end car=Class 24 end car2)2)",
    )
    assert [place["front"] for place in sample.json("formations", "Parts rear")["vehicles"]] == [1, 2]
    with pytest.raises(Refused, match="already stored"):
        sample("compose", "Parts", "Express")
    assert sample.json("verify", "Parts")["findings"] == sample.json("verify", "sample-vehicles.csv")["findings"] == []
    members = [{"piece": "Hopper", "front": 2}, {"vehicle": {"name": "New", "gauges_mm": 1435}}]
    body = {"dataset": "Parts", "replace": True, "formations": [{"name": "Pair", "members": members}]}
    assert client.post("/api/compositions", body, "application/json").status_code == 202
    assert stored(sample, "Pair") == "(Hopper2=New)"


def test_pages_draw_formations_whatever_they_hold(sample, client):
    express = client.get("/rolling-stock/pieces/Express/").text
    drawn = re.findall(r'class="body front-(\d)".*?class="name">([^<]*)', express, re.DOTALL)
    assert drawn == [("1", "Class 71"), *[("1", "Second class")] * 3, ("1", "Restaurant"), ("2", "Driving coach")]
    assert all(words in express for words in ("151.8 m", "354 t", "Express rake", ">515<"))
    assert "Formation: " in client.get("/trains/500/").text
    assert sample.select('SELECT ?name { [tt:trainNumber "1400"] rs:hasFormation/rdfs:label ?name }') == [("Railcar",)]
    assert client.get("/api/formations/Express").json() == sample.json("formations", "Express")

    broken = """[] cons:hasHeadRollingStock :a ; rdfs:label "<b>x</b>" . :a cons:hasNextRollingStock :a .
    <urn:x:/..> cons:includesRollingStock <urn:x:/..> . :open cons:hasHeadRollingStock :b ."""
    sample.load({"broken.ttl": TURTLE + broken})
    listing = client.get("/rolling-stock/").text
    pages = [client.get(url) for url in re.findall(r'<h2><a href="([^"]+)', listing)]
    assert [page.status_code for page in pages] == [200] * 7
    text = "".join(page.text for page in pages)
    assert all(words in text for words in ("loops.", "holds itself.", "open is not known to be complete"))
    assert "<b>x" not in listing + text
