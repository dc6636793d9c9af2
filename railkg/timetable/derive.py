import polars as pl

from railkg.graph.derivation import Derivation, Job
from railkg.graph.namespaces import IR, TT
from railkg.graph.view import View
from railkg.stations.derive import members_of, places_of
from railkg.timetable import build, feed, paper_terms, rules
from railkg.timetable.feed import Feed

_STOPS = "stops-at.parquet"


def _paper_terms(job: Job) -> None:
    paper_terms.restate(job.own, job.triples)


def _feed(job: Job) -> None:
    calls = feed.stated_calls(job.own)
    feed.read(job.graphs, job.own, calls).save(job.folder)
    rules.along_trains(job.graphs, calls, job.triples).write_parquet(job.folder / _STOPS)


def _regions(job: Job) -> None:
    none = pl.DataFrame(schema={"train": pl.String, "station": pl.String})
    stops = [pl.read_parquet(folder / _STOPS, glob=False) for folder in job.indexes["feeds"].values()]
    rules.across_regions(job.graphs, pl.concat([none, *stops]), members_of(job), job.triples).save(job.folder)


def _timetable(job: Job) -> None:
    feeds = [Feed.open(folder) for _, folder in sorted(job.indexes["feeds"].items())]
    nothing = View({})
    feeds = feeds or [feed.read(nothing, nothing, feed.stated_calls(nothing))]
    build.write(feeds, members_of(job), places_of(job), job.folder)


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
REGIONS = Derivation(
    "regions", "Applying rules R4 to R6", _regions, rules.READS, after=("paper-terms",), uses=("feeds", "stations")
)
TIMETABLE = Derivation("timetable", "Building the journey planner", _timetable, uses=("feeds", "stations"))
