import http.server
import json
import subprocess
import threading
from contextlib import contextmanager
from urllib.parse import parse_qs

import httpx
import pytest

from railkg import assets
from railkg.errors import Refused
from railkg.graph.writer import ntriples
from railkg.sources import services
from tests.builders import Read, osm_nodes, rinf
from tests.processes import Installation, free_port, listening, program, redis_server, running, wait_for

STATIONS = osm_nodes((1, 10, 47.2, {"name": "Atown"}))


@contextmanager
def serving(answer):
    """`answer` takes a request's form and headers, and gives the status, the headers and the body."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            status, headers, body = answer({name: value for name, [value] in form.items()}, self.headers)
            self.send_response_only(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body.encode())

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def pauses(monkeypatch):
    monkeypatch.setattr(services, "sleep", (waited := []).append)
    return waited


def test_overpass_is_asked_again_until_its_answer_is_whole(graph, pauses):
    timed_out = json.dumps(json.loads(STATIONS) | {"remark": "runtime error: Query timed out"})
    answers, asked = (
        [
            (429, {"Retry-After": "7"}, ""),
            (504, {}, ""),
            (200, {}, timed_out),
            (200, {}, STATIONS[:-9]),
            (200, {}, STATIONS),
        ],
        [],
    )
    with serving(lambda form, _: asked.append(form["data"]) or answers.pop(0)) as url:
        [dataset] = graph.json("fetch", "osm", "--country", "aut", "--endpoint", url)["datasets"]
        assert (dataset["name"], dataset["counts"], pauses, '"ISO3166-1"="AT"' in asked[0]) == (
            "osm-AT",
            {"nodes": 1},
            [7, 4, 8, 16],
            True,
        )
        answers += [(200, {}, timed_out)] * 5
        with pytest.raises(Refused, match=r"failed 5 times.*Query timed out"):
            graph("fetch", "osm", "--country", "AT", "--endpoint", url)
    assert [dataset["triples"] for dataset in graph.json("datasets")["datasets"]] == [dataset["triples"]]


def test_era_from_a_real_endpoint_that_caps_its_answers(graph, monkeypatch, pauses):
    monkeypatch.setattr(services, "PAGE", 20)
    austria, other = Read(assets.SAMPLE / "sample-era.xml"), Read("x", rinf([("CZ1", "Praha", 14.4, 50)], country="CZ"))
    port = free_port()
    command = [
        program("oxigraph"),
        "serve",
        "--location",
        graph.folder / "store",
        "--bind",
        f"127.0.0.1:{port}",
    ]
    with (
        running(command, stderr=subprocess.DEVNULL),
        httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as store,
    ):
        wait_for(lambda: listening(port))
        store.post(
            "/store?default",
            content=ntriples(austria.frame) + ntriples(other.frame),
            headers={"Content-Type": "application/n-triples"},
        )

        def capped(form, headers):
            lines = store.post("/query", data=form, headers={"Accept": headers["Accept"]}).text.splitlines(
                keepends=True
            )
            return 200, {}, "".join(lines[:700])

        graph("fetch", "era", "--country", "AT", "--endpoint", f"http://127.0.0.1:{port}/query")
        assert sorted(graph("export", "era-AUT").splitlines()) == sorted(
            line.replace('.0"^^', '"^^') for line in ntriples(austria.frame).decode().splitlines()
        )
        with serving(capped) as url:
            [again] = graph.json("fetch", "era", "--country", "AUT", "--endpoint", url)["datasets"]
            with pytest.raises(Refused, match="no points or sections in ESP"):
                graph("fetch", "era", "--country", "ES", "--endpoint", url)
    assert (again["triples"], pauses) == (austria.frame.height, [])


def test_a_worker_refreshes_on_its_schedule(tmp_path):
    with redis_server() as broker, serving(lambda *_: (200, {}, STATIONS)) as url:
        schedule = {"RAILKG_REFRESH": "osm-stations:AT", "RAILKG_REFRESH_SECONDS": "3", "RAILKG_OSM_ENDPOINT": url}
        railkg = Installation(tmp_path, RAILKG_BROKER_URL=broker, **schedule)
        with railkg.start("worker", "--beat", stderr=subprocess.DEVNULL):
            assert wait_for(lambda: json.loads(railkg("datasets", "--json").stdout)["datasets"])[0]["name"] == "osm-AT"
