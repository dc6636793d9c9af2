"""Reads a CSV file or a workbook as people save them: any separator, a title above the header, padding, totals."""

import itertools
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter

import polars as pl

from railkg.errors import Refused
from railkg.sources import delimited, text
from railkg.sources.delimited import Rows
from railkg.sources.reading import File, Reading
from railkg.sources.unpack import is_workbook
from railkg.sources.workbooks import Workbook

SEPARATORS = ",;\t|"
HEADER_WITHIN = 30
_BATCH = 100_000
_TOTAL = (
    r"^(?i:(grand |sub[ -]?)?tota(le?s?|al|lt)|gesamt(summe)?|summe|somme|celkem|razem|i alt|yhteensä|count)"
    r"(:.*| ?\(?\d.*)?$|^Sum[a:]?$"  # SUM is a station's code
)
_REMARK = r"^(#|//|\*|©|```|\(\d+ )|: |(\S+ ){4}|^[^\w?]+$"
_UNIT = re.compile(r"(?i)[(\[]?(in )?(k?m|mm|mi|miles|ft|kg|t|km/h|mph|k?v|°|deg(rees)?|min|s|h+:mm(:ss)?|-*)[)\]]?")
_KILOMETRES = {"m": 0.001, "metres": 0.001, "meters": 0.001, "mi": 1.609344, "miles": 1.609344}
_ID = re.compile(r"(.*_)?id|uopid|code|station|train|vehicle|start|end")
_NO_VALUE = ("NULL", "null", "\\N", "#N/A")
_INVISIBLE = r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u2060\ufeff\xad\r]"

Columns = Mapping[str, Sequence[str]]
"""Our name for each column, and the other headings that it usually has."""


@dataclass(frozen=True)
class Header:
    found: dict[str, int]
    """Which cell holds each of our columns."""
    how: str
    """The separator or the sheet."""
    line: int
    cells: list[str]
    units: list[str]
    """The row below, if it holds only units."""

    def says(self, column: str) -> list[str]:
        """The words of a column's heading, among which is its unit."""
        place = self.found.get(column)
        written = "" if place is None else " ".join([self.cells[place], *self.units[place : place + 1]])
        return re.findall("[a-z]+", written.lower())

    def kilometres(self, column: str) -> float:
        """In one of a column's units, which is the kilometre unless its heading names another."""
        return next((_KILOMETRES[word] for word in self.says(column) if word in _KILOMETRES), 1)


def heading(cell: str) -> str:
    """A heading without its case, spaces, punctuation and a unit in brackets."""
    return re.sub(r"[\W_]", "", re.sub(r"(?<=\S)\s?[(\[][^()\[\]]*[)\]]", "", cell.lower()))


def match_header(cells: Sequence[str], columns: Columns, renamed: Mapping[str, str]) -> dict[str, int]:
    """Which cell holds each of our columns. Earlier headings of a column win over later ones."""
    present = {heading(cell): place for place, cell in reversed(list(enumerate(cells))) if cell}
    found = {ours: present[heading(theirs)] for ours, theirs in renamed.items() if heading(theirs) in present}
    for ours, usual in columns.items():
        for name in map(heading, (*usual, ours)):
            if ours not in found and name in present and present[name] not in found.values():
                found[ours] = present[name]
    return {ours: place for ours, place in found.items() if ours in columns}


def first_rows(file: File) -> list[tuple[str, int, list[str]]]:
    """Every way to read the first rows, as the separator or sheet, the line and the cells."""
    if is_workbook(file.path):
        book = Workbook.of(file)
        return [(sheet, line, cells) for sheet in book.sheets for line, cells in book.rows(sheet, HEADER_WITHIN)]
    lines = re.split(r"\r\n|\r|\n", text.head(file))
    first = list(itertools.islice(((line, row) for line, row in enumerate(lines, 1) if row.strip()), HEADER_WITHIN))
    single = [(mark, line, delimited.split(row, mark)) for line, row in first for mark in SEPARATORS]
    top = lines[: first[-1][0]] if first else []
    return single + [(mark, line, cells) for mark in SEPARATORS for line, cells in delimited.wrapped(top, mark)]


def find_header(file: File, reading: Reading, columns: Columns) -> Header:
    rows = first_rows(file)
    options = ((match_header(cells, columns, reading.options.columns), how, line, cells) for how, line, cells in rows)
    found, how, line, cells = max(options, key=lambda option: len(option[0]), default=({}, "", 0, []))
    below = next((row for way, number, row in rows if (way, number) == (how, line + 1)), [])
    are_units = all(_UNIT.fullmatch(cell.strip()) for cell in below) and any(cell.strip(" -") for cell in below)
    # A station can be called M, but then it has its code in the first column.
    return Header(found, how, line, cells, below if are_units and not below[0].strip().isupper() else [])


