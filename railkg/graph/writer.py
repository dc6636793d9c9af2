"""Brings a new revision's store in line with its graph files.

Each triple is stored in its named graph and once more in the default graph. That makes the default graph the RDF
merge of all graphs, which Oxigraph's union is not: the union repeats a triple for each graph that holds it.
"""

import io
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import polars as pl
import pyoxigraph as ox

from railkg.graph.triples import SCHEMA

# Measured: taking a triple out of both graphs costs about as much as bulk-loading four.
REMOVAL_COST = 4
# Bounds memory: Oxigraph takes about 1 kB for each quad of a batch.
BATCH = 350_000
# Below this a transaction is quicker than a bulk load, which adds a file to each of the store's indexes.
BULK_FROM = 5_000
THREADS = 2
# Bulk loads leave files that overlap, and a query must look in each. Merging them makes queries up to three times as
# quick, but rewrites the whole store, so it is done only when a load has written this much, and a quarter of the store.
COMPACT_FROM = 100_000

Files = Mapping[str, Path]
Batch = list[tuple[str, pl.LazyFrame]]
"""Graphs, each with some of its triples."""


def difference(one: Path | None, other: Path | None) -> pl.LazyFrame:
    """The triples of one graph file that are not in the other."""
    if one is None or (other is not None and one.name == other.name):
        return pl.LazyFrame(schema=SCHEMA)
    triples = pl.scan_parquet(one, glob=False)
    return triples.join(pl.scan_parquet(other, glob=False), on=list(SCHEMA), how="anti") if other else triples


def count(triples: pl.LazyFrame) -> int:
    return triples.select(pl.len()).collect().item()


def _differs(one: Path | None, other: Path | None) -> bool:
    return (one and one.name) != (other and other.name)


def rebuilding_is_cheaper(old: Files, new: Files, total: int) -> bool:
    """Whether loading `new` from nothing beats changing a store that holds `old`, with its `total` of triples."""
    removed = sum(
        count(difference(path, new.get(graph))) for graph, path in old.items() if _differs(path, new.get(graph))
    )
    return removed > BULK_FROM and removed * REMOVAL_COST > total - removed


class StoreWriter:
    """Writes in background threads, so that derivations run while the datasets go in. Use it in a `with` block."""

    def __init__(self, path: Path, base: ox.Store | None, holds: Files, progress: Callable[[float], None]) -> None:
        if base is not None:
            base.backup(str(path))
        self._store = ox.Store(str(path))
        self._holds = dict(holds)
        self._progress = progress
        self._threads = ThreadPoolExecutor(THREADS)
        self._pending: list[Future[None]] = []
        self._counting = threading.Lock()
        self._total = self._done = 0

    def __enter__(self) -> "StoreWriter":
        return self

    def __exit__(self, error: object, *_: object) -> None:
        try:
            if error is None:
                self._wait()
                self._store.flush()
                if self._is_mostly_new():
                    self._store.optimize()
        finally:
            self._threads.shutdown(cancel_futures=True)
            del self._store  # closes it; readers must never open a store that is being written

    def _is_mostly_new(self) -> bool:
        written = self._total / 2
        return written > COMPACT_FROM and 4 * written > sum(
            count(difference(path, None)) for path in self._holds.values()
        )

    def update(self, graphs: Mapping[str, Path | None]) -> None:
        """Make each named graph hold the triples of its file, or drop it for None."""
        old = {
            graph: self._holds.get(graph) for graph, path in graphs.items() if _differs(path, self._holds.get(graph))
        }
        for graph, before in old.items():
            if before is not None:
                self._remove(graph, difference(before, graphs[graph]).collect())
            if graphs[graph] is None:
                self._store.remove_graph(ox.NamedNode(graph))
                del self._holds[graph]
        added = {}
        for graph, before in old.items():
            if (path := graphs[graph]) is not None:
                self._holds[graph], triples = path, difference(path, before)
                added[graph] = triples.collect().lazy() if before else triples
        for batch, size in _batches(added):
            self._total += 2 * size
            for named in (True, False):
                self._pending.append(self._threads.submit(self._load, batch, size, named))

    def _load(self, batch: Batch, size: int, named: bool) -> None:
        # bulk_load renames blank nodes, and they must keep their labels to be found and removed later.
        blank = pl.col("s").str.starts_with("_") | pl.col("o").str.starts_with("_")
        plain, labelled = io.BytesIO(), io.BytesIO()
        for graph, triples in batch:
            parts = triples.with_columns(blank=blank).collect().partition_by("blank", as_dict=True, include_key=False)
            for (has_blank,), part in parts.items():
                (labelled if has_blank else plain).write(ntriples(part, f"<{graph}>" if named else ""))
        if size < BULK_FROM:
            self._store.extend(_quads(plain.getvalue() + labelled.getvalue()))
        else:
            self._store.bulk_load(plain.getvalue(), ox.RdfFormat.N_QUADS, lenient=True)
            if labelled.tell():
                self._store.bulk_extend(_quads(labelled.getvalue()))
        with self._counting:
            self._done += size
            self._progress(self._done / self._total)

    def _remove(self, graph: str, triples: pl.DataFrame) -> None:
        if triples.is_empty():
            return
        self._wait()  # whether another graph holds a triple must be settled before it leaves the default graph
        store = self._store
        for batch in triples.iter_slices(BATCH):
            for quad in _quads(ntriples(batch, f"<{graph}>")):
                store.remove(quad)
                holders = store.quads_for_pattern(quad.subject, quad.predicate, quad.object)
                if all(isinstance(holder.graph_name, ox.DefaultGraph) for holder in holders):
                    store.remove(ox.Quad(quad.subject, quad.predicate, quad.object))

    def _wait(self) -> None:
        while self._pending:
            self._pending.pop(0).result()


def ntriples(triples: pl.DataFrame, graph: str = "") -> bytes:
    buffer = io.BytesIO()
    triples.write_csv(buffer, include_header=False, separator=" ", quote_style="never", line_terminator=f" {graph}.\n")
    return buffer.getvalue()


def _quads(nquads: bytes) -> Iterator[ox.Quad]:
    return ox.parse(nquads, ox.RdfFormat.N_QUADS, lenient=True)


def _batches(graphs: Mapping[str, pl.LazyFrame]) -> Iterator[tuple[Batch, int]]:
    """Of about equal size. Small graphs share one, as each bulk load adds files that the store must later merge."""
    sizes = {graph: count(triples) for graph, triples in graphs.items()}
    total = sum(sizes.values())
    batches = -(-total // BATCH)
    for number in range(batches):
        start, end = total * number // batches, total * (number + 1) // batches
        batch, offset = [], 0
        for graph, size in sizes.items():
            first, last = max(start - offset, 0), min(end - offset, size)
            if first < last:
                batch.append((graph, graphs[graph].slice(first, last - first)))
            offset += size
        yield batch, end - start
