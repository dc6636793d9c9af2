"""The rows of a CSV file, also where its quoting is broken."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, TypeVar

from railkg.errors import Refused
from railkg.sources.reading import File, Reading

MAX_LINE = 2**22
csv.field_size_limit(MAX_LINE)

Rows = Iterator[tuple[int, list[str]]]
T = TypeVar("T")


def split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def wrapped(lines: list[str], separator: str) -> Rows:
    """The rows with a line break inside a cell, as a long heading has, each by its last line."""
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True)
    with suppress(csv.Error):
        yield from ((reader.line_num, cells) for cells in reader if "\n" in "".join(cells))


def read(file: File, separator: str, collect: Callable[[Rows], T], reading: Reading) -> T:
    with file.path.open(encoding="utf-8", errors="replace", newline="") as stream:
        reader = csv.reader(_lines(stream, file), delimiter=separator, skipinitialspace=True, strict=True)
        try:
            return collect((reader.line_num, cells) for cells in reader)
        except csv.Error:
            # A stray quote would swallow the lines after it, so take each line by itself.
            stream.seek(0)
            return collect(_line_by_line(_lines(stream, file), separator, file, reading))


def _lines(stream: IO[str], file: File) -> Iterator[str]:
    number = 0
    while line := stream.readline(MAX_LINE):
        number += 1
        if len(line) == MAX_LINE:
            raise Refused(f"{file.name}, line {number} is longer than {MAX_LINE // 2**20} MB, which is the limit.")
        yield line


def _line_by_line(lines: Iterator[str], separator: str, file: File, reading: Reading) -> Rows:
    for number, line in enumerate(lines, 1):
        tidy = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', line.rstrip("\r\n"))
        try:
            yield number, next(csv.reader([tidy], delimiter=separator, skipinitialspace=True, strict=True), [])
        except csv.Error:
            reading.report.note("repaired", "row with broken quoting", f"{file.name}, line {number}")
            yield number, _split_loosely(tidy, separator)


def _split_loosely(line: str, separator: str) -> list[str]:
    """A quote opens a value only at its start, and closes it only at its end."""
    line, cells, start = line + separator, [], 0
    last_close = line.rfind('"' + separator)
    while start < len(line):
        end = line.index(separator, start)
        plain = line[start:end].lstrip()
        opened = end - len(plain) + 1
        if plain.startswith('"') and opened <= last_close:
            end = line.index('"' + separator, opened) + 1
            cells.append(line[opened : end - 1].replace('""', '"'))
        else:
            cells.append(plain.removeprefix('"'))
        start = end + 1
    return cells