def read_table(
    file: File, reading: Reading, columns: Columns, required: Sequence[str], *, remarks: bool = True
) -> pl.DataFrame:
    """Our columns as trimmed text, null where empty or absent, with the `file` and `line` of each row.

    With `remarks`, a row of totals or a note among the rows is skipped.
    """
    workbook, report = is_workbook(file.path), reading.report
    if not workbook:
        file = text.as_utf8(file, reading)
    header = find_header(file, reading, columns)
    found, width = header.found, len(header.cells)
    if missing := [name for name in required or ([] if found else list(columns)[:1]) if name not in found]:
        has = f" Line {header.line} has: {', '.join(cell.strip() for cell in header.cells)[:300]}." if found else ""
        raise Refused(f"{file.name} has no column for {' or '.join(missing)}.{has}")
    for name in sorted(reading.options.columns.keys() & columns.keys() - found.keys()):
        report.note("warning", "--column whose heading is not in the table", f"{file.name}: {name}")

    def collect(rows: Rows) -> pl.DataFrame:
        return _frame((row for row in rows if row[0] > header.line + bool(header.units)), found, width)

    if workbook:
        rows = collect(Workbook.of(file).rows(header.how))
        others = sorted({sheet for sheet, _line, cells in first_rows(file) if any(cells)} - {header.how})
        report.note_many("skipped", "further sheet (only one is read)", len(others), others)
    else:
        rows = delimited.read(file, header.how, collect, reading)
    rows = rows.with_columns(file=pl.lit(file.name))
    shown = (required or list(found))[0]
    if remarks and width > 1:
        rows = _without_remarks(rows, sorted(found, key=found.__getitem__), reading)
    if not workbook:
        _refuse_if_cut(file, rows, width)
    _refuse_rounded_ids(rows, [name for name in found if _ID.fullmatch(name)])
    rows = report.reject(rows, pl.col("spills"), "row with more values than the header has columns", shown)
    repeated = pl.all_horizontal(pl.col(name) == header.cells[found[name]].strip() for name in required or [shown])
    rows = report.reject(rows, repeated, "repeated header row", shown)
    rows = rows.with_columns(pl.lit(None, pl.String).alias(name) for name in columns if name not in found)
    return rows.select("file", "line", *columns)


def unquoted(rows: pl.DataFrame) -> pl.DataFrame:
    """Drop the apostrophes that exporters put around a value to keep its leading zeros, and the .0 of a float."""
    texts = pl.exclude("file", "line")
    rows = rows.with_columns(texts.str.replace(r"^(?:'(.*)'|'(\d.*))$", "${1}${2}").str.strip_chars().replace("", None))
    return rows.with_columns(pl.when(texts.str.contains(r"^\d+\.0$").all()).then(texts.str.head(-2)).otherwise(texts))


def _frame(rows: Rows, found: Mapping[str, int], width: int) -> pl.DataFrame:
    schema = pl.Schema({"line": pl.Int64, "cells": pl.Int64, "spills": pl.Boolean} | dict.fromkeys(found, pl.String))
    pick = itemgetter(0, *found.values())  # with one more, as a single item would not come as a tuple

    def record(line: int, cells: list[str]) -> tuple[object, ...]:
        count = len(cells)
        spills = count > width and bool("".join(cells[width:]).strip())
        return line, count, spills, *pick(cells if count >= width else defaultdict(str, enumerate(cells)))[1:]

    records, frames = itertools.starmap(record, (row for row in rows if any(row[1]))), [pl.DataFrame(schema=schema)]
    while batch := list(itertools.islice(records, _BATCH)):
        frames.append(pl.DataFrame(dict(zip(schema, zip(*batch, strict=True), strict=True)), schema=schema))
    table = pl.concat(frames)
    table = table.with_columns(_tidy(table[name]) for name in found)
    return table.filter(pl.any_horizontal(pl.col(*found).is_not_null()))


def _tidy(cells: pl.Series) -> pl.Series:
    if cells.str.contains('[^ -~]|="').any():
        cells = cells.str.replace_all(_INVISIBLE, "").str.replace_all("[\xa0\u202f]", " ").str.normalize("NFC")
        cells = cells.str.replace(r'^ *="(.*)" *$', "${1}")
    return cells.str.strip_chars().replace(["", *_NO_VALUE], None)


def _without_remarks(rows: pl.DataFrame, names: list[str], reading: Reading) -> pl.DataFrame:
    """`names` are in the file's order. A total is that word with nothing but numbers; a note stands alone."""
    first = pl.coalesce(names)
    words = pl.sum_horizontal(pl.col(names).str.contains(r"\p{L}"))
    alone = pl.sum_horizontal(pl.col(names).is_not_null()) == 1
    is_total = first.str.contains(_TOTAL) & (words == 1) & (first.str.contains(r"\d").not_() | alone)
    is_note = pl.col(names[0]).str.contains(_REMARK) & alone & (len(names) > 1)
    is_rule = pl.all_horizontal(pl.col(names).str.contains("^[-=_:*+ ]+$").fill_null(True))
    is_comment = pl.col(names[0]).str.contains("^(#|//) ")
    rows = rows.with_columns(remark=first)
    faulty = pl.any_horizontal(is_total, is_note, is_rule, is_comment)
    return reading.report.reject(rows, faulty, "row with a total or a note", "remark")


def _refuse_rounded_ids(rows: pl.DataFrame, names: list[str]) -> None:
    for name in names:
        for row in rows.filter(pl.col(name).str.contains(r"^\d[.,]\d+E\+\d\d$")).head(1).to_dicts():
            raise Refused(
                f"{row['file']}, line {row['line']}: a spreadsheet has rounded the id to “{row[name]}”. "
                "Go back to the original, and open that column as text."
            )


def _refuse_if_cut(file: File, rows: pl.DataFrame, width: int) -> None:
    """A last row that lacks both columns and a line end, in a file whose other rows are whole."""
    short = rows["cells"] < width
    if rows.height > 1 and short[-1] and short.sum() <= max(1, rows.height // 100):
        with file.path.open("rb") as stream:
            stream.seek(-1, 2)
            if stream.read() not in b"\r\n":
                raise Refused(f"{file.name} is cut short: line {rows['line'][-1]} ends in the middle of a row.")
