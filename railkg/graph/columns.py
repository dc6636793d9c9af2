"""Columns of values as columns of N-Triples terms, and back. A null stays a null."""

import polars as pl

from railkg.graph.namespaces import XSD, mint, segment
from railkg.graph.terms import ESCAPES

Column = str | pl.Expr

_UNESCAPES = {escaped: plain for plain, escaped in ESCAPES.items()}
_UNSAFE = r"[^A-Za-z0-9_.~-]"


def _expr(column: Column) -> pl.Expr:
    return pl.col(column) if isinstance(column, str) else column


def node(column: Column) -> pl.Expr:
    value = _expr(column)
    return pl.when(value.str.starts_with("_:")).then(value).otherwise("<" + value + ">")


def constant(iri: str) -> pl.Expr:
    return pl.lit(f"<{iri}>")


def text(column: Column) -> pl.Expr:
    return '"' + _expr(column).str.replace_many(ESCAPES) + '"'


def typed(column: Column, datatype: str) -> pl.Expr:
    return '"' + _expr(column).cast(pl.String) + f'"^^<{datatype}>'


def integer(column: Column) -> pl.Expr:
    return typed(_expr(column).cast(pl.Int64), XSD.integer)


def double(column: Column) -> pl.Expr:
    return typed(_expr(column).cast(pl.Float64), XSD.double)


def flag(column: Column) -> pl.Expr:
    """`true` where the column holds, and no statement elsewhere."""
    return pl.when(_expr(column)).then(pl.lit(f'"true"^^<{XSD.boolean}>'))


def minted(*prefix: str, key: Column) -> pl.Expr:
    """The column form of `namespaces.mint`."""
    return mint(*prefix) + "/" + segment_of(key)


def segment_of(column: Column) -> pl.Expr:
    return _expr(column).map_batches(_segments, return_dtype=pl.String)


def _segments(values: pl.Series) -> pl.Series:
    letters = values.filter(values.str.contains(_UNSAFE)).str.extract_all(_UNSAFE).explode().drop_nulls().unique()
    return values.str.replace_many({letter: segment(letter) for letter in letters}) if len(letters) else values


def as_node(column: Column) -> pl.Expr:
    """An IRI without its brackets, or a blank node as `_:label`. Null for a literal."""
    term = _expr(column)
    return pl.when(~term.str.starts_with('"')).then(term.str.strip_prefix("<").str.strip_suffix(">"))


def _lexical(column: Column) -> pl.Expr:
    term = _expr(column)
    return pl.when(term.str.starts_with('"')).then(term.str.strip_chars_end(_AFTER_QUOTE).str.slice(1).str.head(-1))


# What can follow a literal's closing quote; stripping it is several times faster than a regular expression.
_AFTER_QUOTE = "".join(chr(code) for code in range(33, 127) if chr(code) != '"')


def as_text(column: Column) -> pl.Expr:
    """A literal's text, whatever its type or language. Null for a node."""
    return _lexical(column).str.replace_many(_UNESCAPES)


def as_number(column: Column) -> pl.Expr:
    """A literal of any numeric type, or a number written as a string."""
    number = _lexical(column).str.strip_chars().cast(pl.Float64, strict=False)
    return pl.when(number.is_finite()).then(number)


def as_integer(column: Column) -> pl.Expr:
    return as_number(column).cast(pl.Int32, strict=False)


def as_flag(column: Column) -> pl.Expr:
    return _lexical(column).is_in(["true", "1"])


def as_date(column: Column) -> pl.Expr:
    return _lexical(column).str.head(10).str.to_date("%Y-%m-%d", strict=False)
