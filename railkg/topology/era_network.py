"""ERA's sections of line as a network at meso level.

ERA gives no layout inside a point. So each track of a section is a linear element, joined at each end to the tracks
of the other sections that meet there, and those relations are marked as assumed.
"""

import polars as pl

from railkg.graph import columns, terms
from railkg.graph.namespaces import KG, PROV, RDFS, TOPO, WGS, mint
from railkg.graph.triples import Triples
from railkg.stations.register import Register

NETWORK = mint("era", "network")
MESO = NETWORK + "/meso"
_NORMAL_DIRECTION = {"10": "normal", "20": "reverse", "30": "both"}


def write(register: Register, triples: Triples) -> None:
    if register.sections.is_empty():
        return
    name = terms.text("ERA's sections of line")
    triples.describe(NETWORK, TOPO.Network, {TOPO.name: name, RDFS.label: name, TOPO.level: terms.node(MESO)})
    triples.describe(MESO, TOPO.LevelNetwork, {TOPO.descriptionLevel: terms.text("meso")})
    elements = _elements(register)
    _write_elements(elements, triples)
    relations = _relations(elements)
    statements = {
        TOPO.elementA: columns.node("iri"),
        TOPO.elementB: columns.node("iri_right"),
        TOPO.positionOnA: columns.integer("at"),
        TOPO.positionOnB: columns.integer("at_right"),
        TOPO.navigability: pl.lit('"Both"'),
        KG.isAssumed: columns.flag(pl.lit(True)),
    }
    triples.add_table(relations, "relation", statements, [TOPO.PositionedRelation])
    for members in (elements["iri"], relations["relation"], *_write_points(register, elements, triples)):
        triples.add_table(members.to_frame("iri"), pl.lit(MESO), {TOPO.networkResource: columns.node("iri")})


def _elements(register: Register) -> pl.DataFrame:
    """A section that lists no tracks gets one element all the same."""
    tracks = register.tracks.select("direction", section="owner", track="iri", track_id="id")
    rows = register.sections.rename({"iri": "section"}).join(tracks, on="section", how="left")
    names = dict(register.points.select("uopid", "name").iter_rows())
    ends = pl.format("{} – {}", pl.col("start").replace(names), pl.col("end").replace(names))
    rows = rows.with_columns(
        id=pl.concat_str("line", "start", "end", "track_id", separator="_", ignore_nulls=True),
        name=pl.concat_str(ends, "track_id", separator=", track ", ignore_nulls=True),
    ).unique("id", keep="first")
    return rows.with_columns(iri=columns.minted("era", "element", key="id"))


def _write_elements(elements: pl.DataFrame, triples: Triples) -> None:
    system = pl.col("iri") + "/position"
    direction = pl.col("direction").replace_strict(_NORMAL_DIRECTION, default=None, return_dtype=pl.String)
    statements = {
        TOPO.id: columns.text("id"),
        TOPO.name: columns.text("name"),
        RDFS.label: columns.text("name"),
        KG.lengthM: columns.double("length_m"),
        KG.normalDirection: columns.text(direction),
        PROV.wasDerivedFrom: columns.node(pl.coalesce("track", "section")),
        TOPO.associatedPositioningSystem: columns.node(system),
    }
    triples.add_table(elements, "iri", statements, [TOPO.LinearElement])
    triples.add_table(elements, system, {}, [TOPO.AssociatedPositioningSystem])
    for at in (0, 1):
        end = pl.col("iri") + f"/{at}"
        triples.add_table(elements, system, {TOPO.intrinsicCoordinate: columns.node(end)})
        triples.add_table(elements, end, {TOPO.intrinsicCoord: pl.lit(terms.double(at))}, [TOPO.IntrinsicCoordinate])


def _write_points(register: Register, elements: pl.DataFrame, triples: Triples) -> tuple[pl.Series, pl.Series]:
    """Each point is a non-linear element that its tracks touch. Returns the IRIs of those and of their relations."""
    ends = pl.concat(elements.select("iri", "id", uopid=side, at=at) for at, side in enumerate(("start", "end")))
    ends = ends.with_columns(
        point=columns.minted("era", "point", key="uopid"),
        relation=columns.minted("era", "relation", key=pl.format("{}~{}", "id", "at")),
    )
    points = ends.select("uopid", "point").unique().join(register.points, on="uopid", how="left")
    name = columns.text(pl.coalesce("name", "uopid"))
    statements = {
        TOPO.id: columns.text("uopid"),
        TOPO.name: name,
        RDFS.label: name,
        PROV.wasDerivedFrom: columns.node("iri"),
        WGS.long: columns.double("lon"),
        WGS.lat: columns.double("lat"),
    }
    triples.add_table(points, "point", statements, [TOPO.NonLinearElement])
    statements = {
        TOPO.elementA: columns.node("iri"),
        TOPO.elementB: columns.node("point"),
        TOPO.positionOnA: columns.integer("at"),
        TOPO.positionOnB: pl.lit(terms.integer(0)),
        TOPO.navigability: pl.lit('"Both"'),
    }
    triples.add_table(ends, "relation", statements, [TOPO.PositionedRelation])
    return points["point"], ends["relation"]


def _relations(elements: pl.DataFrame) -> pl.DataFrame:
    ends = pl.concat(
        elements.select("iri", "id", "section", point=side, at=at) for at, side in enumerate(("start", "end"))
    )
    pairs = ends.join(ends, on="point").filter(pl.col("section") < pl.col("section_right"))
    key = pl.concat_str("id", "at", "id_right", "at_right", separator="~")
    return pairs.with_columns(relation=columns.minted("era", "relation", key=key))
