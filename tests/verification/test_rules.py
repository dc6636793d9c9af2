"""For every rule: data that passes it, and one fault that gives its finding, with the right cause, and no other."""

import random
import re

import polars as pl
import pytest

from railkg import assets
from railkg.sources.plan import Element, Flaw
from railkg.verification import profiles
from tests.builders import TURTLE, Read
from tests.verification.plans import Station, book, check, listed

# fmt: off
FAULTS = [
    ("IncorrectClasses", "ba1", "Balise ba1 is both balise and level crossing, which nothing can be.", lambda s: s.state("entity:ba1 a ri:LevelCrossing .")),
    ("IncorrectValues", "Sh", "Signal Sh has false and true for ri:isSwitchable, but may have only one.", lambda s: s.state("entity:Sh ri:isSwitchable false .")),
    ("IncorrectId", "ba1", "Balise ba1 uses the id “ba1”, which something else in the plan has too.", lambda s: s.plan.flaws.append(Flaw("entity", "ba1", "repeatedId", "ba1"))),
    ("IncorrectLink", "r2", "Route r2 refers to “nowhere”, which is not in the plan.", lambda s: s.set("r2", routesEndingSignal=["nowhere"])),
    ("IncorrectReference", "A", "Signal A mentions “x”, which is not in the plan.", lambda s: s.plan.flaws.append(Flaw("entity", "A", "missingReference", "x"))),
    ("IncorrectlyWritten", "siding~0~t2~1", "Positioned relation siding~0~t2~1 was left out of the plan, as a relation with no readable ends or navigability.", lambda s: s.navigable("siding~0~t2~1", "Sometimes")),
    ("CorrectExtent", "siding", "Track 5 ends at -100 m, before it begins at 0 m.", lambda s: s.state("element:siding ri:end -100 .")),
    ("CorrectDirection", "t2b", "Track 4 has the traffic direction “none”, so no train can run over it.", lambda s: (s.navigable("t2~1~t2b~0", "AB"), s.navigable("east~0~t2b~1", "AB"))),
    ("CorrectSpeed", "d0", "Axle counter d0 has a speed limit of -5 km/h.", lambda s: s.set("d0", maxSpeed=-5.0)),
    ("CorrectTrackType", "w1", "Switch w1 has the track type “yard”, which is neither open nor station.", lambda s: s.set("w1", trackType="yard")),
    ("CorrectlyConnected", "lone", "Track 9 is joined to no other track.", lambda s: (s.plan.elements.update(lone=Element("lone", "9", length_m=50)), s.add("x", "BufferStop", "lone", 0, bufferStopType="fixed"), s.add("y", "BufferStop", "lone", 50, bufferStopType="fixed"))),
    ("IncorrectTrackEnd", "west", "The begin of track 1 is joined to nothing, and has no buffer stop or transition point.", lambda s: s.plan.entities.pop("in")),
    ("CorrectJoint", "east:0", "3 tracks meet at the begin of 6, but there is no switch or crossing.", lambda s: s.plan.entities.pop("w2")),
    ("CorrectConnectionCount", "w3", "The number of track ends at double slip switch w3 is 3, and should be 4.", lambda s: setattr(s.plan.entities["w3"], "kind", "DoubleSlipSwitch")),
    ("CorrectTrafficability", "w1", "The number of navigable ways through switch w1 is 1, and should be 2.", lambda s: s.navigable("t1~0~west~1", "None")),
    ("IncorrectBranches", "w3", "Switch w3 names siding~0~t2~1 as a branch, but that relation is not navigable.", lambda s: (s.navigable("siding~0~t2~1", "None"), s.navigable("siding~0~t2b~0", "Both"))),
    ("CorrectlyPlacedEnd", "spare", "Buffer stop spare is at 80 m, which is at neither end of track 7.", lambda s: s.move("spare", "stub", 80)),
    ("CorrectBufferStopType", "spare", "Buffer stop spare does not state its type.", lambda s: s.set("spare", bufferStopType=None)),
    ("CorrectNeighbour", "out", "Transition point out does not state the signal box beyond it.", lambda s: s.set("out", neighbourInterlockingCenter=[])),
    ("CorrectlyAttached", "N2", "Signal N2 is not on any track.", lambda s: s.plan.entities["N2"].spots.clear()),
    ("CorrectlyPlaced", "N1", "Signal N1 is at 650 m, past the end of track 2 at 600 m.", lambda s: s.move("N1", "t1", 650)),
    ("IncorrectlyOriented", "Sh", "Signal Sh faces the normal direction, but trains run over track 5 only in the reverse direction.", lambda s: s.navigable("siding~0~t2~1", "AB")),
    ("IncorrectMainDirection", "Sh", "Signal Sh faces the reverse direction, against the main direction of track 5.", lambda s: s.move("Sh", "siding", 50, "reverse")),
    ("CorrectSignalDirection", "A", "Signal A faces neither the normal nor the reverse direction alone.", lambda s: s.move("A", "west", 2500, "both")),
    ("CorrectSignalType", "Sh", "Signal Sh does not state its type.", lambda s: s.set("Sh", signalType=None)),
    ("CorrectSignalFunction", "N2", "Signal N2 is a main signal, but does not state its function.", lambda s: s.set("N2", signalFunction=None)),
    ("CorrectSwitchability", "A", "Signal A does not state whether it can be switched.", lambda s: s.set("A", isSwitchable=None)),
    ("CorrectlyFollowed", "Sh", "No main signal follows signal Sh in its direction.", lambda s: s.set("Sh", signalType="distant")),
    ("IncorrectDetectorDirection", "d1", "Axle counter d1 is for the normal direction, but cannot detect the direction.", lambda s: s.move("d1", "t1", 50, "normal")),
    ("CorrectAxleCounterType", "d1", "Axle counter d1 does not state its type.", lambda s: s.set("d1", axleCounterType=None)),
    ("CorrectDetectsDirection", "d1", "Axle counter d1 does not state whether it detects the direction.", lambda s: s.set("d1", detectsDirection=None)),
    ("CorrectPowerSupply", "m1", "Train protection element m1 does not state its power supply.", lambda s: s.set("m1", powerSupply=None)),
    ("CorrectCrossingProtection", "lc1", "Level crossing lc1 does not state its protection.", lambda s: s.set("lc1", levelCrossingProtection=None)),
    ("CorrectBaliseActivity", "ba1", "Balise ba1 does not state whether it is active.", lambda s: s.set("ba1", isActive=None)),
    ("CorrectBaliseType", "ba1", "Balise ba1 does not state its type.", lambda s: s.set("ba1", baliseType=None)),
    ("CorrectInterlockingCenter", "centre", "Control center centre works no signal box.", lambda s: s.set("centre", hasInterlockingCenter=[])),
    ("CorrectInterlockingType", "box", "Interlocking center box does not state its type.", lambda s: s.set("box", interlockingType=None)),
    ("CorrectBlockSectionType", "b1", "Block section b1 does not state its type.", lambda s: s.set("b1", blockSectionType=None)),
    ("CorrectBlockSection", "b2", "Block section b2 covers no track: it has no limits, or they do not enclose one piece of track.", lambda s: s.set("b2", isLimitedBy=["d1", "d5"])),
    ("IncorrectBlockBounds", "b1", "Block section b1 is open towards axle counter d2, which is not among its limits.", lambda s: s.set("b1", isLimitedBy=["d0", "d1"])),
    ("CorrectRouteEnds", "r2", "Route r2 starts and ends at signal N1.", lambda s: s.set("r2", routesEndingSignal=["N1"])),
    ("IncorrectRouteSignal", "r1", "Route r1 starts at signal Va, which is a distant signal.", lambda s: s.set("r1", routesStartingSignal=["Va"])),
    ("CorrectRouteWay", "r2", "Route r2 cannot be run: no track leads on from signal N1, in its direction, to signal A without a reversal.", lambda s: s.set("r2", routesEndingSignal=["A"])),
    ("IncorrectRouteDirection", "r2", "Route r2 reaches signal F from behind.", lambda s: s.set("r2", routesEndingSignal=["F"])),
    ("IncorrectSwitchSetting", "r1", "Route r1 sets switch w1 to the side that does not lead to its end.", lambda s: s.set("r1", setsLeft=[], setsRight=["w1"])),
    ("IncorrectRouteSections", "r1", "Route r1 has block section b1 more than once.", lambda s: s.set("r1", repeatsBlockSection=["b1"])),
    ("IncorrectRouteOverlap", "r1", "Route r1 ends at signal N1, but its overlap begins at signal A.", lambda s: s.set("o1", beginsAtSignal=["A"])),
    ("CorrectOverlapRoute", "o9", "Overlap o9 belongs to no route.", lambda s: s.add("o9", "Overlap", length=200.0)),
    ("CorrectOverlapWay", "o1", "The limit of overlap o1 does not lie ahead of signal N1.", lambda s: s.set("o1", isLimitedBy=["d1"])),
    ("IncorrectFlankElement", "w1", "Switch w1 should guard the flank of route r1, but lies on its way.", lambda s: s.set("r1", isProtectedBy=["w1"])),
    ("IncorrectProtectiveState", "w3", "Switch w3 should guard route r2, but is set to lead trains into it.", lambda s: s.set("r2", requiresRight=[], requiresLeft=["w3"])),
    ("CorrectlyNamed", "t1", "The name of track Main does not match the pattern ^[0-9].", lambda s: setattr(s.plan.elements["t1"], "name", "Main")),
    ("IncorrectEntry", "east", "Track 6 enters a station at its begin, and no main signal faces the trains before that.", lambda s: (s.move("F", "t2b", 90), s.move("Vf", "east", 1000))),
    ("CorrectSignallingSystem", "A", "Signal A is of the system “etcs”, not H/V, Hl, Ks or Sv.", lambda s: s.set("A", signallingSystem="ETCS")),
    ("CorrectCombinedSignal", "N2", "Signal N2 is a combined signal of the system “hv”, but only Ks has those.", lambda s: s.set("N2", signallingSystem="H/V")),
    ("CorrectKsFunction", "N2", "Signal N2 has the function “end”, and is no home, exit, intermediate or block signal.", lambda s: s.set("N2", signalFunction="end")),
    ("IncorrectDistantSystem", "Vf", "Signal Vf is of the system “hv”, and cannot announce signal F, which is of “hl”.", lambda s: s.set("Vf", signallingSystem="hv")),
    ("IncorrectRepeaterSystem", "Wa", "Signal Wa is of the system “ks”, but repeats signal Va, which is of “hv”.", lambda s: s.set("Wa", signallingSystem="ks")),
    ("CorrectHlSpeed", "F", "Signal F shows 80 km/h; an Hl signal can show 40, 60, 100 or the line's speed.", lambda s: s.set("F", signalledSpeed=80.0)),
    ("CorrectlyAnnounced", "F", "No distant or combined signal announces signal F.", lambda s: s.plan.entities.pop("Vf")),
    ("CorrectFieldType", "m1", "Train protection element m1 has the field type “750hz”, not 500 Hz, 1000 Hz, 2000 Hz or combined.", lambda s: s.set("m1", fieldType="750Hz")),
    ("IncorrectDistantDistance", "Vf", "Signal Vf is 900 m before signal F, and must be at least 950 m before it.", lambda s: s.move("Vf", "east", 1400)),
    ("IncorrectDistantRepeaterDistance", "Wa", "Signal Wa is 250 m after signal Va, and must be at least 300 m after it.", lambda s: s.move("Wa", "west", 1750)),
    ("IncorrectRepeaterMainDistance", "Wa", "Signal Wa is 150 m before signal A, and must be at least 200 m before it.", lambda s: s.move("Wa", "west", 2350)),
    ("CorrectRouteStart", "r1", "Route r1 starts at transition point in, which is no main signal.", lambda s: s.set("r1", routesStartingSignal=["in"])),
    ("CorrectRouteEnd", "r2", "Route r2 ends at transition point out, which is no main signal.", lambda s: s.set("r2", routesEndingSignal=["out"])),
    ("CorrectlyDetected", "w3", "A route runs over switch w3, which lies in no block section.", lambda s: s.plan.entities.pop("b4")),
    ("CorrectRouteProtection", "r1", "Route r1 runs over switches, and has no flank protection.", lambda s: s.set("r1", isProtectedBy=[])),
    ("CorrectlyOverlapped", "r3", "Route r3 has no overlap beyond signal P2.", lambda s: s.plan.entities.pop("o3")),
    ("IncorrectOverlapLength", "o1", "Overlap o1 is 190 m long, but route r1 may be entered at 100 km/h, which takes 200 m.", lambda s: s.move("N1", "t1", 400)),
]

