import pytest

from railkg.errors import Refused
from tests.builders import CALENDAR, gtfs


def ask(graph, origin, goal, *options):
    """Each journey as its times and its legs, such as `08:00 09:00 1 walk 2`."""
    timed = options if {"--depart", "--arrive-by"} & set(options) else ("--depart", "2026-01-07T07:00", *options)
    return [
        " ".join(
            [
                j["departure"][11:16],
                j["arrival"][11:16],
                *(leg["train"]["number"] if leg["train"] else "walk" for leg in j["legs"]),
            ]
        )
        for j in graph.json("journey", origin, goal, *timed)["journeys"]
    ]


def test_trade_offs_and_options(graph):
    trips = {"slow": "A 8:00, C 12:00", "early": "A 7:10, B 7:40", "late": "A 8:30, B 9:00", "on": "B 9:05, C 10:00"}
    graph.load({"feed": gtfs(trips)})
    assert ask(graph, "A", "C") == ["08:30 10:00 late on", "08:00 12:00 slow"]
    assert ask(graph, "A", "C", "--max-changes", 0) == ["08:00 12:00 slow"]
    assert ask(graph, "A", "C", "--change-time", 6, "--via", "B") == ["07:10 10:00 early on"]
    assert ask(graph, "A", "C", "--depart", "2026-01-07T00:00", "--arrive-by", "2026-01-07T11:00") == [
        "08:30 10:00 late on"
    ]
    assert ask(graph, "C", "A") == []


def test_a_train_that_set_out_days_ago_and_one_a_week_away(graph):
    calendar = CALENDAR + "daily,1,0,0,0,0,0,0,20260101,20261231"
    graph.load({"feed": gtfs({"1": "A 6:00, B 60:00, C 61:00"}, calendar=calendar)})
    [wednesday] = graph.json("journey", "B", "C", "--depart", "2026-01-07T08:00")["journeys"]
    [next_week] = graph.json("journey", "A", "C", "--depart", "2026-01-05T06:01")["journeys"]
    assert (wednesday["arrival"], next_week["arrival"]) == ("2026-01-07T13:00:00+01:00", "2026-01-14T13:00:00+01:00")
    assert ask(graph, "A", "C", "--depart", "2030-01-01T08:00") == []
    assert "2030-01-01 is outside the timetable: feed covers 2026-01-05 to 2026-12-28" in graph.err


def test_times_are_local_to_each_station_and_follow_clock_changes(graph):
    stops = "stop_id,stop_name,stop_timezone/A,Atown,/B,Btown,America|Chicago"
    graph.load({"feed": gtfs({"1": "A 1:00, B 9:00"}, zone="America/New_York", stops=stops)})
    [usual] = graph.json("journey", "A", "B", "--depart", "2026-03-07T00:00")["journeys"]
    [short] = graph.json("journey", "A", "B", "--depart", "2026-03-07T12:00")["journeys"]
    assert (usual["departure"], usual["arrival"]) == ("2026-03-07T01:00:00-05:00", "2026-03-07T08:00:00-06:00")
    assert (short["departure"], short["arrival"]) == ("2026-03-08T00:00:00-05:00", "2026-03-08T08:00:00-05:00")


def test_no_walk_to_a_station_that_the_trains_show_to_be_elsewhere(graph):
    stops = {
        "A": (10, 47),
        "B": (10, 47.1),
        "C": (10.003, 47.1),
        "D": (10, 47.2),
        "K": (10, 47.1),
        "X": (20, 50),
        "Y": (20, 50.1),
    }
    graph.load({"feed": gtfs({"1": "A 8:00, B 8:30", "2": "C 8:40, D 9:00", "3": "X 9:00, K 9:10, Y 9:20"}, stops)})
    assert ask(graph, "A", "D") == ["08:00 09:00 1 walk 2"]
    assert ask(graph, "A", "D", "--no-walking") == ask(graph, "A", "Y") == []


def test_changing_between_feeds_and_assumed_days(graph):
    table = "train,station,station name,departure\n9,B,Btown,09:10\n9,Z,Ztown,10:00\n"
    graph.load({"feed": gtfs({"1": "A 8:00, B 9:00"}), "table": table})
    [journey] = graph.json("journey", "A", "Z", "--depart", "2026-01-07T07:00", "--no-walking")["journeys"]
    assert (journey["arrival"], journey["changes"]) == ("2026-01-07T10:00:00+01:00", 1)
    assert "taken to run daily" in graph.err


def test_staying_seated_by_rule(graph):
    trips = {"1": "A 8:00, B 9:00", "2": "B 9:00, C 10:00", "3": "B 9:00, D 10:00"}
    blocks = "trip_id,route_id,service_id,trip_short_name,block_id/1,R,daily,1,x/2,R,daily,2,x/3,R,daily,3,"
    graph.load({"feed": gtfs(trips, trips=blocks, transfers="from_trip_id,to_trip_id,transfer_type/1,3,4/1,2,5")})
    [through] = graph.json("journey", "A", "D", "--depart", "2026-01-07T07:00")["journeys"]
    [change] = graph.json("journey", "A", "C", "--depart", "2026-01-07T07:00")["journeys"]
    assert (through["arrival"][:13], through["changes"], through["legs"][1]["stay_seated"]) == (
        "2026-01-07T10",
        0,
        True,
    )
    assert (change["arrival"][:13], change["changes"]) == ("2026-01-08T10", 1)


def test_pairs(graph):
    graph.load({"feed": gtfs({"1": "A 8:00, B 9:00"})})
    pairs = graph.write("pairs.csv", "Trips\n\nFrom;To\nA;B\nBtown;A\n".encode("utf-16"))
    rows = graph.rows("journey", "--pairs", pairs, "--depart", "2026-01-07T07:00")
    assert [list(row.values())[:4] for row in rows] == [
        ["A", "B", "2026-01-07T09:00:00+01:00", "0"],
        ["Btown", "A", "", ""],
    ]
    with pytest.raises(Refused, match=r"bad\.csv, line 3: No station is known as “Q9”"):
        graph("journey", "--pairs", graph.write("bad.csv", "from,to\nA,B\nA,Q9\n"), "--depart", "2026-01-07T07:00")


def test_how_far_one_gets(graph):
    graph.load({"feed": gtfs({"1": "A 8:00, B 8:30", "2": "B 8:40, C 9:00, D 9:01"})})
    reached = graph.json("isochrone", "A", "--depart", "2026-01-07T07:00", "--minutes", 120)["stations"]
    assert [(row["stop"]["code"], row["minutes"], row["changes"]) for row in reached] == [("B", 90, 0), ("C", 120, 1)]
