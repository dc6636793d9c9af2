"""What every browser test checks, beside its own task."""

import re
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.processes import program

expect.set_options(timeout=60_000)
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def serious_findings(page):
    violations = Axe().run(page).response["violations"]
    serious = [one for one in violations if one["impact"] in ("serious", "critical")]
    return [f"{page.url}: {one['id']}: {one['nodes'][0]['html'][:200]}" for one in serious]


def check_accessible(page):
    assert serious_findings(page) == []


def drawn(page):
    expect(page.locator(".map")).to_have_attribute("data-features", re.compile("^[1-9]"))


@contextmanager
def watched_page():
    """Yields a Chromium page and its faults: script errors, dialogs, requests that leave the machine, axe findings."""
    browser_path, faults = program("chromium"), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path, args=_QUIET)
        page = browser.new_page()
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        # The policy stops a request before it is routed, so only the console tells of it.
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.route(
            lambda url: not url.startswith("http://127.0.0.1:"),
            lambda route: (faults.append(route.request.url), route.abort()),
        )
        yield page, faults
        faults += serious_findings(page) if page.url.startswith("http") else []
        browser.close()
