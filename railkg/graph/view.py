"""Reads graph files as tables. Derivations use this, as it is many times faster than reading the store."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import polars as pl

from railkg.graph import columns
from railkg.graph.namespaces import RDF, dataset_of
from railkg.graph.triples import ROW_GROUP, SCHEMA, Layout

_ROW_GROUPS_KEPT = 100


@dataclass(frozen=True)
class Field:
    """Where a column's values come from: paths of predicates, of which the first with a value counts."""

    paths: tuple[tuple[str, ...], ...]
    convert: Callable[[str], pl.Expr]


def _field(convert: Callable[[str], pl.Expr]) -> Callable[..., Field]:
    def make(*paths: str | tuple[str, ...]) -> Field:
        return Field(tuple((path,) if isinstance(path, str) else path for path in paths), convert)

    return make


Node = _field(columns.as_node)
Text = _field(columns.as_text)
Number = _field(columns.as_number)
Integer = _field(columns.as_integer)
Flag = _field(columns.as_flag)
Date = _field(columns.as_date)


def _scan(path: Path) -> pl.LazyFrame:
    return pl.scan_parquet(path, glob=False, hive_partitioning=False, schema=SCHEMA)


def _row_group(path: Path, number: int) -> pl.DataFrame:
    return _scan(path).slice(number * ROW_GROUP, ROW_GROUP).select("s", "o").collect()


class View:
    """The merge of some graphs, given as their names and files."""

    def __init__(self, files: Mapping[str, Path]) -> None:
        self.files = dict(files)
        self._row_group = lru_cache(_ROW_GROUPS_KEPT)(_row_group)

    def each(self) -> Iterator[tuple[str, "View"]]:
        for name, path in sorted(self.files.items()):
            yield name, View({name: path})

    def scan(self) -> pl.LazyFrame:
        paths = sorted(set(self.files.values()))
        return pl.scan_parquet(paths, glob=False, hive_partitioning=False) if paths else pl.LazyFrame(schema=SCHEMA)

    @cached_property
    def _layouts(self) -> dict[Path, Layout | None]:
        return {path: Layout.read(path) for path in sorted(set(self.files.values()))}

    def predicates(self) -> list[str]:
        found: set[str] = set()
        for path, layout in self._layouts.items():
            found.update(layout.rows if layout else _scan(path).select("p").unique().collect()["p"])
        return sorted(term[1:-1] for term in found)

    def _terms(self, predicate: str, rdf_type: str = "") -> pl.LazyFrame:
        """With a class, it leaves out the files that have no instance of it."""
        term, parts = f"<{predicate}>", []
        for path, layout in self._layouts.items():
            if layout is None:
                parts.append(_scan(path).filter(p=term))
            elif term in layout.rows and (not rdf_type or f"<{rdf_type}>" in layout.classes):
                parts.append(self._rows(path, *layout.rows[term]))
        return pl.concat([part.select("s", "o") for part in parts or [pl.LazyFrame(schema=SCHEMA)]])

    def _rows(self, path: Path, start: int, length: int) -> pl.LazyFrame:
        """A scan takes milliseconds however little it reads, so predicates that share a row group share one."""
        first, last = start // ROW_GROUP, (start + length - 1) // ROW_GROUP
        if last - first > 1:
            return _scan(path).slice(start, length)
        groups = pl.concat([self._row_group(path, number) for number in range(first, last + 1)])
        return groups.slice(start - first * ROW_GROUP, length).lazy()

    def _lacks(self, path: tuple[str, ...]) -> bool:
        layouts = self._layouts.values()
        return any(all(layout and f"<{step}>" not in layout.rows for layout in layouts) for step in path)

    def _follow(self, path: tuple[str, ...]) -> pl.LazyFrame:
        found = self._terms(path[0])
        for predicate in path[1:]:
            step = self._terms(predicate).rename({"s": "o", "o": "next"})
            found = found.join(step, on="o", maintain_order="left_right").select("s", o="next")
        return found

    def _values(self, name: str, field: Field) -> pl.LazyFrame:
        paths = [path for path in field.paths if not self._lacks(path)]
        found = pl.concat(map(self._follow, paths)) if paths else pl.LazyFrame(schema=SCHEMA)
        return found.select("s", field.convert("o").alias(name)).drop_nulls()

    def pairs(self, subject: str = "iri", /, **field: Field) -> pl.DataFrame:
        """Every value of one field: a row for each subject and value."""
        [(name, source)] = field.items()
        found = self._values(name, source).select(columns.as_node("s").alias(subject), name)
        return found.unique(maintain_order=True).collect()

    def lists(self, name: str, field: Field) -> pl.DataFrame:
        """Every value of one field: a row for each `iri`, with a sorted list."""
        return self.pairs(**{name: field}).group_by("iri").agg(pl.col(name).sort())

    def homes(self, predicate: str) -> pl.DataFrame:
        """For each `iri` with this predicate, the `dataset` that states it."""
        found = [
            view.having(predicate).with_columns(dataset=pl.lit(dataset_of(graph), pl.String))
            for graph, view in self.each()
        ]
        none = pl.DataFrame(schema={"iri": pl.String, "dataset": pl.String})
        return pl.concat([none, *found]).unique("iri", keep="first")

    def table(self, rdf_type: str, /, **fields: Field) -> pl.DataFrame:
        """A row for each instance of a class, with its `iri` and one value of each field."""
        return self._table(self._terms(RDF.type, rdf_type).filter(o=f"<{rdf_type}>"), fields)

    def having(self, predicate: str, /, **fields: Field) -> pl.DataFrame:
        """As `table`, for the subjects of a predicate, whatever their class."""
        return self._table(self._terms(predicate), fields)

    def about(self, iris: pl.Series, /, **fields: Field) -> pl.DataFrame:
        """As `table`, for the given subjects."""
        return self._table(pl.LazyFrame({"s": iris}, {"s": pl.String}).select(s=columns.node("s")), fields)

    def objects(self, predicate: str) -> pl.DataFrame:
        """The `iri` of each thing that the predicate points to."""
        return self._terms(predicate).select("o").unique().select(iri=columns.as_node("o")).drop_nulls().collect()

    def _table(self, subjects: pl.LazyFrame, fields: Mapping[str, Field]) -> pl.DataFrame:
        rows = subjects.select("s").unique(maintain_order=True)
        for name, field in fields.items():
            values = self._values(name, field).unique("s", keep="first")
            rows = rows.join(values, on="s", how="left", maintain_order="left")
        return rows.select(columns.as_node("s").alias("iri"), *fields).collect()
