import base64
import io
import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import AnonymousUser, Permission
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from railkg.access import rates, tokens
from railkg.access.models import Tally, Token
from railkg.access.permissions import GRANTS
from railkg.errors import Refused
from tests.access.conftest import PASSWORD

ASK = "/sparql?query=ASK{}"


def log_in(name, password=PASSWORD, address="127.0.0.1", **headers):
    return Client(REMOTE_ADDR=address).post("/login/", {"username": name, "password": password}, headers=headers)


def bearing(secret, url="/api/datasets"):
    return Client().get(url, headers={"Authorization": f"Bearer {secret}"})


def test_an_operator_makes_and_changes_accounts(graph, monkeypatch):
    def users():
        return {user["name"]: user["permissions"] for user in graph.json("users")["users"]}

    assert users() == {}
    monkeypatch.setattr("sys.stdin", io.StringIO(f"password\n{PASSWORD}\r\nanother long one\n"))
    with pytest.raises(Refused, match="too common"):
        graph("users", "add", "ana")
    graph("users", "add", "ana", "--allow", "load,Review")
    graph("users", "add", "nightly", "--no-password", "--allow", "all")
    assert users() == {"ana": ["load", "review"], "nightly": ["all"]}
    assert (log_in("ana").status_code, log_in("nightly", "").status_code) == (302, 200)

    graph("users", "deny", "ana", "load")
    graph("users", "deny", "nightly", "review")
    assert (users()["ana"], users()["nightly"][0], "review" in users()["nightly"]) == (["review"], "load", False)
    graph("users", "password", "ana")
    assert (log_in("ana").status_code, log_in("ana", "another long one").status_code) == (200, 302)
    graph("users", "remove", "nightly")
    assert re.search(r"ana +review +20", graph("users"))
    for arguments, cause in (("add ana", "already exists"), ("allow ana fly", "Choose from"), ("remove x", "no user")):
        with pytest.raises(Refused, match=cause):
            graph("users", *arguments.split())


def test_every_permission_can_be_granted(db):
    apps = set(Permission.objects.values_list("content_type__app_label", flat=True))
    assert apps - {"auth", "contenttypes", "sessions", "graph"} <= {grant.app for grant in GRANTS.values()}


def test_a_token_opens_the_api_and_sparql_until_it_is_revoked(graph, account, settings):
    settings.RAILKG_LOGIN_REQUIRED = True
    account("ana")
    secret = graph("tokens", "add", "ana", "--name", "notebook", "--days", "2").strip()
    assert secret.removeprefix("railkg_") not in str(list(Token.objects.values())) + graph("tokens")
    basic = base64.b64encode(f"ana:{secret}".encode()).decode()
    assert Client().get(ASK, headers={"Authorization": f"Basic {basic}"}).status_code == 200
    statuses = [
        bearing(secret, url).status_code for url in ("/api/datasets", ASK, "/account/", "/stations/?format=csv")
    ]
    assert statuses == [200, 200, 302, 200]

    [listed] = graph.json("tokens")["tokens"]
    assert (listed["owner"], listed["name"], bool(listed["used"])) == ("ana", "notebook", True)
    graph("tokens", "revoke", listed["id"])
    refused = bearing(secret)
    assert (refused.status_code, refused["WWW-Authenticate"][:6]) == (401, "Bearer")


def test_a_token_ends_with_its_time_or_its_user(graph, account):
    old, orphan = tokens.create(account("ana"), "old", 1), tokens.create(account("ben"), "orphan")
    Token.objects.filter(name="old").update(expires=timezone.now() - timedelta(seconds=1))
    graph("users", "remove", "ben")
    assert "expired on" in bearing(old).json()["error"]
    assert [bearing(secret).status_code for secret in (old, orphan, "", "é")] == [401] * 4
    for of_a_proxy in ("Basic YTpi", "Bearer a.b.c"):
        assert Client().get("/api/datasets", headers={"Authorization": of_a_proxy}).status_code == 200


