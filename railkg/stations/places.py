"""Joins linked records into places."""

from collections.abc import Iterator

import polars as pl
from anyascii import anyascii

from railkg.graph import columns
from railkg.graph.groups import joined
from railkg.graph.memo import Memo
from railkg.graph.namespaces import GEO, KG, RDFS, WGS
from railkg.graph.pieces import Pieces
from railkg.graph.triples import Triples
from railkg.graph.view import Node, Text, View
from railkg.stations.names import fold_all
from railkg.stations.records import OSM_KINDS, SOURCES

JOINING = ("matched", "accepted")


def ranked(records: pl.DataFrame) -> pl.DataFrame:
    """In the order in which records speak for their place: ERA, then OSM, then timetables."""
    source = pl.col("source").replace_strict({name: place for place, name in enumerate(SOURCES)})
    osm_kinds = {kind: place for place, kind in enumerate(OSM_KINDS.values())}
    kind = pl.col("kind").replace_strict(osm_kinds, default=0)
    return records.sort(source, kind, pl.col("lon").is_null(), pl.col("name").is_null(), "key")


def by_country(rows: pl.DataFrame, otherwise: str = "elsewhere") -> Iterator[tuple[str, pl.DataFrame]]:
    """The rows of each `country`, with the name of its piece of a derived graph."""
    for (country,), own in rows.partition_by("country", as_dict=True).items():
        yield country or otherwise, own


def _links(graph: View) -> pl.DataFrame:
    links = graph.table(KG.Link, one=Node(KG.fromRecord), other=Node(KG.toRecord), status=Text(KG.status))
    return links.filter(pl.col("status").is_in(JOINING)).select("one", "other").drop_nulls()


def with_places(records: pl.DataFrame, graphs: View, memo: Memo) -> pl.DataFrame:
    """Give each record the key of its `place`, which is that of the place's first record."""
    links, records = pl.concat([memo(_links, graph) for _, graph in graphs.each()] or [_links(graphs)]), ranked(records)
    return records.with_columns(place=records["key"].gather(joined(records["iri"], links["one"], links["other"])))


def summarise(members: pl.DataFrame, memo: Memo) -> pl.DataFrame:
    """A row for each place: key, iri, name, kind, country, lon, lat, sources, codes, and `words` to search in."""
    home = pl.col("country").first().over("place")
    countries = members.with_columns(home=home).partition_by("home", include_key=False)
    places = pl.concat(memo(_summary, rows) for rows in countries or [members])
    taken = pl.concat(
        [places["codes"].explode(empty_as_null=False), members["key"].filter(members["key"] != members["id"])]
    )
    code = pl.when(pl.col("id").is_in(taken.filter(taken.is_duplicated()).implode())).then("key").otherwise("id")
    return places.with_columns(code=code).sort(pl.col("name") == pl.col("id"), "folded", "key")


def _summary(members: pl.DataFrame) -> pl.DataFrame:
    def each(rows: pl.DataFrame, column: str) -> pl.DataFrame:
        rows = rows.select("place", column).drop_nulls().unique(maintain_order=True)
        return rows.group_by("place").agg(column)

    names = members.select("place", names=pl.concat_list("name", "names")).explode("names").drop_nulls()
    lists = (
        each(members.rename({"source": "sources"}), "sources"),
        each(members.select("place", "codes").explode("codes"), "codes"),
        each(names, "names"),
        each(names.with_columns(words=fold_all(names["names"])), "words"),
    )
    # A point that has only its code for a name takes one from another source.
    members = members.with_columns(proper=pl.when(pl.col("name") != pl.col("id").first().over("place")).then("name"))
    places = members.group_by("place", maintain_order=True).agg(
        pl.col("kind", "id").first(), pl.col("country", "lon", "lat", "proper", "name").drop_nulls().first()
    )
    for column in lists:
        places = places.join(column, on="place", how="left", maintain_order="left")
    places = places.with_columns(
        pl.col("codes", "names", "words").fill_null([]), name=pl.coalesce("proper", "name", "id")
    )
    name = pl.Series(map(_best_spelling, places["name"], places["names"].to_list()), dtype=pl.String)
    places = places.with_columns(name=name, folded=fold_all(places["name"]), iri=columns.minted("station", key="place"))
    return places.rename({"place": "key"}).drop("names", "proper")


def _best_spelling(name: str, others: list[str]) -> str:
    """A name in capitals gives way to the same name as people write it."""
    if not name.isupper():
        return name
    alike = (other for other in others if other != other.upper() and anyascii(other).upper() == anyascii(name))
    return next(alike, name)


def write(places: pl.DataFrame, members: pl.DataFrame, piece: Pieces) -> None:
    places = places.select("iri", "key", "name", "country", "lon", "lat")
    records = members.select(key="place", record="iri").join(places, on="key", maintain_order="left")
    records_in = dict(by_country(records.select("iri", "record", "country")))
    for country, own in by_country(places):
        piece(country, _write, own, records_in[country])


def _write(triples: Triples, places: pl.DataFrame, records: pl.DataFrame) -> None:
    statements = {
        RDFS.label: columns.text("name"),
        KG.stationKey: columns.text("key"),
        KG.countryCode: columns.text("country"),
        WGS.long: columns.double("lon"),
        WGS.lat: columns.double("lat"),
    }
    triples.add_table(places, "iri", statements, [KG.Station])
    placed, point = places.drop_nulls("lon"), pl.col("iri") + "/point"
    triples.add_table(placed, "iri", {GEO.hasGeometry: columns.node(point)})
    triples.add_table(
        placed, point, {GEO.asWKT: columns.typed(pl.format("POINT({} {})", "lon", "lat"), GEO.wktLiteral)}
    )
    triples.add_table(records, "iri", {KG.record: columns.node("record")})
