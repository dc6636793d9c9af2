"""A site with no broker, whose loads are killed or run out of disk at each stage."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import count

import psutil
import pytest

from tests.builders import TURTLE
from tests.loading.sites import WRITING, Gates, ended, kill, leftovers, load, register, served, token, upload
from tests.processes import small_disk, wait_for


@pytest.fixture
def gates(tmp_path):
    return Gates(tmp_path / "gates")


@contextmanager
def started(railkg):
    railkg.env["RAILKG_KEEP_REVISIONS"] = "1"
    headers = token(railkg)
    with railkg.serving() as site:
        site.headers.update(headers)
        load(site, {"at.xml": register(0)})
        yield site


def test_a_load_killed_at_any_stage_loses_nothing(gates, tmp_path):
    railkg, versions = gates.installation(tmp_path / "data"), count(1)
    with started(railkg) as site:
        for stage in ("queued", *WRITING, "pruning"):
            before, version = served(site), str(next(versions))
            with gates.holding(stage):
                url = upload(site, {"at.xml": register(version)})
                [loader] = gates.reached(stage)
                published = stage == "pruning"
                if stage != "publishing":  # there the load holds SQLite's lock, for what is otherwise an instant
                    assert served(site) == (version if published else before)
                    assert site.get(url).json()["state"] == {"queued": "queued", "pruning": "done"}.get(
                        stage, "running"
                    )
                kill(loader)
            if stage == "queued":
                age(*(railkg.folder / "work").iterdir())
            outcome = ended(site, url)
            assert (outcome["state"], served(site)) == (("done", version) if published else ("failed", before)), stage
            assert published or "stopped before it was done" in outcome["error"]
            load(site, {"other.ttl": TURTLE + f":a :b {version} ."})
            wait_for(lambda: not leftovers(site, railkg.folder))

        (tmp_path / "at.xml").write_text(register("last"))
        with gates.holding("staging"), railkg.start("load", tmp_path / "at.xml") as command:
            gates.reached("staging")
            age(*(railkg.folder / "work").iterdir())
            site.get("/datasets/")
            assert len(leftovers(site, railkg.folder)) == 1, "a slow download is not abandoned"
            command.kill()
            command.wait()
        site.get("/datasets/")
        assert leftovers(site, railkg.folder) == []
        railkg("load", tmp_path / "at.xml")
        assert served(site) == "last"


def age(*folders):
    for folder in folders:
        os.utime(folder, (time.time() - 3600,) * 2)


def test_a_full_disk_at_any_stage_loses_nothing(gates, tmp_path):
    with small_disk(tmp_path / "disk", megabytes=64) as disk:
        railkg = gates.installation(tmp_path / "disk/data")
        railkg.prefix, folder = disk.prefix, disk.path / "data"
        with started(railkg) as site:
            for stage in ("queued", *WRITING[:-1]):
                with gates.holding(stage):
                    url = upload(site, {"at.xml": register(stage)})
                    gates.reached(stage)
                    disk.fill()
                outcome = ended(site, url)
                assert (outcome["state"], "is full" in outcome["error"]) == ("failed", True), (stage, outcome)
                disk.fill()  # what the load has given back
                assert served(site) == "0"
                disk.free()
                wait_for(lambda: not leftovers(site, folder))

            disk.fill()
            (tmp_path / "at.xml").write_text(register(1))
            assert railkg("load", tmp_path / "at.xml", status=2).stderr.startswith("railkg: The disk that holds")
            refused = site.post("/api/loads", files={"file": ("at.xml", register(1))})
            assert (refused.status_code, "is full" in refused.text) == (400, True)
            railkg("backup", tmp_path / "rescued.zip")
            disk.free()
            load(site, {"at.xml": register(1)})
            assert served(site) == "1"


def test_a_helper_does_not_outlive_its_load(tmp_path):
    os.mkfifo(tmp_path / "order.json")  # a step that never ends
    crew = (
        "import os, pathlib, sys; from railkg.loading import crews, steps; os.cpu_count = lambda: 2\n"
        "with crews.local_processes() as offer:\n"
        "    offer([steps.Step(pathlib.Path(sys.argv[1]))]); print(flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", crew, tmp_path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as loader:
        loader.stdout.readline()
        [helper] = psutil.Process(loader.pid).children()
        loader.kill()
    wait_for(lambda: not helper.is_running() or helper.status() == psutil.STATUS_ZOMBIE)
