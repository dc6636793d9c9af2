"""The parts of scale.py that ask a running site."""

import csv
import io
import random
import socket
import subprocess
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote, urlencode

import httpx
import numpy as np
import psutil
from common import RAILKG, measure, memory_mb, on, real_data

REQUESTS = 120
CLIENTS, RUNAWAYS, SECONDS = 20, 10, 60
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f }"
OTHER_PAGES = ("/", "/stations/", "/datasets/", "/trains/", "/alignment/", "/topology/", "/console/", "/healthz")

Questions = dict[str, list[str]]


@contextmanager
def serving(folder: Path) -> Iterator[tuple[httpx.Client, psutil.Process]]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [*RAILKG, "serve", "--port", str(port)]
    server = psutil.Popen(command, env=on(folder) | {"RAILKG_TILES": ""}, stderr=subprocess.DEVNULL)
    try:
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as site:
            while server.poll() is None:
                with suppress(httpx.ConnectError):
                    site.get("/healthz")
                    break
                time.sleep(0.2)
            yield site, server
    finally:
        server.terminate()
        server.wait()


def _journeys(answers: str, dataset: str) -> list[str]:
    """The pairs of stations whose answers the tests know."""
    day = answers[-10:]
    with (real_data() / f"timetables/answers/{answers}.csv").open() as lines:
        pairs = [list(row.values())[:2] for row in csv.DictReader(lines)]
    asked = (
        {"from": f"{dataset}/{one}", "to": f"{dataset}/{other}", "date": day, "time": "08:00"} for one, other in pairs
    )
    return ["/journeys/?" + urlencode(parameters) for parameters in asked]


def questions(site: httpx.Client, *, anywhere: bool) -> Questions:
    """About stations that the site has, drawn at random. A search is for a name, or for its first letters."""
    chance = random.Random(1)

    def drawn(source: str) -> list[dict[str, str]]:
        listed = site.get("/stations/", params={"format": "csv", "source": source}).text
        return chance.sample(list(csv.DictReader(io.StringIO(listed))), REQUESTS)

    stations, points = drawn(""), drawn("era")  # a station with an ERA point has the same IRI on both sites
    typed = [quote(one["name"][: chance.choice((4, 6, 99))]) for one in stations]
    journeys = _journeys("renfe-2022-07-13", "renfe-2022.zip")
    if anywhere:
        journeys += _journeys("sncf-ter-2019-09-18", "sncf-ter-2019.zip")
        journeys += _journeys("india-2026-01-07", "indian-railways-gtfs-2025-12.zip")
    return {
        "Station": [f"/stations/{quote(one['key'])}/" for one in stations],
        "Search": [f"/search/?q={text}" for text in typed],
        "Search among stations": [f"/stations/?q={text}" for text in typed],
        "Resource": ["/resource/?" + urlencode({"iri": one["iri"]}) for one in points],
        "Journey": chance.sample(journeys, REQUESTS),
    }


def _milliseconds(site: httpx.Client, url: str) -> float:
    began = time.perf_counter()
    site.get(url, follow_redirects=True).raise_for_status()
    return (time.perf_counter() - began) * 1000


def percentiles(small: Path, large: Path) -> tuple[dict[str, list[float]], list[float]]:
    """For each page: questions about Spain on both sites, and others on the large one. And each server's memory.

    The sites are asked in turn. A request counts with the better of two tries, as the machine is shared.
    """
    with serving(small) as (spain, one), serving(large) as (everything, other):
        spanish, any_place = questions(spain, anywhere=False), questions(everything, anywhere=True)
        found = {}
        for page, urls in spanish.items():
            turns = [((spain, a), (everything, a), (everything, b)) for a, b in zip(urls, any_place[page], strict=True)]
            times = [[[_milliseconds(*request) for request in turn] for turn in turns] for _ in range(2)]
            found[page] = list(np.percentile(np.min(times, axis=0), 95, axis=0))
        return found, [memory_mb(one), memory_mb(other)]


def crowd(folder: Path, files: list[Path]) -> str:
    """Clients ask for pages with no pause, while the files are loaded one by one and runaway queries keep coming."""
    with serving(folder) as (site, _), ThreadPoolExecutor(CLIENTS + RUNAWAYS + 1) as threads:
        urls = [*OTHER_PAGES * 20, *(url for some in questions(site, anywhere=True).values() for url in some)]
        first, stop = site.get("/healthz").json()["revision"], threading.Event()

        def ask(seed: int) -> list[tuple[str, float]]:
            chance, answers = random.Random(seed), []
            while not stop.is_set():
                began = time.perf_counter()
                try:
                    status = str(site.get(chance.choice(urls), follow_redirects=True).status_code)
                except httpx.TransportError as error:
                    status = type(error).__name__
                answers.append((status, time.perf_counter() - began))
            return answers

        def run_away() -> None:
            while not stop.wait(1):
                with suppress(httpx.TransportError):
                    site.post("/sparql", data={"query": RUNAWAY}, timeout=SECONDS / 3)

        def keep_loading() -> None:
            for file in files:
                if not stop.is_set():
                    measure(*RAILKG, "load", file, env=on(folder))

        others = [threads.submit(keep_loading), *(threads.submit(run_away) for _ in range(RUNAWAYS))]
        clients = [threads.submit(ask, seed) for seed in range(CLIENTS)]
        time.sleep(SECONDS)
        stop.set()
        published = site.get("/healthz").json()["revision"] - first
        statuses, seconds = zip(*(answer for client in clients for answer in client.result()), strict=True)
        for other in others:
            other.result()
    middle, high = np.percentile(seconds, [50, 95])
    return (
        f"{CLIENTS} clients for {SECONDS} s, {RUNAWAYS} more with runaway queries, {published} revisions published: "
        f"{dict(Counter(statuses))}; median {middle:.2f} s, 95th percentile {high:.2f} s, longest {max(seconds):.1f} s"
    )
