"""One graph's network as tables."""

from dataclasses import dataclass, replace

import polars as pl

from railkg.graph.namespaces import GEO, KG, PROV, RDF, RDFS, RI, TOPO, WGS
from railkg.graph.tables import Tables
from railkg.graph.view import Flag, Integer, Node, Number, Text, View
from railkg.sources.plan import BOTH, MICRO
from railkg.topology import reaches

BRANCHES = ("left", "right", "straight", "turning")
_NAMED = {"id": Text(TOPO.id), "name": Text(TOPO.name, RDFS.label), "wkt": Text((GEO.hasGeometry, GEO.asWKT))}


@dataclass(frozen=True)
class NetworkTables(Tables):
    """Things refer to each other by IRI."""

    elements: pl.DataFrame
    relations: pl.DataFrame
    parts: pl.DataFrame
    """whole and part, in the order of an ordered collection"""
    entities: pl.DataFrame
    locations: pl.DataFrame
    """entity, element, begin, end (the same for a spot), direction"""
    branches: pl.DataFrame
    """entity, relation, branch"""
    networks: pl.DataFrame


def _identified(rows: pl.DataFrame) -> pl.DataFrame:
    rows = rows.with_columns(pl.col("id").fill_null(pl.col("iri").str.extract(r"([^/#:]+)$")))
    return rows.with_columns(pl.col("name").fill_null(pl.col("id"))).unique("iri", keep="first").sort("id", "iri")


def with_levels(stated: NetworkTables, levels: View) -> NetworkTables:
    """Add a graph of coarser levels, whose elements have the stated ones as parts."""
    made = read(levels, stated.elements["iri"])
    return replace(
        stated,
        elements=pl.concat([stated.elements, made.elements]).sort("id", "iri"),
        relations=pl.concat([stated.relations, made.relations]).sort("iri"),
        parts=pl.concat([stated.parts, made.parts]),
    )


def merged(parts: list[NetworkTables]) -> NetworkTables:
    """Of a network that is in several graphs, which may each state the same element."""
    if len(parts) == 1:
        return parts[0]
    whole = NetworkTables.concat(parts)
    return replace(
        whole,
        elements=whole.elements.unique("iri").sort("id", "iri"),
        relations=whole.relations.sort("iri"),
        parts=whole.parts.unique(maintain_order=True),
        networks=whole.networks.unique(maintain_order=True),
    )


def read(graphs: View, outside: pl.Series | None = None) -> NetworkTables:
    facts = _NAMED | {
        "length_m": Number(KG.lengthM),
        "normal_direction": Text(KG.normalDirection),
        "drawing": Text(KG.drawing),
        "lon": Number(WGS.long),
        "lat": Number(WGS.lat),
        "junction": Flag(KG.isJunction),
    }
    kinds = (TOPO.LinearElement, TOPO.NonLinearElement)
    elements = _identified(
        pl.concat(graphs.table(kind, **facts).with_columns(linear=kind == kinds[0]) for kind in kinds)
    )
    levels = graphs.pairs("of", iri=Node(TOPO.networkResource)).join(
        graphs.pairs("of", level=Text(TOPO.descriptionLevel)), on="of"
    )
    finest = levels.group_by("iri").agg(
        pl.col("level").str.to_lowercase().max()
    )  # micro, meso, macro: by luck in order
    elements = elements.join(finest, on="iri", how="left", maintain_order="left").with_columns(
        pl.col("level").fill_null(MICRO)
    )
    elements = elements.join(
        graphs.lists("sources", Node(PROV.wasDerivedFrom)), on="iri", how="left", maintain_order="left"
    )
    known = pl.concat([elements["iri"], *([] if outside is None else [outside])]).implode()
    relations = reaches.relations(graphs).filter(pl.col("a").is_in(known), pl.col("b").is_in(known))
    assumed = graphs.pairs(assumed=Flag(KG.isAssumed))
    branches = [
        graphs.pairs("entity", relation=Node(RI[f"{name}Branch"])).with_columns(branch=pl.lit(name))
        for name in BRANCHES
    ]
    return NetworkTables(
        elements,
        relations.join(assumed, on="iri", how="left").sort("iri"),
        _parts(graphs).filter(pl.col("whole").is_in(known), pl.col("part").is_in(known)),
        _entities(graphs),
        _locations(graphs).filter(pl.col("element").is_in(known)),
        pl.concat(branches),
        graphs.table(TOPO.Network).sort("iri"),
    )


def _parts(graphs: View) -> pl.DataFrame:
    first, rest = (dict(graphs.pairs(value=Node(term)).iter_rows()) for term in (RDF.first, RDF.rest))
    listed = []
    for whole, cell in graphs.pairs(cell=Node((TOPO.elementCollection, TOPO.elementPartList))).iter_rows():
        seen = set()
        while cell in first and cell not in seen:
            listed.append((whole, first[cell]))
            seen.add(cell)
            cell = rest.get(cell)
    stated = graphs.pairs("whole", part=Node((TOPO.elementCollection, TOPO.elementPart)))
    return pl.concat([pl.DataFrame(listed, stated.schema, orient="row"), stated]).unique(maintain_order=True)


def _entities(graphs: View) -> pl.DataFrame:
    facts = _NAMED | {
        "type": Text(RI.signalType),
        "doubt": Text(RI.doubt),
        "source": Node(PROV.wasDerivedFrom),
        "speed": Number(RI.maxSpeed),
    }
    kinds = graphs.pairs(kind=Node(RDF.type)).filter(pl.col("kind").str.starts_with(str(RI)))
    kinds = kinds.group_by("iri").agg(pl.col("kind").str.strip_prefix(str(RI)).min())
    rows = graphs.having(TOPO.location, **facts).join(kinds, on="iri", how="left")
    return _identified(rows.with_columns(pl.col("kind").fill_null("Object")))


def _locations(graphs: View) -> pl.DataFrame:
    located = graphs.pairs("entity", iri=Node(TOPO.location))
    located = located.join(graphs.about(located["iri"].unique(), direction=Text(TOPO.applicationDirection)), on="iri")
    pieces = graphs.having(
        TOPO.netElement,
        element=Node(TOPO.netElement),
        begin=Number(TOPO.intrinsicCoord, TOPO.intrinsicCoordBegin, RI.beginsAt),
        end=Number(TOPO.intrinsicCoord, TOPO.intrinsicCoordEnd, RI.endsAt),
        order=Integer(TOPO.sequence),
    )
    held = graphs.pairs(piece=Node(TOPO.associatedElement, TOPO.associatedNetElement))
    spots = located.join(pieces, on="iri").with_columns(pl.col("begin", "end").fill_null(0.5), spot=True)
    stretches = located.join(held, on="iri").join(pieces, left_on="piece", right_on="iri")
    stretches = stretches.with_columns(pl.col("begin").fill_null(0), pl.col("end").fill_null(1), spot=False)
    rows = pl.concat([spots, stretches], how="diagonal").sort("entity", "iri", "order")
    return rows.select(
        "entity", "element", pl.col("begin", "end").clip(0, 1), pl.col("direction").fill_null(BOTH), "spot"
    )
