"""The cells of an xlsx workbook as text, with the leading zeros that a format such as 00000 shows."""

import re
import zipfile
from collections.abc import Iterator
from functools import cached_property, lru_cache

import fastexcel
from lxml import etree

from railkg.errors import Refused
from railkg.sources.reading import MAX_WHOLE_MB, File

MAX_CELLS = 50_000_000
# A cell that holds something. Empty ones, which only carry a format, take no room in the reader.
_CELL = re.compile(rb"""<(?:\w+:)?c(?=[^<>]*?\sr\s*=\s*["']([A-Za-z]{1,8})(\d{1,12}))([^<>]*+)(?<!/)>""")
_STRINGS = re.compile(rb"""uniqueCount\s*=\s*["'](\d{1,30})""")
_STYLE = re.compile(rb"""\ss=["'](\d{1,9})""")
_CHUNK = 2**22
_MAX_PART = 2**26


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


class Workbook:
    def __init__(self, file: File) -> None:
        self._file = file
        file.check_fits_in_memory()
        try:
            self._check()
            self._reader = fastexcel.read_excel(file.path.read_bytes())
        except (fastexcel.FastExcelError, etree.XMLSyntaxError) as error:
            raise self._damaged() from error
        self.sheets = self._reader.sheet_names

    @staticmethod
    def of(file: File) -> "Workbook":
        return _opened(file, file.path.stat().st_mtime_ns)

    def rows(self, sheet: str, limit: int | None = None) -> Iterator[tuple[int, list[str]]]:
        """With no limit, all rows, and with their zeros."""
        try:
            table = self._reader.load_sheet(sheet, header_row=None, skip_rows=0, n_rows=limit, dtypes="string")
            frame = table.to_polars()
            padded, margin = ({}, 0) if limit else self._padded_cells(sheet)
        except (fastexcel.FastExcelError, etree.XMLSyntaxError, KeyError) as error:
            cause = f"the sheet “{sheet}” cannot be read. Save it again as xlsx or CSV."
            raise Refused(f"{self._file.name}: {cause}") from error
        for line, row in enumerate(frame.iter_rows(), 1):
            cells = [cell or "" for cell in row]
            for column, digits in padded.get(line, ()):
                if 0 <= column - margin < len(cells) and cells[column - margin].isdigit():
                    cells[column - margin] = cells[column - margin].zfill(digits)
            yield line, cells

    def _damaged(self) -> Refused:
        return Refused(f"{self._file.name} is a damaged workbook. Save it again as xlsx or CSV.")

    def _chunks(self, part: str) -> Iterator[bytes]:
        """Each ends before a cell, so that none is cut in two."""
        with zipfile.ZipFile(self._file.path) as archive, archive.open(part) as stream:
            rest = b""
            while chunk := stream.read(_CHUNK):
                chunk = rest + chunk
                cut = max(chunk.rfind(b"<c "), chunk.rfind(b":c ") - 8)
                cut = cut if cut > 0 else len(chunk)
                yield chunk[:cut]
                rest = chunk[cut:]
            yield rest

    def _check(self) -> None:
        """The reader lays out a sheet's whole rectangle in memory, and ends the process if that does not fit."""
        with zipfile.ZipFile(self._file.path) as archive:
            parts = {entry.filename: entry.file_size for entry in archive.infolist()}
        if sum(parts.values()) > MAX_WHOLE_MB * 2**20:
            raise Refused(f"{self._file.name} unpacks to more than {MAX_WHOLE_MB:,} MB, the limit. Save it as CSV.")
        for part, size in parts.items():
            rows = columns = 0
            for chunk in self._chunks(part):
                if any(int(count) > size for count in _STRINGS.findall(chunk)):  # it would make room for them all
                    raise self._damaged()
                if cells := _CELL.findall(chunk):
                    letters, lines = {cell[0] for cell in cells}, {cell[1] for cell in cells}
                    rows, columns = max(rows, *map(int, lines)), max(columns, *map(_column, letters))
            if rows * columns > MAX_CELLS:
                raise Refused(
                    f"{self._file.name} has a sheet of {rows:,} rows by {columns:,} columns, and the limit is "
                    f"{MAX_CELLS:,} cells. Delete any stray cells far from the table, or save it as CSV."
                )

    def _tree(self, part: str) -> etree._Element:
        with zipfile.ZipFile(self._file.path) as archive, archive.open(part) as stream:
            return etree.fromstring(stream.read(_MAX_PART), etree.XMLParser(resolve_entities=False, no_network=True))

    @cached_property
    def _digits(self) -> dict[int, int]:
        """For each style that pads a number with zeros, to how many digits."""
        try:
            styles = self._tree("xl/styles.xml")
        except KeyError:
            return {}
        codes = {item.get("numFmtId"): item.get("formatCode", "") for item in styles.iterfind("{*}numFmts/{*}numFmt")}
        used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return {number: len(code) for number, code in enumerate(used) if re.fullmatch("0{2,30}", code)}

    def _padded_cells(self, sheet: str) -> tuple[dict[int, list[tuple[int, int]]], int]:
        """The column and digits of each line's padded cells, and the first column that holds a value."""
        if not self._digits:
            return {}, 0
        entry = next(item for item in self._tree("xl/workbook.xml").iter("{*}sheet") if item.get("name") == sheet)
        targets = {item.get("Id"): item.get("Target", "") for item in self._tree("xl/_rels/workbook.xml.rels")}
        target = targets[{str(key).rpartition("}")[2]: str(value) for key, value in entry.items()}["id"]]
        padded: dict[int, list[tuple[int, int]]] = {}
        margin = MAX_CELLS
        for chunk in self._chunks(target[1:] if target.startswith("/") else f"xl/{target}"):
            for letters, line, attributes in _CELL.findall(chunk):
                margin = min(margin, column := _column(letters))
                if (style := _STYLE.search(attributes)) and (digits := self._digits.get(int(style[1]))):
                    padded.setdefault(int(line), []).append((column, digits))
        return padded, margin


@lru_cache(maxsize=1)
def _opened(file: File, _changed: int) -> Workbook:
    """A workbook is asked for several times: for its kind, its header and its rows."""
    return Workbook(file)
