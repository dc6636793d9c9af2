"""Lets a derivation that sees the whole graph skip those parts of its work whose input is as it was last time."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from railkg.graph.folder import link_or_copy
from railkg.graph.view import View

FOLDER = "memo"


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
        key = hashlib.sha256(f"{compute.__module__}.{compute.__qualname__}".encode())
        for given in inputs:
            key.update(hashlib.sha256(_content(given)).digest())
        path = self.folder / f"{key.hexdigest()[:32]}.parquet"
        self.folder.mkdir(exist_ok=True)
        if self.earlier and (self.earlier / path.name).exists():
            link_or_copy(self.earlier / path.name, path)
        if not path.exists():
            compute(*inputs).write_parquet(path, compression_level=1)
        return pl.read_parquet(path, glob=False)


def _content(given: object) -> bytes:
    if isinstance(given, pl.DataFrame):
        return repr(given.schema).encode() + given.hash_rows().to_numpy().tobytes()
    if isinstance(given, View):  # a graph's file is named by its content
        return repr(sorted((graph, path.name) for graph, path in given.files.items())).encode()
    return repr(given).encode()
