"""One small railway:      F --- (fast) ---.
                          /                 \\
                         A - S - J - - - - - B - C - D   (gap)   E - G        X - Y
"""

import pytest

from railkg.errors import Refused
from tests.builders import gtfs
from tests.operations.railways import register
from tests.processes import Installation

POINTS = {"A": (10, 47.2), "S": (10.2, 47.2), "J": (10.3, 47.2), "B": (10.6, 47.2), "F": (10.3, 47.28)}
POINTS |= {"C": (10.7, 47.2), "D": (10.8, 47.2), "E": (10.9, 47.2), "G": (11, 47.2), "X": (12, 47.2), "Y": (12.1, 47.2)}
SLOW, FAST = {"speed": 60}, {"speed": 250}
SECTIONS = [("A", "S", 15, SLOW), ("S", "J", 8, SLOW), ("J", "B", 23, SLOW), ("A", "F", 25, FAST), ("B", "F", 25, FAST)]
SECTIONS += [("B", "C", 8), ("C", "D", 8), ("E", "G", 8), ("X", "Y", 8)]
TRIPS = {
    "fast": "A 8:00, B 8:16 8:18, C 8:24, D 8:30",
    "fast-short": "A 8:00, B 8:16",
    "slow": "A 8:05, B 9:02",
    "local": "B 9:00, S 9:40, A 10:00",
    "night": "A 23:50, S 24:10, B 24:50",
    "halting": "B 11:00, U 11:04, C 11:08, G 11:25",
    "lost": "D 12:00, X 13:00, V 13:30",
    "rocket": "A 14:00, D 14:02",
}
DAY = "2026-01-07"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("railway")
    stops = {name: POINTS[name] for name in "ASBCDGX"} | {"U": (10.65, 47.2), "V": (12.5, 47.5)}
    trips = "trip_id,route_id,service_id,trip_short_name/" + "/".join(
        f"{t},R,daily,{t.partition('-')[0]}" for t in TRIPS
    )
    (folder / "era.xml").write_text(register(POINTS, SECTIONS, kilometres={"C": 0, "D": 8, "E": 16, "G": 24}))
    (folder / "feed").write_bytes(gtfs(TRIPS, stops, trips=trips))
    installation = Installation(folder / "data")
    installation("load", folder / "era.xml", folder / "feed")
    return installation


@pytest.fixture
def railway(adopt, installed):
    return adopt(installed, 2)


def points(railway, train):
    hops = railway.json("hops", f"feed/{train}")["routes"][0]["hops"]
    return ["".join(step["destination"]["uopid"][2:] for step in hop["sections"]) for hop in hops]


def test_running_time_chooses_between_parallel_lines(railway):
    assert (points(railway, "fast"), points(railway, "slow")) == (["FB", "C", "D"], ["SJB"])
    assert "inferred" in railway.err


def test_unlinked_stops_and_gaps_are_crossed_and_the_rest_is_reported(railway, client):
    assert points(railway, "halting") == ["C", "DEG"]
    found = railway.json("hops")
    assert [found[name] for name in ("linked", "placed", "over_gaps", "unlinked")] == [12, 10, 1, 3]
    assert {(row["from_name"][0] + row["to_name"][0], row["reason"][:12]) for row in found["unplaced"]} == {
        ("DX", "No sections "),
        ("VX", "A stop is no"),
        ("AD", "Every way is"),
    }
    assert client.get("/api/hops").json()["unplaced"] == found["unplaced"]
    assert "Gaps in the register that trains cross" in client.get("/operations/hops/").text


def test_trains_a_day_count_a_train_once_and_on_the_day_that_it_passes(railway, client):
    def counts(day):
        rows = railway.json("traffic", "--date", day)["sections"]
        return {row["from"][2:] + row["to"][2:]: (row["forwards"], row["backwards"]) for row in rows}

    everyday = {"AS": (2, 1), "SJ": (2, 1), "JB": (2, 1), "AF": (1, 0), "BF": (0, 1), "BC": (2, 0), "CD": (2, 0)}
    assert counts(DAY) == everyday | {"DE": (1, 0), "EG": (1, 0)}
    assert counts("2026-01-01")["SJ"] == (1, 1)
    assert counts("2027-01-01") == {"SJ": (1, 0), "JB": (1, 0)}
    drawn = client.get("/operations/", {"date": DAY, "format": "geojson"}).json()["features"]
    assert sorted(feature["properties"].get("trains", 0) for feature in drawn) == [0, 1, 1, 1, 1, 2, 2, 3, 3, 3]


