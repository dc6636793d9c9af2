"""Narrows a search for text inside names to a few of them, so that it takes no longer when there are many."""

from collections.abc import Iterable

import numpy as np
import polars as pl


def _codes(text: bytes) -> np.ndarray:
    letters = np.frombuffer(text, np.uint8).astype(np.int64)
    return letters[:-2] << 16 | letters[1:-1] << 8 | letters[2:]


class Trigrams:
    def __init__(self, names: pl.Series) -> None:
        self._count = len(names)
        codes = _codes("".join(names + "\n").encode())
        rows = np.repeat(np.arange(len(names)), names.str.len_bytes().to_numpy() + 1)[: len(codes)]
        self._entries = pl.Series(codes << 32 | rows).unique().sort().to_numpy()

    def candidates(self, words: Iterable[str]) -> np.ndarray:
        """The numbers of the names that have the rarest run of three letters in the words, in order."""
        codes = np.concatenate([_codes(word.encode()) for word in words])
        if not len(codes):
            return np.arange(self._count)
        starts, ends = (np.searchsorted(self._entries, bound << 32) for bound in (codes, codes + 1))
        rarest = np.argmin(ends - starts)
        return self._entries[starts[rarest] : ends[rarest]] & 0xFFFFFFFF
