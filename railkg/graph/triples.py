"""Collects the triples of one graph, and keeps them as a file.

A graph file is Parquet with the columns s, p and o, each an N-Triples term, without duplicates and sorted by
predicate. Its metadata says which rows each predicate has, so that reading one touches a small part of it.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from railkg.graph import columns
from railkg.graph.namespaces import RDF

SCHEMA = {"s": pl.String, "p": pl.String, "o": pl.String}
TYPE = f"<{RDF.type}>"
_BATCH = 100_000
ROW_GROUP = 25_000
_LAYOUT = "railkg:layout"


@dataclass(frozen=True)
class GraphFile:
    digest: str
    size: int
    terms: list[str]
    """The predicates and classes that it uses."""
    outward: list[str]
    """The predicates with an object that this graph says nothing about."""

    def path(self, folder: Path) -> Path:
        return folder / f"{self.digest}.parquet"


@dataclass(frozen=True)
class Layout:
    rows: dict[str, tuple[int, int]]
    """For each predicate, its first row and its number of rows."""
    classes: list[str]

    @classmethod
    def read(cls, path: Path) -> "Layout | None":
        """None for a table of triples that `Triples.save` did not write."""
        with path.open("rb") as stream:
            stated = pl.read_parquet_metadata(stream).get(_LAYOUT)
        return cls(**json.loads(stated)) if stated else None


class Triples:
    """What a reader or a derivation writes to."""

    def __init__(self) -> None:
        self._rows: list[tuple[str, str, str]] = []
        self._frames: list[pl.DataFrame] = []

    def add(self, subject: str, predicate: str, term: str | None) -> None:
        """Add one statement about an IRI or `_:label`. The object is a term; None adds nothing."""
        if term is not None:
            self.add_terms(subject if subject[0] == "_" else f"<{subject}>", f"<{predicate}>", term)

    def add_terms(self, subject: str, predicate: str, term: str) -> None:
        self._rows.append((subject, predicate, term))
        if len(self._rows) >= _BATCH:
            self._flush()

    def describe(self, subject: str, rdf_type: str, statements: Mapping[str, str | None]) -> None:
        self.add(subject, RDF.type, f"<{rdf_type}>")
        for predicate, term in statements.items():
            self.add(subject, predicate, term)

    def add_table(
        self,
        table: pl.DataFrame,
        subject: columns.Column,
        statements: Mapping[str, pl.Expr],
        types: Iterable[str] = (),
    ) -> None:
        """Add a statement for each row and predicate, leaving out nulls."""
        rows = table.with_columns(_subject=columns.node(subject))
        for predicate, term in [*((RDF.type, columns.constant(iri)) for iri in types), *statements.items()]:
            self.add_frame(rows.select(s="_subject", p=columns.constant(predicate), o=term).drop_nulls())

    def add_frame(self, frame: pl.DataFrame) -> None:
        self._frames.append(frame.cast(pl.Schema(SCHEMA)))

    def frame(self) -> pl.DataFrame:
        self._flush()
        # Three times as quick as one sort by all three columns, and in less memory.
        parts = pl.concat(self._frames).partition_by("p", as_dict=True)
        self._frames = [pl.DataFrame(schema=SCHEMA)]
        is_new = pl.any_horizontal(pl.col("s", "o").ne_missing(pl.col("s", "o").shift()))
        distinct = (parts.pop(key).lazy().sort("s", "o").filter(is_new).collect() for key in sorted(parts))
        self._frames = [pl.concat([*self._frames, *distinct], rechunk=True)]
        return self._frames[0]

    def save(self, folder: Path) -> GraphFile:
        """Write the graph into `folder`, under the digest of its content."""
        frame = self.frame()
        folder.mkdir(exist_ok=True)
        draft = folder / "draft"
        runs = frame["p"].rle().struct.unnest()
        rows = runs.select("value", start=pl.col("len").cum_sum() - pl.col("len"), len="len").rows()
        layout = Layout(
            {p: (start, length) for p, start, length in rows}, frame.filter(p=TYPE)["o"].unique().sort().to_list()
        )
        frame.write_parquet(
            draft, row_group_size=ROW_GROUP, compression_level=1, metadata={_LAYOUT: json.dumps(vars(layout))}
        )
        with draft.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()[:32]
        links = frame.filter(~pl.col("o").str.starts_with('"'))
        outward = links.join(frame, left_on="o", right_on="s", how="anti")["p"].unique()
        file = GraphFile(digest, frame.height, _iris([*layout.rows, *layout.classes]), _iris(outward))
        draft.replace(file.path(folder))
        return file

    def _flush(self) -> None:
        parts = zip(*self._rows, strict=True) if self._rows else ((), (), ())
        self._frames.append(pl.DataFrame(dict(zip(SCHEMA, parts, strict=True)), schema=SCHEMA))
        self._rows = []


def _iris(terms: Iterable[str]) -> list[str]:
    return sorted({term[1:-1] for term in terms if term[0] == "<"})
