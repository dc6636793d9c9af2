"""How the API writes its answers: lists a page at a time, and every error in one shape."""

from collections.abc import Callable
from typing import Annotated, Any

import polars as pl
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from ninja import Field, Query, Schema
from ninja.renderers import JSONRenderer

from railkg.ui import downloads
from railkg.ui.output import Encoder

Document = dict[str, Any]


class Slice(Schema):
    limit: int = Field(100, ge=1, le=100_000, description="How many items to give")
    offset: int = Field(0, ge=0, le=2**31, description="How many items to pass over")

    def of(self, name: str, rows: Any, describe: Callable[[Any], Any] | None = None) -> Document:
        """A page of a list, a query set or a table, under `name`. `describe` turns the cut rows into the items."""
        count = rows.count() if isinstance(rows, QuerySet) else len(rows)
        end = self.offset + self.limit
        cut = rows[self.offset : end]
        items = describe(cut) if describe else cut
        return {
            "count": count,
            "next_offset": end if end < count else None,
            name: items.to_dicts() if isinstance(items, pl.DataFrame) else list(items),
        }


Paging = Annotated[Slice, Query(...)]


def error(message: str, status: int, **more: Any) -> HttpResponse:
    return downloads.as_json({"error": message} | more, status=status)


def is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


class Renderer(JSONRenderer):
    encoder_class = Encoder
    json_dumps_params = {"ensure_ascii": False}
