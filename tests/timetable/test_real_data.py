import csv
import zipfile
from datetime import datetime

import pytest

pytestmark = pytest.mark.realdata

INDIA_2015 = "timetables/india/isl_wise_train_detail_03082015_v1.csv.zip"


def wrong_answers(graph, path):
    day = path.stem[-10:]
    rows = graph.rows("journey", "--pairs", path, "--depart", f"{day}T08:00", "--change-time", 2, "--no-walking")
    found = [
        row["arrival"]
        and str(int((datetime.fromisoformat(row["arrival"][:19]) - datetime.fromisoformat(day)).total_seconds() // 60))
        for row in rows
    ]
    with path.open() as answers:
        expected = [row["arrival_minutes"] for row in csv.DictReader(answers)]
    assert len(expected) == 200
    return [pair for pair in zip(found, expected, strict=True) if pair[0] != pair[1]]


def test_sncf_answers(indexed, real):
    indexed("load", real / "timetables/gtfs/sncf-ter-2019.zip")
    assert wrong_answers(indexed, real / "timetables/answers/sncf-ter-2019-09-18.csv") == []


def test_india_answers_and_no_walk_across_the_country(indexed, real):
    indexed("load", real / "timetables/india/indian-railways-gtfs-2025-12.zip")
    assert wrong_answers(indexed, real / "timetables/answers/india-2026-01-07.csv") == []
    journeys = indexed.json("journey", "WTWI", "KHAA", "--depart", "2026-01-07T08:00")["journeys"]
    assert min(journey["minutes"] for journey in journeys) > 12 * 60


def test_the_papers_figures(graph, real):
    with zipfile.ZipFile(real / INDIA_2015) as archive:
        head, *rows = archive.read(archive.namelist()[0]).splitlines(keepends=True)
    graph.load({"three.csv": b"".join([head, *(row for row in rows if row[1:6] in (b"12303", b"12327", b"13255"))])})
    assert [train["number"] for train in graph.json("trains", "HWH", "PNBE")["trains"]] == ["12303", "12327"]
    rows = graph.json("interchanges", "HWH", "CDG")["interchanges"]
    assert {(row["first"], row["second"], row["station"]) for row in rows} == {
        *(("12327", "13255", code) for code in ["BE", "MB", "MGS", "BXR", "LKO", "BSB", "SLN"]),
        *(("12303", "13255", code) for code in ["MGS", "BXR", "DNR", "ARA"]),
    }
    assert sum(row["first"] == "12327" and row["wait_minutes"] > 20 * 60 and row["overnight"] for row in rows) == 6


def test_the_whole_2015_file_with_its_station_tables(indexed, real):
    india = real / "timetables/india"
    indexed("load", india / "stations_division_zone_2025.csv", real / INDIA_2015, india / "datameet_stations.json")
    numbers = sorted(train["number"] for train in indexed.json("trains", "HWH", "PNBE")["trains"])
    assert " ".join(numbers) == "12023 12303 12305 12327 12331 12333 12351 12369 13005 13007 13049"
    [route] = indexed.json("train", "13255")["routes"]
    assert (
        " ".join(call["stop"]["code"] for call in route["calls"])
        == "PPTA DNR ARA BXR MGS BSB JOP SLN LKO HRI BE MB RK SRE UMB CDG"
    )
    assert all(call["stop"]["lon"] and call["division"] for call in route["calls"])
    assert route["zones"] == ["ECR", "NR"]