REGISTER = TURTLE + """
:A a era:OperationalPoint ; era:uopid "ATA" ; era:opName "A" ; era:inCountry country:AUT ; wgs:long 15.0 ; wgs:lat 47.5 .
:B a era:OperationalPoint ; era:uopid "ATB" ; era:opName "B" ; era:inCountry country:AUT ; wgs:long 15.0 ; wgs:lat 47.6 .
:AB a era:SectionOfLine ; rdfs:label "A – B" ; era:opStart :A ; era:opEnd :B ; era:length 12000 .
"""
TRAIN = TURTLE + """
:train a cons:Formation ; cons:hasHeadRollingStock :a ; cons:includesRollingStock :a, :b, :c .
:a a cons:Vehicle ; cons:hasNextRollingStock :b ; cons:extremity_1 :a1 ; cons:extremity_2 :a2 .
:b a cons:Vehicle ; cons:hasNextRollingStock :c ; cons:extremity_1 :b1 ; cons:extremity_2 :b2 .
:c a cons:Vehicle ; cons:hasNextRollingStock :end ; cons:extremity_1 :c1 ; cons:extremity_2 :c2 .
:end a list:EmptyList .
:a2 cons:coupledTo :b1 .
"""
TEXT_FAULTS = [
    ("IncorrectCoordinates", "ATB", "Operational point B has latitude 15.0 and longitude 47.6, which is in Austria only if the two are exchanged.", REGISTER.replace("long 15.0 ; wgs:lat 47.6", "long 47.6 ; wgs:lat 15.0")),
    ("CorrectSectionLength", "AB", "Section of line A – B has a length of 0 m.", REGISTER.replace("12000", "0")),
    ("IncorrectSectionEnd", "AB", "Section of line A – B has no end.", REGISTER.replace("era:opEnd :B ;", "")),
    ("IncorrectSectionEnd", "AB", "Section of line A – B ends at ATX, which is no known operational point.", REGISTER.replace("opEnd :B", "opEnd <urn:x:points/ATX>")),
    # A tenth of a degree of latitude is a 3,600th of the earth's girth of 40,030 km.
    ("CorrectSectionSpan", "AB", "Section of line A – B is 9,000 m long, but its ends are 11,120 m apart.", REGISTER.replace("12000", "9000")),
    ("IncorrectVehicle", "c", "Vehicle c is both a vehicle and a formation.", TRAIN + ":c cons:includesRollingStock :d ."),
    ("IncorrectNesting", "train", "Formation train holds itself: train → train.", TRAIN + ":train cons:includesRollingStock :train ."),
    ("IncorrectNesting", "outer", "Formation outer holds itself: outer → train → outer.", TRAIN + ":outer a cons:Formation ; cons:includesRollingStock :train ; cons:partOfFormation :train ."),
    ("IncorrectMembership", "b", "Vehicle b is in both formation other and formation train.", TRAIN + ":b cons:partOfFormation :other ."),
    ("IncorrectlyEmpty", "other", "Rake other is empty.", TRAIN + ":other a typo:Rake ."),
    ("IncorrectListLoop", "b", "The order loops back to vehicle b: b → c → b.", TRAIN.replace("Stock :end", "Stock :b")),
    ("IncorrectListOrder", "c", "Vehicle c is followed by both empty list end and empty list end2.", TRAIN + ":c cons:hasNextRollingStock :end2 . :end2 a list:EmptyList ."),
    ("IncorrectlyShared", "c1", "Extremity c1 belongs to both vehicle b and vehicle c.", TRAIN.replace(":b2", ":c1")),
    ("IncorrectExtremities", "c", "Vehicle c has extremity c1 as both extremity 1 and extremity 2.", TRAIN.replace(":c2", ":c1")),
    ("IncorrectCoupling", "b1", "Extremity b1 faces or is coupled to both extremity a2 and extremity c1, so not both can be mutual.", TRAIN + ":b1 cons:coupledTo :c1 ."),
    ("IncorrectNeighbours", "a", "Vehicle a is coupled to vehicle c, which is not its neighbour.", TRAIN.replace("coupledTo :b1", "coupledTo :c1")),
]
# fmt: on


