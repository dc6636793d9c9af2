"""The data twins of pages. A page answers `?format=` with one of these."""

import csv
import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import polars as pl
from django.http import HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from railkg.ui.output import Encoder, cell, cells


def attach(response: Any, name: str, suffix: str) -> Any:
    response["Content-Disposition"] = content_disposition_header(True, f"{slugify(name) or 'railkg'}.{suffix}")
    return response


def as_csv(name: str, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> HttpResponse:
    response = HttpResponse(content_type="text/csv; charset=utf-8")
    writer = csv.writer(response)
    writer.writerow(columns)
    writer.writerows([cell(row[column]) for column in columns] for row in rows)
    return attach(response, name, "csv")


def as_large_csv(name: str, table: pl.DataFrame) -> StreamingHttpResponse:
    """For a table of text that can have a million rows."""
    safe = table.select(cells(pl.all()))
    batches = (batch.write_csv(include_header=False, line_terminator="\r\n") for batch in safe.iter_slices())
    lines = chain([safe.clear().write_csv(line_terminator="\r\n")], batches)
    return attach(StreamingHttpResponse(lines, content_type="text/csv; charset=utf-8"), name, "csv")


def as_json(document: object, content_type: str = "application/json", status: int = 200) -> HttpResponse:
    content = json.dumps(document, cls=Encoder, ensure_ascii=False, separators=(",", ":"))
    # An error can quote a request, whose JSON can spell half a character.
    return HttpResponse(content.encode(errors="replace"), content_type=content_type, status=status)


def as_geojson(name: str, collection: Mapping[str, Any]) -> HttpResponse:
    return attach(as_json(collection, "application/geo+json"), name, "geojson")
