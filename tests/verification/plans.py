"""A station that satisfies every rule, and ways to check graphs without loading them."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

from railkg.graph.triples import Triples
from railkg.graph.view import View
from railkg.sources.plan import Element, Entity, Line, Plan, Spot, Stretch
from railkg.sources.plan_writer import PlanWriter
from railkg.verification import profiles, report
from railkg.verification.engine import rulebook
from railkg.verification.kinds import kinds_of
from railkg.verification.subjects import Subject
from tests.builders import TURTLE, Read

SETTINGS = {"leastDistantToRepeater": "300", "leastRepeaterToMain": "200", "switchNames": "^w[0-9]$"}


class Station:
    """From west, w1 leads to t1 or t2. w3 leads from t2 to t2b or the siding. w2 joins t1 and t2b to east."""

    def __init__(self):
        self.plan, self.turtle = Plan("station"), ""
        lengths = {"west": 3000, "t1": 600, "t2": 500, "t2b": 100, "siding": 100, "east": 3000, "stub": 100}
        for number, (name, length) in enumerate(lengths.items(), 1):
            self.plan.elements[name] = Element(name, str(number), length_m=length)
        self.plan.elements["siding"].normal_direction = "normal"
        self.switch("w1", ("west", 1), ("t1", 0), ("t2", 0))
        self.switch("w2", ("east", 0), ("t2b", 1), ("t1", 1))
        self.switch("w3", ("t2", 1), ("t2b", 0), ("siding", 0))
        self.plan.join("siding", 1, "stub", 0)
        self.add("box", "InterlockingCenter", interlockingType="electronic")
        self.add("centre", "ControlCenter", hasInterlockingCenter=["box"])
        self.add("in", "TransitionPoint", "west", 0, neighbourInterlockingCenter=["box"])
        self.add("out", "TransitionPoint", "east", 3000, neighbourInterlockingCenter=["box"])
        self.add("buffer", "BufferStop", "stub", 100, bufferStopType="fixed")
        self.add("spare", "BufferStop", "stub", 100, bufferStopType="fixed")
        self.add("limit", "SpeedSection", maxSpeed=120.0).lines = [Line([Stretch(name) for name in lengths])]
        for name, track, at, direction, kind, function, system in (
            ("Va", "west", 1500, "normal", "distant", None, "hv"),
            ("Wa", "west", 2000, "normal", "repeater", None, "hv"),
            ("A", "west", 2500, "normal", "main", "home", "hv"),
            ("N1", "t1", 380, "normal", "combined", "exit", "ks"),
            ("N2", "t2", 400, "normal", "combined", "exit", "ks"),
            ("P2", "t2", 100, "reverse", "main", "exit", "ks"),
            ("S", "east", 2500, "normal", "main", "blocking", "ks"),
            ("F", "east", 500, "reverse", "main", "home", "hl"),
            ("Vf", "east", 1500, "reverse", "distant", None, "hl"),
            ("Sh", "siding", 50, "normal", "shunting", None, "ks"),
        ):
            values = {"signalType": kind, "signalFunction": function, "signallingSystem": system}
            self.add(name, "Signal", track, at, direction, isSwitchable=True, **values)
        self.set("F", signalledSpeed=60.0)
        places = [("west", 2500), ("t1", 50), ("t2", 50), ("t1", 590), ("t2b", 50), ("east", 2500)]
        for number, place in enumerate(places):
            self.add(f"d{number}", "AxleCounter", *place, axleCounterType="magnetic", detectsDirection=False)
        self.add("d9", "TrainDetectionElement", "west", 9, "normal", detectsDirection=True)
        for number in (1, 2):
            self.add(f"m{number}", "TrainProtectionElement", "west", number, fieldType="1000Hz", powerSupply="grid")
            self.add(f"lc{number}", "LevelCrossing", "west", 100 * number, levelCrossingProtection="barriers")
            self.add(f"ba{number}", "Balise", "west", 10 * number, isActive=False, baliseType="eurobalise")
        self.add("box2", "InterlockingCenter", interlockingType="mechanical")
        for name, limits in {"b1": "d0 d1 d2", "b2": "d1 d3", "b3": "d3 d4 d5", "b4": "d2 d4"}.items():
            self.add(name, "BlockSection", blockSectionType="automatic", isLimitedBy=limits.split())
        self.add("o1", "Overlap", isLimitedBy=["d3"])
        self.add("r1", "Route", routesStartingSignal=["A"], routesEndingSignal=["N1"], maxSpeed=100.0)
        self.set("r1", setsLeft=["w1"], routeHasOverlap=["o1"], isProtectedBy=["P2"], routeContainsBlockSection=["b1"])
        self.add("r2", "Route", routesStartingSignal=["N1"], routesEndingSignal=["S"], requiresRight=["w3"])
        self.add("r3", "Route", routesStartingSignal=["F"], routesEndingSignal=["P2"], isProtectedBy=["N1"])
        self.add("o3", "Overlap", isLimitedBy=["d0"], relatesToRoute=["r3"])

    def add(self, name, kind, track=None, at=0, direction="both", **values):
        self.plan.entities[name] = Entity(name, kind)
        if track:
            self.move(name, track, at, direction)
        self.set(name, **values)
        return self.plan.entities[name]

    def move(self, name, track, at, direction=None):
        entity = self.plan.entities[name]
        entity.spots = [Spot(track, at / self.plan.elements[track].length_m, direction or entity.spots[0].direction)]

    def set(self, name, **values):
        """A list holds links."""
        entity = self.plan.entities[name]
        entity.links = [link for link in entity.links if link[0] not in values]
        entity.links += [(key, other) for key, value in values.items() if isinstance(value, list) for other in value]
        entity.values |= {key: value for key, value in values.items() if not isinstance(value, list)}

    def switch(self, name, tip, left, right):
        entity = self.add(name, "OrdinarySwitch", tip[0], tip[1] * self.plan.elements[tip[0]].length_m)
        entity.branches = [("left", self.plan.join(*tip, *left)), ("right", self.plan.join(*tip, *right))]
        self.plan.join(*left, *right, "None")

    def navigable(self, relation, navigability):
        self.plan.relations[relation] = replace(self.plan.relations[relation], navigability=navigability)

    def state(self, turtle):
        self.turtle += turtle

    def frame(self):
        PlanWriter(self.plan, ("p",), triples := Triples()).write()
        if self.turtle:
            own = "".join(f"@prefix {kind}: <https://w3id.org/railkg/id/{kind}/p/> ." for kind in ("entity", "element"))
            triples.add_frame(Read("more.ttl", TURTLE + own + self.turtle).frame)
        return triples.frame()


@cache
def book(profile="de", rules="", **settings):
    given = (SETTINGS if profile == "de" else {}) | settings
    return rulebook.Rulebook([*profiles.files(profile), rulebook.read("mine.toml", rules)], given)


def check(source, rules=None, **options):
    """Of a station, a table of triples, or the content of a file."""
    triples = Triples()
    frame = Read("file", source).frame if isinstance(source, str | bytes) else source
    triples.add_frame(frame.frame() if isinstance(frame, Station) else frame)
    with tempfile.TemporaryDirectory() as folder:
        file = triples.save(Path(folder))
        subject = Subject("test", View({"": file.path(Path(folder))}), kinds_of(file.terms))
        return report.check(subject, rules or book(), **options)


def listed(found, status="failed"):
    return [(one.rule.name, one.element.id, one.message) for one in found.having(status)]