def test_each_rule_has_a_fault_below_and_is_passed_without_it():
    reports = [check(source) for source in (Station(), REGISTER, TRAIN)]
    assert [listed(found) + listed(found, "held") for found in reports] == [[], [], []]
    passed = {one.rule.name for found in reports for one in found.having("passed")}
    assert passed == set(book().rules) == {rule for rule, *_ in (*FAULTS, *TEXT_FAULTS)}


@pytest.mark.parametrize(("rule", "element", "message", "fault"), FAULTS, ids=[one[0] for one in FAULTS])
def test_a_fault_in_a_plan(rule, element, message, fault):
    fault(station := Station())
    assert listed(check(station)) == [(rule, element, message)]


@pytest.mark.parametrize(("rule", "element", "message", "text"), TEXT_FAULTS, ids=[one[0] for one in TEXT_FAULTS])
def test_a_fault_in_a_register_or_a_formation(rule, element, message, text):
    assert listed(check(text, book("generic"))) == [(rule, element, message)]


@pytest.mark.parametrize(
    ("speed", "metres", "status"),
    [
        (40, 50, "passed"),
        (40, 49, "failed"),
        (41, 99, "failed"),
        (60, 100, "passed"),
        (61, 199, "failed"),
        (160, 200, "passed"),
    ],
)
def test_the_three_lengths_of_an_overlap(speed, metres, status):
    station = Station()
    station.set("r1", maxSpeed=float(speed))
    station.move("N1", "t1", 590 - metres)
    found = check(station, only=["IncorrectOverlapLength"])
    assert [one.status for one in found.results if one.element.id == "o1"] == [status]


