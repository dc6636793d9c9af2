import json
import select
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import httpx
import psutil
import pyoxigraph as ox
import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import CSV, JSON, JSONLD, POST, POSTDIRECTLY, RDFXML, TURTLE, XML, SPARQLWrapper

from railkg.explore import sparql
from railkg.graph.namespaces import ERA
from railkg.graph.query_pool import WAITING
from tests.access.listener import listener
from tests.processes import free_port, listening, program, running, wait_for

ENDLESS = "SELECT (COUNT(*) AS ?n) WHERE { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
NAME = f'SELECT ?name WHERE {{ [] <{ERA.uopid}> "ATGo" ; <{ERA.opName}> ?name }}'
NAMED = NAME.replace("SELECT ?name", "CONSTRUCT { <urn:a> <urn:b> ?name }")
TRIPLE = ox.Quad(ox.NamedNode("urn:a"), ox.NamedNode("urn:b"), ox.Literal("Götzis"))


def ask(client, query, accept="text/csv", url="/sparql"):
    response = client.post(url, query, content_type="application/sparql-query", headers={"Accept": accept})
    return response.status_code, response.getvalue().decode().strip()


def test_the_three_ways_to_ask(sample, client):
    form = client.post("/sparql", "query=ASK+{}", content_type="application/x-www-form-urlencoded")
    assert form.getvalue() == b'{"head":{},"boolean":true}'
    assert client.get("/sparql", {"query": NAME, "format": "csv"}).getvalue().decode().split() == ["name", "Götzis"]
    assert ask(client, NAME, url="/sparql/") == (200, "name\r\nGötzis")


def test_every_format_is_what_it_says(sample, client):
    for media in sparql.GRAPH_FORMATS.values():
        assert list(ox.parse(ask(client, NAMED, media)[1], ox.RdfFormat.from_media_type(media))) == [TRIPLE]
    for media in set(sparql.TABLE_FORMATS.values()) - {"text/csv"}:
        [row] = ox.parse_query_results(ask(client, NAME, media)[1], ox.QueryResultsFormat.from_media_type(media))
        assert row["name"] == TRIPLE.object


@pytest.mark.parametrize(
    ("query", "accept", "chosen"),
    [
        (NAME, "", "application/sparql-results+json"),
        (NAME, "text/csv;q=0.5, application/sparql-results+xml", "application/sparql-results+xml"),
        (NAME, "text/turtle, text/*;q=0.1", "text/csv"),
        (NAMED, "application/sparql-results+json, application/ld+json;profile=x;q=0.2", "application/ld+json"),
        (NAMED, "*/*", "text/turtle"),
        (NAMED, "text/csv", "text/plain"),
    ],
    ids=range(6),
)
def test_negotiation(sample, client, query, accept, chosen):
    response = client.get("/sparql", {"query": query}, headers={"Accept": accept})
    assert (response["Content-Type"].split(";")[0], "Accept" in response["Vary"]) == (chosen, True)
    assert response.status_code == (406 if chosen == "text/plain" else 200)


