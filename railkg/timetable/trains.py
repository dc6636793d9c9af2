"""Questions about trains: a train's route, the trains of a zone or division, and direct trains between stations."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from zoneinfo import ZoneInfo

import polars as pl

from railkg.errors import NotFound
from railkg.stations.directory import Station
from railkg.stations.names import fold
from railkg.timetable import days
from railkg.timetable.days import RunningDays
from railkg.timetable.journeys import check_apart, unserved
from railkg.timetable.planner.calendar import DAY, day_number, day_start
from railkg.timetable.timetable import ASSUMED_DAILY, Stop, Timetable, Train


@dataclass(frozen=True)
class RouteCall:
    stop: Stop
    arrival: str | None
    departure: str | None
    day: int
    """1 on the day that the train sets out."""
    platform: str | None = None
    km: float | None = None
    division: str | None = None
    zone: str | None = None
    remark: str = ""
    passes: bool = False


@dataclass(frozen=True)
class Route:
    train: Train
    days: RunningDays
    dates: list[date]
    intervals: list[str]
    divisions: list[str]
    zones: list[str]
    calls: list[RouteCall]


@dataclass(frozen=True)
class Service:
    """A train from one station to another. Times are on each station's clock."""

    number: str
    name: str | None
    departure: str
    arrival: str
    days_later: int
    minutes: int
    origin: Stop
    destination: Stop
    runs: str
    train: Train


@dataclass(frozen=True)
class Services:
    trains: list[Service]
    notes: list[str]


def clock(moment: datetime) -> str:
    return f"{moment:%H:%M}"


def _base(timetable: Timetable, train: int) -> int:
    """The start of a day on which the train runs, to read its times on the stations' clocks."""
    running = timetable.days(train)
    day = min(max(date.today(), running.first or date.min), running.last or date.max)
    return day_start(ZoneInfo(timetable.trains["zone"][train]), day_number(day))


def find(timetable: Timetable, text: str = "", zone: str = "", division: str = "") -> pl.DataFrame:
    """Trains by number or name, and by where they stop. A train that a feed repeats for each period comes once."""
    rows = timetable.trains.filter(train=pl.col("variant"))
    for kind, name in (("zone", zone), ("division", division)):
        if name:
            places = timetable.regions.filter(pl.col(kind).str.to_uppercase() == name.upper())
            if places.is_empty():
                known = ", ".join(timetable.regions[kind].drop_nulls().unique().sort())
                raise NotFound(
                    f"There is no {kind} “{name[:50]}”. "
                    + (f"Known: {known}." if known else f"Load a station table with a {kind} column.")
                )
            stops = timetable.stops.join(places, left_on="key", right_on="place", how="semi")
            rows = rows.join(timetable.calls.join(stops, on="stop", how="semi"), on="train", how="semi")
    if text:
        names = {name: fold(name) for name in rows["name"].drop_nulls().unique()}
        words = pl.concat_str(
            pl.col("number").str.to_lowercase(), pl.col("name").replace(names), separator=" ", ignore_nulls=True
        )
        fits = pl.all_horizontal(words.str.contains(word, literal=True) for word in fold(text).split() or [text])
        rows = rows.filter(fits | _numbered(text))
    return rows.sort(~_numbered(text), pl.col("number").str.zfill(12), "leaves", "train")


def _numbered(text: str) -> pl.Expr:
    """Spreadsheets drop a number's leading zeros."""
    return pl.col("number").str.to_lowercase().str.strip_chars_start("0") == text.strip().lower().lstrip("0")


def regions(timetable: Timetable) -> pl.DataFrame:
    """Each zone and division, with its stations and the trains that stop there. A null division is the whole zone."""
    served = timetable.calls.select("train", "stop").join(timetable.stops.select("stop", place="key"), on="stop")
    served = served.join(timetable.trains.select("train", "variant"), on="train")
    rows = timetable.regions.join(served, on="place", how="left")
    counts = {"stations": pl.col("place").n_unique(), "trains": pl.col("variant").drop_nulls().n_unique()}
    parts = [
        rows.drop_nulls("division").group_by("zone", "division").agg(**counts),
        rows.drop_nulls("zone").group_by("zone").agg(**counts),
    ]
    return pl.concat(parts, how="diagonal").sort("zone", "division")


def identify(timetable: Timetable, text: str) -> list[int]:
    """The trains that a key, an IRI, a number or the source's id names."""
    trains = timetable.trains
    for fits in (pl.any_horizontal(pl.col("key", "iri") == text), _numbered(text), pl.col("id") == text):
        if found := trains.filter(fits)["variant"].unique(maintain_order=True).to_list():
            return found
    raise NotFound(f"No train is known as “{text[:100]}”.")


