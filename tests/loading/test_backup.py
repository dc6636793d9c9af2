"""Backups of live sites, restores across databases, and what other releases have stored."""

import json
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from railkg.errors import Refused
from railkg.graph.folder import FORMAT
from railkg.site.backup import archive
from tests.builders import TURTLE, zipped
from tests.loading.sites import ROOT, Gates, ended, register, upload
from tests.processes import Installation, postgres_server

RELEASED = sorted((Path(__file__).parent / "released").glob("*.zip"))


def team(railkg, action):
    command = [sys.executable, "-m", "tests.loading.team", action]
    done = subprocess.run(command, env=railkg.env, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip() if action == "fill" else json.loads(done.stdout)


def without_loads(stored):
    return stored | {"rows": [row for row in stored["rows"] if row["model"] not in ("loading.load", "access.token")]}


def test_a_live_site_is_restored_whole_into_postgresql_and_back(tmp_path):
    gates, first, second = Gates(tmp_path / "gates"), tmp_path / "first.zip", tmp_path / "second.zip"
    railkg = gates.installation(tmp_path / "sqlite")
    headers = {"Authorization": f"Bearer {team(railkg, 'fill')}"}
    (tmp_path / "new.xml").write_text(register(1))
    with gates.holding("sealing"), railkg.start("load", tmp_path / "new.xml", "--name", "at.xml") as load:
        gates.reached("sealing")
        railkg("backup", first)
        load.kill()
    stored = team(railkg, "show")
    models = {"auth.user", "access.token", "alignment.decision", "explore.savedquery", "verification.constraint"}
    assert models <= {row["model"] for row in stored["rows"]}
    assert first.stat().st_mode & 0o077 == 0

    with postgres_server() as database:
        moved = gates.installation(tmp_path / "postgres", RAILKG_DATABASE_URL=database)
        moved("restore", first)
        restored = team(moved, "show")
        [_, _, interrupted] = [row["fields"] for row in restored["rows"] if row["model"] == "loading.load"]
        assert interrupted["state"] == "failed"
        for site in (stored, restored):
            site["rows"] = [row for row in site["rows"] if row["fields"].get("key") != interrupted["key"]]
        assert restored == stored

        # A load is published between the backup's first look at the database and its last.
        with moved.serving() as site:
            site.headers.update(headers)
            with gates.holding("dumping"), moved.start("backup", second) as backup:
                gates.reached("dumping")
                assert ended(site, upload(site, {"late.ttl": TURTLE + ":a :b :c ."}))["report"]["revision"] == 3
                (gates.folder / "dumping").unlink()
                assert backup.wait() == 0

    back = gates.installation(tmp_path / "back")
    back("datasets")  # a site that has only been started counts as empty
    with gates.holding("filling"), back.start("restore", second) as restore:
        gates.reached("filling")
        restore.kill()
    assert "did not finish" in back("datasets", status=2).stderr
    back("restore", second)
    assert without_loads(team(back, "show")) == without_loads(stored)
    assert len(list((back.folder / "revisions").iterdir())) == 1
    assert "already has datasets, users" in back("restore", first, status=2).stderr


@pytest.mark.parametrize("backup", RELEASED, ids=lambda path: path.stem)
def test_what_a_release_stored_opens_in_this_one(backup, tmp_path):
    """A backup holds that release's tables, manifest, graph files and indexes, so this is its upgrade too."""
    railkg = Installation(tmp_path)
    railkg("restore", backup)
    stored = team(railkg, "show")
    fields = {row["model"]: row["fields"] for row in stored["rows"]}
    assert (fields["auth.user"]["username"], len(fields["auth.user"]["user_permissions"])) == ("ana", 1)
    assert fields["explore.savedquery"]["title"] == "Alles “da”"
    assert "IncorrectOfOurs" in railkg("rules").stdout
    assert '<urn:x:a> <urn:x:says> "Grüße\\n"@de' in stored["quads"]
    assert any('#status> "accepted"' in quad for quad in stored["quads"])


def test_the_formats_of_this_release_are_recorded():
    versions = [json.loads(zipfile.ZipFile(path).read(archive.CONTENTS)) for path in RELEASED]
    assert (archive.VERSION, FORMAT) in [(one["version"], one["format"]) for one in versions]


def changed(backup, **contents):
    with zipfile.ZipFile(backup) as old:
        files = {name: old.read(name) for name in old.namelist()}
    return zipped(files | {archive.CONTENTS: json.dumps(json.loads(files[archive.CONTENTS]) | contents)})


def test_a_bad_backup_is_refused_by_name(tmp_path):
    whole, path = RELEASED[-1].read_bytes(), tmp_path / "backup.zip"
    with zipfile.ZipFile(RELEASED[-1]) as backup:
        inside = max(backup.infolist(), key=lambda member: member.compress_size).header_offset + 500
    for content, message in (
        (b"", "not a railkg backup"),
        (zipped({"stops.txt": ""}), "not a railkg backup"),
        (zipped({archive.CONTENTS: "[]"}), "damaged"),
        (whole[: len(whole) // 2], "cut short"),
        (whole[:inside] + bytes([whole[inside] ^ 1]) + whole[inside + 1 :], "damaged"),
        (changed(RELEASED[-1], version=archive.VERSION + 1), "later railkg"),
        (changed(RELEASED[-1], format=FORMAT + 1), "later railkg"),
        (changed(RELEASED[-1], migrations=[["graph", "9999_future"]]), "later railkg"),
    ):
        path.write_bytes(content)
        with pytest.raises(Refused, match=f"backup.zip .*{message}"):
            archive.restore(path, print)


def test_a_backup_replaces_only_a_backup(graph):
    graph("backup", graph.folder / "site.zip")
    assert graph.json("backup", graph.folder / "site.zip")["revision"] == graph.revision.number
    for target, message in (
        (graph.write("ES.zip", "data"), "is no backup"),
        (graph.folder / "no/b.zip", "Cannot write"),
    ):
        with pytest.raises(Refused, match=message):
            graph("backup", target)
    assert (graph.folder / "ES.zip").read_text() == "data"


@pytest.mark.parametrize("fault", ["format", "migration", "database"])
def test_a_folder_that_this_release_cannot_use_is_refused_untouched(installed_sample, tmp_path, fault):
    def contents():
        return {path: path.is_file() and path.read_bytes() for path in kept.rglob("*")}

    kept = folder = Path(shutil.copytree(installed_sample.folder, tmp_path / "data"))
    commands = [["load", "--sample"]]
    if fault == "format":
        (folder / "format").write_text(f"{FORMAT + 1}\n")
        commands, message = [*commands, ["serve"], ["migrate"], ["restore", RELEASED[-1]]], f"has format {FORMAT + 1}"
    elif fault == "migration":
        with closing(sqlite3.connect(folder / "railkg.sqlite3")) as database, database:
            database.execute(
                "INSERT INTO django_migrations (app, name, applied) VALUES ('graph', '9999', '2099-01-01')"
            )
        kept, message = folder / "revisions", "A later railkg has changed the database"
    else:
        for path in folder.glob("railkg.sqlite3*"):
            path.unlink()
        kept, message = folder / "revisions", "of which the database knows nothing"
    before = contents()
    for command in commands:
        assert message in Installation(folder)(*command, status=2).stderr
    assert contents() == before
