import polars as pl

from railkg.graph.derivation import Derivation, Job
from railkg.graph.namespaces import IR, TT
from railkg.graph.tables import write_table
from railkg.graph.view import View
from railkg.stations.derive import members_of, places_of
from railkg.timetable import build, feed, paper_terms, rules, stops
from railkg.timetable.feed import Feed

_STOPS, _GROUPS = "stops-at.parquet", "groups.parquet"


def _paper_terms(job: Job) -> None:
    paper_terms.restate(job.own, job.triples)


def _feed(job: Job) -> None:
    calls = feed.stated_calls(job.own)
    feed.read(job.graphs, job.own, calls).save(job.folder)
    write_table(rules.along_trains(job.graphs, calls, job.triples), job.folder / _STOPS)


def _stops(job: Job) -> None:
    """What the timetable needs of the stations. It stays the same when only places without trains change."""
    members = members_of(job).filter(source="timetable").select("iri", "source", "place").sort("iri")
    places = places_of(job).filter(pl.col("key").is_in(members["place"].implode())).sort("key")
    write_table(members, job.folder / "members.parquet")
    write_table(places.select("key", "name", "lon", "lat", "country"), job.folder / "places.parquet")


def _stop_groups(job: Job) -> None:
    write_table(stops.grouped(members_of(job, "stops"), places_of(job, "stops")), job.folder / _GROUPS)


def _groups(job: Job) -> pl.DataFrame:
    return pl.read_parquet(job.index("stop-groups") / _GROUPS, glob=False)


def _regions(job: Job) -> None:
    served = [pl.read_parquet(folder / _STOPS, glob=False) for _, folder in sorted(job.indexes["feeds"].items())]
    rules.across_regions(job.graphs, served, _groups(job), job.piece).save(job.folder)


def _timetable(job: Job) -> None:
    feeds = [Feed.open(folder) for _, folder in sorted(job.indexes["feeds"].items())]
    nothing = View({})
    feeds = feeds or [feed.read(nothing, nothing, feed.stated_calls(nothing))]
    build.write(feeds, _groups(job), job.folder)


def _transfers(job: Job) -> None:
    stops.write(job.index("timetable"), members_of(job, "stops"), places_of(job, "stops"), job.folder)


_PAPER = (IR.forTrain, IR.Station, IR.Division, IR.isStationInDivision, IR.isDivisionInZone, IR.Train)
PAPER_TERMS = Derivation("paper-terms", "Mapping ir: terms", _paper_terms, reads=_PAPER, per=_PAPER)
FEEDS = Derivation(
    "feeds",
    "Applying rules R1 to R3",
    _feed,
    reads=(str(TT),),
    after=("paper-terms",),
    per=(TT.StationTimetable,),
    follows=feed.FOLLOWS,
)
STOPS = Derivation("stops", "Placing the stops", _stops, uses=("stations",))
STOP_GROUPS = Derivation("stop-groups", "Placing the stops", _stop_groups, uses=("stops",))
REGIONS = Derivation(
    "regions",
    "Applying rules R4 to R6",
    _regions,
    rules.READS,
    after=("paper-terms",),
    uses=("feeds", "stop-groups"),
    version=3,
)
TIMETABLE = Derivation(
    "timetable", "Building the journey planner", _timetable, uses=("feeds", "stop-groups"), version=3
)
TRANSFERS = Derivation("transfers", "Finding changes between trains", _transfers, uses=("timetable", "stops"))
