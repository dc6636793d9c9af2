from railkg.alignment.models import Decision
from railkg.loading import loads
from railkg.sources.rinf import point_iri
from tests.builders import TURTLE, osm_nodes, rinf

NODE = "https://www.openstreetmap.org/node/1"
FILES = {
    "era": rinf([("ATA", "ATA", 10, 47.2), ("ATB", "ATB", 10.0021, 47.2), ("ATC", "Ctown", 10.5, 47.2)]),
    "osm": osm_nodes((1, 10.001, 47.2, {"name": "Mid"}), (2, 10.001, 47.2002, {"name": "Mid", "railway": "stop"})),
}


def statuses(graph):
    loads.refresh()  # as before every command
    return {(row["osm_id"], row["uopid"]): row["status"] for row in graph.rows("links")}


def both(uopid, status):
    return {("node/1", uopid): status, ("node/2", uopid): status}


def test_decisions_outlast_reloads_rollbacks_and_realignment(graph, client, admin_client):
    graph.load(FILES)
    assert statuses(graph) == both("ATA", "review")
    assert client.get("/api/stations/ATA").json()["osm"] == []
    assert client.post("/alignment/review/decide/", {"record": NODE, "reject": point_iri("ATA")}).url.startswith(
        "/login/"
    )

    admin_client.post("/alignment/review/decide/", {"record": NODE, "reject": point_iri("ATA")})
    assert statuses(graph) == both("ATA", "rejected") | both("ATB", "review")
    admin_client.post("/alignment/review/decide/", {"record": NODE, "other": "Ctown"})
    assert "No link is in doubt" in admin_client.get("/alignment/review/").text
    decided = both("ATA", "rejected") | both("ATC", "accepted")
    assert statuses(graph) == decided
    assert len(client.get("/api/stations/ATC").json()["osm"]) == 2
    assert graph.select("SELECT DISTINCT ?who WHERE { [] kg:decidedBy ?who ; prov:generatedAtTime ?when }") == [
        ("admin",)
    ]

    graph("rollback")
    assert graph.json("datasets")["datasets"] == []
    graph.load(FILES)
    graph("align", "--method", "nearest")
    assert statuses(graph) == decided
    graph("rollback")
    assert statuses(graph) == decided

    for decision in Decision.objects.all():
        admin_client.post(f"/alignment/review/{decision.pk}/undo/")
    assert statuses(graph) == both("ATA", "review")


def test_a_load_reports_the_links_that_it_changed(graph):
    era = rinf(
        [
            (f"AT{name}", name + "ville", 10 + n / 10, 47.2)
            for n, name in enumerate(("Alpha", "Bravo", "Delta", "Omega"))
        ]
    )
    graph.load({"era": era, "osm": osm_nodes((1, 10, 47.2, {}), (2, 10.1, 47.2, {}))})
    report = graph.load({"osm": osm_nodes((2, 10.2, 47.2, {}), (3, 10.3, 47.2, {}))})["links"]
    assert [(one["change"], one["osm"], one["now"]) for one in report["examples"]] == [
        ("changed", "(node/2)", "Deltaville (ATDelta), matched"),
        ("gone", "(node/1)", None),
        ("new", "(node/3)", "Omegaville (ATOmega), matched"),
    ]
    assert graph.load({"other": TURTLE + ":a :b :c ."})["links"]["examples"] == []
