"""Loads as an operator runs them: real commands, a real server, and a real worker."""

import json
import subprocess

from railkg import assets
from tests.builders import TURTLE
from tests.processes import Installation, redis_server


def test_refusals_are_one_line_and_status_2(installed_sample, tmp_path):
    (tmp_path / "empty.zip").touch()
    for arguments in (["load", tmp_path / "empty.zip"], ["load", tmp_path / "missing"], ["lode"], ["query", "SELECT"]):
        done = installed_sample(*arguments, status=2)
        assert (done.stdout, done.stderr.splitlines()[-1][:8], "Traceback" in done.stderr) == ("", "railkg: ", False)
    assert json.loads(installed_sample("datasets", "--json").stdout)["revision"] == 2


def test_two_commands_that_load_at_once_both_land(tmp_path):
    """On a new folder, which they must also make and migrate between them."""
    railkg = Installation(tmp_path / "data")
    with (
        railkg.start("load", assets.SAMPLE / "sample-era.xml") as one,
        railkg.start("load", assets.SAMPLE / "sample-timetable") as other,
    ):
        assert (one.wait(), other.wait()) == (0, 0)
    query = 'SELECT (COUNT(*) AS ?records) { ?s kg:stationKey "ATFk" ; kg:record ?record }'
    assert railkg("query", query).stdout.split() == ["records", "2"]


def test_the_load_command_waits_for_a_worker(tmp_path):
    (tmp_path / "good.ttl").write_text(TURTLE + ":a :b :c .")
    (tmp_path / "bad.ttl").write_text(TURTLE + ":a :b")
    with redis_server() as broker:
        railkg = Installation(tmp_path / "data", RAILKG_BROKER_URL=broker)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with railkg.start("load", tmp_path / "good.ttl", "--json", **pipes) as load:
            assert "Waiting for a worker" in load.stderr.readline()
            with railkg.start("worker"):
                assert json.load(load.stdout)["revision"] == 2
                assert "bad.ttl, line" in railkg("load", tmp_path / "bad.ttl", status=2).stderr
