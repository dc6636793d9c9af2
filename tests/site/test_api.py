import subprocess
import sys

import pytest

from railkg.site.api import api
from railkg.stations import questions

# Valid types are not enough for a station's name or a date, so a 400 for well-typed input is a right answer.
SCHEMATHESIS = """
[checks.positive_data_acceptance]
expected-statuses = ["2xx", "400", "401", "403", "404"]

[dictionaries.stations]
values = ["Fk", "B", "Schr", "north", "south", "Breg"]
[dictionaries.times]
values = ["2026-01-07T08:00"]

[parameters]
"query.from" = { dictionary = "stations", probability = 0.8 }
"query.to" = { dictionary = "stations", probability = 0.8 }
"station" = { dictionary = "stations", probability = 0.8 }
"query.depart" = { dictionary = "times", probability = 0.8 }
"""


def test_every_route_keeps_to_its_description(sample_site, tmp_path):
    (tmp_path / "schemathesis.toml").write_text(SCHEMATHESIS)
    options = "--checks all --max-examples 10 --seed 1 --generation-database none --phases fuzzing --no-color"
    command = [
        sys.executable,
        "-m",
        "schemathesis.cli",
        "run",
        f"{sample_site.base_url}/api/openapi.json",
        *options.split(),
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    operations = sum(map(len, api.get_openapi_schema()["paths"].values()))
    assert f"Tested: {operations}\n" in done.stdout


def test_pages_add_up_to_the_whole(sample, client):
    whole, items, offset = client.get("/api/stations?limit=1000").json(), [], 0
    while offset is not None:
        page = client.get("/api/stations", {"limit": 7, "offset": offset}).json()
        items, offset = items + page["stations"], page["next_offset"]
    assert (items, page["count"]) == (whole["stations"], len(items))
    assert client.get("/api/stations?offset=99999").json()["stations"] == []


@pytest.mark.parametrize(
    ("method", "url", "status", "message"),
    [
        ("get", "stations?limit=0", 422, "“limit”"),
        ("get", "journeys", 422, "“from”"),
        ("get", "stations/Breg", 400, "several stations"),
        ("get", "stations/nowhere-at-all", 404, "No station"),
        ("get", "nothing", 404, "no such route"),
        ("put", "stations", 405, "GET"),
        ("post", "rollback", 401, "token"),
    ],
)
def test_errors_have_one_shape(sample, client, method, url, status, message):
    response = getattr(client, method)(f"/api/{url}")
    assert response.status_code == status
    assert message in response.json()["error"]


def test_a_fault_has_that_shape_too_and_tells_nothing(sample, client, monkeypatch):
    monkeypatch.setattr(questions, "find", lambda *given: 1 / 0)
    response = client.get("/api/stations")
    assert (response.status_code, response.json()) == (
        500,
        {"error": "Something went wrong. The server's log has the details."},
    )
