"""A revision's timetable, open for questions."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property
from urllib.parse import quote
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from railkg.graph.revision import Revision
from railkg.stations.directory import Station, directory_of, station_url
from railkg.timetable.build import Schedule
from railkg.timetable.days import RunningDays, describe
from railkg.timetable.planner.calendar import ALWAYS, Calendar, as_date, day_number
from railkg.timetable.planner.network import Network
from railkg.timetable.planner.search import Planner
from railkg.timetable.planner.transfers import Transfers
from railkg.timetable.rules import Regions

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
        self.trains, self.calls, self.stops = schedule.trains, schedule.calls, schedule.stops
        self.regions = Regions.open(revision.index("regions")).regions
        self.calendar, self.network = Calendar.open(folder), Network.open(folder)
        zones = [ZoneInfo(name) for name in self.trains["zone"].unique().sort()]
        self.planner = Planner(self.network, Transfers.open(folder), self.calendar, zones)
        self.served: dict[str, int] = dict(self.stops.select("key", "stop").iter_rows())
        """The stop number of each station at which trains call, by its key."""
        self._days: dict[int, RunningDays] = {}

    def resolve(self, text: str) -> Station:
        return self.directory.resolve(text, self.served)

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
        return self.calls.with_row_index("call").filter(pl.col("stop") == (-1 if stop is None else stop))

    def services(self, train: int) -> np.ndarray:
        """Of a train and of its repeats for other periods."""
        return np.unique(self.trains.filter(variant=self.trains["variant"][train])["service"])

    def days(self, train: int) -> RunningDays:
        if train not in self._days:
            self._days[train] = describe(self.calendar, self.services(train), self.trains["assumed"][train])
        return self._days[train]

    def _datasets(self, stops: Iterable[int | None]) -> pl.DataFrame:
        """Those with trains at the stops; all if none are given."""
        known = [stop for stop in stops if stop is not None]
        if not known:
            return self.schedule.datasets
        names = self.trains["dataset"].gather(self.calls.filter(pl.col("stop").is_in(known))["train"])
        return self.schedule.datasets.filter(pl.col("dataset").is_in(names.unique().implode()))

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
