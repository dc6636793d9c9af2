"""/sparql beside `oxigraph serve-read-only`, on one store: Spain's register, its OSM stations and Renfe's trains.

Give a data folder that holds those already to skip the load.
"""

import os
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import psutil
from common import RAILKG, empty_site, measure, real_data

from railkg.graph.queries import with_prefixes

ATOCHA, SANTS = (f"<https://w3id.org/railkg/id/station/{key}>" for key in ("ES60000", "ES71801"))
QUERIES = {
    "a point by its code": 'SELECT * { ?point era:uopid "ES60000" ; ?property ?value }',
    "ask for a name": 'ASK { ?point era:opName "SEGOVIA" }',
    "describe a station": f"DESCRIBE {ATOCHA}",
    "a station's records": f"SELECT * {{ {ATOCHA} kg:record ?record . GRAPH ?graph {{ ?record ?property ?value }} }}",
    "a point's neighbours": """SELECT ?name ?length { ?point era:uopid "ES71801" . ?section era:opStart ?point ;
        era:length ?length ; era:opEnd/era:opName ?name }""",
    "the datasets": "SELECT * { ?dataset a kg:Dataset ; void:triples ?triples }",
    "the class tree": "SELECT ?class { ?class rdfs:subClassOf+ topo:NetworkResource }",
    "a first page of trains": "SELECT * { ?train a tt:Train ; tt:trainNumber ?number } LIMIT 100",
    "points by type": "SELECT ?type (COUNT(*) AS ?n) { [] era:opType ?type } GROUP BY ?type",
    "names by a part": 'SELECT * { ?station a kg:Station ; rdfs:label ?name FILTER CONTAINS(LCASE(?name), "madrid") }',
    "the fastest sections": """SELECT ?section (MAX(?speed) AS ?top) { ?section a era:SectionOfLine ;
        era:track/era:maximumPermittedSpeed ?speed } GROUP BY ?section ORDER BY DESC(?top) LIMIT 50""",
    "the longest tunnels": "SELECT * { ?tunnel a era:Tunnel ; era:length ?m } ORDER BY DESC(?m) LIMIT 20",
    "OSM's stations with shapes": 'SELECT * { ?node osmkey:railway "station" ; geo:hasGeometry/geo:asWKT ?wkt }',
    "stations within 20 km": """SELECT ?station { ?station a kg:Station ; geo:hasGeometry/geo:asWKT ?wkt
        FILTER (geof:distance(?wkt, "POINT(-3.69 40.41)"^^geo:wktLiteral, uom:metre) < 20000) }""",
    "doubtful links": "SELECT * { ?link kg:score ?score ; kg:fromRecord ?a ; kg:toRecord ?b FILTER (?score < 0.9) }",
    "trains between two stations": f"""SELECT DISTINCT ?train {{ {ATOCHA} kg:record ?one .
        ?train tt:trainStopsAtStation ?one, ?other . {SANTS} kg:record ?other }}""",
    "the busiest stops": """SELECT ?stop (COUNT(*) AS ?n) { ?call tt:forStation ?stop } GROUP BY ?stop
        ORDER BY DESC(?n) LIMIT 20""",
    "the classes in use": "SELECT ?class (COUNT(*) AS ?n) { [] a ?class } GROUP BY ?class",
    "construct the network": "CONSTRUCT { ?a topo:reaches ?b } WHERE { ?a topo:reaches ?b }",
    "every departure": "SELECT * { ?call tt:hasDepartureTime ?time ; tt:forStation ?stop }",
}
ACCEPT = "application/sparql-results+json, application/n-triples"
SHORT_MS, MOST_RATIO, MOST_EXTRA_MS = 20, 1.3, 10
SECONDS_FOR_EACH, FEWEST_ROUNDS, MOST_ROUNDS = 3, 5, 40


@contextmanager
def server(path: str, *command: object) -> Iterator[tuple[httpx.Client, psutil.Process]]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    process = psutil.Popen([str(part).format(port=port) for part in command], stderr=subprocess.DEVNULL)
    try:
        with httpx.Client(base_url=f"http://127.0.0.1:{port}{path}", timeout=300, trust_env=False) as client:
            while process.poll() is None:
                with suppress(httpx.TransportError):
                    ask(client, "ASK {}")
                    break
                time.sleep(0.2)
            yield client, process
    finally:
        process.terminate()
        process.wait()