def test_dataset_parameters_and_the_description_count_the_merge(graph, client):
    graph.load(
        {
            "a.nt": "<urn:x> <urn:p> <urn:1> .",
            "b.ttl": "<urn:x> a <urn:C> ; <urn:p> <urn:1>, <urn:2> . <urn:y> a <urn:C> .",
        }
    )
    count = "SELECT (COUNT(*) AS ?n) { ?s <urn:p> ?o }"
    assert ask(client, count)[1] == "n\r\n2"
    for name in ("a.nt", "https://w3id.org/railkg/dataset/a.nt"):
        assert ask(client, count, url="/sparql?" + urlencode({"default-graph-uri": name}))[1] == "n\r\n1"
    assert ask(client, "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }", url="/sparql?named-graph-uri=b.ttl")[1].endswith(
        "g\r\nhttps://w3id.org/railkg/dataset/b.ttl"
    )

    described = rdflib.Graph().parse(data=client.get("/sparql").text)
    [[triples, uses, things, named]] = described.query("""SELECT ?triples ?uses ?things ?named {
        ?service sd:endpoint <http://testserver/sparql> ; sd:resultFormat <http://www.w3.org/ns/formats/SPARQL_Results_CSV> ; sd:defaultDataset ?set .
        ?set sd:namedGraph [ sd:name <https://w3id.org/railkg/dataset/b.ttl> ; sd:graph/void:triples ?named ] ; sd:defaultGraph ?merge .
        ?merge void:triples ?triples ; void:propertyPartition [ void:property <urn:p> ; void:triples ?uses ] ; void:classPartition [ void:class <urn:C> ; void:entities ?things ] }""")
    assert (int(uses), int(things), int(named)) == (2, 2, 4)
    assert graph.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }") == [(str(triples),)]
    assert client.get("/sparql", headers={"Accept": "text/html,*/*;q=0.8"})["Location"] == "/console/"


@pytest.mark.parametrize(
    ("allowed", "answer"),
    [([], None), (["https://other.example"], None), (["https://app.example/"], "https://app.example"), (["*"], "*")],
)
def test_cors(sample, client, settings, allowed, answer):
    settings.RAILKG_CORS_ORIGINS, origin = allowed, {"Origin": "https://app.example"}
    preflight = client.options("/sparql", headers=origin)
    for response in (
        preflight,
        client.get("/sparql", {"query": "ASK {}"}, headers=origin),
        client.get("/sparql", {"query": "?"}, headers=origin),
    ):
        assert response.get("Access-Control-Allow-Origin") == answer
    assert ("Content-Type" in preflight.get("Access-Control-Allow-Headers", "")) == bool(answer)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT * {\n ?a ?b ?c\n ?d ?e ?f }", "line 3, column 2: “?d” cannot stand here"),
        (
            'SELECT ?service { # (\n ?a ?b """ö\n#""" ; nope:x 1 }',
            "line 3, column 8: the prefix “nope:” is not declared",
        ),
        ("SELECT * { ?a ?b ?c", "line 1, column 20: the query ends too early"),
        ("SELECT ?a { ?a ?b ?c } GROUP BY ?b", "variable that is unbound"),
        ("INSERT DATA { <urn:a> <urn:b> <urn:c> }", "Updates are refused"),
        ("PREFIX a: <urn:a>\nload <file:///no/such/file.ttl>", "Updates are refused"),
        ("ASK { SERVICE <file:///no/such/file.ttl> {} }", "SERVICE may only call"),
        ("ASK { FILTER " + "(" * 20_000 + "1" + ")" * 20_000 + " }", "more than 200 deep"),
        ("ASK { FILTER (" + "!" * 200_000 + "true) }", "query"),
        ("ASK {}" + " " * 1_000_000, "longer than 1,000,000"),
    ],
    ids=range(10),
)
def test_bad_queries(sample, client, query, message):
    status, text = ask(client, query)
    assert status == 400
    assert message in text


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
    with listener() as server:
        address = f"{server.url}/"
        spellings = (
            "SERVICE <{0}>",
            "sErViCe SILENT<{0}>",
            "?s ?p 1service:x",
            "BIND (<{0}> AS ?e) SERVICE ?e",
            "\\u0053ERVICE <{0}>",
        )
        settings.RAILKG_SERVICE_ENDPOINTS = [endpoint := f"{sample_site.base_url}/sparql", f"{server.url}/moved"]
        for keyword in spellings:
            assert ask(client, f"PREFIX : <{address}> ASK {{ {keyword.format(address)} {{ ?a ?b ?c }} }}")[0] == 400
        assert ask(client, f"ASK FROM <{address}> {{ ?a ?b ?c }}") == (200, "false")
        server.pages["/moved"] = f"> {server.url}/elsewhere"
        assert ask(client, f"ASK {{ SERVICE <{server.url}/moved> {{ ?a ?b ?c }} }}")[0] == 400
        assert server.asked == ["/moved"]
    assert ask(client, 'SELECT ?service { BIND ("service" AS ?service) } # service')[0] == 200
    assert ask(client, f"SELECT ?name {{ SERVICE <{endpoint}> {{ {NAME} }} }}")[1].split() == ["name", "Götzis"]


