"""Disjoint sets."""

from collections.abc import Hashable
from typing import Generic, TypeVar

import numpy as np
import polars as pl

T = TypeVar("T", bound=Hashable)


class Groups(Generic[T]):
    """Every item starts in a group of its own."""

    def __init__(self) -> None:
        self._parent: dict[T, T] = {}

    def find(self, item: T) -> T:
        """The item that stands for its group."""
        root = item
        while root in self._parent:
            root = self._parent[root]
        while item != root:
            self._parent[item], item = root, self._parent[item]
        return root

    def join(self, item: T, into: T) -> None:
        """Put an item's whole group into another, which keeps the item that stands for it."""
        one, other = self.find(item), self.find(into)
        if one != other:
            self._parent[one] = other


def joined(items: pl.Series, one: pl.Series, other: pl.Series) -> np.ndarray:
    """For each of the distinct items, the place of the first one that pairs join it to, over any others."""
    known = pl.concat([items, one, other]).unique(maintain_order=True)
    numbers = pl.concat([one, other]).replace_strict(known, pl.int_range(len(known), eager=True), return_dtype=pl.Int64)
    ends, first = numbers.cast(pl.Int64).to_numpy().reshape(2, -1), np.arange(len(known))
    while (ends := first[ends][:, first[ends[0]] != first[ends[1]]]).size:
        np.minimum.at(first, ends.max(axis=0), ends.min(axis=0))
        while (first[first] != first).any():
            first = first[first]
    return first[: len(items)]
