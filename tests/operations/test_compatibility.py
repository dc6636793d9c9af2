import itertools
import random

import networkx as nx
import pytest

from railkg.errors import Refused
from railkg.operations import checks, compatibility
from railkg.operations.checks import BLOCKED, CLEAR, UNKNOWN, Track
from railkg.operations.railway import railway_of
from railkg.rollingstock import totals
from railkg.sources import consist
from railkg.sources.consist import Piece
from railkg.sources.figures import Figures
from tests.operations.railways import register

TRAIN = "1435 mm, 25 kV, 20 t/axle, 400 t, 200 m, 200 km/h"
FIGURES = {
    "length_m": 20,
    "mass_t": 80,
    "axle_load_t": 20,
    "speed_kmh": 120,
    "gauges_mm": (1435,),
    "power": ("3 kV DC",),
}
TRACK = {"gauge": ("30",), "contact": ("10",), "supply": ("DC30",), "load": (("40", 80),), "speed": 160}


@pytest.mark.parametrize(
    ("train", "track", "status", "message"),
    [
        ({}, {}, CLEAR, None),
        ({}, {"gauge": ("70",)}, BLOCKED, "The gauge is 1668 mm, not 1435 mm"),
        ({}, {"gauge": ("80",)}, BLOCKED, "The gauge is other, not 1435 mm"),
        ({"gauges_mm": (760,)}, {"gauge": ("80",)}, UNKNOWN, "The register gives the gauge as “other”"),
        ({}, {"supply": ("AC10", "DC30")}, CLEAR, None),
        ({}, {"supply": ("DC40",)}, BLOCKED, "The supply is 1.5 kV DC, not 3 kV DC"),
        ({}, {"supply": (), "contact": ("40",)}, BLOCKED, "Not electrified"),
        ({"power": ("diesel",)}, {"supply": (), "contact": ()}, CLEAR, None),
        ({"power": ("electric",)}, {}, UNKNOWN, "The formation is electric, but not all of its systems are given"),
        ({"power": ("electric",)}, {"supply": (), "contact": ("40",)}, BLOCKED, "Not electrified"),
        ({"axle_load_t": 20.1}, {}, BLOCKED, "Category C2 allows 20 t an axle, not 20.1 t"),
        ({"length_m": 10}, {}, BLOCKED, "Category C2 allows 6.4 t a metre, not 8 t"),
        ({"length_m": 10}, {"load": (("40", 120), ("60", 60))}, CLEAR, None),
        *(({name: () if "s_mm" in name or name == "power" else None}, {}, UNKNOWN, None) for name in FIGURES),
        *(
            ({}, {name: None if name == "speed" else ()}, UNKNOWN, None)
            for name in ("gauge", "supply", "load", "speed")
        ),
    ],
)
def test_one_track(train, track, status, message):
    own = totals.of(Piece("x", "Locomotive", Figures(**FIGURES | train)))
    judged = checks.judge(own, Track(**TRACK | track), (own.gauges_mm or [None])[0], checks.CHECKS)
    assert judged.status == status
    assert message is None or [problem[2] for problem in judged.problems] == [message]


def test_a_vehicle_without_figures_can_only_make_it_less_sure():
    engine = Piece("e", "Locomotive", Figures(**FIGURES))
    coach, second = (totals.of(consist.formation("f", [engine, Piece("x", kind)])) for kind in ("Coach", "Locomotive"))
    other_supply = Track(**TRACK | {"supply": ("AC10",)})
    assert checks.judge(coach, Track(**TRACK), 1435, checks.CHECKS).status == UNKNOWN
    assert [checks.power(train, other_supply)[0] for train in (coach, second)] == [BLOCKED, UNKNOWN]
    assert [checks.platforms(coach, lengths)[0] for lengths in ([19], [19, None], [300], [])] == [
        BLOCKED,
        *[UNKNOWN] * 3,
    ]
    assert checks.platforms(totals.of(engine), [])[0] == CLEAR
    assert [
        checks.judge(train, Track(**TRACK), 1435, checks.CHECKS).speed_kmh for train in (totals.of(engine), coach)
    ] == [80, 120]


