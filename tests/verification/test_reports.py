import csv
import io
import json
from collections import Counter

import pyoxigraph as ox
import pytest
from django.contrib.auth.models import User

from railkg import assets
from railkg.errors import Refused
from railkg.graph.namespaces import PREFIXES
from tests.builders import rinf
from tests.verification.plans import book, check, listed

PLAN = (assets.SAMPLE / "sample-plan.xml").read_text()
RAILML_2 = """<railml><infrastructure><tracks>
<track id="B1"><trackTopology><trackBegin pos="0"><openEnd id="in"/></trackBegin><trackEnd pos="700"><connection id="a" ref="b"/></trackEnd></trackTopology>
  <ocsElements><signals><signal id="S1" pos="500" dir="up"/></signals></ocsElements></track>
<track id="B2"><trackTopology><trackBegin pos="700"><connection id="b" ref="a"/></trackBegin><trackEnd pos="1400"><bufferStop id="out"/></trackEnd></trackTopology>
  <ocsElements><signals><signal id="S2" pos="1450" dir="up"/><signal id="S3" pos="650" dir="down"/></signals></ocsElements></track>
</tracks></infrastructure></railml>"""
FORM = {
    "name": "Far",
    "target": "Signal",
    "swrl": "position(?s, ?p), lessThan(?p, 1250)",
    "enabled": "on",
    "profile": "generic",
}


def verify(graph, *arguments):
    """The status, and the JSON document."""
    try:
        return 0, graph.json("verify", *arguments)
    except SystemExit as stop:
        return stop.code, json.loads(graph._capture.readouterr().out)


def pairs(document):
    return [(one["rule"], one["element"]) for one in document["findings"]]


@pytest.fixture
def planner(client, sample):
    client.force_login(User.objects.create_superuser("planner"))
    return client


def test_the_example_in_railml_2_from_a_file_that_is_not_stored(graph):
    status, found = verify(graph, graph.write("plan.xml", RAILML_2))
    assert (status, [(one["element"], one["severity"], one["causes"]) for one in found["findings"]]) == (
        1,
        [
            ("S2", "error", ["Signal S2 is at 1,450 m, past the end of track B2 at 1,400 m."]),
            ("S3", "error", ["Signal S3 is at 650 m, before the begin of track B2 at 700 m."]),
        ],
    )
    assert graph.revision.manifest.datasets == {}
    mended = graph.write("mended.xml", RAILML_2.replace("1450", "1350").replace("650", "750"))
    status, found = verify(graph, mended, "--since", graph.folder / "plan.xml")
    assert (status, [(one["change"], one["element"]) for one in found["changes"]]) == (
        0,
        [("fixed", "S2"), ("fixed", "S3")],
    )
    with pytest.raises(Refused, match="holds nothing to verify"):
        graph("verify", graph.write("x.ttl", "<urn:a> <urn:b> <urn:c> ."))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            'id="w3l" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="link"/>',
            'id="w3l" positionOnA="1" positionOnB="0" navigability="Both"><elementA ref="lnk"/>',
            ("IncorrectLink", "w3l"),
        ),
        ('id="w3l" positionOnA="1"', 'id="w3l" positionOnA="7"', ("IncorrectlyWritten", "w3l")),
        ('id="buffer-at" netElementRef="siding"', 'id="buffer-at" netElementRef="x"', ("IncorrectLink", "buffer")),
        ('<refersTo ref="il-sigN1"/>', '<refersTo ref="il-sigN9"/>', ("IncorrectLink", "A-N1")),
        ('id="sigVf-at"', 'id="sigVa-at"', ("IncorrectId", "sigVf")),
        ('id="t2" length="560"', 'id="t2" length="-560"', ("CorrectExtent", "t2")),
        (
            'netElementRef="t2" pos="500"',
            'netElementRef="t2" intrinsicCoord="0.9" pos="600"',
            ("CorrectlyPlaced", "sigN2"),
        ),
        ('netElementRef="t2" pos="500"', 'netElementRef="t2" intrinsicCoord="1.2"', ("CorrectlyPlaced", "sigN2")),
    ],
    ids=range(8),
)
def test_one_slip_in_railml_3_gives_one_finding(old, new, expected):
    assert old in PLAN
    planted = [("IncorrectSwitchSetting", "A-N3"), ("CorrectSwitchability", "sigP3")]
    found = [one[:2] for one in listed(check(PLAN.replace(old, new), book("generic")))]
    assert [one for one in found if one not in planted] == [expected]