def test_maps_follow_the_lines(railway, client):
    for url in ("/trains/feed/fast-short/?", f"/journeys/?from=ATA&to=ATB&date={DAY}&time=07:59&"):
        line = client.get(url + "format=geojson").json()["features"][0]
        assert list(dict.fromkeys(map(tuple, line["geometry"]["coordinates"]))) == [POINTS[name] for name in "AFB"]
        assert line["properties"]["detail"] == "Inferred route"


def test_a_train_that_is_listed_twice_is_shown_once(railway):
    for day in ((), ("--date", DAY)):
        assert [train["number"] for train in railway.json("trains", "ATA", "ATB", *day)["trains"]] == [
            "fast",
            "slow",
            "night",
        ]
    first, second, *_ = railway.json("departures", "ATA", "--date", DAY)["trains"]
    assert (first["destination"]["key"], second["train"]["number"]) == ("ATD", "slow")
    pairs = [(one["first"], one["second"]) for one in railway.json("interchanges", "ATA", "ATC")["interchanges"]]
    assert (pairs.count(("fast", "halting")), ("fast", "fast") in pairs) == (1, False)


def closing(railway, *arguments):
    found = railway.json("closure", *arguments, "--date", DAY)
    return {hit["number"]: hit["detour_m"] for hit in found["trains"]}, found


def test_closing_sections(railway, client):
    before = railway.revision.number
    detours, found = closing(railway, "ATS", "ATB", "--journey", "ATS", "ATA")
    assert detours == {"night": 15_000 + 50_000 - 31_000, "slow": 4000, "local": 34_000}
    assert [hit["time"][11:16] for hit in found["trains"]] == ["00:10", "08:23", "09:00"]
    assert ([point["uopid"] for point in found["cut_off"]], len(found["sections"])) == (["ATJ"], 2)
    assert [stop["key"] for stop in found["unserved"]] == ["ATS"]
    assert (found["journey"]["usual"]["arrival"][:16], found["journey"]["delay_minutes"]) == (f"{DAY}T10:00", 24 * 60)
    assert client.get("/api/closure", {"close": "ATS~ATB", "date": DAY, "from": "ATS", "to": "ATA"}).json() == found

    detours, found = closing(railway, "ATD", "ATC", "--journey", "ATA", "ATB", "--time", "07:55")
    assert detours == {"fast": None, "halting": None}
    assert [point["uopid"] for point in found["cut_off"]] == ["ATD", "ATE", "ATG"]
    assert found["journey"]["closed"]["legs"][0]["train"]["number"] == "slow"
    assert railway.json("journey", "ATA", "ATB", "--depart", f"{DAY}T07:55")["journeys"][0]["minutes"] == 16
    assert railway.revision.number == before


def test_closing_stations(railway):
    detours, found = closing(railway, "ATS")
    assert detours == {"night": 4000, "slow": 4000, "local": 4000}
    assert found["trains"][0]["remark"] == "From Atown to Btown, without calling at Stown"
    assert closing(railway, "ATF")[0] == {"fast": 0}
    detours, found = closing(railway, "ATF", "--also", "ATJ~ATB")
    assert (set(detours.values()), [point["uopid"] for point in found["cut_off"]]) == ({None}, ["ATA", "ATJ", "ATS"])
    assert [hit["remark"] for hit in closing(railway, "Vtown")[1]["trains"]] == ["Ends at Vtown"]
    with pytest.raises(Refused, match=r"not neighbours. Atown has sections to Ftown \(ATF\), Stown"):
        closing(railway, "ATA", "ATC")


def test_a_closure_is_its_url(railway, client):
    added = client.get("/operations/closure/", {"close": "ATF", "station": "Ctown", "neighbour": "Dtown", "date": DAY})
    assert added.url == f"/operations/closure/?close=ATF&close=ATC~ATD&date={DAY}"
    assert "No way round from Ctown to Dtown" in client.get(added.url).text
    kinds = [one["properties"]["kind"] for one in client.get(added.url + "&format=geojson").json()["features"]]
    assert (kinds.count("closed"), kinds.count("cut-off")) == (3, 3)
    drawn = client.get("/operations/closure/", {"close": "ATS", "date": DAY, "format": "geojson"}).json()["features"]
    detours = [one["properties"]["name"] for one in drawn if one["properties"]["kind"] == "detour"]
    assert sorted(detours) == ["Atown – Btown", "Btown – Atown"]
    assert "are not neighbours" in client.get("/operations/closure/", {"station": "ATA", "neighbour": "ATD"}).text