def pieces(client: httpx.Client, query: str) -> Iterator[int]:
    url, headers = str(client.base_url).rstrip("/"), {"Content-Type": "application/sparql-query", "Accept": ACCEPT}
    with client.stream("POST", url, content=query, headers=headers) as response:
        yield from map(len, response.raise_for_status().iter_raw())


def ask(client: httpx.Client, query: str) -> tuple[float, int]:
    """Milliseconds until the last byte, and the bytes."""
    began = time.perf_counter()
    size = sum(pieces(client, query))
    return 1000 * (time.perf_counter() - began), size


def compare(ours: httpx.Client, theirs: httpx.Client) -> int:
    print(f"{'Query':30}{'Bytes':>12}{'Oxigraph ms':>13}{'railkg ms':>11}{'Ratio':>7}{'More ms':>9}")
    misses = 0
    for title, text in QUERIES.items():
        query = with_prefixes(text)
        (first_ms, size), (_, own_size) = ask(theirs, query), ask(ours, query)
        if size != own_size:
            sys.exit(f"“{title}” gives {size:,} bytes from Oxigraph, but {own_size:,} from railkg")
        rounds = min(MOST_ROUNDS, max(FEWEST_ROUNDS, int(1000 * SECONDS_FOR_EACH / 2 / first_ms)))
        times = [(ask(theirs, query)[0], ask(ours, query)[0]) for _ in range(rounds)]
        peer, own = map(statistics.median, zip(*times, strict=True))
        met = own <= MOST_RATIO * peer if peer > SHORT_MS else own <= peer + MOST_EXTRA_MS
        misses += not met
        print(
            f"{title:30}{size:>12,}{peer:>13.1f}{own:>11.1f}{own / peer:>7.2f}{own - peer:>9.1f}",
            "" if met else "missed",
        )
    return misses


def large_results(client: httpx.Client, server: psutil.Process) -> None:
    """The web process and the query processes together. The result repeats a few terms, so no cache grows with it."""
    print(f"{'Rows':>12}{'Result MB':>11}{'Seconds':>9}{'Peak memory MB':>16}")
    numbers = " ".join(map(str, range(200)))
    for rows in (30_000, 300_000, 3_000_000):
        query = f"SELECT * {{ {' '.join(f'VALUES ?{name} {{ {numbers} }}' for name in 'abc')} }} LIMIT {rows}"
        peak = 0
        with ThreadPoolExecutor(1) as thread:
            asking = thread.submit(ask, client, query)
            while not wait([asking], 0.02).done:
                peak = max(peak, sum(one.memory_info().rss for one in server.children(recursive=True)))
        ms, size = asking.result()
        print(f"{rows:>12,}{size / 2**20:>11.0f}{ms / 1000:>9.1f}{peak / 2**20:>16.0f}")


def main() -> None:
    with ExitStack() as stack:
        if sys.argv[1:]:
            os.environ["RAILKG_DATA"] = sys.argv[1]
        else:
            stack.enter_context(empty_site())
            files = ("era/rinf-xml/ES.zip", "osm/stations/ES.geojson", "timetables/gtfs/renfe-2022.zip")
            measure(*RAILKG, "load", *(real_data() / file for file in files))
        ours, process = stack.enter_context(server("/sparql", *RAILKG, "serve", "--port", "{port}"))
        manifest = max(
            Path(os.environ["RAILKG_DATA"]).glob("revisions/*/manifest.json"), key=lambda path: path.stat().st_mtime
        )
        peer = (
            Path(sys.executable).with_name("oxigraph"),
            "serve-read-only",
            "--location",
            manifest.with_name("store"),
        )
        theirs, _ = stack.enter_context(server("/query", *peer, "--bind", "127.0.0.1:{port}"))
        print(f"{len(QUERIES) - compare(ours, theirs)} of {len(QUERIES)} queries meet their target")
        large_results(ours, process)


if __name__ == "__main__":
    main()
