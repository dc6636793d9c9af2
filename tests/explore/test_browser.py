import re

from playwright.sync_api import expect

from tests.browser import check_accessible, drawn
from tests.explore.test_endpoint import ENDLESS
from tests.site.test_pages import HOSTILE


def write(page, query):
    page.get_by_label("SPARQL query").focus()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(query)


def run(page, query):
    write(page, query)
    page.keyboard.press("Control+Enter")


def click_node(page, label):
    page.locator(".network .canvas").scroll_into_view_if_needed()
    place = page.locator(".network").evaluate(
        "(frame, label) => frame.cy.nodes().filter((node) => node.data('label') === label).renderedPosition()", label
    )
    page.locator(".network .canvas").click(position=place)


def test_writing_running_and_sharing_a_query(sample_site, page):
    page.goto(f"{sample_site.base_url}/console/")
    expect(page.locator("#result table")).to_contain_text("Bludenz")

    page.get_by_role("button", name="New query").click()
    write(page, "SELECT * WHERE { ")
    for typed, term in (("?point a era:Operat", "era:OperationalPoint"), (" ; uopi", "era:uopid")):
        page.keyboard.type(typed)
        expect(page.locator(".CodeMirror-hint-active")).to_have_text(term)
        page.keyboard.press("Enter")
    page.keyboard.type(" ?id ")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#error")).to_contain_text("Syntax error at line 2")
    expect(page.locator("#editor")).to_contain_text("PREFIX era: <http://data.europa.eu/949/>")
    page.keyboard.press("Control+End")
    page.keyboard.type("}")
    page.get_by_role("button", name="Run").click()
    page.get_by_label("Filter the rows").fill("gotz")
    expect(page.locator("#result tbody tr")).to_have_text(["GötzisATGo"])
    page.get_by_label("Filter the rows").fill("")
    for _ in range(2):
        page.locator("th").get_by_role("button", name="point").click()
    expect(page.locator("#result tbody tr").first).to_contain_text("Wolfurt")
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert "ATGo" in download.value.path().read_text()
    check_accessible(page)

    page.get_by_role("button", name="Share").click()
    link = page.get_by_label("A link that opens it").input_value()
    page.goto(f"{sample_site.base_url}/console/")
    expect(page.locator("#history li")).to_have_count(3)
    page.evaluate("localStorage.clear()")
    page.goto(link)
    page.get_by_role("link", name="Altach", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Altach")


def test_parameters_maps_graphs_and_cancelling(sample_site, page):
    page.goto(f"{sample_site.base_url}/console/")
    page.get_by_role("link", name="The stations within").click()
    drawn(page)
    page.get_by_label("radius").fill("0.1")
    page.get_by_role("combobox", name="station", exact=True).fill("schru")
    page.get_by_role("option", name="ATSchr").click()
    page.get_by_role("button", name="Run").click()
    expect(page.locator(".leaflet-tooltip")).to_have_text("Schruns")
    page.reload()
    expect(page.locator(".leaflet-tooltip")).to_have_text("Schruns")

    run(page, f"SELECT * {{ VALUES (?name ?lat ?lon) {{ ('{HOSTILE}' 47 9) }} }}")
    expect(page.locator(".leaflet-tooltip")).to_have_text(HOSTILE)
    page.get_by_role("button", name="Table").click()
    expect(page.locator("#result td").first).to_have_text(HOSTILE)

    for _ in range(2):  # once for each query process: left running, they would block the next query for a minute
        run(page, ENDLESS)
        expect(page.locator("#status")).to_contain_text("Running for")
        page.get_by_role("button", name="Cancel").click()
        expect(page.locator("#status")).to_have_text("Cancelled")

    page.get_by_role("link", name="drawn as a graph").click()
    expect(page.locator(".network")).to_have_attribute("data-nodes", re.compile("^[1-9]"), timeout=30_000)
    before = page.locator(".network").get_attribute("data-nodes")
    page.get_by_label("Resource to expand").select_option(label="Frastanz · era:OperationalPoint")
    expect(page.locator(".network")).not_to_have_attribute("data-nodes", before)


def test_from_the_search_box_through_a_class_to_a_neighbourhood(sample_site, page):
    page.goto(f"{sample_site.base_url}/")
    page.keyboard.press("/")
    page.keyboard.type("era operational point")
    page.get_by_role("option", name="era:OperationalPoint").click()
    page.get_by_role("link", name="Browse its instances").click()
    page.get_by_label("Filters").get_by_role("link", name="junction").click()
    drawn(page)
    check_accessible(page)
    page.get_by_role("link", name="Abzweigung Lauterach Nord").click()
    expect(page.locator(".network")).to_have_attribute("data-nodes", re.compile("^[1-9]"))
    click_node(page, "junction")
    page.get_by_role("link", name="Open its page").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("junction")


def test_trying_the_api(sample_site, page):
    page.goto(f"{sample_site.base_url}/api/docs")
    route = page.locator("details", has_text="/api/stations/{station}")
    route.locator("summary").click()
    route.get_by_label("station").fill("Götzis")
    route.get_by_role("button", name="Try it").click()
    expect(route.locator("output")).to_contain_text('"key": "ATGo"')
