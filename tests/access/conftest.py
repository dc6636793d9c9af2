import pytest
from django.test import Client

from railkg.access import accounts, tokens
from railkg.loading import loads, pipeline

PASSWORD = "a long password"


@pytest.fixture
def account(db):
    def make(name, *grants):
        user = accounts.new(name)
        accounts.set_password(user, PASSWORD)
        accounts.allow(user, set(grants))
        return accounts.find(name)

    return make


@pytest.fixture
def script(account):
    """A client with the token of a new account, and no cookie or CSRF token."""

    def make(*grants):
        secret = tokens.create(account("-".join(["script", *grants]), *grants), "test")
        return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"})

    return make


@pytest.fixture
def loads_here(monkeypatch):
    """Another process would not see the test's database."""
    monkeypatch.setattr(loads, "start", pipeline.run)