def test_a_section_with_one_end_in_rinf():
    text = rinf([("AT1", "One", 15, 47.5)], [("AT1", "", 5)])
    assert [(rule, message[-11:]) for rule, _, message in listed(check(text))] == [
        ("IncorrectSectionEnd", "has no end.")
    ]


def test_a_load_verifies_and_the_next_version_shows_what_changed(sample, client):
    assert sample.select("SELECT ?id { [] sh:focusNode/topo:id ?id ; sh:resultSeverity sh:Violation }") == [("A-N3",)]
    assert sample.select("SELECT (COUNT(*) AS ?n) { ?s a ri:MainSignal }") == [("9",)]
    changed = PLAN.replace('id="sigP3"', 'id="sigP3" isSwitchable="true"').replace(
        '"west" pos="950"', '"west" pos="1250"'
    )
    report = sample.load({"sample-plan.xml": changed})
    assert "2 errors, 0 warnings" in str(report["derived"])
    changes = client.get("/api/verification/sample-plan/changes").json()["changes"]
    assert [(one["change"], one["element"]) for one in changes] == [("new", "sigB"), ("fixed", "sigP3")]
    assert "position: 950 m → 1,250 m" in client.get("/verification/sample-plan.xml/changes/").text


def test_filters_and_downloads(sample, client):
    page = "/verification/sample-plan.xml/"
    assert client.get(page).text.count('class="mark ') == 2
    assert pairs(client.get(page, {"format": "json", "status": "warning"}).json()) == [
        ("CorrectSwitchability", "sigP3")
    ]
    wishes = {"format": "csv", "profile": "de", "rule": "IncorrectDistantDistance", "set.brakingDistance": "400"}
    assert [row["element"] for row in csv.DictReader(io.StringIO(client.get(page, wishes).text))] == ["sigVa", "sigVf"]
    assert client.get(page, wishes | {"set.brakingDistance": "far"}).status_code == 400
    store = ox.Store()
    store.load(client.get(page, {"format": "shacl"}).content, ox.RdfFormat.TURTLE)
    query = """SELECT ?severity { [] a sh:ValidationReport ; sh:conforms false ; sh:result [ sh:focusNode [] ;
        sh:resultSeverity ?severity ; sh:sourceConstraintComponent [] ] } ORDER BY ?severity"""
    assert [row[0].value.rpartition("#")[2] for row in store.query(query, prefixes=PREFIXES)] == [
        "Violation",
        "Warning",
    ]
    iri = "https://w3id.org/railkg/id/entity/sample-plan.xml/sigP3"
    assert "does not state whether" in client.get("/verification/", {"element": iri}, follow=True).text


def test_a_constraint_is_tried_saved_exported_and_imported(sample, planner):
    assert "(1,300 m) is not less than 1,250 m" in planner.post("/verification/-/constraint/", FORM).text
    assert ("Far", "sigVf") not in pairs(verify(sample, "sample-plan")[1])
    assert planner.post("/verification/-/constraint/save", FORM).status_code == 302
    assert ("Far", "sigVf") in pairs(planner.get("/api/verification/sample-plan").json())
    exported = sample.write("mine.toml", planner.get("/verification/-/rules/?format=toml").content)
    planner.post("/verification/-/constraint/delete", {"rule": "Far"})
    assert ("Far", "sigVf") not in pairs(planner.get("/api/verification/sample-plan").json())
    assert ("Far", "sigVf") in pairs(verify(sample, "sample-plan", "--rules", exported)[1])
    sample("rules", "--import", exported)
    assert sample("rules", "--export") == exported.read_text()


