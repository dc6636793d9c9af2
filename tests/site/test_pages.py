import html
import re
from urllib.parse import urljoin, urlsplit

import pytest
from django.core.management import call_command

HOSTILE = '=1+1 <img src=x onerror=alert(1)> {{7*7}} ${x} "q"'


def crawl(client):
    """Follow every link and map from the front page, for a few pages of each shape. Yields the responses."""
    waiting, seen = ["/"], {}
    while waiting:
        url = waiting.pop(0)
        parts = urlsplit(url)
        shape = (
            parts.path.split("/")[1],
            parts.path.count("/"),
            re.sub(r"=(?!csv|geojson|json)[^&]*", "", parts.query),
        )
        similar = seen.setdefault(shape, set())
        if url in similar or len(similar) > 4 or parts.netloc or url.startswith("/static/"):
            continue
        similar.add(url)
        response = client.get(url, follow=True)
        response.url_asked, response.body = url, response.getvalue().decode()
        yield response
        if response["Content-Type"].startswith("text/html"):
            links = re.findall(r'(?:href|data-url)="([^"#]+)', response.body)
            waiting += [urljoin(url, html.unescape(link)) for link in links]


def faults(responses):
    # The tests' database starts with no record of the load that made the sample.
    return [(r.url_asked, r.status_code) for r in responses if r.status_code != 200 and "/loads/" not in r.url_asked]


def test_every_link_works_and_every_page_shows_something(sample, client):
    responses = list(crawl(client))
    assert faults(responses) == []
    assert len(responses) > 80
    bare = [r for r in responses if r.status_code == 200 and not re.search(r"\?|/departures/", r.url_asked)]
    assert [response.url_asked for response in bare if "card empty" in response.body] == []


def test_an_empty_graph_says_what_to_load(graph, client):
    assert faults(crawl(client)) == []
    for url in ("/", "/stations/", "/alignment/", "/journeys/", "/trains/", "/topology/"):
        assert "railkg load" in client.get(url).text


@pytest.mark.parametrize(
    ("url", "status", "message"),
    [
        ("/stations/nowhere-at-all/", 404, "No station is known"),
        ("/journeys/?from=Fk&to=B&date=yesterday", 400, "is not a date"),
        ("/journeys/?from=Fk&to=B&max_changes=-1", 400, "whole number"),
        ("/journeys/?from=Breg&to=Fk", 200, "could be several stations"),
        ("/journeys/?from=Fk&to=Fk", 200, "Choose a different station"),
        ("/trains/?zone=nowhere", 404, "Known: SOUTH, WEST"),
        ("/resource/?iri=not+an+iri", 400, "is not an IRI"),
        ("/api/journeys?from=Breg&to=Fk&depart=2026-01-07T08:00", 400, '"candidates"'),
        ("/api/journeys?from=B&to=Fk", 400, "Give a time"),
    ],
)
def test_mistakes_get_their_cause(sample, client, url, status, message):
    response = client.get(url)
    assert (response.status_code, message in response.text) == (status, True)


@pytest.mark.parametrize(
    ("url", "command"),
    [
        ("journeys?from=Schr&to=Nd&depart=2026-01-07T08:00", "journey Schr Nd --depart 2026-01-07T08:00"),
        ("direct-trains?from=B&to=Fk", "trains B Fk"),
        ("interchanges?from=Schr&to=B&limit=1000", "interchanges Schr B"),
        ("departures?station=Fk&arrivals=true", "departures Fk --arrivals"),
        ("isochrone?station=Fk&depart=2026-01-07T08:00", "isochrone Fk --depart 2026-01-07T08:00"),
        ("trains/500", "train 500"),
        ("trains?zone=SOUTH", "trains --zone SOUTH"),
        ("paths?from=north&to=south&avoid=t1", "paths north south --avoid t1"),
        ("reachable?from=sigA", "reachable sigA"),
        ("networks", "networks"),
        ("comparison/sections", "compare sections"),
        ("switches?plan=sample-plan&other=sample-osm", "switches sample-plan sample-osm"),
        ("links", "links"),
        ("datasets", "datasets"),
    ],
)
def test_the_api_and_the_commands_agree(sample, client, url, command):
    served, printed = client.get(f"/api/{url}").json(), sample.json(*command.split())
    shared = served.keys() & printed.keys()
    assert any(served[key] for key in shared - {"notes"})
    assert {key: served[key] for key in shared} == {key: printed[key] for key in shared}
    assert sample(*command.split()).count("\n") > 2


def test_migrations_are_up_to_date(db, capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes detected" in capsys.readouterr().out
