"""What a reload changed in a dataset."""

from pathlib import Path
from typing import Any

import polars as pl

from railkg.graph.namespaces import OSMKEY, RDF, RDFS, shorten
from railkg.graph.view import Node, Text, View
from railkg.graph.writer import difference

EXAMPLES = 12


def compare(old: Path, new: Path) -> dict[str, Any]:
    """The numbers of triples added and removed, and for each class the things that are new, changed and gone."""
    added, removed = difference(new, old).collect(), difference(old, new).collect()
    before, after = _things(old), _things(new)
    touched = pl.concat([added, removed]).group_by(iri=pl.col("s").str.strip_chars("<>")).agg(pl.col("p").unique())
    things = pl.concat(
        [
            after.join(before, on="iri", how="anti").with_columns(change=pl.lit("new")),
            before.join(after, on="iri", how="anti").with_columns(change=pl.lit("gone")),
            after.join(before, on="iri", how="semi").join(touched, on="iri").with_columns(change=pl.lit("changed")),
        ],
        how="diagonal",
    ).sort("name", "iri", nulls_last=True)
    classes = []
    for (kind,), rows in things.group_by("type"):
        entry: dict[str, Any] = {"type": shorten(kind), "examples": []}
        for change in ("new", "changed", "gone"):
            some = rows.filter(change=change)
            entry[change] = some.height
            entry["examples"] += [
                {"change": change, "iri": iri, "name": name, "properties": sorted(shorten(p[1:-1]) for p in ps or ())}
                for iri, name, ps in some.drop_nulls("name").head(EXAMPLES).select("iri", "name", "p").iter_rows()
            ]
        classes.append(entry)
    classes.sort(key=lambda entry: (not entry["examples"], entry["type"]))
    return {"added": added.height, "removed": removed.height, "classes": classes}


def _things(path: Path) -> pl.DataFrame:
    return (
        View({"": path}).having(RDF.type, type=Node(RDF.type), name=Text(RDFS.label, OSMKEY["name"])).drop_nulls("type")
    )
