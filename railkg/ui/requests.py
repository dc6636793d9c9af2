"""Reads a request: its revision and its parameters."""

import socket
from typing import Any

import polars as pl
from django.core.paginator import Paginator
from django.http import HttpRequest

from railkg.errors import Refused
from railkg.graph.current import current_revision
from railkg.graph.revision import Revision

PAGE_SIZE = 50
MAX_TEXT = 2000


def revision_of(request: HttpRequest) -> Revision:
    """The one revision that this request is answered from."""
    if "railkg.revision" not in request.META:
        request.META["railkg.revision"] = current_revision()
    return request.META["railkg.revision"]


def hung_up(request: HttpRequest) -> bool:
    """Whether the client has closed its connection, as a browser does when a query is cancelled."""
    connection = request.META.get("gunicorn.socket")
    try:
        return connection is not None and connection.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT) == b""
    except (BlockingIOError, ValueError):
        return False
    except OSError:
        return True


def text(request: HttpRequest, name: str, default: str = "") -> str:
    value = request.GET.get(name, "").strip()
    if len(value) > MAX_TEXT:
        raise Refused(f"“{name}” is longer than {MAX_TEXT:,} characters, which is the limit.")
    return value or default


def number(request: HttpRequest, name: str, least: int, most: int) -> int | None:
    value = text(request, name)
    if value and not (value.isascii() and value.isdigit() and least <= int(value) <= most):
        raise Refused(f"“{name}” must be a whole number from {least} to {most}.")
    return int(value) if value else None


def page_of(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> Any:
    """The requested page of a list, a query set or a table. A table's rows come as dicts."""
    if not isinstance(rows, pl.DataFrame):
        return Paginator(rows, size).get_page(request.GET.get("page"))
    page: Any = Paginator(range(rows.height), size).get_page(request.GET.get("page"))
    page.object_list = rows[page.object_list.start : page.object_list.stop].to_dicts()
    return page
