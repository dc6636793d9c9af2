"""What OSM implies but does not state: the next stop on a route, and what lies in an area or a country."""

import polars as pl
import shapely

from railkg.graph import columns, countries, geo
from railkg.graph.namespaces import COUNTRY, GEO, OGC, OSMKEY, OSMREL
from railkg.graph.triples import Triples
from railkg.graph.view import Integer, Node, Text, View

_STOPS = ("stop", "station", "halt")


def next_stops(graphs: View) -> pl.DataFrame:
    """Each `stop` of a train route, and the `next`. One that the extract lacks breaks the chain."""
    routes = graphs.pairs("route", kind=Text(OSMKEY["route"])).filter(kind="train")
    slots = graphs.pairs("route", iri=Node(OSMREL.member)).join(routes, on="route", how="semi")
    members = graphs.about(
        slots["iri"], stop=Node(OSMREL.member_id), place=Integer(OSMREL.member_pos), role=Text(OSMREL.member_role)
    )
    kinds = graphs.pairs("stop", kind=Text(OSMKEY["railway"])).unique("stop")
    rows = slots.join(members, on="iri").join(kinds, on="stop", how="left").sort("route", "place")
    rows = rows.filter(pl.col("kind").is_in(_STOPS) | pl.col("role").str.starts_with("stop"))
    known = pl.when(pl.col("kind").is_in(_STOPS)).then("stop")
    pairs = rows.select(stop=known, next=known.shift(-1).over("route")).drop_nulls()
    return pairs.filter(pl.col("stop") != pl.col("next")).unique().sort("stop", "next")


def write_containment(graphs: View, triples: Triples) -> None:
    shapes = graphs.having(
        GEO.hasGeometry,
        wkt=Text((GEO.hasGeometry, GEO.asWKT)),
        railway=Text(OSMKEY["railway"]),
        land=Text(OSMKEY["landuse"]),
        level=Text(OSMKEY["admin_level"]),
    )
    shapes = shapes.filter(pl.col("iri").str.contains(r"^https://www\.openstreetmap\.org/")).drop_nulls("wkt")
    areas = shapes.filter(
        (pl.col("land") == "railway") | (pl.col("level") == "2"), pl.col("wkt").str.contains("POLYGON")
    )
    if areas.height:
        outlines, things = (geo.shapes(rows["wkt"]) for rows in (areas, shapes))
        area, thing = shapely.STRtree(things).query(shapely.make_valid(outlines), predicate="contains")
        pairs = pl.DataFrame({"area": areas["iri"].gather(area), "thing": shapes["iri"].gather(thing)})
        triples.add_table(
            pairs.filter(pl.col("area") != pl.col("thing")), "area", {OGC.sfContains: columns.node("thing")}
        )
    none = pl.lit(None, pl.Float64)
    rail = geo.with_position(shapes.drop_nulls("railway").with_columns(lon=none, lat=none))
    codes = countries.locate(rail["lon"], rail["lat"])
    iris = {code: COUNTRY[countries.alpha3(code) or code] for code in codes.drop_nulls().unique()}
    rail = rail.with_columns(country=codes.replace_strict(iris, default=None, return_dtype=pl.String).cast(pl.String))
    triples.add_table(rail, "country", {OGC.sfContains: columns.node("iri")})
