"""The WSGI application. It does its slow start-up work here, so that no visitor waits for it."""

import os

from django.core.wsgi import get_wsgi_application
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.urls import reverse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railkg.site.settings")
application = get_wsgi_application()


def _warm_up() -> None:
    from railkg.explore.sparql import pool
    from railkg.timetable.planner import search

    pool().warm_up()
    reverse("home")  # imports every view
    search.warm_up()


def _hold_database() -> BaseDatabaseWrapper:
    """SQLite deletes its side files with the last connection, and on a full disk could not make them again."""
    held = connections.create_connection(DEFAULT_DB_ALIAS)
    if held.vendor == "sqlite":
        held.introspection.table_names()
    return held


_warm_up()
_database = _hold_database()