def test_users_keep_their_own_tokens_and_password(graph, account, client):
    tokens.create(account("ben"), "his")
    client.force_login(ana := account("ana", "review"))
    (elsewhere := Client()).force_login(ana)
    made = client.post("/account/tokens/", {"name": "<b>mine", "days": "30"})
    secret = re.search(r'id="secret">([^<]+)', made.text)[1]
    assert (bearing(secret).status_code, "no-store" in made["Cache-Control"]) == (200, True)
    page = client.get("/account/").text
    assert ("&lt;b&gt;mine" in page, secret in page, ">his<" in page) == (True, False, False)
    revoked = [client.post(f"/account/tokens/{token.pk}/revoke/").status_code for token in Token.objects.all()]
    assert (revoked, bearing(secret).status_code) == ([404, 302], 401)

    new = {"new": "another long one", "again": "another long one"}
    assert "not your present password" in client.post("/account/password/", new | {"old": "wrong"}).text
    assert "is changed" in client.post("/account/password/", new | {"old": PASSWORD}).text
    assert (client.get("/account/").status_code, elsewhere.get("/account/").status_code) == (200, 302)


def test_failed_logins_are_limited_and_good_ones_are_not(graph, account, settings):
    settings.RAILKG_LOGIN_FAILURES = 2
    account("ana"), account("ben")
    assert [log_in("ana").status_code for _ in range(4)] == [302] * 4
    assert [log_in("ana", "guess").status_code for _ in range(3)] == [200, 200, 429]
    refused = log_in("ana")
    assert (refused.status_code, "15 minutes" in refused.text, int(refused["Retry-After"]) > 800) == (429, True, True)
    assert (log_in("ben").status_code, log_in("ana", address="127.0.0.2").status_code) == (302, 302)
    Tally.objects.update(until=timezone.now())
    assert log_in("ana").status_code == 302


def test_guesses_spread_over_names_or_addresses_are_limited_too(graph, settings):
    settings.RAILKG_LOGIN_FAILURES = 1
    assert [log_in(f"user{n}").status_code for n in range(11)] == [200] * 10 + [429]
    assert [log_in("ana", address=f"127.0.1.{n}").status_code for n in range(11)] == [200] * 10 + [429]
    assert [log_in("ben", address=f"2001:db8::{n}").status_code for n in range(2)] == [200, 429]


def test_only_a_proxy_can_say_who_its_client_is(graph, settings):
    settings.RAILKG_QUERIES_PER_MINUTE = 1

    def ask(peer, forwarded):
        return Client(REMOTE_ADDR=peer).get("/api/datasets", headers={"X-Forwarded-For": forwarded}).status_code

    assert [ask("127.0.0.1", "192.0.2.1"), ask("127.0.0.1", "192.0.2.2:443")] == [200, 200]
    assert [ask("127.0.0.1", "192.0.2.3, 192.0.2.1"), ask("::ffff:127.0.0.1", "192.0.2.2, 127.0.0.1")] == [429, 429]
    assert [ask("192.0.2.4", "192.0.2.5"), ask("192.0.2.4", "192.0.2.6")] == [200, 429]


def test_queries_are_limited_for_each_client(graph, client, script, settings):
    settings.RAILKG_QUERIES_PER_MINUTE = 2
    assert [client.get(url).status_code for url in (ASK, "/api/datasets", ASK, "/stations/")] == [200, 200, 429, 200]
    refused = client.get("/api/datasets")
    assert ("2 queries in a minute" in refused.json()["error"], 0 < int(refused["Retry-After"]) <= 60) == (True, True)
    assert script().get(ASK).status_code == 200


def test_counting_ahead_keeps_to_the_limit(graph, rf, settings):
    settings.RAILKG_QUERIES_PER_MINUTE = 2000
    (request := rf.get(ASK)).user = AnonymousUser()
    with CaptureQueriesContext(connection) as queries:
        for _ in range(2000):
            rates.count_query(request)
    assert len(queries) < 1010
    with pytest.raises(Refused, match="2,000 queries"):
        rates.count_query(request)
