"""The base of every command: results to standard output, all else to standard error."""

import csv
import json
from argparse import SUPPRESS, ArgumentTypeError
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from django.core.management import BaseCommand, CommandParser
from rich.cells import cell_len

from railkg.ui.output import Encoder, cell, printable


def whole_number(least: int, most: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
            raise ArgumentTypeError(f"must be a whole number from {least} to {most}")
        return int(text)

    return convert


class Command(BaseCommand):
    requires_system_checks: list[str] = []

    def add_base_argument(self, parser: CommandParser, *args: Any, **kwargs: Any) -> None:
        kwargs["help"] = SUPPRESS  # Django's own options only crowd the help
        parser.add_argument(*args, **kwargs)

    def note(self, message: str) -> None:
        self.stderr.write(printable(message), style_func=str)

    def line(self, text: str = "") -> None:
        self.stdout.write(printable(text))

    def json(self, document: object) -> None:
        self.stdout.write(json.dumps(document, cls=Encoder, ensure_ascii=False, indent=1))

    def csv(self, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
        writer = csv.writer(self.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([cell(row[column]) for column in columns] for row in rows)

    def table(self, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        lines = [headings, *([printable("" if value is None else str(value)) for value in row] for row in rows)]
        widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            padded = (text + " " * (width - cell_len(text)) for text, width in zip(line, widths, strict=True))
            self.stdout.write("  ".join(padded).rstrip())
