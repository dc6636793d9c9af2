import socket

import psutil
import pytest

from railkg.explore.examples import examples_for

ENDLESS = "SELECT (COUNT(*) AS ?n) WHERE { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
NAME = 'SELECT ?name WHERE { [] era:uopid "ATGo" ; era:opName ?name }'


def ask(client, query, accept="text/csv"):
    response = client.post("/sparql", query, content_type="application/sparql-query", headers={"Accept": accept})
    return response.status_code, response.getvalue().decode().strip()


def test_the_three_ways_to_ask(sample, client):
    form = client.post("/sparql", "query=ASK+{}", content_type="application/x-www-form-urlencoded")
    assert form.getvalue() == b'{"head":{},"boolean":true}'
    assert client.get("/sparql", {"query": NAME, "format": "csv"}).getvalue().decode().split() == ["name", "Götzis"]
    assert ask(client, "CONSTRUCT { <urn:a> <urn:b> 1 } {}", "text/turtle") == (200, "<urn:a> <urn:b> 1 .")
    assert ask(client, "CONSTRUCT {} {}", "text/csv")[0] == 406


def test_every_example_gives_rows_on_the_sample(sample, client):
    assert [
        example.name for example in examples_for(sample.revision).values() if "\n" not in ask(client, example.query)[1]
    ] == []


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT *\nWHERE { ?a }", "Syntax error at line 2, column"),
        ("INSERT DATA { <urn:a> <urn:b> <urn:c> }", "Updates are refused"),
        ("ASK { FILTER " + "(" * 20_000 + "1" + ")" * 20_000 + " }", "more than 200 deep"),
        ("ASK {}" + " " * 1_000_000, "longer than 1,000,000"),
    ],
    ids=range(4),
)
def test_bad_queries(sample, client, query, message):
    status, text = ask(client, query)
    assert (status, message in text) == (400, True)


@pytest.mark.parametrize(
    ("setting", "value", "query"),
    [
        ("RAILKG_QUERY_SECONDS", 1, ENDLESS),
        ("RAILKG_QUERY_MEMORY_MB", 150, "SELECT * WHERE { ?a ?b ?c . ?d ?e ?f } ORDER BY ?f"),
        ("RAILKG_QUERY_RESULT_MB", 1, "SELECT * WHERE { ?a ?b ?c . ?d ?e ?f }"),
    ],
)
def test_a_query_past_a_limit_is_really_stopped(sample, client, settings, setting, value, query):
    assert ask(client, NAME)[0] == 200
    before = set(psutil.Process().children())
    setattr(settings, setting, value)
    status, text = ask(client, query)
    assert (status, setting in text, len(before - set(psutil.Process().children()))) == (503, True, 1)
    settings.RAILKG_QUERY_SECONDS = 60
    assert ask(client, NAME)[0] == 200


def test_service_calls_nobody_unless_allowed(sample, client, settings, sample_site):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        for keyword in ("SERVICE <{0}>", "sErViCe SILENT<{0}>", "?s ?p 1service:x", "BIND (<{0}> AS ?e) SERVICE ?e"):
            assert ask(client, f"PREFIX : <{address}> ASK {{ {keyword.format(address)} {{ ?a ?b ?c }} }}")[0] == 400
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert ask(client, 'SELECT ?service { BIND ("service" AS ?service) } # service')[0] == 200
    settings.RAILKG_SERVICE_ENDPOINTS = [endpoint := f"{sample_site.base_url}/sparql"]
    assert ask(client, f"SELECT ?name {{ SERVICE <{endpoint}> {{ {NAME} }} }}")[1].split() == ["name", "Götzis"]
