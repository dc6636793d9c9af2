"""What must hold for every route."""

import re
from collections import Counter

import pytest
from django.db import connection
from django.http import QueryDict
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve
from django.utils.deprecation import MiddlewareMixin

from railkg.site.api import api
from tests.access.routes import urls

CHANGING = ("POST", "PUT", "PATCH", "DELETE")
# These take a POST as their question is too long for a URL, or change only the user's own account.
UNGUARDED = r"/(sparql/?|console/(run|download)|verification/-/constraint/|login/|logout/|account/.*)"


class Watched(QueryDict):
    was_read = False

    def __getitem__(self, key):
        Watched.was_read = True
        return super().__getitem__(key)

    def _getlist(self, *arguments, **options):
        Watched.was_read = True
        return super()._getlist(*arguments, **options)


class WatchForms(MiddlewareMixin):
    def process_view(self, request, *_):
        request.POST, Watched.was_read = Watched(), False


def writes(queries):
    statements = (query["sql"] for query in queries)
    return [sql for sql in statements if re.match(r"(INSERT|UPDATE|DELETE)(?!.*\b(access_tally|django_session))", sql)]


def to_login(response):
    return response.status_code == 302 and response["Location"].startswith("/login/")


def test_with_a_login_required_every_route_is_closed(sample, client, admin_client, settings):
    settings.RAILKG_LOGIN_REQUIRED = True
    asked = [(method, url) for url in (*urls(), "/nowhere/") for method in ("GET", "HEAD", "OPTIONS", *CHANGING)]
    answers = {(method, url): client.generic(method, url) for method, url in asked}
    opened = {key for key, answer in answers.items() if not (to_login(answer) or answer.status_code == 401)}
    assert {url for method, url in opened if method != "OPTIONS"} == {"/login/", "/logout/", "/healthz"}
    assert (answers["GET", "/api/stations"].status_code, answers["OPTIONS", "/sparql"].content) == (401, b"")
    assert "Feldkirch" not in answers["GET", "/login/"].text
    inside = admin_client.get("/stations/?q=Feldkirch")
    assert ("Feldkirch" in inside.text, "private" in inside["Cache-Control"]) == (True, True)


@pytest.mark.parametrize("logged_in", [False, True])
def test_every_change_needs_a_permission(sample, client, account, settings, logged_in):
    """A page either turns a POST away, or takes it for a GET: it reads no form and writes nothing."""
    settings.MIDDLEWARE = [*settings.MIDDLEWARE, f"{__name__}.WatchForms"]
    if logged_in:
        client.force_login(account("reader"))
    unguarded, refused = [], 0
    for url in (url for url in urls() if not re.fullmatch(UNGUARDED, url)):
        with CaptureQueriesContext(connection) as queries:
            shown, posted = client.get(url), client.post(url)
        turned_away = posted.status_code in (401, 403) or to_login(posted)
        ignored = posted.status_code in (shown.status_code, 405) and not Watched.was_read
        refused += turned_away
        if writes(queries) or not (turned_away or ignored):
            unguarded.append(url)
    assert (unguarded, refused > 15) == ([], True)


def test_every_change_by_the_api_needs_its_own_permission(graph, script):
    paths = api.get_openapi_schema()["paths"]
    changes = [(method.upper(), re.sub(r"{\w+}", "1", path)) for path in paths for method in paths[path]]
    changes = [(method, url) for method, url in changes if method in CHANGING and url != "/api/decisions/apply"]
    clients = {grant: script(grant) for grant in ("load", "review", "constraints", "queries")} | {"none": script()}
    for method, url in changes:
        statuses = {
            grant: client.generic(method, url, "{", "application/json").status_code for grant, client in clients.items()
        }
        assert (url, statuses["none"], Counter(statuses.values())[403], 405 in statuses.values()) == (
            url,
            403,
            4,
            False,
        )


def test_no_other_site_can_post_with_a_users_cookie(graph, admin_user):
    (client := Client(enforce_csrf_checks=True)).force_login(admin_user)
    with CaptureQueriesContext(connection) as queries:
        statuses = {url: client.post(url).status_code for url in urls()}
    passed = [url for url, status in statuses.items() if status not in (403, 404, 405)]
    assert (passed, writes(queries)) == (["/sparql", "/sparql/"], [])
    assert "reload the page" in client.post("/datasets/sample/").text


def test_every_answer_has_the_content_security_policy(graph, client):
    for url in (*urls(), "/nowhere/", "/static/favicon.svg"):
        parts = dict(part.strip().split(" ", 1) for part in client.get(url)["Content-Security-Policy"].split(";"))
        assert (parts["default-src"], parts["frame-ancestors"]) == ("'self'", "'none'")
        assert re.fullmatch(r"'self' 'nonce-[\w-]{20,}'", parts["script-src"])


def test_a_login_leads_back_to_this_site_only(graph, client, admin_user):
    given = {"username": admin_user.username, "password": "password"}
    assert client.post("/login/", given | {"next": "/trains/"})["Location"] == "/trains/"
    assert resolve(client.post("/login/", given | {"next": "//example.org/"})["Location"]).url_name == "datasets"


def test_a_form_sent_after_a_session_ended_leads_back_to_its_page(graph, client, admin_user):
    asked = client.post("/datasets/remove/", headers={"Referer": "http://testserver/datasets/?page=2"})["Location"]
    entered = client.post(asked, {"username": admin_user.username, "password": "password"})
    assert entered["Location"] == "http://testserver/datasets/?page=2"


def test_a_nul_never_reaches_the_database(graph, admin_client):
    answers = [admin_client.get("/console/?saved=%00"), admin_client.post("/account/tokens/", {"name": "\0"})]
    assert [(answer.status_code, "NUL" in answer.text) for answer in answers] == [(400, True)] * 2
