"""A name stays text everywhere. The sample is loaded with an attack in every name, and the whole site is crawled."""

import csv
import io
import json
import re
import shutil
from collections import Counter
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit
from xml.sax.saxutils import escape

import lxml.etree
import lxml.html
import pyoxigraph as ox
import pytest
from django.urls import resolve

from railkg import assets
from railkg.graph.namespaces import PREFIXES
from tests.access.conftest import PASSWORD
from tests.access.routes import routes
from tests.processes import Installation
from tests.sources.specimens import as_csv, rows_of

# Wherever it is not escaped, it leaves an element or attribute named `hit`, or Zq49, or a formula.
ATTACK = """=Zq{{7*7}}${7*7}`<hit>" hit="1' hit='1</script></title></textarea><img src=x hit onerror=alert(1)> } \\"""
SHORT = """=Zq{{7*7}}${7*7}<hit>" hit="1' hit='1"""  # a dataset's name has no slash
# No link leads to these, or they show no data.
UNLINKED = r"healthz|login/|logout/|sparql/?|console/saved/.*|api/.*|.*suggest|console/terms"


def attacked(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix in (".xml", ".osm"):
        before = r'(<OPName Value="|k="name" v="|<name name="|(?:Tunnel|Line)Identification Value=")'
        return re.sub(before, lambda found: found[0] + escape(ATTACK, {'"': "&quot;"}), text)
    rows = rows_of(text)
    top = next(number for number, row in enumerate(rows) if len(row) > 1)
    named = [
        bool(re.search("name$|^(vehicle|formation|unit|division|zone|trip_id)$", heading)) for heading in rows[top]
    ]
    named = [wanted and heading != "trip_short_name" for wanted, heading in zip(named, rows[top], strict=True)]
    return as_csv(
        [
            rows[top],
            *(
                [ATTACK * bool(hit and cell) + cell for hit, cell in zip(named, row, strict=True)]
                for row in rows[top + 1 :]
            ),
        ]
    )


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("attack")
    shutil.copytree(assets.SAMPLE, folder / "files")
    for path in (folder / "files").rglob("*.*"):
        path.write_text(attacked(path), encoding="utf-8")
    files = [path.rename(path.with_name(SHORT + path.name)) for path in sorted((folder / "files").iterdir())]
    railkg = Installation(folder / "data", DJANGO_SUPERUSER_PASSWORD=PASSWORD)
    railkg("load", *files, "--licence", ATTACK)
    railkg("createsuperuser", "--noinput", "--username", "ana", "--email", "ana@example.org")
    with railkg.serving() as client:

        def post(url, **form):
            answer = client.post(url, data=form | {"csrfmiddlewaretoken": client.cookies["csrftoken"]})
            assert answer.status_code < 400, url

        client.get("/login/")
        post("/login/", username="ana", password=PASSWORD)
        post("/account/tokens/", name=SHORT)
        post("/console/save", title=SHORT, query=f"SELECT ?name {{ [] era:opName ?name }} # {ATTACK}")
        constraint = {
            "name": "Mine",
            "target": "Signal",
            "swrl": "Switch(?x)",
            "enabled": "1",
        }
        post(
            "/verification/-/constraint/save",
            message=SHORT.replace("{{7*7}}${7*7}", ""),
            title=ATTACK,
            **constraint,
        )
        yield client


def shape(url):
    parts = urlsplit(url)
    given = dict(parse_qsl(parts.query))
    return resolve(parts.path).route, given.get("format"), *sorted(given)


def is_html(answer):
    return answer.headers["Content-Type"].startswith("text/html")


def links(answer):
    """With each form sent as it opens, and with the attack in each of its fields."""
    tree = lxml.html.fromstring(answer.text)
    found = tree.xpath("//a/@href | //@data-url | //@hx-get")
    for form in (form for form in tree.forms if form.method == "GET"):
        target, usual = form.get("action") or answer.url.path, dict(form.form_values())
        found += [f"{target}?{urlencode(usual)}"]
        found += [f"{target}?{urlencode(usual | {name: ATTACK})}#{name}" for name in form.inputs.keys()]  # noqa: SIM118
    return [urljoin(answer.url.raw_path.decode(), link) for link in found]


@pytest.fixture(scope="module")
def answers(site):
    waiting, seen, found = ["/", "/account/"], Counter(), {}
    while waiting:
        url, _, field = waiting.pop(0).partition("#")
        if url in found or urlsplit(url).netloc or not url.startswith("/") or url.startswith("/static/"):
            continue
        is_attack = urlencode({field: ATTACK}) in url
        kind = (shape(url)[0], field) if is_attack else shape(url)
        seen[kind] += 1
        if seen[kind] <= (1 if is_attack or len(kind) > 3 else 40 if "query" in kind else 6 if len(kind) == 2 else 3):
            found[url] = answer = site.get(url, follow_redirects=True)
            waiting += links(answer) if is_html(answer) and not is_attack else []
    return found


def having(answers, media_type):
    return {url: answer.text for url, answer in answers.items() if media_type in answer.headers["Content-Type"]}


def test_the_crawl_reaches_every_page_and_breaks_none(site, answers):
    assert [url for url, answer in answers.items() if answer.status_code >= 500] == []
    assert [url for url, answer in answers.items() if answer.status_code != 200 and "?" not in url] == []
    reached = {shape(url)[0] for url, answer in answers.items() if answer.status_code == 200}
    missed = [route for route in routes() if route not in reached and not re.fullmatch(UNLINKED, route)]
    assert [route for route in missed if site.get("/" + re.sub("<[^>]+>", "1", route)).status_code != 405] == []


def test_in_pages_and_data(answers):
    pages = having(answers, "text/html")
    assert sum("Zq{{7*7}}${7*7}" in text for text in pages.values()) > 100
    assert [url for url, text in pages.items() if lxml.html.fromstring(text).xpath("//hit | //@hit")] == []
    assert [url for url, answer in answers.items() if re.search(r"Zq49|\}\}\$?49", answer.text)] == []
    documents = {url: lxml.etree.fromstring(text.encode()) for url, text in having(answers, "xml").items()}
    assert [url for url, tree in documents.items() if tree.xpath("//*[local-name() = 'hit'] | //@hit")] == []
    maps = [json.loads(text) for text in having(answers, "geo+json").values()]
    assert sum(any(ATTACK in str(one["properties"].get("name")) for one in found["features"]) for found in maps) > 5


def test_in_spreadsheets(answers):
    sheets = {
        url: [cell for row in csv.reader(io.StringIO(text)) for cell in row]
        for url, text in having(answers, "csv").items()
    }
    assert sum(any(cell.startswith("'=Zq") for cell in cells) for cells in sheets.values()) > 10
    assert [url for url, cells in sheets.items() if any(cell.lstrip().startswith("=") for cell in cells)] == []


def test_in_the_queries_that_pages_offer(answers):
    offered = [link for answer in answers.values() if is_html(answer) for link in links(answer) if "#" not in link]
    queries = {query for link in offered if (query := dict(parse_qsl(urlsplit(link).query)).get("query"))}
    assert sum("Zq" in query for query in queries) > 3
    for query in queries:
        ox.Store().query(query, prefixes=PREFIXES)  # the attack's quotes and brace would be a syntax error


def test_in_the_browser(site, answers, page):
    """Scripts build maps, drawings, suggestions and the console's results. The fixture fails on an alert."""
    page.context.add_cookies(
        [{"name": name, "value": value, "url": str(site.base_url)} for name, value in site.cookies.items()]
    )
    page.add_init_script("""
        window.blocked = [];
        addEventListener("securitypolicyviolation", (event) => blocked.push(event.violatedDirective));
        window.maps = [];
        document.addEventListener("load", (event) => event.target.src?.endsWith("/leaflet.js") && L.Map.addInitHook(function () { maps.push(this); }), true);
    """)
    scripted = {
        shape(url)[0]: url
        for url, text in reversed(having(answers, "text/html").items())
        if answers[url].status_code == 200 and text.count("<script") > 1
    }
    saved = next(url for url in answers if "saved" in url and "format" not in url)
    popups = 0
    for url in (*scripted.values(), saved):
        page.goto(str(site.base_url.join(url)), wait_until="networkidle")
        popups += page.evaluate("""() => {
            let shown = 0;
            for (const map of maps) map.eachLayer((layer) => {
                if (!layer.feature?.properties.name?.includes("Zq") || shown > 20) return;
                const latlng = layer.getLatLng?.() ?? map.getCenter();
                for (const type of ["mouseover", "click"]) layer.fire(type, { latlng }, true);
                if (document.querySelector("hit, [hit]")) throw new Error("markup in a map");
                shown += document.querySelector(".leaflet-popup")?.textContent.includes("Zq{{7*7}}${7*7}") ?? 0;
            });
            return shown;
        }""")
        assert (url, page.locator("hit, [hit]").count(), page.evaluate("blocked")) == (url, 0, [])
        assert "Zq49" not in page.content()
    assert (popups > 20, ATTACK in page.locator("table").last.inner_text()) == (True, True)
    page.locator("header input[type=search]").fill("feldkirch")
    assert "Zq{{7*7}}" in page.get_by_role("option").first.inner_text()
    assert page.locator("hit, [hit]").count() == 0
