"""The readers of GTFS, of tables and of railML timetables."""

import io

import pytest
import xlsxwriter

from railkg.errors import Refused
from tests.builders import CALENDAR, Read, gtfs, gtfs_tables, zipped

CALLS = """SELECT ?train ?code ?arrival ?arrivalDay ?departure ?departureDay WHERE {
    ?call a tt:StationTimetable ; tt:forTrain/tt:sourceId ?train ; tt:forStation/tt:sourceId ?code ; tt:hasStopCount ?n .
    OPTIONAL { ?call tt:hasArrivalTime ?arrival ; tt:arrivalDayOffset ?arrivalDay }
    OPTIONAL { ?call tt:hasDepartureTime ?departure ; tt:departureDayOffset ?departureDay } } ORDER BY ?train ?n"""
TABLE = """Train No,SEQ,Station Code,Station Name,Arrival time,Departure Time,Distance
7,1,A,Atown,00:00:00,22:00:00,0
7,2,B,Btown,23:58:00,00:00:00,100
7,3,C,Ctown,21:00:00,21:05:00,900
7,4,D,Dtown,01:00:00,00:00:00,1100
"""


def calls(read):
    """Each train as text, such as `A 22:00, B 23:58 00:00+1`."""
    trains = {}
    for train, code, *times in read.select(CALLS):
        written = [time[:5] + f"+{day}" * (day != "0") for time, day in (times[:2], times[2:]) if time]
        trains.setdefault(train, []).append(" ".join([code, *written]))
    return {train: ", ".join(stops) for train, stops in trains.items()}


def test_days_come_from_the_clock():
    assert calls(Read("x", TABLE)) == {"7": "A 22:00, B 23:58 00:00+1, C 21:00+1 21:05+1, D 01:00+2"}


def test_a_table_as_people_save_it():
    rows = [line.split(",") for line in TABLE.splitlines()]
    book = io.BytesIO()
    with xlsxwriter.Workbook(book) as workbook:
        workbook.add_worksheet("Notes").write(0, 0, "Read me")
        sheet = workbook.add_worksheet("Times")
        for number, row in enumerate([["Winter timetable"], [], *rows]):
            sheet.write_row(number, 0, [int(cell) if cell.isdigit() else cell for cell in row])
    variants = [
        book.getvalue(),
        "Winter timetable\n\n" + TABLE.replace(",", ";").replace("\n", "\n;;;;;;\n"),
        "\n".join(
            "\t".join(f"'{cell} '" if number else cell.upper() for cell in row) for number, row in enumerate(rows)
        ),
        "\n".join(",".join(row[::-1]) for row in [rows[0], *rows[:0:-1]]),
    ]
    assert [Read("x", variant).triples for variant in variants] == [Read("x", TABLE).triples] * 4
    assert Read("x", TABLE.replace("Train No", "Zug"), columns={"train": "Zug"}).triples == Read("x", TABLE).triples


@pytest.mark.parametrize("far", ['"1,100"', "1.100", "1 100", '"1,100.0"', "１１００"])
def test_separators_of_thousands(far):
    assert Read("x", TABLE.replace("1100", far)).triples == Read("x", TABLE).triples


def test_a_zone_has_one_spelling():
    read = Read("x", "code,name,zone\nA,Atown,NR\nB,Btown,nr\nC,Ctown,NR.\nD,Dtown,\n")
    assert read.select("SELECT ?name WHERE { [] tt:isStationInZone/rdfs:label ?name }") == [("NR",)] * 3


def test_interleaved_routes_are_separated_only_where_one_reading_fits():
    head = "train,seq,station,arrival,departure,km\n"
    unclear = "2,1,A,,08:00,0\n2,1,X,,08:01,0\n2,2,B,09:00,,50\n2,2,Y,09:05,,55\n"
    timed = "1,1,A,,08:00,0\n1,1,X,,13:50,0\n1,2,Y,14:20,14:21,30\n1,2,B,14:00,14:05,400\n1,3,C,14:30,,420\n"
    read = Read("x", head + timed + unclear)
    assert read.notes["train with repeated stop numbers whose routes cannot be told apart"] == 1
    assert calls(read) == {"1": "A 08:00, B 14:00 14:05, C 14:30", "1~2": "X 13:50, Y 14:20"}


