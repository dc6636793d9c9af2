"""Sites whose loads a test can hold at any stage, and ways to tell which version of the data one of them serves."""

import os
import signal
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.builders import TURTLE, gtfs, osm_nodes, rinf
from tests.processes import Installation, wait_for

ROOT = Path(__file__).parents[2]
WRITING = ("reading", "drafting", "deriving", "storing", "sealing", "publishing")
"""The stages from the start of a load until its revision is published."""


class Gates:
    """The other side of gated_settings.py."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()

    def installation(self, data, **settings):
        own = {"DJANGO_SETTINGS_MODULE": "tests.loading.gated_settings", "PYTHONPATH": str(ROOT)}
        return Installation(data, GATES=str(self.folder), **own, **settings)

    def passed(self, stage):
        """A process id for each time that the stage was reached since `forget`."""
        return [int(path.name.split(".")[1]) for path in self.folder.glob(f"{stage}.*")]

    def reached(self, stage, processes=1):
        return wait_for(lambda: len(found := set(self.passed(stage))) >= processes and found)

    def forget(self, stage="*"):
        for path in self.folder.glob(f"{stage}.*"):
            path.unlink()

    @contextmanager
    def holding(self, stage):
        self.forget(stage)
        (self.folder / stage).touch()
        try:
            yield
        finally:
            (self.folder / stage).unlink(missing_ok=True)


def kill(*processes):
    for process in processes:
        with suppress(ProcessLookupError):
            os.kill(process, signal.SIGKILL)


def register(version):
    """Two points, each with the version in its name."""
    points = [("ATA", f"Atown {version}", 10, 47.2), ("ATB", f"Btown {version}", 10.1, 47.2)]
    return rinf(points, [("ATA", "ATB", 8)])


FILES = {
    "at.xml": register(0),
    "at.json": osm_nodes((1, 10, 47.2, {"name": "Atown"})),
    "feed.zip": gtfs({"1": "A 8:00, B 9:00"}, {"A": (10, 47.2), "B": (10.1, 47.2)}),
    "notes.ttl": TURTLE + ':a :says "Grüße\\n"@de, [ :number 1.5 ] .',
}


def served(site):
    """The version of `register` that a site has. Its pages, indexes and store must all have the same one."""
    station = site.get("/api/stations/ATA").json()["station"]["name"]
    version = station.removeprefix("Atown ")
    query = "SELECT ?name WHERE { { ?s era:opName ?name } UNION { ?s a kg:Station ; rdfs:label ?name } } ORDER BY ?name"
    names = site.get("/sparql", params={"query": query, "format": "csv"}).text.splitlines()[1:]
    assert names == [f"Atown {version}"] * 2 + [f"Btown {version}"] * 2
    assert f"Btown {version}" in site.get("/stations/ATA/").text
    assert site.get("/datasets/").status_code == 200
    return version


def token(railkg):
    railkg("users", "add", "script", "--no-password", "--allow", "all")
    return {"Authorization": "Bearer " + railkg("tokens", "add", "script", "--name", "tests").stdout.strip()}


def upload(site, files):
    """Start a load, and return its URL."""
    started = site.post("/api/loads", files=[("file", pair) for pair in files.items()])
    assert started.status_code == 202, started.text
    return started.json()["url"]


def ended(site, url):
    return wait_for(lambda: (load := site.get(url).json())["state"] in ("done", "failed") and load)


def load(site, files):
    found = ended(site, upload(site, files))
    assert found["state"] == "done", found["error"]
    return found["report"]


def leftovers(site, folder):
    """What is in work/, and the folders in revisions/ beyond those that the site lists."""
    listed = len(site.get("/api/revisions").json()["revisions"])
    return [*(folder / "work").iterdir(), *sorted((folder / "revisions").iterdir())[listed:]]
