import csv
import io
import json

import pyoxigraph as ox
import pytest
from django.contrib.auth.models import Permission, User
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from railkg.explore import parameters, results
from railkg.explore.examples import examples_for
from railkg.explore.resources import Reader
from tests.builders import gtfs

TYPED = """# VALUES ?comment { 1 }
PREFIX my: <urn:my:>
SELECT * { VALUES ?n { 5 } values $day { "2026-01-07"^^xsd:date } VALUES ?text { "a }"@de } VALUES ?flag { true }
  VALUES ?thing { my:x } VALUES ?station { <https://w3id.org/railkg/id/station/ATFk> } VALUES ?two { 1 2 } VALUES ?none { UNDEF } }"""


def run(client, query, **values):
    return client.post("/console/run", {"query": query} | {f"p.{name}": value for name, value in values.items()}).json()


def download(client, query, format):
    return client.post("/console/download", {"query": query, "format": format}).getvalue().decode()


def test_every_example_gives_rows_on_the_sample(sample, client):
    examples = examples_for(sample.revision).values()
    assert [example.name for example in examples if not run(client, example.query).get("rows")] == []
    assert len({example.topic for example in examples}) >= 5


def test_examples_take_their_defaults_from_the_loaded_data(graph, client):
    graph.load({"feed": gtfs({"7": "A 8:00, B 9:00"})})
    for name in ("timetable/direct", "timetable/route", "stations/records", "explore/graph"):
        assert run(client, examples_for(graph.revision)[name].query)["rows"], name


def test_a_table_has_names_and_links(sample, client):
    answer = run(client, 'SELECT ?point ?type ?n ?unbound { ?point era:uopid "ATGo" ; a ?type BIND (2 AS ?n) }')
    point = "http://data.europa.eu/949/functionalInfrastructure/operationalPoints/ATGo"
    kind = ["era:OperationalPoint", "http://data.europa.eu/949/OperationalPoint", ""]
    assert answer["rows"] == [[["Götzis", point, ""], kind, ["2", "", "xsd:integer"], None]]
    assert (answer["count"], answer["map"]) == (1, None)
    assert run(client, "ASK { FILTER (false) }")["boolean"] is False
    assert run(client, "SELECT * {}")["count"] == 1
    assert run(client, 'SELECT * { VALUES ?x { "" 0 false } }')["rows"] == [
        [["", "", ""]],
        [["0", "", "xsd:integer"]],
        [["false", "", "xsd:boolean"]],
    ]
    failed = run(client, "SELECT * {\n  ?a }")
    assert (failed["line"], failed["column"]) == (2, 6)


def test_a_cut_result_says_so_and_its_download_is_whole(sample, client, monkeypatch):
    monkeypatch.setattr(results, "MOST_ROWS", 10)
    for query in ("SELECT * { ?s ?p ?o } LIMIT 2500", "CONSTRUCT WHERE { ?s ?p ?o } LIMIT 2500"):
        answer = run(client, query)
        assert (len(answer["rows"]), answer["count"]) == (10, 2500)
        assert len(list(csv.reader(io.StringIO(download(client, query, "csv"))))) == 2501


@pytest.mark.parametrize(
    ("values", "shapes"),
    [
        (
            '(?name ?shape) { ("a" "<urn:crs> LINESTRING(9 47, 10 48)"^^geo:wktLiteral) ("b" "nonsense"^^geo:wktLiteral) }',
            [[[9, 47], [10, 48]]],
        ),
        ('(?name ?toLat ?toLong) { ("a" 47.5 "9") ("b" 470 9) ("c" UNDEF 9) }', [[9, 47.5]]),
    ],
)
def test_a_map_from_wkt_or_coordinates(sample, client, values, shapes):
    query = f"SELECT * {{ VALUES {values} }}"
    for collection in (run(client, query)["map"], json.loads(download(client, query, "geojson"))):
        assert [(one["properties"]["name"], one["geometry"]["coordinates"]) for one in collection["features"]] == [
            ("a", shapes[0])
        ]


