"""The fields that the timetable's pages share. A page that opens bare gets values that give a result."""

from dataclasses import dataclass
from datetime import date, datetime

import polars as pl
from django.http import HttpRequest
from django.utils.http import urlencode

from railkg.graph.revision import Revision
from railkg.stations.directory import Station
from railkg.stations.fields import StationField, station_field
from railkg.timetable import journeys, moments, trains
from railkg.timetable.timetable import Timetable, timetable_of
from railkg.ui import requests

_MORNING = "08:00"


def _example(revision: Revision) -> tuple[str, str]:
    """The two ends of the longest ride from the largest timetable's busiest station."""
    timetable = timetable_of(revision)
    if timetable.trains.is_empty():
        return "", ""
    largest = timetable.trains.filter(dataset=timetable.schedule.datasets["dataset"][0])
    origin = largest["source"].mode().min()
    assert isinstance(origin, int)
    leaving = trains.on_day(timetable, largest.filter(source=origin), "leaves", origin, timetable.usual_day(origin))
    groups = leaving.filter(pl.col("destination") != origin).group_by("destination")
    ends = groups.agg(weight=(pl.col("arrives") - pl.col("leaves")).sum()).sort("weight", "destination")
    return timetable.stop(origin).key, timetable.stop(ends["destination"][-1]).key if ends.height else ""


@dataclass
class Search:
    request: HttpRequest
    timetable: Timetable
    origin: StationField
    destination: StationField

    @classmethod
    def read(cls, request: HttpRequest) -> "Search":
        revision = requests.revision_of(request)
        timetable = timetable_of(revision)
        defaults = ("", "") if {"from", "to"} & request.GET.keys() else revision.cached(_example)
        origin = station_field(request, "from", "From", timetable.served, defaults[0])
        return cls(request, timetable, origin, station_field(request, "to", "To", timetable.served, defaults[1]))

    def ends(self) -> tuple[Station, Station] | None:
        one, other = self.origin.station, self.destination.station
        if one and other and one.key == other.key:
            self.destination.error = "Choose a different station."
        return (one, other) if one and other and one.key != other.key else None

    @property
    def given_day(self) -> date | None:
        return moments.optional_day(requests.text(self.request, "date"))

    @property
    def usual_day(self) -> date:
        return self.timetable.usual_day(
            self.timetable.served.get(self.origin.station.key) if self.origin.station else None
        )

    @property
    def moment(self) -> datetime:
        return moments.moment(f"{self.given_day or self.usual_day}T{requests.text(self.request, 'time', _MORNING)}")

    @property
    def change_time(self) -> int | None:
        return requests.number(self.request, "change_time", 0, journeys.MAX_CHANGE_MINUTES)

    def wishes(self, via: Station | None = None) -> journeys.Wishes:
        max_changes = requests.number(self.request, "max_changes", 0, journeys.MAX_CHANGES)
        return journeys.Wishes(self.change_time, max_changes, "no_walking" not in self.request.GET, via)

    @property
    def stations(self) -> dict[str, str]:
        return {
            field.name: field.station.key if field.station else field.text for field in (self.origin, self.destination)
        }

    @property
    def carried(self) -> str:
        """The query string that carries the stations and the date to another page."""
        return urlencode(self.stations | ({"date": self.given_day.isoformat()} if self.given_day else {}))
