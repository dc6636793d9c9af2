import polars as pl

from railkg.alignment import matching
from railkg.graph import columns
from railkg.graph.derivation import Derivation, Job
from railkg.graph.namespaces import KG, PROV, mint
from railkg.stations.derive import records_of


def _align(job: Job) -> None:
    records = records_of(job)
    links = matching.match(records, **job.options)
    links.write_parquet(job.folder / "links.parquet")
    keys = dict(records.select("iri", "key").iter_rows())
    subject = columns.minted("link", key=pl.format("{}~{}", *(pl.col(end).replace(keys) for end in ("from", "to"))))
    statements = {
        KG.fromRecord: columns.node("from"),
        KG.toRecord: columns.node("to"),
        KG.status: columns.text("status"),
        KG.score: columns.double("score"),
        KG.distanceM: columns.double("distance_m"),
        KG.evidence: columns.text("evidence"),
        PROV.wasGeneratedBy: columns.constant(mint("alignment", job.options.get("method", matching.METHODS[0]))),
    }
    job.triples.add_table(links, subject, statements, [KG.Link])


ALIGNMENT = Derivation("alignment", "Aligning stations", _align, uses=("records",))