def test_a_placeholder_code_joins_no_trains():
    read = Read("x", "train,station,departure\n1,A,08:00\n1,XXXX,09:00\n2,XXXX,10:00\n2,B,11:00\n")
    assert calls(read) == {"1": "A 08:00, XXXX~1 09:00", "2": "XXXX~2 10:00, B 11:00"}


def test_gtfs_times():
    read = Read("x", gtfs({"long": "A 23:00, B, C, D 50:00", "back": "A 9:00, B 8:00", "lone": "A 7:00"}))
    assert calls(read) == {"long": "A 23:00, B 08:00+1 08:00+1, C 17:00+1 17:00+1, D 02:00+2"}
    assert read.notes == {
        "train whose times run backwards": 1,
        "train with only one stop": 1,
        "blank time, estimated from the stops around it": 2,
    }


def test_gtfs_as_people_save_it():
    tables = gtfs_tables({"1": "A 8:00, B 9:00"})
    padded = {f"feed/{name.upper()}": text.replace("\n", "   \r\n").replace(",", ";") for name, text in tables.items()}
    dotted = tables | {
        "calendar.txt": tables["calendar.txt"].replace("20260101", "1.1.2026").replace("20261231", "31/12/2026")
    }
    assert Read("x", zipped(padded)).triples == Read("x", zipped(dotted)).triples == Read("x", zipped(tables)).triples
    with pytest.raises(Refused, match="line 2: “01/02/2026” could put the day or the month first"):
        Read("x", gtfs({"1": "A 8:00, B 9:00"}, calendar=CALENDAR + "daily,1,1,1,1,1,1,1,01|02|2026,03|04|2026"))


def test_extended_route_types_give_modes():
    routes = "route_id,route_type/R,109/S,715/T,1000/U,3"
    modes = Read("x", gtfs({"1": "A 8:00, B 9:00"}, routes=routes)).select(
        "SELECT ?m WHERE { ?r tt:mode ?m } ORDER BY ?r"
    )
    assert modes == [("rail",), ("bus",), ("ferry",), ("bus",)]


RAILML = """<railml xmlns="http://www.railml.org/schemas/2013"><infrastructure><operationControlPoints>
<ocp id="a" code="A" name="Atown"/><ocp id="b" code="B"/><ocp id="c" code="C"/></operationControlPoints></infrastructure>
<timetable><timetablePeriods><timetablePeriod id="t" startDate="2026-01-05" endDate="2026-01-18"/></timetablePeriods>
<operatingPeriods><operatingPeriod id="p" timetablePeriodRef="t" bitMask="11111001101100"/></operatingPeriods>
<trainParts><trainPart id="tp" trainNumber="42"><operatingPeriodRef ref="p"/><ocpsTT>
<ocpTT ocpRef="a" ocpType="begin"><times scope="scheduled" departure="23:40:00"/></ocpTT>
<ocpTT ocpRef="b" ocpType="pass"><times scope="scheduled" departure="23:50:00"/></ocpTT>
<ocpTT ocpRef="c" ocpType="end"><times scope="scheduled" arrival="00:10:00" arrivalDay="1"/></ocpTT>
</ocpsTT></trainPart></trainParts></timetable></railml>"""


def test_railml_stops_passes_and_periods(graph):
    graph.load({"plan.xml": RAILML})
    [route] = graph.json("train", "42")["routes"]
    assert [(call["stop"]["code"], call["passes"], call["day"]) for call in route["calls"]] == [
        ("A", False, 1),
        ("B", True, 1),
        ("C", False, 2),
    ]
    assert [int(day[-2:]) for day in route["dates"]] == [5, 6, 7, 8, 9, 12, 13, 15, 16]


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("path", "what", "count"),
    [
        ("timetables/gtfs/amtrak-2021.zip", "trains", 3173),
        ("timetables/gtfs/metro-north-2026.zip", "transfer rules", 11033),
        ("timetables/gtfs/swiss-zug-2021.zip", "trains", 11219),
        ("timetables/gtfs/sao-paulo-2019.zip", "frequencies", 704),
        ("timetables/india/Train_details_22122017.csv.gz", "trains", 11112 - 1),  # the times of 13287 run backwards
        ("railml/opentrack-timetable-2.2.xml", "trains", 50),
    ],
)
def test_real_timetables(real, path, what, count):
    assert Read(real / path).counts[what] == count
