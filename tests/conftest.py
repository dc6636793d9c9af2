import csv
import io
import json
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.core.management import call_command
from hypothesis import settings as hypothesis_settings

from railkg.graph.current import current_revision
from railkg.graph.folder import DataFolder, link_or_copy
from railkg.graph.models import Publication
from railkg.graph.writer import StoreWriter
from tests.browser import watched_page
from tests.processes import Installation

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
hypothesis_settings.load_profile("seeded")


def pytest_sessionfinish(session):
    """CI has all that the tests need, so there a skip is a failure."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("no_skips") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_collection_modifyitems(items):
    """The slowest files start first, so that neither worker is left alone with one at the end."""
    slow = ("test_machines", "test_crashes", "test_real_data", "test_text", "test_pages", "test_browser", "test_backup")
    items.sort(key=lambda item: (*slow, item.path.stem).index(item.path.stem))


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if a test is skipped")


class Graph:
    """A data folder of the test's own, and the commands run in this process."""

    def __init__(self, folder, capture):
        self.folder, self._capture = folder, capture

    def __call__(self, *arguments):
        self._capture.readouterr()
        call_command(*map(str, arguments))
        out, self.err = self._capture.readouterr()
        return out

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json"))

    def rows(self, *arguments):
        return list(csv.DictReader(io.StringIO(self(*arguments))))

    def select(self, query):
        return [tuple(row.values()) for row in self.rows("query", query)]

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True, parents=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def load(self, files, *options):
        """`files` has the content of each file by its name. Returns the report."""
        return self.json("load", *(self.write(name, content) for name, content in files.items()), *options)

    @property
    def revision(self):
        return current_revision()


@pytest.fixture(scope="session")
def installed_sample(tmp_path_factory):
    """Revision 1 is the empty graph, and revision 2 the sample."""
    installation = Installation(tmp_path_factory.mktemp("sample") / "data")
    installation("load", "--sample")
    return installation


@pytest.fixture
def adopt(db, settings, tmp_path, capsys):
    """Start from a revision that another data folder has."""

    def start(installation, number):
        with closing(sqlite3.connect(installation.folder / "railkg.sqlite3")) as database:
            [(name,)] = database.execute("SELECT folder FROM graph_publication WHERE number = ?", [number])
        settings.RAILKG_DATA = tmp_path / "data"
        DataFolder(settings.RAILKG_DATA).open()
        target = settings.RAILKG_DATA / "revisions" / name
        shutil.copytree(installation.folder / "revisions" / name, target, copy_function=link_or_copy)
        (target / "in-use.lock").unlink()  # a link would share its locks with other tests
        (target / "in-use.lock").touch()
        Publication.objects.create(folder=name, summary="Start", triples=0, current=True)
        return Graph(tmp_path, capsys)

    return start


@pytest.fixture
def graph(adopt, installed_sample):
    return adopt(installed_sample, 1)


@pytest.fixture
def indexed(graph, monkeypatch):
    """For large loads that are asked only through their indexes. Writing the store would take most of their time."""
    monkeypatch.setattr(StoreWriter, "update", lambda *_: None)
    return graph


@pytest.fixture
def sample(adopt, installed_sample):
    return adopt(installed_sample, 2)


@pytest.fixture(scope="session")
def real():
    if not (folder := os.environ.get("RAILKG_REAL_DATA")):
        pytest.skip("RAILKG_REAL_DATA does not name the folder of real data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def sample_site(installed_sample):
    with installed_sample.serving() as client:
        yield client


@pytest.fixture
def page():
    """A Chromium page. A script error, a request to another host or a serious axe finding fails the test."""
    with watched_page() as (page, faults):
        yield page
    assert faults == []
