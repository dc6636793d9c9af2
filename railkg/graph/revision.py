"""A revision: an immutable folder with a store, the graph files behind it, and indexes."""

import threading
import weakref
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import pyoxigraph as ox

from railkg.errors import NotFound, Refused
from railkg.graph import locks
from railkg.graph.manifest import Dataset, Manifest
from railkg.graph.triples import GraphFile

STORE, GRAPHS, INDEXES, IN_USE = "store", "graphs", "indexes", "in-use.lock"

T = TypeVar("T")


class Revision:
    """An open revision. It cannot be pruned while this object lives."""

    def __init__(self, number: int, path: Path) -> None:
        self.number = number
        self.path = path
        weakref.finalize(self, locks.share(path / IN_USE).close)
        self.manifest = Manifest.read(path)
        self._cache: dict[Any, Any] = {}
        self._filling: dict[Any, threading.RLock] = {}

    @property
    def store(self) -> ox.Store:
        return self.cached(_open_store)

    def cached(self, load: Callable[["Revision"], T]) -> T:
        """`load(self)`, computed once for this revision and dropped with it."""
        if load not in self._cache:
            with self._filling.setdefault(load, threading.RLock()):  # a slow one must not hold up the others
                if load not in self._cache:
                    self._cache[load] = load(self)
        return self._cache[load]

    def index(self, derivation: str) -> Path:
        return self.path / INDEXES / self.manifest.derived[derivation][""].fingerprint

    def files(self, graphs: Mapping[str, GraphFile]) -> dict[str, Path]:
        return {graph: file.path(self.path / GRAPHS) for graph, file in graphs.items()}

    def dataset(self, name: str) -> Dataset:
        """A dataset by its name, or by that name without its suffixes if only one has it."""
        datasets = self.manifest.datasets
        longer = [other for other in sorted(datasets) if other.startswith(name + ".")]
        if name in datasets or len(longer) == 1:
            return datasets.get(name) or datasets[longer[0]]
        if longer:
            raise Refused(f"“{name}” could be {' or '.join(longer)}. Give the whole name.")
        raise NotFound(f"There is no dataset named “{name}”. Loaded: {', '.join(sorted(datasets)) or 'none'}.")


def _open_store(revision: Revision) -> ox.Store:
    return ox.Store.read_only(str(revision.path / STORE))
