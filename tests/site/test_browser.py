import re

from playwright.sync_api import expect

from tests.browser import check_accessible, drawn, serious_findings, watched_page
from tests.builders import rinf
from tests.processes import Installation
from tests.site.test_pages import HOSTILE

PAGES = """/ /stations/ /stations/ATFk/ /journeys/ /trains/500/ /topology/sample-plan.xml/ /alignment/
    /verification/sample-plan.xml/ /rolling-stock/ /operations/closure/ /console/ /ontologies/kg/ /search/?q=feld /datasets/"""


def test_the_watch_on_pages_notices_each_kind_of_fault(sample_site):
    with watched_page() as (page, faults):
        page.goto(f"{sample_site.base_url}/login/")
        with page.expect_event("pageerror"):
            page.evaluate("setTimeout(() => { throw new Error('planted') })")
        with page.expect_event("console"):
            page.evaluate("document.body.append(Object.assign(new Image(), {src: 'http://localhost:9/x.png'}))")
    assert [word for word in ("planted", "localhost:9", "image-alt") if word not in str(faults)] == []


def test_each_main_page_is_accessible_in_the_dark_and_fits_a_phone(sample_site, page):
    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    faults = []
    for path in PAGES.split():
        page.goto(f"{sample_site.base_url}{path}")
        faults += serious_findings(page)
        faults += [f"{path} is too wide"] * (page.evaluate("document.documentElement.scrollWidth") > 390)
    assert faults == []
    page.get_by_role("button", name="Menu").click()
    page.get_by_role("link", name="Ontologies").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Ontologies")


def test_from_a_search_to_a_journey(sample_site, page):
    page.goto(str(sample_site.base_url))
    page.get_by_label("Search everything").fill("feldkirk")
    page.get_by_role("option", name="ATFk").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Feldkirch")
    for heading in ("In ERA's register", "In OpenStreetMap", "Neighbours", "Departures"):
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
    drawn(page)
    check_accessible(page)

    page.get_by_role("link", name="Plan a journey").click()
    page.get_by_role("combobox", name="To", exact=True).fill("schru")
    expect(page.get_by_role("option", name="Schruns")).to_be_visible()
    for key in ("ArrowDown", "Enter", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".journey[aria-current]")).to_contain_text(re.compile("1 change.*Bludenz.*Schruns", re.DOTALL))
    drawn(page)
    check_accessible(page)

    page.get_by_role("link", name="Alignment").click()
    expect(page.locator(".legend")).to_contain_text("OSM only")


def test_an_analyst_uploads_a_file_and_reviews_a_link(tmp_path, page):
    railkg = Installation(tmp_path / "data", DJANGO_SUPERUSER_PASSWORD="a long password")
    railkg("createsuperuser", "--noinput", "--username", "analyst", "--email", "analyst@example.org")
    (tmp_path / "at.xml").write_text(rinf([("ATA", HOSTILE, 10, 47.2)]))
    with railkg.serving("--sample") as site:
        page.goto(f"{site.base_url}/datasets/")
        page.get_by_role("main").get_by_role("link", name="log in").click()
        page.get_by_label("User name").fill("analyst")
        page.get_by_label("Password").fill("a long password")
        page.get_by_role("button", name="Log in").click()
        page.locator("input[type=file]").set_input_files(tmp_path / "at.xml")
        page.get_by_role("button", name="Load", exact=True).click()
        expect(page.get_by_role("heading", name="Under way")).to_be_visible()
        expect(page.get_by_role("main")).to_contain_text("1 operational point,")

        page.goto(f"{site.base_url}/stations/?q=ATA")
        expect(page.locator(".leaflet-tooltip")).to_have_text(HOSTILE)

        page.goto(f"{site.base_url}/alignment/review/")
        drawn(page)
        page.keyboard.press("a")
        expect(page.get_by_role("row", name="Tschagguns-Schruns")).to_contain_text(
            re.compile("accepted.*analyst", re.DOTALL)
        )
        page.wait_for_load_state()
        page.keyboard.press("u")
        expect(page.get_by_role("main")).to_contain_text("undone by analyst")

        page.goto(f"{site.base_url}/console/?example=stations/map")
        page.get_by_role("button", name="Save").click()
        page.get_by_label("Title").fill(HOSTILE)
        page.get_by_role("dialog").get_by_role("button", name="Save").click()
        expect(page.get_by_role("link", name=HOSTILE)).to_be_visible()
        expect(page.get_by_label("text", exact=True)).to_have_value("b")


def test_two_clicks_on_a_schematic_give_the_paths(sample_site, page):
    page.goto(f"{sample_site.base_url}/topology/sample-plan.xml/")
    page.locator('.signal[data-id="sigA"] circle').click()
    expect(page.get_by_role("heading", name="In reach without reversing")).to_be_visible()
    page.locator('.track[data-id="south"]').press("Enter")
    expect(page.get_by_role("heading", name="3 paths")).to_be_visible()
    expect(page.locator("polyline.picked")).to_have_count(4)
    whole = page.locator(".schematic svg").get_attribute("viewBox")
    page.get_by_role("button", name="Zoom in").click()
    assert float(page.locator(".schematic svg").get_attribute("viewBox").split()[2]) < float(whole.split()[2])
