"""Names in a form that can be compared."""

import re

import polars as pl
from anyascii import anyascii


def fold(name: str | None) -> str:
    """Lower-case words of ASCII letters and digits."""
    return " ".join(re.findall(r"[a-z0-9]+", anyascii(name or "").lower()))


def fold_all(names: pl.Series) -> pl.Series:
    """The column form of `fold`."""
    foreign = names.filter(names.str.len_bytes() != names.str.len_chars()).unique()
    plain = names.replace(foreign, pl.Series(map(anyascii, foreign), dtype=pl.String)).fill_null("")
    return plain.str.to_lowercase().str.replace_all(r"[^a-z0-9]+", " ").str.strip_chars()
