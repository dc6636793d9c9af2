import os
import socket
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model

from railkg.errors import Refused
from railkg.graph import query_pool
from railkg.graph.current import current_revision
from railkg.loading import loads, terminal
from railkg.ui.command import Command as Base
from railkg.ui.command import whole_number

PAGE_THREADS = 8
"""Left for pages when as many queries run and wait as may."""


class Command(Base):
    help = "Serve the site."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=whole_number(1, 65535), default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--workers", type=whole_number(1, 256), default=1, help="web processes")
        parser.add_argument("--sample", action="store_true", help="load the sample if the graph is empty")

    def handle(self, *args: Any, port: int, host: str, workers: int, sample: bool, **options: Any) -> None:
        _check_free(host, port)
        if sample and not current_revision().manifest.datasets:
            terminal.run(loads.sample(), here=True)
            self.note("Loaded the sample. `railkg remove --sample` takes it out again.")
        if not get_user_model().objects.exists():
            self.note(f"To upload data, make an account with `{_program()} users add NAME --allow all`.")
        address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        if host not in ("0.0.0.0", "::"):
            os.environ["RAILKG_HOSTS"] = f"{os.environ.get('RAILKG_HOSTS', '')},{address.rpartition(':')[0]}"
        from railkg.timetable.planner import search

        search.warm_up()  # compiles once, for all the web processes
        self.note(f"railkg is at http://{address}/ (Ctrl-C stops it)")
        threads = PAGE_THREADS + query_pool.WAITING + settings.RAILKG_QUERY_PROCESSES
        # A new program, as the threads that a load has started here would not survive gunicorn's fork.
        server = f"-P -m gunicorn railkg.site.wsgi --threads {threads} --timeout 120 --graceful-timeout 5"
        limits = "--limit-request-line 0 --log-level warning --no-control-socket --forwarded-allow-ips="
        arguments = [*server.split(), *limits.split(), "--bind", address, "--workers", str(workers)]
        os.execv(sys.executable, [sys.executable, *arguments])


def _program() -> str:
    name = sys.argv[0]
    return "python -m railkg" if name.endswith("__main__.py") else f"python {name}" if name.endswith(".py") else name


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise Refused(f"Cannot listen on {host}:{port}: {cause}. Choose another with --port or PORT=.") from error