def test_sparqlwrapper(sample_site):
    def result(query, syntax, method=None):
        wrapper = SPARQLWrapper(f"{sample_site.base_url}/sparql", returnFormat=syntax)
        wrapper.setQuery(query)
        if method:
            wrapper.setMethod(POST)
            wrapper.setRequestMethod(method)
        return wrapper.queryAndConvert()

    for method in (None, "urlencoded", POSTDIRECTLY):
        assert result(NAME, JSON, method)["results"]["bindings"] == [{"name": {"type": "literal", "value": "Götzis"}}]
    assert result(NAME, XML).getElementsByTagName("literal")[0].firstChild.data == "Götzis"
    assert result(NAME, CSV).decode().split() == ["name", "Götzis"]
    assert "Götzis" in result(NAMED, TURTLE).decode()
    for syntax in (RDFXML, JSONLD, XML):
        assert list(result(NAMED, syntax).objects()) == [rdflib.Literal("Götzis")]


def test_rdflib_store(sample_site):
    store = SPARQLStore(f"{sample_site.base_url}/sparql")
    dataset = rdflib.Graph(store, "https://w3id.org/railkg/dataset/sample-era.xml")
    point = dataset.value(None, rdflib.URIRef(ERA.uopid), rdflib.Literal("ATGo"))
    assert str(dataset.value(point, rdflib.URIRef(ERA.opName))) == "Götzis"
    assert [str(name) for [name] in store.query(NAME)] == ["Götzis"]
    assert len(dataset) == next(
        one["triples"] for one in sample_site.get("/api/datasets").json()["datasets"] if one["name"] == "sample-era.xml"
    )


def test_a_service_call_from_another_oxigraph(sample_site):
    port = free_port()
    with running([program("oxigraph"), "serve", "--bind", f"127.0.0.1:{port}"], stderr=subprocess.DEVNULL):
        wait_for(lambda: listening(port))
        query = f"SELECT ?name {{ SERVICE <{sample_site.base_url}/sparql> {{ {NAME} }} }}"
        answer = httpx.get(f"http://127.0.0.1:{port}/query", params={"query": query}, trust_env=False)
    assert json.loads(answer.text)["results"]["bindings"][0]["name"]["value"] == "Götzis"


def test_runaway_queries_leave_threads_for_the_pages_and_stop_when_their_clients_go(sample_site):
    request = f"GET /sparql?{urlencode({'query': ENDLESS})} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
    clients = [socket.create_connection(("127.0.0.1", sample_site.base_url.port)) for _ in range(20)]
    try:
        for one in clients:
            one.sendall(request)
            one.setblocking(False)

        def turned_away():
            return [one for one in clients if select.select([one], [], [], 0)[0]]

        wait_for(lambda: len(turned_away()) == 20 - 2 - WAITING, 30)
        answers = [one.recv(1000) for one in turned_away()]
        assert all(answer.startswith(b"HTTP/1.1 503") and b"Retry-After" in answer for answer in answers)
        assert sample_site.get("/stations/ATFk/", timeout=30).status_code == 200
    finally:
        for one in clients:
            one.close()
    # The time limit is a minute, so only queries that were stopped can make room this soon.
    wait_for(lambda: sample_site.get("/sparql", params={"query": "ASK {}"}, timeout=30).status_code == 200, 30)
    with ThreadPoolExecutor(20) as threads:
        statuses = threads.map(lambda _: sample_site.get("/sparql", params={"query": NAME}).status_code, range(60))
    assert set(statuses) == {200}
