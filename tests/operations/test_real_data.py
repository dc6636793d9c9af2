import pytest

from tests.processes import Installation
from tests.timetable.test_real_data import wrong_answers

pytestmark = pytest.mark.realdata

DAY = "2022-07-13"


@pytest.fixture(scope="module")
def installed(real, tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("spain") / "data")
    files = ("era/rinf-xml/ES.zip", "osm/stations/ES.geojson", "timetables/gtfs/renfe-2022.zip")
    installation("load", *(real / path for path in files))
    return installation


@pytest.fixture
def spain(adopt, installed):
    return adopt(installed, 2)


def test_spain_end_to_end(spain, real, client):
    assert wrong_answers(spain, real / "timetables/answers/renfe-2022-07-13.csv") == []
    joined = """SELECT (COUNT(*) AS ?n) WHERE { ?stop a tt:Station ; tt:sourceId ?id . ?station kg:record ?stop, ?point .
        ?point era:uopid ?uopid FILTER (?uopid = CONCAT("ES", ?id)) }"""
    assert int(spain.select(joined)[0][0]) >= 780
    found = client.get("/api/stations?q=atocha").json()["stations"]
    [atocha] = [station for station in found if "puerta" in station["name"].lower()]
    assert (atocha["key"], atocha["sources"]) == ("ES60000", ["era", "osm", "timetable"])
    assert "Barcelona" in client.get("/stations/ES60000/").text


def test_madrid_to_sevilla_by_gauge(spain):
    standard, iberian = (
        spain.json("compatibility", mm, "ES60000", "ES51003", "--check", "gauge") for mm in ("1435 mm", "1668 mm")
    )
    assert (standard["verdict"], standard["length_m"], standard["shortest"]["length_m"]) == (
        "compatible",
        471_001,
        467_520,
    )
    assert (iberian["verdict"], iberian["length_m"]) == ("incompatible", None)
    first = iberian["obstacles"][0]
    assert (first["origin"]["uopid"], first["message"]) == ("ES60000", "The gauge is 1435 mm, not 1668 mm")
    assert "ES60000" in first["sections"][0]
    complete = spain.json("compatibility", "1435 mm, 25 kV, 17 t/axle, 400 t, 200 m, 300 km/h", "ES60000", "ES51003")
    assert (complete["verdict"], complete["length_m"]) == ("unknown", 471_001)  # Spain gives hardly any load categories


def test_where_the_standard_gauge_to_barcelona_breaks(spain):
    found = spain.json("compatibility", "1435 mm", "ES60000", "ES71801", "--check", "gauge")
    assert (found["verdict"], found["shortest"]["length_m"]) == ("incompatible", 600_623)
    [gap] = found["least_blocked"]["obstacles"]
    assert (gap["origin"]["uopid"], gap["destination"]["uopid"], gap["length_m"]) == ("ES04103", "ES04104", 11_600)


def test_renfe_on_the_lines(spain):
    found = spain.json("hops")
    assert found["linked"] > 75_000
    assert found["placed"] / found["linked"] >= 0.97
    assert [train["number"] for train in spain.json("trains", "ES60000", "ES71801", "--date", DAY)["trains"]].count(
        "03093"
    ) == 1
    board = [
        (one["time"], one["train"]["number"]) for one in spain.json("departures", "ES60000", "--date", DAY)["trains"]
    ]
    assert len(board) == len(set(board)) > 50
    # Ciudad Real and Puertollano are joined by a high-speed and an old line, of the same length.
    hit = spain.json("closure", "ES37210", "--date", DAY)["trains"]
    assert len(hit) > 50
    assert not {one["name"] for one in hit} & {"MD", "REGIONAL", "REG.EXP."}
    assert {one["name"] for one in spain.json("closure", "ES37202", "--date", DAY)["trains"]} <= {
        "MD",
        "REGIONAL",
        "REG.EXP.",
    }


def test_a_25_kv_train_is_refused_on_the_dutch_main_lines(graph, real):
    graph("load", real / "era/rinf-xml/NL.zip")
    train = "1435 mm, {}, 20 t/axle, 300 t, 150 m, 160 km/h"
    refused, allowed = (graph.json("compatibility", train.format(kv), "NLASD", "NLMT") for kv in ("25 kV", "1.5 kV"))
    assert (refused["verdict"], refused["shortest"]["length_m"]) == ("incompatible", 218_866)
    assert {one["message"] for one in refused["obstacles"]} == {"The supply is 1.5 kV DC, not 25 kV 50 Hz"}
    assert (allowed["verdict"], allowed["length_m"]) == ("compatible", 218_866)
