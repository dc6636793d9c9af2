"""The instances of a class, narrowed by name, by graph and by the values of their properties."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import polars as pl
import pyoxigraph as ox

from railkg.errors import NotFound, Refused
from railkg.explore import name_index, resources, statistics
from railkg.explore.resources import PLACED_BY, Reader
from railkg.graph import columns, queries, terms
from railkg.graph.namespaces import ERA, GEO, RDF, WGS, shorten
from railkg.graph.triples import TYPE
from railkg.graph.view import View
from railkg.stations.names import fold, fold_all

MOST_FILTERS = 20
_SAMPLED = 60
_COLUMNS = 5
_FACETS = 6
_FACET_VALUES = 8
_NO_COLUMN = {RDF.type, ERA.canonicalURI, *PLACED_BY, *name_index.LABELS}
_GEOMETRY = {*PLACED_BY, GEO.asWKT, WGS.lat}


@dataclass(frozen=True)
class Filter:
    """In a URL it is the property, a space, and the value as N-Triples spells it."""

    property: str
    value: Any

    @classmethod
    def parse(cls, text: str) -> "Filter":
        name, _, spelling = text.strip().partition(" ")
        predicate = resources.parse(name)
        if not isinstance(predicate, ox.NamedNode):
            raise Refused("A filter starts with a property.")
        return cls(predicate.value, resources.from_ntriples(spelling))

    def __str__(self) -> str:
        return f"{shorten(self.property)} {self.spelling()}"

    def spelling(self) -> str:
        """As the graph files have it, which escape less than Oxigraph does."""
        if not isinstance(self.value, ox.Literal):
            return str(self.value)
        return terms.text(self.value.value) + str(self.value).rpartition('"')[2]


class Instances:
    def __init__(self, reader: Reader, name: str, text: str = "", graph: str = "", filters: Sequence[str] = ()) -> None:
        self._reader, self._revision = reader, reader.revision
        self.iri = resources.identifier(resources.parse(name))
        if self.iri not in statistics.classes(self._revision):
            raise NotFound(f"Nothing in the graph is a {shorten(self.iri)}.")
        if len(filters) > MOST_FILTERS:
            raise Refused(f"There can be at most {MOST_FILTERS} filters.")
        self.text, self.graph, self.filters = text, graph, [Filter.parse(one) for one in filters]

    def _pairs(self, *predicates: str) -> pl.LazyFrame:
        triples = statistics.graphs_using(self._revision, *predicates).scan()
        return triples.filter(pl.col("p").is_in([f"<{predicate}>" for predicate in predicates]))

    @cached_property
    def _members(self) -> pl.DataFrame:
        """`s` and `name`, with a row for each `graph` that states its class."""
        holders = statistics.graphs_using(self._revision, self.iri)
        found = pl.concat(self._typed(view, graph) for graph, view in holders.each())
        for one in self.filters:
            found = found.join(self._pairs(one.property).filter(o=one.spelling()), on="s", how="semi")
        names = self._pairs(*name_index.LABELS).join(found, on="s", how="semi")
        names = names.group_by("s").agg(name=columns.as_text("o").min())
        members = found.join(names, on="s", how="left").collect()
        if words := fold(self.text).split():
            texts = fold_all(members["name"].fill_null(members["s"]))
            members = members.filter(*(texts.str.contains(word, literal=True) for word in words))
        return members

    def _typed(self, view: View, graph: str) -> pl.LazyFrame:
        return view.scan().filter(p=TYPE, o=f"<{self.iri}>").select("s", graph=pl.lit(graph, pl.Categorical))

    @cached_property
    def rows(self) -> pl.DataFrame:
        """`iri` and `name`, in the order of names."""
        members = self._members.filter(graph=self.graph) if self.graph else self._members
        members = members.unique("s").sort(pl.col("name").str.to_lowercase(), "s", nulls_last=True)
        return members.select(iri=columns.as_node("s"), name="name")

    def graphs(self) -> list[tuple[str, int]]:
        """The chosen one first, and then the largest."""
        counts = self._members.group_by("graph").len().iter_rows()
        return sorted(counts, key=lambda row: (row[0] != self.graph, -row[1], row[0]))

    @cached_property
    def _sample(self) -> dict[str, Counter[Any]]:
        """The values of each property on instances from all over the list; the most used property first."""
        values: dict[str, Counter[Any]] = defaultdict(Counter)
        users: Counter[str] = Counter()
        for iri in self.rows["iri"].gather_every(-(-self.rows.height // _SAMPLED) or 1):
            quads = list(islice(self._reader.quads(resources.node(iri)), 200))
            users.update({quad.predicate.value for quad in quads})
            for quad in quads:
                values[quad.predicate.value][quad.object] += 1
        return {predicate: values[predicate] for predicate in sorted(users, key=lambda one: (-users[one], one))}

    def properties(self) -> list[str]:
        return [predicate for predicate in self._sample if predicate not in _NO_COLUMN]

    def columns(self) -> list[str]:
        """The properties that most instances have, and in which they differ."""
        return sorted(self.properties(), key=lambda predicate: len(self._sample[predicate]) == 1)[:_COLUMNS]

    def have_shapes(self) -> bool:
        return not _GEOMETRY.isdisjoint(self._sample)

    def facets(self) -> dict[str, list[tuple[Filter, int]]]:
        """For properties whose values repeat: the commonest values, each with its exact count."""
        repeating = [
            predicate
            for predicate, values in self._sample.items()
            if predicate not in _NO_COLUMN - {RDF.type} and 1 < len(values) <= values.total() / 3
        ][:_FACETS]
        members = self.rows.lazy().select(s=columns.node("iri"))
        counted = pl.collect_all(
            self._pairs(predicate)
            .join(members, on="s", how="semi")
            .group_by("o")
            .agg(count=pl.col("s").n_unique())
            .filter(pl.col("count") < self.rows.height)
            .sort(["count", "o"], descending=[True, False])
            .head(_FACET_VALUES)
            for predicate in repeating
        )
        return {
            predicate: [(Filter(predicate, resources.from_ntriples(value)), count) for value, count in table.rows()]
            for predicate, table in zip(repeating, counted, strict=True)
            if table.height
        }

    def table(self) -> pl.DataFrame:
        """Every instance, with a column of values for each of `properties`."""
        table, value = self.rows.lazy(), pl.coalesce(columns.as_node("o"), columns.as_text("o"))
        for predicate in self.properties():
            grouped = self._pairs(predicate).group_by(iri=columns.as_node("s"))
            values = grouped.agg(value.unique().sort().str.join("; ").alias(shorten(predicate)))
            table = table.join(values, on="iri", how="left", maintain_order="left")
        return table.collect()

    def shapes(self) -> pl.DataFrame:
        """`iri`, `name` and `wkt` of those that have a geometry."""
        holders = self._pairs(*PLACED_BY).select("s", holder="o")
        members = self.rows.lazy().with_columns(s=columns.node("iri"))
        members = pl.concat([members.with_columns(holder="s"), members.join(holders, on="s")])
        lon, lat = (self._pairs(axis).select("s", columns.as_text("o").alias(axis)) for axis in (WGS.long, WGS.lat))
        points = lon.join(lat, on="s").select("s", wkt=pl.format("POINT({} {})", pl.nth(1), pl.nth(2)))
        stated = self._pairs(GEO.asWKT).select("s", wkt=columns.as_text("o"))
        found = pl.concat(members.join(some, left_on="holder", right_on="s") for some in (stated, points))
        return (
            found.unique("iri", keep="first", maintain_order=True)
            .select("iri", "name", "wkt")
            .drop_nulls("wkt")
            .collect()
        )

    def query(self) -> str:
        """The same selection in SPARQL. There, the text must match with its accents."""
        pattern = f"?thing a {queries.spell(self.iri)} ."
        lines = [f"GRAPH {ox.NamedNode(self.graph)} {{ {pattern} }}" if self.graph in dict(self.graphs()) else pattern]
        lines += [f"?thing {queries.spell(one.property)} {one.value} ." for one in self.filters]
        lines.append("OPTIONAL { ?thing rdfs:label|skos:prefLabel|osmkey:name ?name }")
        lines += [
            f"FILTER CONTAINS(LCASE(COALESCE(?name, STR(?thing))), {ox.Literal(word)})"
            for word in self.text.lower().split()
        ]
        body = "".join(f"  {line}\n" for line in lines)
        title = f"# Instances of {shorten(self.iri)}\n"
        return queries.with_prefixes(f"{title}SELECT DISTINCT ?thing ?name\nWHERE {{\n{body}}}\nORDER BY ?name\n")
