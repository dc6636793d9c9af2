import csv
import io
import re
from urllib.parse import urlencode

import pytest
import rdflib
from rdflib.compare import isomorphic

from railkg.explore.resources import Reader

POINT = "http://data.europa.eu/949/functionalInfrastructure/operationalPoints/ATFk"
PREFIXES = "@prefix : <urn:t:> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix wgs: <http://www.w3.org/2003/01/geo/wgs84_pos#> ."
DEPOT = """:depot a :Depot ; rdfs:label "Dépôt"@fr, "Depot"@en ; wgs:lat 47.5 ; wgs:long 9.5 ;
  :manager [ rdfs:label "Ann" ; :phone [ :number "123" ] ] ; :tracks ( "north" :south [ :number "456" ] ) ."""


def described(client, iri):
    answer = client.get("/api/resource", {"iri": iri}).json()
    return answer | {
        side: {group["property"]["text"]: group for group in answer[side]} for side in ("outgoing", "incoming")
    }


def test_a_resource_with_blank_nodes_and_a_list(graph, client):
    graph.load({"a.ttl": PREFIXES + DEPOT, "b.ttl": PREFIXES + ':depot a :Depot . :south rdfs:label "South" .'})
    depot = described(client, "urn:t:depot")
    assert depot["name"] == "Depot"
    assert [one["text"] for one in depot["outgoing"]["rdf:type"]["values"][0]["graphs"]] == ["a.ttl", "b.ttl"]
    assert [item["term"]["text"] for item in depot["outgoing"]["urn:t:tracks"]["values"][0]["items"]] == [
        "north",
        "South",
        "(unnamed)",
    ]
    page = client.get("/resource/", {"iri": "<urn:t:depot>"}).text
    assert all(f">{text}<" in page for text in ("Ann", "123", "456", "Dépôt"))
    [feature] = client.get("/resource/", {"iri": "urn:t:depot", "format": "geojson"}).json()["features"]
    assert feature["geometry"]["coordinates"] == [9.5, 47.5]
    manager = depot["outgoing"]["urn:t:manager"]["values"][0]["term"]["iri"]
    assert described(client, manager)["incoming"].keys() == {"urn:t:manager"}

    expected = rdflib.Graph().parse(data=PREFIXES + DEPOT)
    for media in ("text/turtle", "application/ld+json", "application/n-triples", "application/rdf+xml"):
        response = client.get("/resource/", {"iri": "urn:t:depot"}, headers={"Accept": f"text/html;q=0.5, {media}"})
        assert (response["Content-Type"], "Accept" in response["Vary"]) == (media, True)
        assert isomorphic(rdflib.Graph().parse(data=response.getvalue(), format=media), expected)


def test_cycles_and_odd_terms_do_no_harm(graph, client):
    odd = """:a :p _:x, _:l, <<( :a :p "v" )>> ; rdfs:label "" ; a [], "text" ; <http://www.opengis.net/ont/geosparql#asWKT> "POINT(500000 5200000)", "?" .
      _:x :p _:x . _:l rdf:first _:l ; rdf:rest _:l ."""
    graph.load({"odd.ttl": PREFIXES + odd})
    page = client.get("/resource/", {"iri": "urn:t:a"}).text
    assert ("The rest of the list" in page, "«urn:t:a urn:t:p v»" in page, 'class="map' in page) == (True, True, False)
    for more in (
        {"format": "neighbours"},
        {"property": "urn:t:p"},
        {"format": "ttl"},
        {"property": "urn:t:p", "format": "csv"},
    ):
        assert client.get("/resource/", {"iri": "urn:t:a"} | more).status_code == 200
    assert [client.get(url).status_code for url in ("/classes/", "/search/?q=a", "/sparql")] == [200] * 3
    assert client.get("/resource/", {"iri": "urn:t:a", "format": "jsonld"}).status_code in (200, 400)
    assert client.get("/resource/", {"iri": "urn:t:unknown"}).status_code == 404


def test_a_hub_is_sampled_and_paged(graph, client, monkeypatch):
    links = "".join(f":s{number:05} :in :hub ." for number in range(20_000))
    graph.load({"hub.ttl": PREFIXES + links + ":rare :seldom :hub ."})
    read, quads = [], Reader.quads
    monkeypatch.setattr(Reader, "quads", lambda *given: (read.append(quad) or quad for quad in quads(*given)))
    incoming = described(client, "urn:t:hub")["incoming"]
    assert {name: (group["count"], len(group["values"])) for name, group in incoming.items()} == {
        "urn:t:in": (None, 10),
        "urn:t:seldom": (1, 1),
    }
    assert len(read) < 1000
    drawn = client.get("/resource/", {"iri": "urn:t:hub", "format": "neighbours"}).json()
    assert (len(drawn["nodes"]), drawn["more"]) == (8, True)
    last = client.get("/resource/?iri=urn:t:hub&property=urn:t:in&incoming&page=200").text
    assert re.findall(r">urn:t:s(\d+)<", last) == [str(number) for number in range(19_900, 20_000)]


