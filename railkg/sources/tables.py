"""Reads a CSV file or a workbook as people save them: any separator, a title above the header, padding, empty rows."""

import csv
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import fastexcel
import polars as pl

from railkg.errors import Refused
from railkg.sources import text
from railkg.sources.reading import File, Reading
from railkg.sources.unpack import is_workbook

SEPARATORS = ",;\t|"
HEADER_WITHIN = 30
_BATCH = 100_000

Columns = Mapping[str, Sequence[str]]
"""Our name for each column, and the other headings that it usually has."""
Rows = Iterator[tuple[int, list[str]]]


def heading(cell: str) -> str:
    """A heading without its case, spaces, punctuation and a unit in brackets."""
    return re.sub(r"\(.*?\)|[\W_]", "", cell.lower())


def match_header(cells: Sequence[str], columns: Columns, renamed: Mapping[str, str]) -> dict[str, int]:
    """Which cell holds each of our columns. Earlier headings of a column win over later ones."""
    present = [heading(cell) for cell in cells]
    found = {ours: present.index(heading(theirs)) for ours, theirs in renamed.items() if heading(theirs) in present}
    for ours, usual in columns.items():
        for name in map(heading, (*usual, ours)):
            if ours not in found and name in present and present.index(name) not in found.values():
                found[ours] = present.index(name)
    return {ours: place for ours, place in found.items() if ours in columns}


def first_rows(file: File) -> list[tuple[str, int, list[str]]]:
    """Every way to read the first rows, as the separator or sheet, the line and the cells."""
    if is_workbook(file.path):
        return [
            (sheet, line, cells)
            for sheet in _workbook(file).sheet_names
            for line, cells in _sheet_rows(file, sheet, HEADER_WITHIN)
        ]
    lines = re.split(r"\r\n|\r|\n", text.head(file))[:HEADER_WITHIN]
    return [(mark, line, _split(row, mark)) for line, row in enumerate(lines, 1) for mark in SEPARATORS]


def read_table(file: File, reading: Reading, columns: Columns, required: Sequence[str]) -> pl.DataFrame:
    """Our columns as trimmed text, null where empty or absent, with the `file` and `line` of each row."""
    workbook = is_workbook(file.path)
    if not workbook:
        file = text.as_utf8(file, reading)
    candidates = [
        (match_header(cells, columns, reading.options.columns), how, line, cells)
        for how, line, cells in first_rows(file)
    ]
    found, how, header_line, header = max(candidates, key=lambda option: len(option[0]), default=({}, "", 0, []))
    if missing := [name for name in required or ([] if found else list(columns)[:1]) if name not in found]:
        has = f" Line {header_line} has: {', '.join(cell.strip() for cell in header)[:300]}." if found else ""
        raise Refused(f"{file.name} has no column for {' or '.join(missing)}.{has}")

    def collect(rows: Rows) -> pl.DataFrame:
        return _frame((row for row in rows if row[0] > header_line), found, len(header))

    if workbook:
        rows = collect(_sheet_rows(file, how, None))
    else:
        rows = _read_csv(file, how, collect, reading)
        _refuse_if_cut(file, rows, len(header))
    rows = rows.with_columns(pl.lit(None, pl.String).alias(name) for name in columns if name not in found)
    rows = rows.with_columns(file=pl.lit(file.name))
    required = required or list(found)[:1]
    rows = reading.report.reject(
        rows, pl.col("spills"), "row with more values than the header has columns", required[0]
    )
    repeated = pl.all_horizontal(pl.col(name) == header[found[name]].strip() for name in required)
    return reading.report.reject(rows, repeated, "repeated header row", required[0]).select("file", "line", *columns)


def unquoted(rows: pl.DataFrame) -> pl.DataFrame:
    """Drop the apostrophes, or the ="…", that exporters put around a value to keep its leading zeros."""
    wrapped = r"""^(?:'(.*)'|="(.*)"|'(\d.*))$"""
    texts = pl.exclude("file", "line")
    return rows.with_columns(texts.str.replace(wrapped, "${1}${2}${3}").str.strip_chars().replace("", None))


