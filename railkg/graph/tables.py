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


@dataclass(frozen=True)
class Tables:
    def save(self, folder: Path) -> None:
        for field in fields(self):
            write_table(getattr(self, field.name), folder / f"{field.name}.parquet")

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
