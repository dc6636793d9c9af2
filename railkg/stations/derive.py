from datetime import date

import polars as pl

from railkg.graph.derivation import Derivation, Job
from railkg.graph.namespaces import KG
from railkg.graph.tables import write_table
from railkg.stations import places, records, register


def records_of(job: Job) -> pl.DataFrame:
    return pl.read_parquet(job.index("records") / "records.parquet", glob=False)


def members_of(job: Job, derivation: str = "stations") -> pl.DataFrame:
    """The records, each with the key of its `place`."""
    return pl.read_parquet(job.index(derivation) / "members.parquet", glob=False)


def places_of(job: Job, derivation: str = "stations") -> pl.DataFrame:
    return pl.read_parquet(job.index(derivation) / "places.parquet", glob=False)


def _register(job: Job) -> None:
    register.read(job.graphs, date.today(), job.memo).save(job.folder)


def _own_records(job: Job) -> None:
    write_table(records.own(job.graphs, job.own), job.folder / "records.parquet")


def _records(job: Job) -> None:
    points = pl.read_parquet(job.index("register") / "points.parquet", glob=False)
    folders = (folder for _, folder in sorted(job.indexes["own-records"].items()))
    parts = [pl.read_parquet(folder / "records.parquet", glob=False) for folder in folders]
    write_table(records.merged(points, parts), job.folder / "records.parquet")


def _stations(job: Job) -> None:
    members = places.with_places(records_of(job), job.graphs, job.memo)
    summary = places.summarise(members, job.memo)
    write_table(members, job.folder / "members.parquet")
    write_table(summary, job.folder / "places.parquet")
    places.write(summary, members, job.piece)


REGISTER = Derivation("register", "Indexing ERA's register", _register, register.READS, version=3)
OWN_RECORDS = Derivation(
    "own-records",
    "Reading stations",
    _own_records,
    records.READS,
    after=("paper-terms",),
    per=records.READS,
    follows=records.FOLLOWS,
)
RECORDS = Derivation("records", "Collecting station records", _records, uses=("register", "own-records"))
STATIONS = Derivation(
    "stations", "Joining stations", _stations, (KG.Link,), after=("alignment",), uses=("records",), version=3
)