def route(timetable: Timetable, train: int) -> Route:
    base, bounds = _base(timetable, train), timetable.network.train_calls
    rows = timetable.calls[int(bounds[train]) : int(bounds[train + 1])].to_dicts()
    passes = timetable.passes.filter(train=train).sort("order").to_dicts()
    places = [timetable.stop(row["stop"]).key for row in rows]
    region = {place: rest for place, *rest in timetable.regions.filter(pl.col("place").is_in(places)).iter_rows()}
    sets_out = timetable.local(base + rows[0]["departure"], rows[0]["stop"]).date()
    calls = []
    for count, row in enumerate(rows, 1):
        stop, first, last = timetable.stop(row["stop"]), count == 1, count == len(rows)
        arrival, departure = (timetable.local(base + row[name], row["stop"]) for name in ("arrival", "departure"))
        remarks = {
            "no boarding": not row["board"] and not last,
            "no alighting": not row["alight"] and not first,
            "on request": row["on_request"],
            "time estimated": row["estimated"],
        }
        times = (
            None if first else clock(arrival),
            None if last else clock(departure),
            (arrival.date() - sets_out).days + 1,
        )
        division, zone = region.get(stop.key, (None, None))
        remark = ", ".join(words for words, holds in remarks.items() if holds)
        calls.append(RouteCall(stop, *times, row["platform_code"], row["km"], division, zone, remark))
        for passing in (passing for passing in passes if passing["after"] == count):
            place = timetable.directory[passing["place"]]
            at = None if passing["departure"] is None else timetable.local(base + passing["departure"], row["stop"])
            there = Stop(place.key, timetable.code(place.key), place.name, place.lon, place.lat)
            day = ((at or departure).date() - sets_out).days + 1
            calls.append(RouteCall(there, None, clock(at) if at else None, day, remark="passes", passes=True))
    divisions, zones = (
        [*dict.fromkeys(filter(None, (getattr(call, kind) for call in calls)))] for kind in ("division", "zone")
    )
    dates = days.dates(timetable.calendar, timetable.services(train))
    return Route(
        timetable.train(train), timetable.days(train), dates, _intervals(timetable, train), divisions, zones, calls
    )


def _intervals(timetable: Timetable, train: int) -> list[str]:
    def written(seconds: int) -> str:
        return f"{seconds % DAY // 3600:02}:{seconds % 3600 // 60:02}"

    rows = timetable.schedule.frequencies.filter(train=train).sort("start").select("start", "end", "headway")
    return [
        f"every {headway / 60:g} min from {written(start)} to {written(end)}"
        for start, end, headway in rows.iter_rows()
    ]


def _service(
    timetable: Timetable, train: int, base: int, start: tuple[int, int], end: tuple[int, int], also: Sequence[int] = ()
) -> Service:
    """`start` and `end` are a stop and the train's time there. The trains in `also` make the same ride."""
    departure, arrival = (timetable.local(base + seconds, stop) for stop, seconds in (start, end))
    described, runs = timetable.train(train), timetable.days(train, *also).text
    if timetable.schedule.frequencies["train"].eq(train).any():
        runs += ", at intervals"
    return Service(
        described.number,
        described.name,
        clock(departure),
        clock(arrival),
        (arrival.date() - departure.date()).days,
        round((end[1] - start[1]) / 60),
        timetable.stop(start[0]),
        timetable.stop(end[0]),
        runs,
        described,
    )


def whole_runs(timetable: Timetable, rows: list[dict]) -> list[Service]:
    """For rows of `find`: each train from its source to its destination."""
    return [
        _service(
            timetable,
            row["train"],
            _base(timetable, row["train"]),
            (row["source"], row["leaves"]),
            (row["destination"], row["arrives"]),
        )
        for row in rows
    ]


def direct(timetable: Timetable, origin: Station, destination: Station, day: date | None = None) -> Services:
    """The trains that take a passenger from one station to the other; with a day, those that leave on it."""
    check_apart(origin, destination)
    if notes := unserved(timetable, origin, destination):
        return Services([], notes)
    one, other = timetable.served[origin.key], timetable.served[destination.key]
    rides = timetable.calls_at(one).filter("board").join(timetable.calls_at(other).filter("alight"), on="train")
    rides = rides.filter(pl.col("call") < pl.col("call_right")).select("train", "departure", arrival="arrival_right")
    # A train that calls twice at either station counts with its shortest ride.
    rides = rides.sort(pl.col("arrival") - pl.col("departure"), "departure").unique("train", keep="first")
    rides = rides.with_columns(timetable.working.gather(rides["train"]))
    rides = rides.with_columns(also=pl.col("train").over("working", "departure", "arrival", mapping_strategy="join"))
    if day:
        rides = timetable.once(on_day(timetable, rides, "departure", one, day), "time")
        notes = list(filter(None, [timetable.outside(day, one, other)]))
    else:
        rides = rides.join(timetable.trains.filter(train=pl.col("variant")), on="train", how="semi")
        rides = timetable.once(rides.sort("train"), "departure", "arrival")
        rides = rides.with_columns(
            base=pl.Series([_base(timetable, train) for train in rides["train"]], dtype=pl.Int64)
        )
    found = [
        _service(timetable, train, base, (one, departure), (other, arrival), also)
        for train, base, departure, arrival, also in rides["train", "base", "departure", "arrival", "also"].iter_rows()
    ]
    return Services(
        sorted(found, key=lambda s: (s.departure, s.minutes, s.number)), notes + assumptions(timetable, rides["train"])
    )


def on_day(timetable: Timetable, calls: pl.DataFrame, column: str, stop: int, day: date, days: int = 1) -> pl.DataFrame:
    """The calls with a row for each trip whose time in `column` falls in the days, on the stop's clock.

    Each gets the trip's `base`, and that `time` as a Unix time.
    """
    start, end = (timetable.midnight(date.fromordinal(day.toordinal() + later), stop) for later in (0, days))
    trips = timetable.planner.window(start).trips_of(*calls["train"].unique().to_list())
    trips = calls.join(trips, on="train").with_columns(time=pl.col("base") + pl.col(column))
    return trips.filter(pl.col("time").is_between(start, end, closed="left")).sort("time", "train")


def assumptions(timetable: Timetable, trains: pl.Series) -> list[str]:
    return [ASSUMED_DAILY] if timetable.trains["assumed"].gather(trains).any() else []
