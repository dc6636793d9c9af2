"""What each source says about a place, as one table with a row for each record.

The columns: iri, source (era, osm or timetable), dataset, id (the source's own), key (what a station's URL uses),
name, names (others), ref and uic (OSM's codes; a timetable's station code is a ref too), taf, codes (all of them),
kind, country, lon and lat.
"""

import re
from collections.abc import Iterable
from urllib.parse import unquote

import polars as pl

from railkg.graph import countries, geo
from railkg.graph.namespaces import GEO, OSM, OSMKEY, RDFS, SKOS, TT, WGS, dataset_of
from railkg.graph.view import Number, Text, View
from railkg.stations import codes

READS = (OSMKEY["railway"], TT.Station, TT.forStation)
FOLLOWS = (TT.forStation, GEO.hasGeometry)
SOURCES = {"era": "ERA", "osm": "OSM", "timetable": "Timetable"}
OSM_KINDS = {"station": "station", "halt": "passenger stop", "stop": "stop position"}

_TEXTS = ("iri", "source", "dataset", "id", "key", "name", "ref", "uic", "kind", "country")
SCHEMA = pl.Schema(
    dict.fromkeys(_TEXTS, pl.String())
    | dict.fromkeys(("names", "taf"), pl.List(pl.String))
    | dict.fromkeys(("lon", "lat"), pl.Float64())
)
_OTHER_NAMES = ("official_name", "alt_name", "short_name", "uic_name", "old_name", "int_name", "railway:name")
_NOT_TRAINS = ("subway", "tram", "light_rail", "monorail", "funicular", "miniature")


def own(graphs: View, own: View) -> pl.DataFrame:
    """One graph's records from OSM or of a timetable."""
    dataset = pl.lit(dataset_of(next(iter(own.files))), pl.String)
    return _located(
        pl.concat([_osm(graphs, own), _timetable(graphs, own)], how="diagonal").with_columns(dataset=dataset)
    )


def _located(rows: pl.DataFrame) -> pl.DataFrame:
    rows = pl.concat([pl.DataFrame(schema=SCHEMA), rows], how="diagonal_relaxed").select(*SCHEMA)
    unknown = rows.select(pl.when(pl.col("country").is_null()).then(pl.col("lon", "lat")))
    return rows.with_columns(pl.col("country").fill_null(countries.locate(unknown["lon"], unknown["lat"])))


def merged(points: pl.DataFrame, parts: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """ERA's points and each graph's `own` records. Several graphs may each know something about one record."""
    rows = pl.concat([_located(_era(points)), *parts]).with_columns(pl.col("names", "taf").fill_null([]))
    shared = rows["iri"].is_duplicated()
    once = (
        rows.filter(shared)
        .group_by("iri", maintain_order=True)
        .agg(
            pl.exclude("names").drop_nulls().first(),
            pl.col("names").explode(empty_as_null=False).unique().sort(),
        )
    )
    rows = pl.concat([rows.filter(~shared), once.select(*SCHEMA)])
    order = pl.col("source").replace_strict({name: place for place, name in enumerate(SOURCES)}, return_dtype=pl.Int8)
    within = pl.when(source="era").then("key").when(source="timetable").then("dataset")
    rows = _with_keys(rows.sort(order, within, "iri"))
    split = (pl.col(name).str.split(";").fill_null([]) for name in ("ref", "uic"))
    every = pl.concat_list("id", *split, "taf").list.eval(pl.element().str.strip_chars())
    return rows.with_columns(codes=every.list.unique(maintain_order=True))


def _era(points: pl.DataFrame) -> pl.DataFrame:
    kind = pl.col("type").replace_strict(codes.labels("type"), default="operational point").cast(pl.String)
    return points.with_columns(source=pl.lit("era"), id="uopid", key="uopid", kind=kind.fill_null("operational point"))


def _osm(graphs: View, own: View) -> pl.DataFrame:
    railway = OSMKEY["railway"]
    modes = {mode: Text(OSMKEY[mode]) for mode in (*_NOT_TRAINS, "train", "station")}
    kinds = own.pairs(kind=Text(railway)).filter(pl.col("kind").is_in(list(OSM_KINDS))).unique("iri", keep="first")
    rows = graphs.about(
        kinds["iri"],
        name=Text(OSMKEY["name"], *(OSMKEY[key] for key in _OTHER_NAMES)),
        ref=Text(OSMKEY["railway:ref"]),
        uic=Text(OSMKEY["uic_ref"]),
        lon=Number(WGS.long),
        lat=Number(WGS.lat),
        wkt=Text((GEO.hasGeometry, GEO.asWKT)),
        **modes,
    ).join(kinds, on="iri")
    other_mode = pl.any_horizontal(pl.col(*_NOT_TRAINS) == "yes") | pl.col("station").is_in(_NOT_TRAINS)
    rows = rows.filter(~other_mode.fill_null(False) | pl.col("train").eq_missing("yes"))
    translations = [key for key in graphs.predicates() if re.search(r"Key:name:[a-z]{2,3}(-\w+)?$", key)]
    names = Text(*(OSMKEY[key] for key in _OTHER_NAMES), *translations)
    rows = rows.join(graphs.lists("names", names), on="iri", how="left")
    rows = geo.with_position(rows).sort("iri")
    osm_id = pl.col("iri").str.strip_prefix(str(OSM))
    return rows.with_columns(pl.col("kind").replace(OSM_KINDS), source=pl.lit("osm"), id=osm_id, key=osm_id)


def _timetable(graphs: View, own: View) -> pl.DataFrame:
    # A station that trains call at is one, whether or not its type is stated.
    iris = pl.concat([own.table(TT.Station), own.objects(TT.forStation)])["iri"]
    facts = graphs.about(
        iris.sort(),
        id=Text(TT.sourceId, TT.stationCode),
        name=Text(RDFS.label),
        ref=Text(TT.stationCode),
        lon=Number(WGS.long),
        lat=Number(WGS.lat),
        wkt=Text((GEO.hasGeometry, GEO.asWKT)),
    )
    names = graphs.lists("names", Text(SKOS.altLabel))
    rows = geo.with_position(facts).join(names, on="iri", how="left", maintain_order="left")
    return rows.with_columns(source=pl.lit("timetable"), kind=pl.lit("timetable stop"))


def _with_keys(rows: pl.DataFrame) -> pl.DataFrame:
    """A timetable's station is known by its dataset and its id, or else by the end of its IRI."""
    stops = rows.filter(source="timetable")
    local = pl.when(pl.col("id").is_null()).then("iri").str.extract(r"([^/#]+)/?$")
    stops = stops.with_columns(pl.col("id").fill_null(local.map_elements(unquote, return_dtype=pl.String)))
    key = pl.format("{}/{}", "dataset", "id")
    key = pl.when(key.is_duplicated()).then(pl.format("{}~{}", key, pl.col("id").cum_count().over(key))).otherwise(key)
    return pl.concat([rows.filter(pl.col("source") != "timetable"), stops.with_columns(key=key)])
