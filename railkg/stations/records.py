"""What each source says about a place, as one table with a row for each record.

The columns: iri, source (era, osm or timetable), dataset, id (the source's own), key (what a station's URL uses),
name, names (others), ref and uic (OSM's codes; a timetable's station code is a ref too), taf, codes (all of them),
kind, country, lon and lat.
"""

from urllib.parse import unquote

import polars as pl

from railkg.graph import countries, geo
from railkg.graph.namespaces import GEO, OSM, OSMKEY, RDFS, SKOS, TT, WGS, dataset_of
from railkg.graph.view import Number, Text, View
from railkg.stations import codes

READS = (OSMKEY["railway"], TT.Station, TT.forStation)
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


def read(graphs: View, points: pl.DataFrame) -> pl.DataFrame:
    parts = [pl.DataFrame(schema=SCHEMA), _era(points), _osm(graphs), _timetable(graphs)]
    rows = pl.concat(parts, how="diagonal_relaxed").select(*SCHEMA).unique("iri", keep="first", maintain_order=True)
    unknown = rows.select(pl.when(pl.col("country").is_null()).then(pl.col("lon", "lat")))
    rows = rows.with_columns(
        pl.col("names", "taf").fill_null([]),
        pl.col("country").fill_null(countries.locate(unknown["lon"], unknown["lat"])),
    )
    split = (pl.col(name).str.split(";").fill_null([]) for name in ("ref", "uic"))
    every = pl.concat_list("id", *split, "taf").list.eval(pl.element().str.strip_chars())
    return rows.with_columns(codes=every.list.unique(maintain_order=True))


def _era(points: pl.DataFrame) -> pl.DataFrame:
    kind = pl.col("type").replace_strict(codes.labels("type"), default="operational point").cast(pl.String)
    return points.with_columns(source=pl.lit("era"), id="uopid", key="uopid", kind=kind.fill_null("operational point"))


def _osm(graphs: View) -> pl.DataFrame:
    railway = OSMKEY["railway"]
    modes = {mode: Text(OSMKEY[mode]) for mode in (*_NOT_TRAINS, "train", "station")}
    rows = graphs.having(
        railway,
        kind=Text(railway),
        name=Text(OSMKEY["name"], *(OSMKEY[key] for key in _OTHER_NAMES)),
        ref=Text(OSMKEY["railway:ref"]),
        uic=Text(OSMKEY["uic_ref"]),
        lon=Number(WGS.long),
        lat=Number(WGS.lat),
        wkt=Text((GEO.hasGeometry, GEO.asWKT)),
        **modes,
    ).filter(pl.col("kind").is_in(list(OSM_KINDS)))
    other_mode = pl.any_horizontal(pl.col(*_NOT_TRAINS) == "yes") | pl.col("station").is_in(_NOT_TRAINS)
    rows = rows.filter(~other_mode.fill_null(False) | pl.col("train").eq_missing("yes"))
    name_keys = [f"<{OSMKEY[key]}>" for key in _OTHER_NAMES]
    keys = graphs.scan().select("p").unique().collect()["p"]
    keys = keys.filter(keys.is_in(name_keys) | keys.str.contains(r"Key:name:[a-z]{2,3}(-\w+)?>$")).sort()
    if len(keys):
        rows = rows.join(graphs.lists("names", Text(*(key[1:-1] for key in keys))), on="iri", how="left")
    rows = geo.with_position(rows).join(graphs.homes(railway), on="iri", how="left").sort("iri")
    osm_id = pl.col("iri").str.strip_prefix(str(OSM))
    return rows.with_columns(pl.col("kind").replace(OSM_KINDS), source=pl.lit("osm"), id=osm_id, key=osm_id)


def _timetable(graphs: View) -> pl.DataFrame:
    # A station that trains call at is one, whether or not its type is stated.
    homes = [
        pl.concat([view.table(TT.Station), view.objects(TT.forStation)]).with_columns(
            dataset=pl.lit(dataset_of(graph), pl.String)
        )
        for graph, view in graphs.each()
    ]
    none = pl.DataFrame(schema={"iri": pl.String, "dataset": pl.String})
    rows = pl.concat([none, *homes]).unique("iri", keep="first")
    facts = graphs.about(
        rows["iri"],
        id=Text(TT.sourceId, TT.stationCode),
        name=Text(RDFS.label),
        ref=Text(TT.stationCode),
        lon=Number(WGS.long),
        lat=Number(WGS.lat),
        wkt=Text((GEO.hasGeometry, GEO.asWKT)),
    )
    rows = geo.with_position(rows.join(facts, on="iri", how="left"))
    rows = rows.join(graphs.lists("names", Text(SKOS.altLabel)), on="iri", how="left").sort("dataset", "iri")
    local = pl.col("iri").str.extract(r"([^/#]+)/?$").map_elements(unquote, return_dtype=pl.String)
    rows = rows.with_columns(pl.col("id").fill_null(local))
    key = pl.format("{}/{}", "dataset", "id")
    key = pl.when(key.is_duplicated()).then(pl.format("{}~{}", key, pl.col("id").cum_count().over(key))).otherwise(key)
    return rows.with_columns(source=pl.lit("timetable"), key=key, kind=pl.lit("timetable stop"))
