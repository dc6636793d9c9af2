import polars as pl

from railkg.alignment import comparison, matching, osm_relations
from railkg.graph import columns
from railkg.graph.derivation import Derivation, Job
from railkg.graph.namespaces import GEO, KG, OSMKEY, PROV, XSD, mint
from railkg.graph.tables import write_table
from railkg.graph.triples import Triples
from railkg.stations.derive import members_of, records_of
from railkg.stations.places import by_country
from railkg.stations.register import Register
from railkg.topology.osm_tracks import SEGMENTS


def _align(job: Job) -> None:
    records, sections = records_of(job), pl.read_parquet(job.index("register") / "sections.parquet", glob=False)
    aligned = matching.match(records, sections, **job.options, memo=job.memo)
    aligned.save(job.folder)
    ends = (records.select("key", "country", **{"from": "iri"}), records.select(to="iri", to_key="key"))
    links = aligned.links.join(ends[0], on="from", maintain_order="left").join(ends[1], on="to", maintain_order="left")
    for country, own in by_country(links):
        job.piece(country, _write_links, own, job.options.get("method", matching.METHODS[0]))
    # For telling what the next load changes, when these records may be gone.
    for end, source in (("from", "osm"), ("to", "era")):
        words = pl.concat_str("name", pl.format("({})", "id"), separator=" ", ignore_nulls=True)
        links = links.join(records.filter(source=source).select(pl.col("iri").alias(end), words.alias(source)), on=end)
    write_table(links.select("from", "to", "status", "osm", "era").sort("to", "from"), job.folder / "summary.parquet")


def _write_links(triples: Triples, links: pl.DataFrame, method: str) -> None:
    statements = {
        KG.fromRecord: columns.node("from"),
        KG.toRecord: columns.node("to"),
        KG.status: columns.text("status"),
        KG.score: columns.double("score"),
        KG.distanceM: columns.double("distance_m"),
        KG.evidence: columns.text("evidence"),
        KG.decidedBy: columns.text("by"),
        PROV.generatedAtTime: columns.typed(pl.col("at").str.replace("+00:00", "Z", literal=True), XSD.dateTime),
        PROV.wasGeneratedBy: pl.when(pl.col("by").is_null()).then(columns.constant(mint("alignment", method))),
    }
    triples.add_table(links, columns.minted("link", key=pl.format("{}~{}", "key", "to_key")), statements, [KG.Link])


def _compare(job: Job) -> None:
    stops = osm_relations.next_stops(job.graphs)
    job.triples.add_table(stops, "stop", {KG.nextPassengerStop: columns.node("next")})
    register = Register.open(job.index("register"))
    folders = (folder for _, folder in sorted(job.indexes["osm-network"].items()))
    segments = (pl.read_parquet(folder / SEGMENTS, glob=False) for folder in folders)
    compared = comparison.compare(register, members_of(job), segments, stops, job.memo)
    compared.save(job.folder)
    for rows in (compared.sections, compared.tunnels):
        rows = rows.filter(pl.col("status") != "osm-only")
        job.triples.add_table(rows, "iri", {KG.inOsm: columns.typed(pl.col("status") == "confirmed", XSD.boolean)})
    followed, shape = compared.sections.filter("course"), pl.col("iri") + "/course"
    job.triples.add_table(followed, "iri", {KG.course: columns.node(shape), GEO.hasGeometry: columns.node(shape)})
    job.triples.add_table(followed, shape, {GEO.asWKT: columns.typed("wkt", GEO.wktLiteral)})
    job.triples.add_table(compared.tunnels.explode("ways"), "iri", {KG.osmTunnel: columns.node("ways")})


def _contain(job: Job) -> None:
    osm_relations.write_containment(job.graphs, job.triples, job.memo)


_OSM = (OSMKEY["railway"], OSMKEY["route"], OSMKEY["landuse"], OSMKEY["admin_level"])
ALIGNMENT = Derivation("alignment", "Aligning stations", _align, uses=("records", "register"), version=3)
COMPARISON = Derivation(
    "comparison", "Comparing ERA with OSM", _compare, _OSM, uses=("register", "stations", "osm-network")
)
CONTAINMENT = Derivation("containment", "Finding what areas contain", _contain, _OSM)
