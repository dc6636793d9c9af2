"""A revision's timetable, open for questions."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property
from urllib.parse import quote
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from railkg.graph.revision import Revision
from railkg.graph.tables import Lookup
from railkg.stations.directory import Station, directory_of, station_url
from railkg.timetable import workings
from railkg.timetable.build import Schedule
from railkg.timetable.days import RunningDays, describe
from railkg.timetable.planner.calendar import ALWAYS, Calendar, as_date, day_number
from railkg.timetable.planner.network import Network
from railkg.timetable.planner.search import Planner
from railkg.timetable.planner.transfers import Transfers
from railkg.timetable.rules import Regions
from railkg.timetable.stops import Stops

ASSUMED_DAILY = "The source gives no running days for some of these trains, so they are taken to run daily."


@dataclass(frozen=True)
class Stop:
    key: str
    code: str
    name: str
    lon: float | None
    lat: float | None
    """None also where the trains' times show the position to be wrong."""

    @property
    def url(self) -> str:
        return station_url(self.key)


@dataclass(frozen=True)
class Train:
    key: str
    iri: str
    number: str
    name: str | None
    headsign: str | None
    mode: str | None
    operator: str | None
    dataset: str

    @property
    def url(self) -> str:
        return train_url(self.key)


def train_url(key: str) -> str:
    return f"/trains/{quote(key)}/"


class Timetable:
    def __init__(self, revision: Revision) -> None:
        folder = revision.index("timetable")
        self.directory = directory_of(revision)
        self.schedule = schedule = Schedule.open(folder)
        placed = Stops.open(revision.index("transfers"))
        self.trains, self.calls, self.stops, self.passes = schedule.trains, schedule.calls, placed.stops, placed.passes
        regions, members = Regions.open(revision.index("regions")).regions, self.directory.members
        self.regions = regions.with_columns(pl.col("place").replace(members["iri"], members["place"]))
        self.calendar, self.network = Calendar.open(folder), Network.open(folder)
        zones = [ZoneInfo(name) for name in self.trains["zone"].unique().sort()]
        self.planner = Planner(self.network, Transfers.open(revision.index("transfers")), self.calendar, zones)
        self.served: dict[str, int] = dict(self.stops.select("key", "stop").iter_rows())
        """The stop number of each station at which trains call, by its key."""
        self._days: dict[frozenset[int], RunningDays] = {}

    def resolve(self, text: str) -> Station:
        return self.directory.resolve(text, self.served)

    def without(self, trips: pl.DataFrame) -> "Timetable":
        """For a search in which these trips, each a `train` and its `base`, do not run."""
        other = copy.copy(self)
        other.planner = self.planner.without(trips)
        return other

    @cached_property
    def working(self) -> pl.Series:
        """For each train. Trips of one working that run at the same time are one train, listed more than once."""
        return workings.of(self.trains, self.calls)

    def once(self, calls: pl.DataFrame, *same: str) -> pl.DataFrame:
        """Of the rows of one working that agree in the columns, only that of the `train` with the longest run."""
        run = self.trains["arrives"].gather(calls["train"]) - self.trains["leaves"].gather(calls["train"])
        rows = calls.with_columns(working=self.working.gather(calls["train"]), run=run)
        return rows.filter(pl.int_range(pl.len()).over("working", *same, order_by=-pl.col("run")) == 0).drop("run")

    @cached_property
    def _codes(self) -> dict[str, str]:
        records = self.directory.members.filter(source="timetable").unique("place", keep="first")
        return dict(records.select("place", pl.coalesce("ref", "id")).iter_rows())

    def code(self, key: str) -> str:
        """What the timetables call a station."""
        return self._codes[key]

    @cached_property
    def _stops(self) -> list[Stop]:
        rows = self.stops.select("key", "name", pl.when(~pl.col("misplaced")).then(pl.col("lon", "lat")))
        return [Stop(key, self.code(key), *rest) for key, *rest in rows.iter_rows()]

    def stop(self, number: int) -> Stop:
        return self._stops[number]

    def train(self, number: int) -> Train:
        row = self.trains.row(number, named=True)
        return Train(*(row[name] for name in Train.__dataclass_fields__))

    def zone(self, stop: int | None) -> ZoneInfo:
        return ZoneInfo("UTC" if stop is None else self.stops["zone"][stop])

    def local(self, unix: int, stop: int) -> datetime:
        return datetime.fromtimestamp(unix, self.zone(stop))

    def unix(self, moment: datetime, stop: int | None) -> int:
        """A time with no offset is local to the stop."""
        return int((moment if moment.tzinfo else moment.replace(tzinfo=self.zone(stop))).timestamp())

    def midnight(self, day: date, stop: int) -> int:
        return self.unix(datetime.combine(day, time()), stop)

    def calls_at(self, stop: int | None) -> pl.DataFrame:
        """With each call's row number, `call`."""
        return self._calls_by_stop(stop)

    @cached_property
    def _calls_by_stop(self) -> Lookup:
        return Lookup(self.calls.with_row_index("call"), "stop")

    @cached_property
    def _datasets_by_stop(self) -> Lookup:
        served = self.calls.select("stop", self.trains["dataset"].gather(self.calls["train"])).unique()
        return Lookup(self.schedule.datasets.join(served, on="dataset", maintain_order="left"), "stop")

    @cached_property
    def inexact(self) -> set[int]:
        """The trains that run by frequency, at no exact times."""
        return set(self.schedule.frequencies.filter(~pl.col("exact").fill_null(False))["train"])

    def services(self, *trains: int) -> np.ndarray:
        """Of trains and of their repeats for other periods."""
        variants = self.trains["variant"].to_numpy()
        return np.unique(self.trains["service"].to_numpy()[np.isin(variants, variants[list(trains)])])

    def days(self, *trains: int) -> RunningDays:
        """On which one of them runs."""
        key = frozenset(self.trains["variant"][train] for train in trains)
        if key not in self._days:
            self._days[key] = describe(self.calendar, self.services(*key), self.trains["assumed"][trains[0]])
        return self._days[key]

    def _datasets(self, stops: Iterable[int | None]) -> pl.DataFrame:
        """Those with trains at the stops; all if none are given."""
        known = [stop for stop in stops if stop is not None]
        if not known:
            return self.schedule.datasets
        return self._datasets_by_stop(*known)

    def usual_day(self, *stops: int | None) -> date:
        """Today if the largest timetable at these stops covers it, and otherwise that timetable's busiest day."""
        today = date.today()
        for first, last, busiest in self._datasets(stops).select("first", "last", "busiest").iter_rows():
            if first <= last:
                return today if first <= day_number(today) <= last else as_date(last if busiest is None else busiest)
        return today

    def outside(self, day: date, *stops: int | None) -> str | None:
        """If no timetable at one of the stops covers the day, a sentence with the dates that they do cover."""
        for stop in stops:
            spans = (
                self._datasets([stop])
                .filter(pl.col("first") <= pl.col("last"))
                .select("dataset", "first", "last")
                .rows()
            )
            if spans and not any(first <= day_number(day) <= last for _, first, last in spans):
                covered = "; ".join(f"{name} covers {_span(first, last)}" for name, first, last in spans)
                return f"{day} is outside the timetable: {covered}."
        return None


def _span(first: int, last: int) -> str:
    if first == -ALWAYS or last == ALWAYS:
        return f"the days until {as_date(last)}" if first == -ALWAYS else f"the days from {as_date(first)}"
    return f"{as_date(first)} to {as_date(last)}"


def timetable_of(revision: Revision) -> Timetable:
    return revision.cached(Timetable)
