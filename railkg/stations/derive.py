from datetime import date

import polars as pl

from railkg.graph.derivation import Derivation, Job
from railkg.graph.namespaces import KG
from railkg.stations import places, records, register
from railkg.stations.register import Register


def records_of(job: Job) -> pl.DataFrame:
    return pl.read_parquet(job.index("records") / "records.parquet", glob=False)


def members_of(job: Job) -> pl.DataFrame:
    """The records, each with the key of its `place`."""
    return pl.read_parquet(job.index("stations") / "members.parquet", glob=False)


def places_of(job: Job) -> pl.DataFrame:
    return pl.read_parquet(job.index("stations") / "places.parquet", glob=False)


def _register(job: Job) -> None:
    register.read(job.graphs, date.today()).save(job.folder)


def _records(job: Job) -> None:
    points = Register.open(job.index("register")).points
    records.read(job.graphs, points).write_parquet(job.folder / "records.parquet")


def _stations(job: Job) -> None:
    members = places.with_places(records_of(job), job.graphs)
    summary = places.summarise(members)
    members.write_parquet(job.folder / "members.parquet")
    summary.write_parquet(job.folder / "places.parquet")
    places.write(summary, members, job.triples)


REGISTER = Derivation("register", "Indexing ERA's register", _register, register.READS)
RECORDS = Derivation(
    "records", "Collecting station records", _records, records.READS, after=("paper-terms",), uses=("register",)
)
STATIONS = Derivation("stations", "Joining stations", _stations, (KG.Link,), after=("alignment",), uses=("records",))
