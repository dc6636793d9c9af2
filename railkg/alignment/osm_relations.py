"""What OSM implies but does not state: the next stop on a route, and what lies in an area or a country."""

import numpy as np
import polars as pl
import shapely

from railkg.graph import columns, countries, geo
from railkg.graph.memo import Memo
from railkg.graph.namespaces import COUNTRY, GEO, OGC, OSM, OSMKEY, OSMREL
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


def write_containment(graphs: View, triples: Triples, memo: Memo) -> None:
    shapes = pl.concat([memo(_shapes, graph) for _, graph in graphs.each()] or [_shapes(graphs)])
    shapes = shapes.unique("iri", keep="first", maintain_order=True)
    areas = shapes.filter("is_area")
    outlines = shapely.make_valid(geo.shapes(areas["wkt"]))
    inside, _ = shapely.STRtree(outlines).query(shapely.points(shapes.select("lon", "lat").to_numpy()))
    near = shapes[np.unique(inside)]  # no shape is parsed unless its centre is in the box of an area
    area, thing = shapely.STRtree(geo.shapes(near["wkt"])).query(outlines, predicate="contains")
    pairs = pl.DataFrame({"area": areas["iri"].gather(area), "thing": near["iri"].gather(thing)})
    triples.add_table(pairs.filter(pl.col("area") != pl.col("thing")), "area", {OGC.sfContains: columns.node("thing")})
    triples.add_table(shapes, "country", {OGC.sfContains: columns.node("iri")})


def _shapes(graph: View) -> pl.DataFrame:
    """OSM's things, each with its centre, and if it is railway with its country."""
    shapes = graph.having(
        GEO.hasGeometry,
        wkt=Text((GEO.hasGeometry, GEO.asWKT)),
        railway=Text(OSMKEY["railway"]),
        land=Text(OSMKEY["landuse"]),
        level=Text(OSMKEY["admin_level"]),
    )
    shapes = shapes.filter(pl.col("iri").str.starts_with(str(OSM)))
    none = pl.lit(None, pl.Float64)
    shapes = geo.with_position(shapes.with_columns(text="wkt", lon=none, lat=none)).drop_nulls("lon")
    rail = shapes.select(pl.when(pl.col("railway").is_not_null()).then(pl.col("lon", "lat")))
    codes = countries.locate(rail["lon"], rail["lat"])
    iris = {code: COUNTRY[countries.alpha3(code) or code] for code in codes.drop_nulls().unique()}
    is_area = ((pl.col("land") == "railway") | (pl.col("level") == "2")) & pl.col("text").str.contains("POLYGON")
    return shapes.select(
        "iri",
        "lon",
        "lat",
        wkt="text",
        is_area=is_area.fill_null(False),
        country=codes.replace_strict(iris, default=None, return_dtype=pl.String).cast(pl.String),
    )
