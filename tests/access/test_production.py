"""The settings of a shared site, on real servers."""

import re
import stat
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from tests.access.conftest import PASSWORD
from tests.processes import Installation, postgres_server

PRODUCTION = {"RAILKG_URL": "https://rail.example.org", "RAILKG_LOGIN_REQUIRED": "1", "RAILKG_PROXIES": "127.0.0.1"}
FROM_THE_PROXY = {"Host": "rail.example.org", "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1"}


def test_check_deploy_is_clean_with_a_secret_of_the_sites_own(tmp_path):
    check = ("check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in Installation(tmp_path / "a", **PRODUCTION)(*check).stdout
    assert "security.W008" in Installation(tmp_path / "b")(*check, status=1).stderr
    keys = [tmp_path / folder / "secret-key" for folder in "ab"]
    assert (keys[0].read_text() != keys[1].read_text(), stat.S_IMODE(keys[0].stat().st_mode)) == (True, 0o600)


@pytest.mark.parametrize(
    "setting",
    ["RAILKG_LOGIN_REQUIRED=ture", "RAILKG_URL=rail.example.org", "RAILKG_PROXIES=nginx", "RAILKG_LOGIN_REQUIRD=1"],
)
def test_a_misspelt_setting_stops_the_start(tmp_path, setting):
    name, value = setting.split("=")
    assert Installation(tmp_path, **{name: value})("check", status=2).stderr.startswith(f"railkg: {name} ")


@pytest.fixture(scope="module")
def two_servers(tmp_path_factory):
    """They allow 3 wrong passwords, and 25 queries a minute."""
    settings = PRODUCTION | {"RAILKG_LOGIN_FAILURES": "3", "RAILKG_QUERIES_PER_MINUTE": "25"}
    with postgres_server() as database:
        settings |= {"RAILKG_DATABASE_URL": database, "DJANGO_SUPERUSER_PASSWORD": PASSWORD}
        railkg = Installation(tmp_path_factory.mktemp("production") / "data", **settings)
        railkg("createsuperuser", "--noinput", "--username", "ana", "--email", "ana@example.org")
        with railkg.serving() as first, railkg.serving() as second:
            yield railkg, [first, second]


def log_in(server, password, **headers):
    """The cookie is passed by hand, as a client would not send a secure one over this plain connection."""
    form = server.get("/login/", headers=FROM_THE_PROXY)
    given = {"username": "ana", "password": password, "csrfmiddlewaretoken": form.cookies["csrftoken"]}
    browser = {"Origin": "https://rail.example.org", "Cookie": f"csrftoken={form.cookies['csrftoken']}"}
    return server.post("/login/", data=given, headers=FROM_THE_PROXY | browser | headers)


def test_behind_a_proxy(two_servers):
    _, (first, second) = two_servers
    assert first.get("/trains/").headers["Location"] == "https://rail.example.org/trains/"
    assert log_in(first, PASSWORD, Origin="https://example.org").status_code == 403
    entered = log_in(first, PASSWORD)
    assert all("Secure" in cookie for cookie in entered.headers.get_list("Set-Cookie"))
    page = second.get("/account/", headers=FROM_THE_PROXY | {"Cookie": f"sessionid={entered.cookies['sessionid']}"})
    assert (page.status_code, bool(re.match(r"max-age=\d{7};", page.headers["Strict-Transport-Security"]))) == (
        200,
        True,
    )

    assert "RAILKG_HOSTS" in first.get("/", headers=FROM_THE_PROXY | {"Host": "example.org"}).text
    with httpx.Client(transport=httpx.HTTPTransport(local_address="127.0.0.2")) as stranger:
        assert "127.0.0.2 is not in RAILKG_PROXIES" in stranger.get(first.base_url, headers=FROM_THE_PROXY).text


def test_rate_limits_hold_across_servers_for_requests_sent_at_once(two_servers):
    railkg, servers = two_servers
    token = {"Authorization": f"Bearer {railkg('tokens', 'add', 'ana').stdout.strip()}"}
    with ThreadPoolExecutor(8) as clients:
        queries = clients.map(lambda n: servers[n % 2].get("/api/revisions", headers=FROM_THE_PROXY | token), range(40))
        assert Counter(answer.status_code for answer in queries) == {200: 25, 429: 15}
        guesses = clients.map(lambda n: log_in(servers[n % 2], "guess", **{"X-Forwarded-For": "192.0.2.2"}), range(8))
        assert Counter(answer.status_code for answer in guesses) == {200: 3, 429: 5}