def test_a_cycle_or_a_loose_precondition_is_not_saved(sample, planner):
    save = "/verification/-/constraint/save"
    planner.post(save, FORM)
    planner.post(save, FORM | {"name": "Further", "preconditions": "Far"})
    refused = planner.post(save, FORM | {"rule": "Far", "preconditions": "Further"})
    assert (refused.status_code, "form a cycle" in refused.text) == (400, True)
    assert "is a precondition of Further" in planner.post("/verification/-/constraint/delete", {"rule": "Far"}).text
    assert "There is a rule named" in planner.post(save, FORM | {"name": "CorrectlyNamed"}).text
    grades = {
        one["name"]: one["grade"] for one in planner.get("/api/rules").json()["rules"] if one["origin"] == "saved"
    }
    assert grades == {"Far": 0, "Further": 1}


def test_a_built_in_rule_is_turned_off_and_on(sample, planner):
    planner.post("/verification/-/rules/enable", {"rule": "IncorrectSwitchSetting", "enabled": "0"})
    assert (verify(sample, "sample-plan")[0], verify(sample, "sample-plan", "--strict")[0]) == (0, 1)
    planner.post("/verification/-/rules/enable", {"rule": "IncorrectSwitchSetting", "enabled": "1"})
    assert (verify(sample, "sample-plan")[0], "IncorrectSwitchSetting" in sample("rules", "--export")) == (1, False)


def test_from_a_mark_to_the_editor_in_a_browser(page, sample_site):
    page.goto(f"{sample_site.base_url}/verification/")
    page.get_by_role("row", name="sample-plan.xml").locator(".badge.error").click()
    page.locator(".schematic .mark.error circle").click()
    page.get_by_role("link", name="IncorrectSwitchSetting").click()
    page.wait_for_url("**/constraint/*")
    page.get_by_label("The atoms that must hold").fill("Route(?r), lenght(?r, ?l)")
    assert page.locator("#error-swrl mark").inner_text() == "lenght"
    page.get_by_label("The atoms that must hold").fill("Route(?r), length(?r, ?l), greaterThan(?l, 950)")
    page.get_by_role("button", name="Try").click()
    # From A, N1 and N2 are 980 m away, and N3 is 940 m. The rule is negative, so a match fails.
    assert "2 failed, 0 held back, 0 cannot be checked, 1 passed" in page.locator("#trial").inner_text()


@pytest.mark.realdata
def test_the_real_plans(real):
    def failures(name):
        return check((real / name).read_bytes(), book("generic")).having("failed")

    for path in [*real.glob("railml/nrd-*"), real / "railml/advanced-example-3.2.xml"]:
        assert [one.message for one in failures(path) if one.severity == "error"] == [], path.name
    assert failures("ontologies/cdm-rst/ex1.ttl") == failures("railml/opentrack-timetable-2.2.xml") == []
    osrd = " ".join(one.message for one in failures("railml/osrd-tiny-infra-3.1.xml"))
    assert all(
        f"“{name}”" in osrd for name in ("nr.micro.foo_to_bar-foo_b", "tvd.foo_a-switch_foo", "tvd.foo_b-switch_foo")
    )
    routes = [
        one
        for one in failures("railml/sehwa-kr-2.5.xml")
        if one.rule.name != "IncorrectReference" and one.element.kind == "Route"
    ]
    assert [(one.rule.name, one.element.id) for one in routes] == [("IncorrectLink", "R1"), ("IncorrectLink", "R2")]


@pytest.mark.realdata
def test_the_real_registers(real):
    lu, cz = (
        Counter(
            (one.rule.name, one.element.kind, one.status)
            for one in check((real / f"era/rinf-xml/{code}.zip").read_bytes()).results
        )
        for code in ("LU", "CZ")
    )
    assert lu["IncorrectCoordinates", "OperationalPoint", "failed"] == 3
    assert (
        cz["CorrectSectionLength", "SectionOfLine", "failed"] == cz["CorrectSectionSpan", "SectionOfLine", "held"] == 17
    )
    assert (cz["IncorrectCoordinates", "Tunnel", "failed"] > 150, cz["IncorrectCoordinates", "Tunnel", "passed"]) == (
        True,
        0,
    )