def test_construct_gives_a_graph(sample, client):
    drawn = run(client, 'CONSTRUCT { <urn:a> <urn:p> <urn:b>, "x" . <urn:b> <urn:p> "x" } {}')["graph"]
    assert (sorted(node["label"] for node in drawn["nodes"]), len(drawn["edges"])) == (["urn:a", "urn:b", "x", "x"], 3)


@pytest.mark.parametrize(("format", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_no_text_in_a_download_runs_as_a_formula(sample, client, format, delimiter):
    sheet = download(client, r'SELECT ?x { VALUES ?x { "=1+1" "@a\t,\n=b" -5 "-5+x" } }', format)
    assert [cell for [cell] in csv.reader(io.StringIO(sheet), delimiter=delimiter)] == [
        "x",
        "'=1+1",
        "'@a\t,\n=b",
        "-5",
        "'-5+x",
    ]


def test_single_values_are_parameters(sample, client):
    fields = [tuple(field.values()) for field in run(client, TYPED)["parameters"]]
    assert fields == [
        ("n", "number", "5"),
        ("day", "date", "2026-01-07"),
        ("text", "text", "a }"),
        ("flag", "boolean", "true"),
        ("thing", "resource", "urn:my:x <urn:my:x>"),
        ("station", "station", "Feldkirch [ATFk]"),
    ]
    answer = run(client, TYPED, n="-2.5", day="2027-03-01", text="b", flag="FALSE", thing="era:Track", station="gotzis")
    row = {name: cell and cell[0] for name, cell in zip(answer["columns"], answer["rows"][0], strict=True)}
    assert row == {
        "n": "-2.5",
        "day": "2027-03-01",
        "text": "b",
        "flag": "false",
        "thing": "era:Track",
        "station": "Götzis",
        "two": "1",
        "none": None,
    }
    for name, value in {
        "n": "1 } }",
        "day": "soon",
        "flag": "maybe",
        "thing": "<urn:a>}<urn:b>",
        "station": "nowhere at all",
    }.items():
        assert run(client, TYPED, **{name: value}).keys() >= {"error", "parameters"}, name


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text("\"'\\u0022{}#\n ?xé", min_size=1))
def test_a_value_enters_as_one_term(sample, text):
    query = parameters.bind(Reader(sample.revision), 'SELECT ?x { VALUES ?x { "a" } }', {"x": text})
    assert [row["x"].value for row in ox.Store().query(query)] == [text]


def test_saved_queries(sample, client):
    def log_in(name, *permissions):
        user, _ = User.objects.get_or_create(username=name)
        user.user_permissions.set(Permission.objects.filter(codename__in=permissions))
        client.force_login(user)

    query = {
        "title": "Name of a point",
        "query": 'SELECT ?name { VALUES ?id { "ATFk" } [] era:uopid ?id ; era:opName ?name }',
    }
    assert client.post("/console/save", query)["Location"].startswith("/login/")
    log_in("reader")
    assert client.post("/console/save", query).status_code == 403
    log_in("owner", "add_savedquery")
    assert client.post("/console/save", query)["Location"] == "/console/?saved=name-of-a-point"
    log_in("colleague", "add_savedquery")
    assert "Choose another title" in client.post("/console/save", query | {"query": "ASK {}"}).text
    assert client.post("/console/saved/name-of-a-point/delete").status_code == 403

    client.logout()
    url = "/console/saved/name-of-a-point/?format=csv"
    assert client.get(url).getvalue().decode().split() == ["name", "Feldkirch"]
    assert client.get(url + "&p.id=ATGo").getvalue().decode().split() == ["name", "Götzis"]
    assert "has no parameter “di”" in client.get(url + "&p.di=ATGo").text
    assert [one["title"] for one in client.get("/api/queries").json()["queries"]] == ["Name of a point"]
    log_in("owner", "add_savedquery")
    client.post("/console/saved/name-of-a-point/delete")
    assert client.get(url).status_code == 404
