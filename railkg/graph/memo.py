"""Lets a derivation that sees the whole graph skip those parts of its work whose input is as it was last time."""

import hashlib
import shutil
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TypeVar

import numpy as np
import polars as pl

from railkg.graph.folder import link_or_copy
from railkg.graph.tables import Tables, write_table
from railkg.graph.view import View

FOLDER = "memo"

T = TypeVar("T", bound=Tables)


@dataclass(frozen=True)
class Memo:
    folder: Path | None = None
    """With none, everything is computed."""
    earlier: Path | None = None
    """What the same version of the derivation kept in the revision before."""

    def __call__(self, compute: Callable[..., pl.DataFrame], *inputs: object) -> pl.DataFrame:
        """`compute(*inputs)`, which must depend on nothing else. Inputs are tables, views and plain values."""
        if self.folder is None:
            return compute(*inputs)
        path = self._place(self.folder, compute, inputs)
        if not path.exists():
            write_table(compute(*inputs), path)
        return pl.read_parquet(path, glob=False)

    def tables(self, kind: type[T], compute: Callable[..., T], *inputs: object) -> T:
        """The same for a function that gives several tables."""
        if self.folder is None:
            return compute(*inputs)
        path = self._place(self.folder, compute, inputs)
        if not path.exists():
            path.mkdir()
            compute(*inputs).save(path)
        return kind.open(path)

    def _place(self, folder: Path, compute: Callable[..., object], inputs: tuple[object, ...]) -> Path:
        """Where the result belongs. If the last run had it, it is there already."""
        path = folder / key_of(compute, inputs)
        folder.mkdir(exist_ok=True)
        if self.earlier and (known := self.earlier / path.name).is_dir():
            shutil.copytree(known, path, copy_function=link_or_copy, dirs_exist_ok=True)
        elif self.earlier and known.exists():
            link_or_copy(known, path)
        return path


def key_of(compute: Callable[..., object], inputs: tuple[object, ...]) -> str:
    key = hashlib.sha256(f"{compute.__module__}.{compute.__qualname__}".encode())
    for given in inputs:
        key.update(hashlib.sha256(_content(given)).digest())
    return key.hexdigest()[:32]


def _content(given: object) -> bytes:
    if isinstance(given, pl.DataFrame):
        return repr(given.schema).encode() + given.hash_rows().to_numpy().tobytes()
    if isinstance(given, Tables):
        return b"".join(_content(getattr(given, field.name)) for field in fields(given))
    if isinstance(given, View):  # a graph's file is named by its content
        return repr(sorted((graph, path.name) for graph, path in given.files.items())).encode()
    if isinstance(given, pl.Series | np.ndarray | set):
        raise TypeError(
            "The text of a series, an array or a set does not stand for its content. Give a table or a list."
        )
    return repr(given).encode()
