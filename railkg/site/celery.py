"""The Celery app that `railkg worker` runs."""

import os

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railkg.site.settings")
django.setup()

from railkg.loading.tasks import app  # noqa: E402 - it needs the settings

__all__ = ["app"]