def test_routes_and_their_obstacles(graph, client):
    points = {name: (10 + place / 10, 47.2) for place, name in enumerate("ABCDEFGHXY")}
    sections = [
        ("A", "B", 10, {"supply": ""}, {"gauge": 70}),  # neither track passes both checks
        *(("A", "C", 6, {"load": None}), ("C", "B", 6), ("A", "D", 7), ("D", "B", 7, {"direction": 10, "speed": 60})),
        *(("B", "E", 5), ("B", "F", 5, {"gauge": 70}), ("F", "G", 5, {"gauge": 70}), ("B", "H", 1), ("X", "Y", 1)),
    ]
    graph.load({"era.xml": register(points, sections, {"E": 150, "H": None, "D": 100})})

    def ask(*arguments, train=TRAIN):
        return graph.json("compatibility", train, *arguments)

    def short(found):
        return (
            found["verdict"],
            found["length_m"],
            [(one["kind"], one["origin"]["uopid"]) for one in found["obstacles"]],
        )

    found = ask("ATA", "ATB")
    assert short(found) == ("compatible", 14_000, [])
    assert (found["shortest"]["length_m"], len(found["shortest"]["obstacles"])) == (10_000, 1)
    assert [one["message"] for one in found["route"]["restrictions"]] == ["160 km/h", "60 km/h"]
    assert (found["route"]["minutes"], found["route"]["short_platforms"][0]["uopid"]) == (10, "ATD")
    assert client.get("/api/compatibility", {"formation": TRAIN, "from": "ATA", "to": "ATB"}).json() == found
    assert short(ask("ATB", "ATA", "--keep-direction")) == ("unknown", 12_000, [])
    assert short(ask("ATA", "ATB", "--check", "gauge")) == ("compatible", 10_000, [])
    assert short(ask("ATB", "ATE")) == ("incompatible", None, [("platforms", "ATE")])
    assert short(ask("ATB", "ATE", train=TRAIN + " freight")) == ("compatible", 5000, [])
    assert short(ask("ATB", "ATH")) == ("unknown", 1000, [])
    assert short(ask("ATH", "ATG")) == ("incompatible", None, [("gauge", "ATB"), ("gauge", "ATF")])
    assert "breaks at Btown – Gtown" in graph.err
    adjustable = ask("ATD", "ATG", train=TRAIN.replace("1435", "1435/1668") + " freight")
    assert [(one["origin"]["uopid"], one["kind"]) for one in adjustable["route"]["unknowns"]] == [("ATB", "gauge")]
    assert short(ask("ATA", "ATX")) == ("unknown", None, [])
    closed = graph.json("closure", "ATB", "ATF")  # with no timetable
    assert ([point["uopid"] for point in closed["cut_off"]], closed["trains"]) == (["ATF", "ATG"], [])
    assert "No timetable is linked" in client.get("/operations/closure/?close=ATB").text
    assert graph.json("traffic")["sections"] == []
    for arguments, message in ((("ATA", "ATA"), "Both ends"), (("ATA", "ATB", "--check", "colour"), "not a check")):
        with pytest.raises(Refused, match=message):
            ask(*arguments)
    with pytest.raises(Refused, match="Or give figures"):
        ask("ATA", "ATB", train="1435 mm and a bit")


def test_verdicts_agree_with_a_search_of_the_filtered_network(graph):
    chance, names = random.Random(7), "ABCDEFGHIKLM"
    kinds = [{}] * 3 + [{"speed": None}] * 3 + [{"gauge": 70}, {"supply": "DC30"}, {"load": "20 100"}]
    pairs = chance.sample(list(itertools.combinations(names, 2)), 17)
    sections = [(*pair, chance.randint(1, 30), chance.choice(kinds)) for pair in pairs]
    graph.load({"era.xml": register({name: (10 + place / 10, 47.2) for place, name in enumerate(names)}, sections)})

    def length(allowed, ends):
        network = nx.Graph(
            [(one, other, {"weight": km * 1000}) for one, other, km, kind in sections if kind in allowed]
        )
        return nx.single_source_dijkstra_path_length(network, ends[0]).get(ends[1]) if ends[0] in network else None

    revision, verdicts = graph.revision, set()
    for ends in itertools.combinations(sorted({name for pair in pairs for name in pair}), 2):
        found = compatibility.check(revision, TRAIN, tuple(railway_of(revision).resolve(f"AT{end}") for end in ends))
        clear, possible, any_way = (length(kinds[:count], ends) for count in (3, 6, 9))
        verdict = "compatible" if clear else "incompatible" if any_way and not possible else "unknown"
        assert (found.verdict, found.length_m, found.shortest and found.shortest.length_m) == (
            verdict,
            clear or possible,
            any_way,
        )
        verdicts.add(verdict)
    assert len(verdicts) == 3
