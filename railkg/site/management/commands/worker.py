import os
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from railkg.errors import Refused
from railkg.loading import fetching
from railkg.ui.command import Command as Base
from railkg.ui.command import whole_number


class Command(Base):
    help = "Run loads and derivations from the Celery queue."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--concurrency", type=whole_number(1, 256), default=2, help="tasks at a time")
        parser.add_argument("--beat", action="store_true", help="also refresh RAILKG_REFRESH; for one worker only")

    def handle(self, *args: Any, concurrency: int, beat: bool, **options: Any) -> None:
        if not settings.RAILKG_BROKER_URL:
            raise Refused("Set RAILKG_BROKER_URL, as in redis://localhost:6379/0. Without it, loads need no worker.")
        worker = (
            "-P -m celery --quiet --app railkg.site.celery worker --loglevel INFO --without-mingle --without-gossip"
        )
        arguments = [*worker.split(), "--concurrency", str(concurrency), "--hostname", f"railkg-{os.getpid()}@%h"]
        for entry in settings.RAILKG_REFRESH:
            fetching.scheduled(entry)
        if beat:
            arguments += ["--beat", "--schedule", str(settings.RAILKG_DATA / "schedule")]
        os.execv(sys.executable, [sys.executable, *arguments])