def test_distances_follow_the_track_in_the_direction_of_travel():
    rule = """[[rule]]
    swrl = "Signal(?s), hasId(?s, ?id), Signal(?t), hasId(?t, 'N2'), distanceAhead(?d, ?s, ?t) -> IncorrectlyNear(?s)"
    message = "{?d}" """
    found = check(Station(), book("generic", rule), only=["IncorrectlyNear"])
    # F and Vf come through w2 and w3; N1, P2 and Sh face away from N2, though P2 is on its track.
    assert {name: message for _, name, message in listed(found)} == {
        "Va": "1,900.",
        "Wa": "1,400.",
        "A": "900.",
        "F": "700.",
        "Vf": "1,700.",
    }


def test_what_the_source_lacks_is_never_a_pass():
    station = Station()
    for name in ("m1", "m2"):
        station.set(name, powerSupply=None)
    station.move("N1", "t1", 650)
    found = check(station, book("de", leastRepeaterToMain=""))
    assert ("CorrectPowerSupply", "m1", "The source never states “power supply” for this class.") in listed(
        found, "unchecked"
    )
    assert ("IncorrectRepeaterMainDistance", "Wa", "The parameter leastRepeaterToMain is not set.") in listed(
        found, "unchecked"
    )
    assert ("CorrectRouteWay", "r1", "Signal N1 fails CorrectlyPlaced.") in listed(found, "held")


