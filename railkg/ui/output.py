"""Values as JSON, as spreadsheet cells and as terminal text."""

import dataclasses
import json
import re
from datetime import date
from typing import Any

import polars as pl

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_FORMULA = re.compile(r"^ *[=+@\t\r-]")
_NEGATIVE = re.compile(r"^-[0-9]*\.?[0-9]+([eE][+-]?[0-9]+)?$")


class Encoder(json.JSONEncoder):
    def default(self, value: Any) -> Any:
        if dataclasses.is_dataclass(value):
            return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        if isinstance(value, date):
            return value.isoformat()
        return super().default(value)


def cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    if isinstance(value, list | tuple):
        value = "; ".join(map(str, value))
    if isinstance(value, str) and _FORMULA.match(value) and not _NEGATIVE.match(value):
        return "'" + value
    return value.isoformat() if isinstance(value, date) else value


def cells(text: pl.Expr) -> pl.Expr:
    """`cell` for columns of text."""
    risky = text.str.contains(_FORMULA.pattern) & ~text.str.contains(_NEGATIVE.pattern)
    return pl.when(risky).then("'" + text).otherwise(text).name.keep()


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return _CONTROL.sub("\ufffd", text)
