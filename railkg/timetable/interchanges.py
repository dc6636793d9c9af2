"""Pairs of trains that lead from one station to another, with each station where one can change between them."""

from dataclasses import dataclass
from datetime import date, datetime

import polars as pl

from railkg.errors import Refused
from railkg.stations.directory import Station
from railkg.timetable.journeys import check_apart, unserved
from railkg.timetable.planner.calendar import DAY
from railkg.timetable.planner.search import CHANGE_S
from railkg.timetable.timetable import Timetable
from railkg.timetable.trains import assumptions, on_day

MAX_PAIRS = 3_000_000
WEEK = 7
_NIGHT_HOUR = 3


@dataclass(frozen=True)
class Interchange:
    first: str
    second: str
    """The trains' numbers."""
    station: str
    """Its code in the timetable."""
    wait_minutes: int
    overnight: bool
    station_name: str
    station_key: str
    first_name: str | None
    second_name: str | None
    first_key: str
    second_key: str
    departure: datetime
    change_arrival: datetime
    change_departure: datetime
    arrival: datetime
    minutes: int


@dataclass(frozen=True)
class Interchanges:
    timetable: Timetable
    ends: tuple[int, int]
    rows: pl.DataFrame
    """first, second, stop, and as Unix times leaves, gets_there, goes_on and arrives; the quickest first."""
    date: date
    notes: list[str]

    def described(self, rows: pl.DataFrame | None = None) -> list[Interchange]:
        timetable, (origin, goal) = self.timetable, self.ends
        rows = self.rows if rows is None else rows
        trains = {number: timetable.train(number) for number in {*rows["first"], *rows["second"]}}
        found = []
        for one, other, stop, leaves, there, onward, arrives in rows.select(_COLUMNS).iter_rows():
            first, second, place = trains[one], trains[other], timetable.stop(stop)
            change = timetable.local(there, stop), timetable.local(onward, stop)
            found.append(
                Interchange(
                    first=first.number,
                    second=second.number,
                    station=place.code,
                    wait_minutes=round((onward - there) / 60),
                    overnight=_overnight(*change),
                    station_name=place.name,
                    station_key=place.key,
                    first_name=first.name,
                    second_name=second.name,
                    first_key=first.key,
                    second_key=second.key,
                    departure=timetable.local(leaves, origin),
                    change_arrival=change[0],
                    change_departure=change[1],
                    arrival=timetable.local(arrives, goal),
                    minutes=round((arrives - leaves) / 60),
                )
            )
        return found


_TRAINS = ("first", "second")
_COLUMNS = (*_TRAINS, "stop", "leaves", "gets_there", "goes_on", "arrives")


def _overnight(arrival: datetime, departure: datetime) -> bool:
    """The wait runs into the next day, or through the small hours."""
    return departure.date() > arrival.date() or arrival.hour < _NIGHT_HOUR <= departure.hour - 2


def _rides(timetable: Timetable, end: int, other_end: int, *, outward: bool) -> pl.DataFrame:
    """Each ride from a stop, or to it, with the call at its far end. None runs on past the journey's other end."""
    at_end, at_change = ("board", "alight") if outward else ("alight", "board")
    ends = (
        timetable.calls_at(end)
        .filter(at_end)
        .select("train", end_call="call", end_time="departure" if outward else "arrival")
    )
    rides = ends.join(timetable.calls.with_row_index("call").filter(at_change), on="train")
    rides = rides.with_columns(steps=(pl.col("call").cast(int) - pl.col("end_call")) * (1 if outward else -1)).filter(
        pl.col("steps") > 0
    )
    reaches_other = pl.col("steps").filter(pl.col("stop") == other_end).min().over("end_call")
    rides = rides.filter((pl.col("steps") < reaches_other).fill_null(True), pl.col("stop") != end)
    rides = rides.sort("steps", "call").unique(["train", "stop"], keep="first")
    return rides.join(timetable.trains.select("train", "variant"), on="train")


def find(
    timetable: Timetable, origin: Station, destination: Station, day: date | None = None, change_time: int | None = None
) -> Interchanges:
    """With a day, the first train leaves on it. Without, each pair comes with its shortest wait in a usual week."""
    check_apart(origin, destination)
    one, other = timetable.served.get(origin.key), timetable.served.get(destination.key)
    start = day or timetable.usual_day(one)
    if one is None or other is None:
        nothing = pl.DataFrame(schema=dict.fromkeys(_COLUMNS, pl.Int64))
        return Interchanges(timetable, (0, 0), nothing, start, unserved(timetable, origin, destination))
    firsts = on_day(timetable, _rides(timetable, one, other, outward=True), "end_time", one, start, 1 if day else WEEK)
    firsts = firsts.select("stop", first="variant", leaves="time", gets_there=pl.col("base") + pl.col("arrival"))
    firsts = firsts.join(rides := _rides(timetable, other, one, outward=False), on="stop", how="semi")

    midnight = timetable.midnight(start, one)
    trips = pl.concat(timetable.planner.window(midnight + later * DAY).table for later in (0, WEEK + 1)).unique()
    seconds = (
        rides.join(firsts, on="stop", how="semi")
        .join(trips, on="train")
        .select(
            "stop",
            second="variant",
            goes_on=pl.col("base") + pl.col("departure"),
            arrives=pl.col("base") + pl.col("end_time"),
        )
    )
    offered = seconds.select("stop", "second").unique()
    sizes = firsts.group_by("stop").len().join(offered.group_by("stop").len(), on="stop")
    if sizes.select((pl.col("len").cast(int) * pl.col("len_right")).sum()).item() > MAX_PAIRS:
        cure = "The journey search finds the best of them." if day else "Give a date, or use the journey search."
        raise Refused(f"There are more than {MAX_PAIRS:,} ways to change between these stations. {cure}")
    pairs = firsts.join(offered, on="stop")
    pairs = pairs.with_columns(timetable.working.gather(pairs[end]).alias(f"{end}_working") for end in _TRAINS)
    pairs = pairs.filter(pl.col("first_working") != pl.col("second_working"))
    pairs = pairs.with_columns(ready=pl.col("gets_there") + (CHANGE_S if change_time is None else 60 * change_time))
    pairs = pairs.sort("ready").join_asof(
        seconds.sort("goes_on"),
        left_on="ready",
        right_on="goes_on",
        by=["stop", "second"],
        strategy="forward",
        tolerance=WEEK * DAY,
        check_sortedness=False,
    )
    wait = pl.col("goes_on") - pl.col("gets_there")
    rows = pairs.drop_nulls("goes_on").sort(wait, "leaves", *_TRAINS)
    rows = rows.unique(["first_working", "second_working", "stop"], keep="first")
    rows = rows.sort(pl.col("arrives") - pl.col("leaves"), "leaves", wait, "first", "second", "stop").select(_COLUMNS)
    notes = [
        *filter(None, [timetable.outside(start, one, other)]),
        *assumptions(timetable, pl.concat([rows["first"], rows["second"]])),
    ]
    return Interchanges(timetable, (one, other), rows, start, notes)
