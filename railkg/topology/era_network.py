"""ERA's sections of line as a network at meso level.

ERA gives no layout inside a point. So each track of a section is a linear element, joined at each end to the tracks
of the other sections that meet there, and those relations are marked as assumed.

The lines within each country are a graph of their own, and those that touch a border are one more. So a country's
graph does not change with its neighbours' data. Each graph states every element that it refers to, so that what is
derived from one needs no other.
"""

import polars as pl

from railkg.graph import columns, terms
from railkg.graph.groups import joined
from railkg.graph.namespaces import KG, PROV, RDFS, TOPO, WGS, mint
from railkg.graph.pieces import Pieces
from railkg.graph.triples import Triples
from railkg.stations.places import by_country
from railkg.stations.register import Register

NETWORK = mint("era", "network")
MESO = NETWORK + "/meso"
_BORDER_POINT = "90"
_NORMAL_DIRECTION = {"10": "normal", "20": "reverse", "30": "both"}


def write(register: Register, piece: Pieces) -> None:
    elements, points = _elements(register), _points(register)
    elements = elements.join(_homes(points, register.sections), on=["start", "end"], maintain_order="left")
    for country, own in by_country(elements, "borders"):
        uopids = pl.concat([own["start"], own["end"]]).implode()
        beside = elements.clear() if own["country"][0] else elements.drop_nulls("country")
        beside = beside.filter(pl.any_horizontal(pl.col("start", "end").is_in(uopids)))
        piece(country, _write_piece, own, beside, points.filter(pl.col("uopid").is_in(uopids)))


def _points(register: Register) -> pl.DataFrame:
    """The ends of sections. A border point belongs to no `country`."""
    pairs = register.sections.select(one=pl.min_horizontal("start", "end"), other=pl.max_horizontal("start", "end"))
    ends = pairs.unique().unpivot(value_name="uopid").group_by("uopid").agg(neighbours=pl.len()).sort("uopid")
    inland = pl.col("type").ne_missing(_BORDER_POINT) & ~pl.col("uopid").str.starts_with("EU")
    known = register.points.select("uopid", "iri", "name", "lon", "lat", pl.when(inland).then("country"))
    return ends.join(known, on="uopid", how="left", maintain_order="left")


def _homes(points: pl.DataFrame, sections: pl.DataFrame) -> pl.DataFrame:
    """For each `start` and `end`, the `country` if the whole line from junction to junction lies in one."""
    pairs = sections.select("start", "end").unique().with_row_index("pair")
    ends = pairs.unpivot(index="pair", value_name="uopid").join(points["uopid", "neighbours", "country"], on="uopid")
    through = ends.filter(pl.col("neighbours") <= 2).with_columns(first=pl.col("pair").min().over("uopid"))
    line = pl.Series(joined(pairs["pair"], through["pair"], through["first"]))
    country = pl.when(pl.col("country").n_unique() == 1).then(pl.col("country").first())
    countries = ends.group_by(line=line.gather(ends["pair"])).agg(country)
    return pairs.with_columns(line=line).join(countries, on="line").select("start", "end", "country")


def _elements(register: Register) -> pl.DataFrame:
    """A section that lists no tracks gets one element all the same."""
    tracks = register.tracks.select("direction", section="owner", track="iri", track_id="id")
    rows = register.sections.select("start", "end", "line", "length_m", section="iri")
    rows = rows.join(tracks, on="section", how="left", maintain_order="left_right")
    names = register.points.select("uopid", "name").get_columns()
    ends = pl.format("{} – {}", pl.col("start").replace(*names), pl.col("end").replace(*names))
    return rows.with_columns(
        id=pl.concat_str("line", "start", "end", "track_id", separator="_", ignore_nulls=True),
        name=pl.concat_str(ends, "track_id", separator=", track ", ignore_nulls=True),
    ).unique("id", keep="first", maintain_order=True)


def _ends(elements: pl.DataFrame) -> pl.DataFrame:
    return pl.concat(elements.select("id", "section", uopid=side, at=at) for at, side in enumerate(("start", "end")))


