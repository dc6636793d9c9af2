"""A station's departures and arrivals on one day."""

from dataclasses import dataclass
from datetime import date, datetime

from railkg.stations.directory import Station
from railkg.timetable.journeys import unserved
from railkg.timetable.timetable import Stop, Timetable, Train
from railkg.timetable.trains import assumptions, on_day


@dataclass(frozen=True)
class Entry:
    time: datetime
    train: Train
    origin: Stop
    destination: Stop
    platform: str | None


@dataclass(frozen=True)
class Board:
    date: date
    kind: str
    """departures or arrivals"""
    first: Entry | None
    last: Entry | None
    trains: list[Entry]
    notes: list[str]


def board(timetable: Timetable, station: Station, day: date | None = None, *, arrivals: bool = False) -> Board:
    stop, kind = timetable.served.get(station.key), "arrivals" if arrivals else "departures"
    day = day or timetable.usual_day(stop)
    if stop is None:
        return Board(day, kind, None, None, [], unserved(timetable, station))
    calls = timetable.calls_at(stop).filter("alight" if arrivals else "board")
    calls = on_day(timetable, calls, kind.removesuffix("s"), stop, day)
    calls = timetable.once(calls, "time")
    calls = calls.with_columns(timetable.trains[end].gather(calls["train"]) for end in ("source", "destination"))
    entries = [
        Entry(
            timetable.local(time, stop), timetable.train(train), timetable.stop(source), timetable.stop(end), platform
        )
        for time, train, source, end, platform in calls.select(
            "time", "train", "source", "destination", "platform_code"
        ).rows()
    ]
    notes = [*filter(None, [timetable.outside(day, stop)]), *assumptions(timetable, calls["train"])]
    return Board(day, kind, entries[0] if entries else None, entries[-1] if entries else None, entries, notes)
