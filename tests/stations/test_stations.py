import pytest

from railkg.errors import NotFound
from railkg.stations.directory import Ambiguous, directory_of, register_of
from tests.builders import TURTLE, rinf


@pytest.mark.parametrize(
    "text",
    [
        *["ATFk", "Fk", "atfk", "feldkirch", "node/-18", "Feldkirch [ATFk]"],
        "<http://data.europa.eu/949/functionalInfrastructure/operationalPoints/ATFk>",
        "https://w3id.org/railkg/id/stop/sample-timetable/Fk",
    ],
)
def test_a_station_by_any_of_its_names(sample, text):
    station = directory_of(sample.revision).resolve(text)
    assert (station.key, station.sources) == ("ATFk", ["era", "osm", "timetable"])


def test_doubt_gets_candidates(sample):
    with pytest.raises(Ambiguous) as doubt:
        directory_of(sample.revision).resolve("Breg")
    assert [station.name for station in doubt.value.candidates] == ["Bregenz", "Bregenz Hafen"]
    with pytest.raises(NotFound, match="Did you mean Feldkirch"):
        directory_of(sample.revision).resolve("Feldkirk")


def test_search_and_filters(sample, client):
    def found(query):
        return [station["name"] for station in client.get(f"/api/stations?{query}").json()["stations"]]

    assert found("q=GOTZIS") == found("q=götzs") == ["Götzis"]
    assert found("q=hard+fussach") == ["Hard-Fussach"]
    assert found("type=junction") == ["Abzweigung Lauterach Nord"]
    assert found("source=osm&country=LI") == ["Forst Hilti"]
    assert found("q=feldkirch&limit=1&offset=1") == ["Feldkirch Amberg"]


def test_a_page_joins_the_sources(sample, client):
    assert client.get("/stations/node/-51/").headers["Location"] == "/stations/ATFk/"
    profile = client.get("/api/stations/ATFk").json()
    assert [node["id"] for node in profile["osm"]] == ["node/-18", "node/-51", "node/-52"]
    assert [n["station"]["name"] for n in profile["neighbours"]] == ["Altenstadt", "Feldkirch Amberg", "Frastanz"]
    assert profile["era"][0]["tracks"][0]["platforms"][0]["length_m"] == 420


def test_eras_own_shapes_give_the_same_station(graph, client):
    older = """:old era:uopid "ATA" ; era:opName "Old" ; era:canonicalURI :A ; era:validityEndDate "2001-01-01"^^xsd:date .
    :new era:uopid "ATA" ; era:opName "Atown" ; era:canonicalURI :A ; era:inCountry country:AUT ;
        era:opType <http://data.europa.eu/949/concepts/op-types/rinf/10> ; geo:hasGeometry [ geo:asWKT "POINT (+10 47.2)" ] .
    :B era:uopid "ATB" ; era:opName "Btown" .
    :s era:opStart :A ; era:opEnd :B ; era:length 7500 ; era:lineNationalId [ rdfs:label "1" ] ; era:track :t .
    :t a era:Track ; era:trackId "1" ; era:trackDirection <http://data.europa.eu/949/concepts/x/rinf/30> ."""
    later = """:A era:uopid "ATA" ; era:opName "Atown"@de ; era:inCountry country:AUT ;
        era:opType <http://data.europa.eu/949/concepts/op-types/10> ; era:netReference [ wgs:long 10 ; wgs:lat 47.2 ] .
    :B era:uopid "ATB" ; rdfs:label "Btown (from 2020-01-01 until 2099-12-31)" .
    :s era:opStart :A ; era:opEnd :B ; era:lengthOfSectionOfLine 7.5 ; era:nationalLine [ era:lineId "1" ] .
    :t a era:RunningTrack ; era:isPartOf :s ; era:trackId "1" ; era:trackDirection <http://data.europa.eu/949/concepts/x/30> ."""
    swapped = rinf([("ATA", "Atown", 47.2, 10), ("ATB", "Btown", 10.1, 47.2)], [("ATA", "ATB", 7.5)])
    for content in (TURTLE + older, TURTLE + later, swapped):
        graph.load({"era": content})
        profile = client.get("/api/stations/ATA").json()
        station, [next_one] = profile["station"], profile["neighbours"]
        assert [station[key] for key in ("name", "kind", "country", "lon", "lat")] == [
            "Atown",
            "station",
            "AT",
            10,
            47.2,
        ]
        assert (next_one["station"]["name"], next_one["line"], next_one["length_m"]) == ("Btown", "1", 7500)
        assert [track["direction"] for track in next_one["tracks"]] == ["both ways"]


def test_one_file_can_complete_what_another_says_of_the_register(graph):
    point = ':a a era:OperationalPoint ; era:uopid "ATA" ; geo:hasGeometry :where .'
    rest = ':a era:opName "Adorf" . :where geo:asWKT "POINT(10 47)"^^geo:wktLiteral .'
    graph.load({"point.ttl": TURTLE + point, "other.xml": rinf([("ATB", "Bdorf", 11, 47)])})
    graph.load({"rest.ttl": TURTLE + rest})
    points = register_of(graph.revision).points.sort("uopid")
    assert points["uopid", "name", "lon"].rows() == [("ATA", "Adorf", 10), ("ATB", "Bdorf", 11)]


def test_a_table_beside_the_register_adds_only_the_sections_that_it_lacks(graph):
    def sections():
        return register_of(graph.revision).sections["start", "end", "line", "length_m"].rows()

    points = [(f"AT{name}", name, 10, 47 + place / 10) for place, name in enumerate("ABC")]
    graph.load(
        {"table.csv": "start,end,length\nATB,ATA,12\nATB,ATC,13\n", "at.xml": rinf(points, [("ATA", "ATB", 11)])}
    )
    assert sections() == [("ATA", "ATB", "1", 11_000), ("ATB", "ATC", None, 13_000)]
    graph("remove", "at.xml")
    assert sections() == [("ATB", "ATA", None, 12_000), ("ATB", "ATC", None, 13_000)]
