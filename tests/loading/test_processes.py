"""Loads as an operator runs them: real commands, a real server, and a real worker."""

import json
import subprocess

from railkg import assets
from tests.builders import TURTLE
from tests.processes import Installation, postgres_server, redis_server, wait_for


def test_refusals_are_one_line_and_status_2(installed_sample, tmp_path):
    (tmp_path / "empty.zip").touch()
    for arguments in (["load", tmp_path / "empty.zip"], ["load", tmp_path / "missing"], ["lode"], ["query", "SELECT"]):
        done = installed_sample(*arguments, status=2)
        assert (done.stdout, done.stderr.splitlines()[-1][:8], "Traceback" in done.stderr) == ("", "railkg: ", False)
    assert json.loads(installed_sample("datasets", "--json").stdout)["revision"] == 2


def test_a_newer_data_folder_is_refused_untouched(tmp_path):
    (tmp_path / "format").write_text("99\n")
    assert "has format 99" in Installation(tmp_path)("datasets", status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["format"]


def test_the_site_answers_during_loads_and_then_shows_both(tmp_path):
    railkg, seen = Installation(tmp_path / "data"), set()
    with (
        railkg.serving() as site,
        railkg.start("load", assets.SAMPLE / "sample-era.xml") as one,
        railkg.start("load", assets.SAMPLE / "sample-timetable") as other,
    ):
        while one.poll() is None or other.poll() is None:
            seen.add(site.get("/stations/").status_code)
        assert (seen, one.returncode, other.returncode) == ({200}, 0, 0)
        assert site.get("/api/stations/Feldkirch").json()["station"]["sources"] == ["era", "timetable"]


def test_a_celery_worker_runs_the_load(tmp_path):
    with redis_server() as broker, postgres_server() as database, (tmp_path / "worker.log").open("w") as log:
        railkg = Installation(tmp_path / "data", RAILKG_BROKER_URL=broker, RAILKG_DATABASE_URL=database)
        with railkg.start(
            "load", "--sample", "--json", stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        ) as load:
            assert "Waiting for a worker" in load.stderr.readline()
            with railkg.start("worker", stderr=log):
                assert json.load(load.stdout)["revision"] == 2
                (tmp_path / "bad.ttl").write_text(TURTLE + ":a :b")
                assert "bad.ttl, line" in railkg("load", tmp_path / "bad.ttl", status=2).stderr
        assert "Schaan-Vaduz" in railkg("journey", "Schruns", "Schaan", "--depart", "2026-03-02T08:00").stdout
    assert all(f"railkg.{task}" in (tmp_path / "worker.log").read_text() for task in ("run_load", "run_step"))
    assert not (tmp_path / "data/railkg.sqlite3").exists()


def test_a_broker_that_is_away_is_named(tmp_path):
    with redis_server() as broker:
        railkg = Installation(tmp_path, RAILKG_BROKER_URL=broker)
    assert "RAILKG_BROKER_URL does not answer" in railkg("load", "--sample", status=2).stderr


def test_a_killed_load_ends_as_failed_and_the_next_one_works(tmp_path):
    railkg = Installation(tmp_path)
    railkg("datasets")
    with railkg.start("load", "--sample") as load:
        wait_for(lambda: len(list((tmp_path / "revisions").iterdir())) == 2)
        load.kill()
    assert json.loads(railkg("datasets", "--json").stdout) == {"revision": 1, "datasets": []}
    assert json.loads(railkg("load", "--sample", "--json").stdout)["revision"] == 2
    assert (len(list((tmp_path / "revisions").iterdir())), list((tmp_path / "work").iterdir())) == (2, [])
