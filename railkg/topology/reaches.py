"""Directed reachability, as §3.3 of the Rail Topology Ontology's paper defines it.

A train that leaves a linear element at one end, over a relation that it may take, reaches the far end of the next.
"""

import polars as pl

from railkg.graph.namespaces import TOPO
from railkg.graph.view import Node, Number, Text, View

_ENDS = (TOPO.associatedPositioningSystem, TOPO.intrinsicCoordinate)
FOLLOWS = (TOPO.elementA, TOPO.elementB, *_ENDS)


def relations(graphs: View) -> pl.DataFrame:
    return graphs.table(
        TOPO.PositionedRelation,
        a=Node(TOPO.elementA),
        b=Node(TOPO.elementB),
        on_a=Number(TOPO.positionOnA),
        on_b=Number(TOPO.positionOnB),
        navigability=Text(TOPO.navigability),
    )


def ways(relations: pl.DataFrame) -> pl.DataFrame:
    """The ways over the relations: out of `source` at the end `leaves`, and into `target` at the end `enters`."""
    return pl.concat(
        relations.filter(pl.col("navigability").is_in(["Both", way])).select(
            relation="iri", source=one, leaves=f"on_{one}", target=other, enters=f"on_{other}"
        )
        for way, one, other in (("AB", "a", "b"), ("BA", "b", "a"))
    )


def reaches(graphs: View, own: View) -> pl.DataFrame:
    """Pairs of intrinsic coordinates, `start` and `end`, for the relations that `own` states."""
    ends = (
        graphs.pairs("element", iri=Node(_ENDS))
        .join(graphs.table(TOPO.LinearElement), left_on="element", right_on="iri", how="semi")
        .join(graphs.pairs(at=Number(TOPO.intrinsicCoord)).filter(pl.col("at").is_in([0.0, 1.0])), on="iri")
    )
    steps = ways(relations(own)).with_columns(far=1 - pl.col("enters"))
    steps = steps.join(ends.rename({"iri": "start"}), left_on=["source", "leaves"], right_on=["element", "at"])
    steps = steps.join(ends.rename({"iri": "end"}), left_on=["target", "far"], right_on=["element", "at"])
    return steps.select("start", "end").unique()
