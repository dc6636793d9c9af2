"""Changes by the API, and loads from URLs that are typed into the site."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.access.listener import listener
from tests.builders import osm_nodes, rinf

POINTS = rinf([("ATA", "Atown", 10, 47.2)])


def post(client, url, document=None):
    return client.post(url, document or "", content_type="application/json")


def test_a_script_loads_reviews_removes_and_rolls_back(graph, script, loads_here):
    client = script("load", "review")
    files = {"era": POINTS, "osm": osm_nodes((1, 10, 47.2, {"name": "Atown"}))}
    started = client.post(
        "/api/loads", {"file": [SimpleUploadedFile(name, text.encode()) for name, text in files.items()]}
    )
    assert started.status_code == 202
    assert client.get(started.json()["url"]).json()["state"] == "done"

    def status():
        return [link["status"] for link in client.get("/api/links").json()["links"]]

    assert status() == ["matched"]
    decided = post(client, "/api/decisions", {"record": "node/1", "target": "ATA", "verdict": "rejected"}).json()
    post(client, "/api/decisions/apply")
    assert status() == ["rejected"]
    assert post(client, f"/api/decisions/{decided['decision']}/undo").status_code == 200

    for name in ("nothing", "\0"):
        assert post(client, "/api/removals", {"datasets": [name]}).status_code == 404
    assert post(client, "/api/removals", {"datasets": ["osm"]}).status_code == 202
    assert list(graph.revision.manifest.datasets) == ["era"]
    assert post(client, "/api/rollback").status_code == 200
    assert (sorted(graph.revision.manifest.datasets), status()) == (["era", "osm"], ["matched"])


def test_an_allowed_url_is_loaded_through_its_redirects(graph, script, admin_client, settings, loads_here):
    with listener({"/open/latest": "> /open/at.xml", "/open/at.xml": POINTS}) as mirror:
        assert 'name="url"' not in admin_client.get("/datasets/").text
        settings.RAILKG_LOAD_URLS = [f"{mirror.url}/open"]
        assert 'name="url"' in admin_client.get("/datasets/").text
        assert admin_client.post("/datasets/upload/", {"url": f"{mirror.url}/open/latest"}).status_code == 302
        given = {"url": f"{mirror.url}/open/at.xml", "name": "again"}
        assert script("load").post("/api/loads", given).status_code == 202
    assert sorted(graph.revision.manifest.datasets) == ["again", "latest"]


@pytest.mark.parametrize("route", ["/datasets/upload/", "/api/loads"])
def test_no_other_address_is_called_and_no_file_is_read(graph, admin_client, settings, loads_here, route):
    private = graph.write("private.xml", POINTS)
    with listener({"/at.xml": POINTS}) as other, listener() as mirror:
        mirror.pages |= {
            "/open/away": f"> {other.url}/at.xml",
            "/open/up": "> /closed/at.xml",
            "/open/file": f"> {private.as_uri()}",
            "/open/round": "> /open/round",
        }
        refused = admin_client.post(route, {"url": f"{mirror.url}/open/away"})
        assert ("RAILKG_LOAD_URLS: none" in refused.text, mirror.asked) == (True, [])

        settings.RAILKG_LOAD_URLS = [f"{mirror.url}/open/"]
        urls = [
            str(private),
            private.as_uri(),
            f"{other.url}/at.xml",
            f"{other.url}/open/at.xml",
            f"{mirror.url}@{other.url.removeprefix('http://')}/open/at.xml",
            *(
                f"{mirror.url}/{path}"
                for path in ("opened/a", "open/../a", "open/%2e%2e/a", "open/..%2fa", "open/..;/a")
            ),
            *(mirror.url + path for path in mirror.pages),
            "http://[",
        ]
        assert {url: admin_client.post(route, {"url": url}).status_code for url in urls} == dict.fromkeys(urls, 400)
        assert (other.asked, set(mirror.asked)) == ([], set(mirror.pages))
    assert graph.revision.manifest.datasets == {}


def test_a_request_that_is_too_large_is_refused_before_it_is_read(graph, client, script, settings):
    def claim(client, megabytes):
        return client.post("/api/loads", CONTENT_LENGTH=str(megabytes * 2**20))

    settings.RAILKG_MAX_UPLOAD_MB = 100
    assert "needs an account" in claim(client, 65).json()["error"]
    refused = claim(script("load"), 101)
    assert (refused.status_code, "100 MB" in refused.json()["error"]) == (413, True)
    assert client.post("/sparql", {"query": "#" * 9 * 2**20}).status_code == 413
    assert client.get("/stations/?" + "q=1&" * 1001).status_code == 413
    assert client.post("/sparql", CONTENT_LENGTH="", headers={"Transfer-Encoding": "chunked"}).status_code == 411