def _element(column: str) -> pl.Expr:
    return columns.minted("era", "element", key=column)


def _write_piece(triples: Triples, own: pl.DataFrame, beside: pl.DataFrame, points: pl.DataFrame) -> None:
    """`beside` has the elements of other graphs whose relations to these belong here."""
    _write_elements(pl.concat([own, beside]), triples)
    _write_points(points, _ends(own), triples)
    ends = pl.concat([_ends(own).with_columns(own=True), _ends(beside).with_columns(own=False)])
    meetings = ends.join(ends, on="uopid").filter(pl.col("section") < pl.col("section_right"))
    _write_assumed(meetings.filter(pl.col("own") | pl.col("own_right")), triples)


def _add(rows: pl.DataFrame, iri: pl.Expr, rdf_type: str, statements: dict[str, pl.Expr], triples: Triples) -> None:
    rows = rows.with_columns(member=iri)
    triples.add_table(rows, "member", statements, [rdf_type])
    triples.add_table(rows, pl.lit(MESO), {TOPO.networkResource: columns.node("member")})


def _write_assumed(meetings: pl.DataFrame, triples: Triples) -> None:
    statements = {
        TOPO.elementA: columns.node(_element("id")),
        TOPO.elementB: columns.node(_element("id_right")),
        TOPO.positionOnA: columns.integer("at"),
        TOPO.positionOnB: columns.integer("at_right"),
        TOPO.navigability: pl.lit('"Both"'),
        KG.isAssumed: columns.flag(pl.lit(True)),
    }
    key = pl.concat_str("id", "at", "id_right", "at_right", separator="~")
    _add(meetings, columns.minted("era", "relation", key=key), TOPO.PositionedRelation, statements, triples)


def _write_elements(elements: pl.DataFrame, triples: Triples) -> None:
    name = terms.text("ERA's sections of line")
    triples.describe(NETWORK, TOPO.Network, {TOPO.name: name, RDFS.label: name, TOPO.level: terms.node(MESO)})
    triples.describe(MESO, TOPO.LevelNetwork, {TOPO.descriptionLevel: terms.text("meso")})
    elements, system = elements.with_columns(iri=_element("id")), pl.col("iri") + "/position"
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
    _add(elements, pl.col("iri"), TOPO.LinearElement, statements, triples)
    triples.add_table(elements, system, {}, [TOPO.AssociatedPositioningSystem])
    for at in (0, 1):
        end = pl.col("iri") + f"/{at}"
        triples.add_table(elements, system, {TOPO.intrinsicCoordinate: columns.node(end)})
        triples.add_table(elements, end, {TOPO.intrinsicCoord: pl.lit(terms.double(at))}, [TOPO.IntrinsicCoordinate])


def _write_points(points: pl.DataFrame, ends: pl.DataFrame, triples: Triples) -> None:
    """Each point is a non-linear element that its tracks touch."""
    point, name = columns.minted("era", "point", key="uopid"), columns.text(pl.coalesce("name", "uopid"))
    statements = {
        TOPO.id: columns.text("uopid"),
        TOPO.name: name,
        RDFS.label: name,
        PROV.wasDerivedFrom: columns.node("iri"),
        WGS.long: columns.double("lon"),
        WGS.lat: columns.double("lat"),
        KG.isJunction: columns.flag(pl.col("neighbours") > 2),
    }
    _add(points, point, TOPO.NonLinearElement, statements, triples)
    statements = {
        TOPO.elementA: columns.node(_element("id")),
        TOPO.elementB: columns.node(point),
        TOPO.positionOnA: columns.integer("at"),
        TOPO.positionOnB: pl.lit(terms.integer(0)),
        TOPO.navigability: pl.lit('"Both"'),
    }
    relation = columns.minted("era", "relation", key=pl.format("{}~{}", "id", "at"))
    _add(ends, relation, TOPO.PositionedRelation, statements, triples)