@pytest.mark.parametrize(
    ("iri", "page"),
    [
        (POINT, "/stations/ATFk/"),
        ("https://w3id.org/railkg/id/train/sample-timetable/RJ1-0700", "/trains/"),
        ("https://w3id.org/railkg/id/element/sample-plan.xml/north", "/topology/sample-plan.xml/element/"),
        ("topo:NetElement", "/classes/"),
        ("tt:forTrain", "/ontologies/tt/"),
    ],
)
def test_a_resource_leads_to_its_domain_page(sample, client, iri, page):
    url = described(client, iri)["pages"][0]["url"]
    assert (url.startswith(page), client.get(url).status_code) == (True, 200)


@pytest.mark.parametrize(
    ("text", "kind", "name", "page"),
    [
        ("gotzis", "stations", "Götzis", "/stations/ATGo/"),
        ("feldkirk", "stations", "Feldkirch", "/stations/ATFk/"),
        ("1101", "trains", "1101 S1", "/trains/"),
        ("303", "lines", "303", "/resource/"),
        ("sigA", "elements", "A", "/topology/sample-plan.xml/element/"),
        ("stone tr", "formations", "Stone train", "/rolling-stock/"),
        ("Linear element", "terms", "topo:LinearElement", "/resource/"),
        ("sample-era", "other", "sample-era.xml", "/resource/"),
    ],
)
def test_one_box_finds_everything(sample, client, text, kind, name, page):
    best = client.get("/api/search", {"q": text, "kind": kind}).json()["hits"][0]
    assert (best["name"], best["url"].startswith(page)) == (name, True)
    assert best in client.get("/search/suggest", {"q": text}).json()
    assert f">{name}</a>" in client.get("/search/", {"q": text}).text


def test_search_pages_through_the_kinds_and_opens_an_iri(sample, client):
    whole = client.get("/api/search", {"q": "s", "limit": 1000}).json()
    assert len(whole["hits"]) == whole["count"] > 100
    assert client.get("/api/search", {"q": "s", "offset": 20, "limit": 70}).json()["hits"] == whole["hits"][20:90]
    assert client.get("/search/", {"q": f"<{POINT}>"})["Location"] == "/resource/?" + urlencode({"iri": POINT})
    for text in ("", "(", "a:b", "日本"):
        assert client.get("/search/", {"q": text}).status_code == 200


def test_browsing_a_class_agrees_with_sparql(sample, client):
    counted = dict(sample.select("SELECT ?class (COUNT(*) AS ?n) { [] a ?class } GROUP BY ?class"))
    assert {
        one["iri"]: str(one["instances"]) for one in client.get("/api/classes?limit=999").json()["classes"]
    } == counted

    found = client.get("/classes/", {"iri": "era:OperationalPoint"})
    [types] = [values for values in found.context["facets"] if values[0]["property"] == "era:opType"]
    expected = sample.select("SELECT ?type (COUNT(*) AS ?n) { [] era:opType/rdfs:label ?type } GROUP BY ?type")
    assert sorted((one["value"], str(one["count"])) for one in types) == sorted(expected)

    wanted = {"iri": "era:OperationalPoint", "has": types[0]["has"], "q": "ER"}
    rows = list(csv.DictReader(io.StringIO(client.get("/classes/", wanted | {"format": "csv"}).getvalue().decode())))
    assert 0 < len(rows) < types[0]["count"]
    assert {(row["iri"], row["era:opName"]) for row in rows} == set(
        sample.select(client.get("/classes/", wanted).context["query"])
    )
    assert len(client.get("/classes/", wanted | {"format": "geojson"}).json()["features"]) == len(rows)
    assert client.get("/classes/", wanted | {"graph": "urn:none"}).context["rows"] == []
    assert client.get("/classes/", wanted | {"has": 'era:uopid "x" } ?'}).status_code == 400


def test_a_class_downloads_with_numbers_as_they_are_and_no_formula(graph, client):
    graph.load({"a.ttl": PREFIXES + '<geo:47,-3> a :C ; rdfs:label "=1" ; wgs:long -3.5 ; :p "-3+x" .'})
    sheet = client.get("/classes/?iri=urn:t:C&format=csv").getvalue().decode()
    assert list(csv.DictReader(io.StringIO(sheet))) == [
        {"iri": "geo:47,-3", "name": "'=1", "wgs:long": "-3.5", "urn:t:p": "'-3+x"}
    ]
    assert described(client, "geo:47,-3")["name"] == "=1"


def test_a_filter_on_text_with_escapes(graph, client):
    graph.load({"a.ttl": PREFIXES + r':a a :C ; :p "x\t\"é\\"@de . :b a :C ; :p "y" .'})
    answer = client.get("/api/instances", {"iri": "urn:t:C", "has": r'urn:t:p "x\t\"\u00E9\\"@de'}).json()
    assert answer["instances"] == [{"iri": "urn:t:a", "name": None}]
