"""The WSGI application. It does its slow start-up work here, so that no visitor waits for it."""

import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railkg.site.settings")
application = get_wsgi_application()


def _warm_up() -> None:
    from railkg.explore.sparql import pool
    from railkg.timetable.planner import search

    pool().warm_up()
    reverse("home")  # imports every view
    search.warm_up()


_warm_up()
