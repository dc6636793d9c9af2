import zlib
from collections.abc import Iterable

import polars as pl

from railkg.explore import inference, name_index
from railkg.graph.derivation import Derivation, Job
from railkg.graph.tables import write_table

TABLE = "table.parquet"
_ANY_TERM = ("http://", "https://")


def _hierarchy(job: Job) -> None:
    try:
        closure = inference.closure([*inference.own_axioms(), *inference.stated_axioms(job.graphs)])
    except inference.TooLarge:
        closure = inference.closure(inference.own_axioms())
        job.notes.append(f"The loaded axioms relate over {inference.MOST_PAIRS:,} pairs of terms, so none is applied")
    write_table(closure, job.folder / TABLE)


def _inferences(job: Job) -> None:
    job.triples.add_frame(inference.infer(job.own, pl.read_parquet(job.index("hierarchy") / TABLE, glob=False)))


def _names(job: Job) -> None:
    write_table(name_index.read(job.own), job.folder / TABLE)


def derivations(earlier: Iterable[Derivation]) -> tuple[Derivation, ...]:
    """These see each graph on its own, so that a load costs no more for what is loaded already."""
    after = tuple(derivation.name for derivation in earlier)
    # The files in ontologies/ are no graphs that a derivation could declare, so the version stands for them.
    ontologies = zlib.crc32(repr(inference.own_axioms()).encode())
    return (
        Derivation("hierarchy", "Reading the class hierarchy", _hierarchy, inference.AXIOMS, version=ontologies),
        Derivation("inferences", "Inferring wider terms", _inferences, _ANY_TERM, after, ("hierarchy",), _ANY_TERM),
        Derivation("names", "Indexing names", _names, name_index.READS, after, per=name_index.READS),
    )
