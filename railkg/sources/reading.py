"""What every reader is given: the options, somewhere to write triples, and the report."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import polars as pl

from railkg.errors import Refused
from railkg.graph.triples import Triples

EXAMPLES = 5
MAX_WHOLE_MB = 2048
MAX_NESTING = 256
"""Of XML elements, JSON values and RDF triple terms. It is libxml2's own limit."""

Kind = Literal["skipped", "repaired", "warning"]


def legible(text: str, most: int) -> str:
    """Fit for a report or a message. A file can hold a NUL or half a character, which SQL cannot."""
    return re.sub("[\0\ud800-\udfff]", "\ufffd", text if len(text) <= most else f"{text[:most]}…")


@dataclass(frozen=True)
class Options:
    format: str = ""
    encoding: str = ""
    timezone: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    """Our name for a column, and its heading in the table."""


@dataclass(frozen=True)
class File:
    """A plain file on disk, and what to call it in messages."""

    name: str
    path: Path

    @property
    def basename(self) -> str:
        return self.name.rpartition("/")[2]

    def too_deep(self) -> Refused:
        return Refused(f"{self.name} is nested more than {MAX_NESTING} deep, which is the limit.")

    def check_fits_in_memory(self) -> None:
        if self.path.stat().st_size > MAX_WHOLE_MB * 2**20:
            raise Refused(
                f"{self.name} is larger than {MAX_WHOLE_MB:,} MB, the limit for a format that is read whole. "
                "Split it, or use one that is streamed, such as OSM PBF, N-Triples or CSV."
            )


@dataclass
class Note:
    kind: Kind
    what: str
    count: int = 0
    examples: list[str] = field(default_factory=list)


@dataclass
class Report:
    counts: dict[str, int] = field(default_factory=dict)
    notes: dict[str, Note] = field(default_factory=dict)
    licence: str = ""
    row_word: str = "line"

    def count(self, what: str, number: int = 1) -> None:
        if number:
            self.counts[what] = self.counts.get(what, 0) + number

    def note(self, kind: Kind, what: str, place: str) -> None:
        self.note_many(kind, what, 1, [place])

    def note_many(self, kind: Kind, what: str, number: int, places: Iterable[str] = ()) -> None:
        if number:
            note = self.notes.setdefault(what, Note(kind, what))
            note.count += number
            note.examples = [*note.examples, *(legible(place, 200) for place in places)][:EXAMPLES]

    def note_rows(self, kind: Kind, what: str, rows: pl.DataFrame, value: str) -> None:
        """Note rows of a table, by their `file` and `line` and the column `value`."""
        shown = rows.head(EXAMPLES).select("file", "line", value).iter_rows()
        places = (f"{file}, {self.row_word} {line}" + (f": {text}" if text else "") for file, line, text in shown)
        self.note_many(kind, what, rows.height, places)

    def reject(self, rows: pl.DataFrame, faulty: pl.Expr, what: str, value: str) -> pl.DataFrame:
        """The rows without the faulty ones, which are noted as skipped."""
        faulty = faulty.fill_null(False)
        self.note_rows("skipped", what, rows.filter(faulty), value)
        return rows.filter(~faulty)

    def causes(self) -> str:
        """Why things were skipped, to explain a file of which nothing was left."""
        skipped = [note for note in self.notes.values() if note.kind == "skipped"][:3]
        return "".join(f" Skipped {n.count} × {n.what}{''.join(f' ({e})' for e in n.examples[:1])}." for n in skipped)


@dataclass(frozen=True)
class Reading:
    dataset: str
    """The dataset's name, which keeps the source's own identifiers apart from those of other files."""
    scratch: Path
    options: Options = field(default_factory=Options)
    progress: Callable[[float], None] = lambda _fraction: None
    triples: Triples = field(default_factory=Triples)
    report: Report = field(default_factory=Report)
