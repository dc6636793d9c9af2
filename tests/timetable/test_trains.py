import pytest

from tests.builders import CALENDAR, TURTLE, gtfs

TIMES = """train,code,name,arrival,departure
1,A,Atown,,08:00\n1,B,Btown,09:00,09:05\n1,C,Ctown,10:00,
2,B,Btown,,09:01\n2,C,Ctown,10:30,10:35\n2,D,Dtown,12:00,
3,D,Dtown,,07:00\n3,B,Btown,13:00,13:05\n3,A,Atown,14:00,
""".replace(",name,", ",station name,")
DIVISIONS = "code,name,division,zone\nA,Atown,North,N\nB,Btown,North,N\nC,Ctown,Coast,S\nD,Dtown,Hills,S\n"


@pytest.mark.parametrize("order", [1, -1])
def test_the_rules_join_tables_in_any_order(graph, order):
    for name, content in [("times", TIMES), ("divisions", DIVISIONS)][::order]:
        graph.load({name: content})

    def of_train_1(path):
        return sorted(
            name for (name,) in graph.select(f'SELECT ?name WHERE {{ [] tt:trainNumber "1" ; {path} ?name }}')
        )

    assert of_train_1("tt:hasTimetable/tt:hasStations/tt:hasStopCount") == ["1", "2", "3"]
    assert of_train_1("tt:trainStopsAtStation/tt:stationCode") == ["A", "B", "C"]
    assert of_train_1("tt:trainStopsInDivision/rdfs:label") == ["Coast", "North"]
    assert of_train_1("tt:trainStopsInZone/rdfs:label") == ["N", "S"]
    assert of_train_1("tt:hasSource/rdfs:label") + of_train_1("tt:hasDestination/tt:isStationInZone/rdfs:label") == [
        "Atown",
        "S",
    ]
    assert [train["number"] for train in graph.json("trains", "--division", "hills")["trains"]] == ["2", "3"]
    assert graph.json("train", "2")["routes"][0]["divisions"] == ["North", "Coast", "Hills"]


def test_direct_trains_and_interchanges_respect_direction_and_time(graph):
    graph.load({"times": TIMES})
    [train] = graph.json("trains", "A", "B")["trains"]
    assert (train["number"], train["departure"], train["arrival"]) == ("1", "08:00", "09:00")

    def changes(*options):
        rows = graph.json("interchanges", "A", "D", *options)["interchanges"]
        return [(row["first"], row["second"], row["station"], row["wait_minutes"], row["overnight"]) for row in rows]

    assert changes() == [("1", "2", "C", 35, False), ("1", "2", "B", 1441, True)]
    assert changes("--change-time", 1) == [("1", "2", "B", 1, False), ("1", "2", "C", 35, False)]


def test_waits_and_boards_follow_the_calendar(graph):
    trips = {"1": "A 8:00, B 9:00", "2": "B 10:00, C 11:00", "night": "A 23:00, B 24:30, C 25:00"}
    services = "trip_id,route_id,service_id,trip_short_name/1,R,daily,1/2,R,fri,2/night,R,fri,night"
    calendar = CALENDAR + "daily,1,1,1,1,1,1,1,20260101,20261231/fri,0,0,0,0,1,0,0,20260101,20261231"
    graph.load({"feed": gtfs(trips, trips=services, calendar=calendar)})
    rows = graph.json("interchanges", "A", "C", "--date", "2026-01-07")["interchanges"]
    assert [(row["second"], row["wait_minutes"]) for row in rows] == [("2", 49 * 60), ("night", 63 * 60 + 30)]
    boards = [graph.json("departures", "B", "--date", f"2026-01-{day}") for day in ("08", "09", "10")]
    assert [[entry["time"][11:16] for entry in board["trains"]] for board in boards] == [[], ["10:00"], ["00:30"]]
    arrivals = graph.json("departures", "B", "--date", "2026-01-10", "--arrivals")
    assert [arrivals[end]["train"]["number"] for end in ("first", "last")] == ["night", "1"]
    assert graph.json("train", "2")["routes"][0]["days"]["text"] == "Fri from 2 Jan 2026 to 25 Dec 2026"


def test_rdf_in_the_papers_own_terms(graph):
    text = """ir:Train_5 a ir:Train ; rdfs:label "Mail" . ir:TrainTT_5 a ir:TrainTimetable ; ir:forTrain ir:Train_5 .
    ir:st_A a ir:Station ; ir:isStationInDivision ir:North . ir:st_B a ir:Station . ir:North ir:isDivisionInZone ir:N .
    [] a ir:StationTimetable ; ir:forTrain ir:Train_5 ; ir:forStation ir:st_A ; ir:hasStopCount 1 ;
       ir:hasDepartureTime "23:00:00"^^xsd:time .
    [] a ir:StationTimetable ; ir:forTrain ir:Train_5 ; ir:forStation ir:st_B ; ir:isDestinationStation true ;
       ir:hasArrivalTime "01:00:00"^^xsd:time ."""
    graph.load({"paper.ttl": TURTLE + text})
    [train] = graph.json("trains", "A", "B")["trains"]
    assert (train["number"], train["name"], train["minutes"]) == ("5", "Mail", 120)
    assert graph.json("train", "5")["routes"][0]["zones"] == ["N"]
