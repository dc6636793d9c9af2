"""Python values as N-Triples terms. `columns` does the same for whole columns."""

import re
from datetime import date, datetime

from railkg.graph.namespaces import GEO, XSD

ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"}
_TABLE = str.maketrans(ESCAPES)
_SURROGATE = re.compile("[\ud800-\udfff]")


def node(iri: str) -> str:
    return iri if iri.startswith("_:") else f"<{iri}>"


def text(value: str) -> str:
    if not value.isascii():
        value = _SURROGATE.sub("\ufffd", value)  # JSON can spell half a character; UTF-8 cannot
    return f'"{value.translate(_TABLE)}"'


def typed(lexical: str, datatype: str) -> str:
    return f"{text(lexical)}^^<{datatype}>"


def integer(value: int) -> str:
    return f'"{value}"^^<{XSD.integer}>'


def double(value: float) -> str:
    return f'"{float(value)!r}"^^<{XSD.double}>'


def boolean(value: bool) -> str:
    return typed("true" if value else "false", XSD.boolean)


def day(value: date) -> str:
    return typed(value.isoformat(), XSD.date)


def instant(value: datetime) -> str:
    return typed(value.isoformat(timespec="seconds"), XSD.dateTime)


def wkt(geometry: str) -> str:
    return typed(geometry, GEO.wktLiteral)


def point(lon: float, lat: float) -> str:
    return wkt(f"POINT({lon} {lat})")