@pytest.mark.parametrize(
    "more",
    [
        ":f cons:includesRollingStock :x, :y . :x cons:extremity_1 :x1 . :y cons:extremity_1 :y1 . :x1 cons:coupledTo :y1 .",
        ":f cons:hasHeadRollingStock :x . :x cons:hasNextRollingStock :y .",
        # A rake couples to its neighbour by its last vehicle.
        ":f cons:hasHeadRollingStock :train . :train cons:hasNextRollingStock :x . :x cons:extremity_1 :x1 . :c2 cons:coupledTo :x1 .",
    ],
)
def test_open_or_unordered_formations_are_no_faults(more):
    assert listed(check(TRAIN + more, book("generic"))) == []


def test_the_manual_maps_every_rule_to_the_thesis():
    rows = re.findall(r"^\| `(\w+)` \|.*\| (.*?) ?\|$", (assets.ROOT / "docs/rules.md").read_text(), re.MULTILINE)
    rules = {one.name: ", ".join(one.thesis) for file in profiles.files("de") for one in file.rules}
    assert {name: names for name, names in rows if name in rules} == rules


@pytest.mark.parametrize("seed", range(12))
def test_a_scrambled_graph_is_checked_to_the_end(seed):
    """Statements are dropped, and others get the value of some other statement."""
    dice, frame = random.Random(seed), pl.concat([Station().frame(), Read("x.ttl", TRAIN).frame])
    values = [*frame["o"], '"NaN"^^<http://www.w3.org/2001/XMLSchema#double>', "_:blank"]
    rows = [
        (s, p, dice.choice(values) if dice.random() < 0.04 else o) for s, p, o in frame.rows() if dice.random() > 0.03
    ]
    found = check(pl.DataFrame(rows, frame.schema, orient="row"))
    assert found.counts["error"] > 0
    assert all(one.message and "{?" not in one.message for one in found.results if one.status != "passed")