def _frame(rows: Rows, found: Mapping[str, int], width: int) -> pl.DataFrame:
    schema = pl.Schema({"line": pl.Int64, "cells": pl.Int64, "spills": pl.Boolean} | dict.fromkeys(found, pl.String))
    frames = [pl.DataFrame(schema=schema)]
    while batch := list(itertools.islice(rows, _BATCH)):
        lines, records = zip(*batch, strict=True)
        cells = list(itertools.zip_longest(*records, fillvalue=""))
        cells += [("",) * len(records)] * (width - len(cells))
        data: dict[str, Iterable[object]] = {
            "line": lines,
            "cells": [len(record) for record in records],
            "spills": [len(record) > width and bool("".join(record[width:]).strip()) for record in records],
        }
        frames.append(pl.DataFrame(data | {name: cells[place] for name, place in found.items()}, schema=schema))
    table = pl.concat(frames).with_columns(pl.col(*found).str.strip_chars().replace("", None))
    return table.filter(pl.any_horizontal(pl.col(*found).is_not_null()))


def _read_csv(file: File, separator: str, collect: Callable[[Rows], pl.DataFrame], reading: Reading) -> pl.DataFrame:
    with file.path.open(encoding="utf-8", errors="replace", newline="") as stream:
        reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            return collect((reader.line_num, cells) for cells in reader)
        except csv.Error:
            # A stray quote would swallow the lines after it, so take each line by itself.
            stream.seek(0)
            return collect(_line_by_line(stream, separator, file, reading))


def _line_by_line(lines: Iterable[str], separator: str, file: File, reading: Reading) -> Rows:
    for number, line in enumerate(lines, 1):
        tidy = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', line.rstrip("\r\n"))
        try:
            yield number, next(csv.reader([tidy], delimiter=separator, skipinitialspace=True, strict=True), [])
        except csv.Error:
            reading.report.note("repaired", "row with broken quoting", f"{file.name}, line {number}")
            yield number, _split_loosely(tidy, separator)


def _split_loosely(line: str, separator: str) -> list[str]:
    """A quote opens a value only at its start, and closes it only at its end."""
    mark = re.escape(separator)
    values = re.findall(rf'\s*(?:"(.*?)"|([^{mark}]*)){mark}', line + separator)
    return [quoted.replace('""', '"') or plain.removeprefix('"') for quoted, plain in values]


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _refuse_if_cut(file: File, rows: pl.DataFrame, width: int) -> None:
    """A last row that lacks both columns and a line end, in a file whose other rows are whole."""
    short = rows["cells"] < width
    if rows.height > 1 and short[-1] and short.sum() <= max(1, rows.height // 100):
        with file.path.open("rb") as stream:
            stream.seek(-1, 2)
            if stream.read() not in b"\r\n":
                raise Refused(f"{file.name} is cut short: line {rows['line'][-1]} ends in the middle of a row.")


def _workbook(file: File) -> fastexcel.ExcelReader:
    try:
        return fastexcel.read_excel(file.path.read_bytes())
    except fastexcel.FastExcelError as error:
        raise Refused(f"{file.name} is a damaged workbook. Save it again as xlsx or CSV.") from error


def _sheet_rows(file: File, sheet: str, limit: int | None) -> Rows:
    try:
        table = _workbook(file).load_sheet(sheet, header_row=None, skip_rows=0, n_rows=limit, dtypes="string")
        frame = table.to_polars()
    except fastexcel.FastExcelError as error:
        raise Refused(f"{file.name}: the sheet “{sheet}” cannot be read. Save it again as xlsx or CSV.") from error
    return ((line, [cell or "" for cell in row]) for line, row in enumerate(frame.iter_rows(), 1))
