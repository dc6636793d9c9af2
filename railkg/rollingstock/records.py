"""Every vehicle, formation and vehicle type as a row of one table."""

from itertools import pairwise

import polars as pl

from railkg.graph.namespaces import CONS, RDF, RDFS, RS, SKOS, mint
from railkg.graph.view import Field, Integer, Node, Number, Text, View
from railkg.rollingstock.structure import Structure
from railkg.sources import consist, figures

_TEXTS = pl.List(pl.String)
_SCHEMA = pl.Schema(
    {"iri": pl.String, "kind": pl.String, "is_type": pl.Boolean, "holder": pl.String, "front": pl.Int8}
    | {"members": _TEXTS, "joints": _TEXTS, "unordered": _TEXTS, "complete": pl.Boolean, "faults": _TEXTS}
)
_KINDS = {consist.kind_iri(kind): kind for kind in consist.KINDS}
_LENGTHS = (CONS.hasMetricLength, CONS.lengthOverBuffers, CONS.lengthOverCouplers)


def _kind(classes: list[str], among: dict[str, str]) -> str:
    general, *special = among
    return next((_KINDS[iri] for iri in classes if _KINDS.get(iri) in special), general)


def _piece(structure: Structure, iri: str) -> dict[str, object]:
    order = structure.orders.get(iri)
    kind = _kind(structure.classes[iri], consist.FORMATION_KINDS if order else consist.VEHICLE_KINDS)
    row = {"iri": iri, "kind": kind, "is_type": False, "holder": structure.holder(iri)}
    if not order:
        return row | {"front": structure.fronts.get(iri)}
    listed = set(order.members)
    return row | {
        "front": structure.fronts.get(iri) or 1,
        "members": order.members,
        "joints": [structure.joints.get(pair) for pair in pairwise(order.members)],
        "unordered": [one for one in structure.includes.get(iri, []) if not (one in listed or structure.closes(one))],
        "complete": order.from_head and order.closed and not order.faults,
        "faults": order.faults,
    }


def _own_or_typed(*predicates: str) -> list[str | tuple[str, str]]:
    return [*predicates, *((RS.ofType, predicate) for predicate in predicates)]


def _with_lists(rows: pl.DataFrame, graphs: View, name: str, values: Field) -> pl.DataFrame:
    lists = graphs.lists(name, values)
    typed = lists.select(type="iri", typed=name)
    rows = rows.join(lists, on="iri", how="left").join(typed, on="type", how="left")
    return rows.with_columns(pl.coalesce(name, "typed")).drop("typed")


def read(graphs: View, structure: Structure) -> pl.DataFrame:
    """The columns above, with `key`, `id`, `name`, `dataset`, `type`, and the fields of `Figures`."""
    pieces = [iri for iri, kinds in structure.classes.items() if CONS.RollingStock in kinds]
    found = [_piece(structure, iri) for iri in pieces if not structure.closes(iri) or iri in structure.orders]
    found += [
        {"iri": iri, "kind": _kind([kind], consist.VEHICLE_KINDS), "is_type": True, "front": 1}
        for iri, kind in graphs.table(RS.VehicleType, kind=Node(RS.kind)).iter_rows()
        if CONS.RollingStock not in structure.classes.get(iri, ())
    ]
    rows = pl.DataFrame(found, _SCHEMA)
    terms = {name: _LENGTHS if name == "length_m" else (term,) for name, term in consist.TERMS.items()}
    facts = graphs.about(
        rows["iri"],
        id=Text(RS.sourceId),
        name=Text(*_own_or_typed(RDFS.label, SKOS.prefLabel)),
        type=Node(RS.ofType),
        **{name: Number(*_own_or_typed(*predicates)) for name, predicates in terms.items()},
    )
    rows = rows.join(facts, on="iri").with_columns(pl.when(pl.col(name) > 0).then(name).alias(name) for name in terms)
    rows = _with_lists(rows, graphs, "gauges_mm", Integer(RS.gaugeMm))
    rows = _with_lists(rows, graphs, "power", Text(RS.powerSystem))
    systems = {text: list(figures.power(text)) for text in graphs.pairs(text=Text(RS.powerSystem))["text"].unique()}
    power = [sorted({one for text in texts or () for one in systems[text]}) for texts in rows["power"].to_list()]
    return _with_keys(rows.with_columns(power=pl.Series(power, dtype=_TEXTS)), graphs)


def _with_keys(rows: pl.DataFrame, graphs: View) -> pl.DataFrame:
    """A key is the dataset and the id. A piece that we made for a place has its formation's id and the positions."""
    stating = (RDF.type, CONS.includesRollingStock, CONS.hasHeadRollingStock, CONS.partOfFormation)
    homes = pl.concat(graphs.homes(predicate) for predicate in stating).unique("iri", keep="first")
    rows = rows.join(homes, on="iri", how="left").sort("is_type", "iri")
    ours = pl.col("iri").str.extract(f"^{mint('formation')}/[^/]+/(.+)")
    rows = rows.with_columns(id=pl.coalesce("id", ours, pl.col("iri").str.extract(r"([^/#:]+)/*$"), "iri"))
    # A browser would resolve a segment of dots, and a URL pattern stops at a line break.
    key = pl.concat_str("dataset", "id", separator="/", ignore_nulls=True).str.replace_all(r"/\.*(/|$)|\p{Cc}", "_")
    repeat = pl.int_range(pl.len()).over(key)
    return rows.with_columns(
        name=pl.coalesce("name", "id"),
        key=pl.when(repeat > 0).then(pl.format("{}~~{}", key, repeat + 1)).otherwise(key),
    )
