"""Indexes on disk: dataclasses whose fields are tables, or arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import numpy as np
import polars as pl


def write_table(table: pl.DataFrame, path: Path) -> None:
    """The same table gives the same bytes, in whatever pieces it was computed."""
    table.rechunk().write_parquet(path, compression_level=1)


def ranges(firsts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Ranges of numbers, one after another."""
    return np.arange(lengths.sum()) + np.repeat(firsts - (np.cumsum(lengths) - lengths), lengths)


class Lookup:
    """The rows of a table that have a value in one of some columns. A filter would take longer as the table grows."""

    def __init__(self, table: pl.DataFrame, *columns: str) -> None:
        self._table = table
        pairs = pl.concat(table.select(value=column).with_row_index("row") for column in columns)
        pairs = pairs.drop_nulls().sort("value", "row")
        runs = pairs["value"].rle().struct.unnest()
        self._numbers = {value: number for number, value in enumerate(runs["value"].to_list())}
        self._starts = np.concatenate([[0], np.cumsum(runs["len"].to_numpy(), dtype=np.int64)])
        self._rows = pairs["row"].to_numpy()

    def __contains__(self, value: object) -> bool:
        return value in self._numbers

    def __call__(self, *values: object) -> pl.DataFrame:
        """In the table's order."""
        numbers = [self._numbers[value] for value in values if value in self._numbers]
        rows = [self._rows[self._starts[number] : self._starts[number + 1]] for number in numbers]
        return self._table[np.unique(np.concatenate(rows))] if rows else self._table.clear()


@dataclass(frozen=True)
class Tables:
    def save(self, folder: Path) -> None:
        for field in fields(self):
            write_table(getattr(self, field.name), folder / f"{field.name}.parquet")

    def by(self, table: str, *columns: str) -> Lookup:
        """Made once, as in `register.by("tracks", "owner")(iri)`."""
        made = vars(self).setdefault("_lookups", {})
        if (table, columns) not in made:
            made[table, columns] = Lookup(getattr(self, table), *columns)
        return made[table, columns]

    @classmethod
    def concat(cls, parts: Sequence[Self]) -> Self:
        return cls(*(pl.concat(getattr(part, field.name) for part in parts) for field in fields(cls)))

    @classmethod
    def open(cls, folder: Path) -> Self:
        return cls(*(pl.read_parquet(folder / f"{field.name}.parquet", glob=False).rechunk() for field in fields(cls)))


@dataclass(frozen=True)
class Arrays:
    def save(self, folder: Path) -> None:
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        np.savez(folder / f"{type(self).__name__.lower()}.npz", **arrays)

    @classmethod
    def open(cls, folder: Path) -> Self:
        with np.load(folder / f"{cls.__name__.lower()}.npz") as arrays:
            return cls(**arrays)
