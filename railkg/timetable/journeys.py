"""Journeys between two stations, and how far one gets from one."""

import time
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from railkg.errors import Refused
from railkg.stations.directory import Station
from railkg.timetable.planner.search import Option, Ride, Rules
from railkg.timetable.timetable import ASSUMED_DAILY, Stop, Timetable, Train

MAX_CHANGE_MINUTES = 24 * 60
MAX_CHANGES = 60
MAX_REACH_MINUTES = 7 * 24 * 60
_SEVERAL = 4
_BY_FREQUENCY = "Some of these services run at intervals, not to a timetable, so their times are approximate."


@dataclass(frozen=True)
class Wishes:
    change_time: int | None = None
    """In minutes."""
    max_changes: int | None = None
    walking: bool = True
    via: Station | None = None


@dataclass(frozen=True)
class Call:
    stop: Stop
    arrival: datetime
    departure: datetime
    platform: str | None


@dataclass(frozen=True)
class Leg:
    mode: str
    """walk, or the train's: rail, bus, ferry and so on."""
    origin: Stop
    destination: Stop
    departure: datetime
    arrival: datetime
    minutes: int
    wait_minutes: int | None = None
    """Since the leg before."""
    train: Train | None = None
    stay_seated: bool = False
    calls: list[Call] = field(default_factory=list)


@dataclass(frozen=True)
class Journey:
    departure: datetime
    arrival: datetime
    minutes: int
    changes: int
    legs: list[Leg]


@dataclass(frozen=True)
class Journeys:
    journeys: list[Journey]
    notes: list[str]


@dataclass(frozen=True)
class Reached:
    stop: Stop
    arrival: datetime
    minutes: int
    changes: int


@dataclass(frozen=True)
class Reach:
    stations: list[Reached]
    notes: list[str]


def unserved(timetable: Timetable, *stations: Station | None) -> list[str]:
    missing = [station for station in stations if station and station.key not in timetable.served]
    return [f"No train of the loaded timetables calls at {station.name} ({station.code})." for station in missing]


def check_apart(origin: Station, destination: Station) -> None:
    if origin.key == destination.key:
        raise Refused(f"Both ends are {origin.name}. Choose two different stations.")


def _rules(timetable: Timetable, wishes: Wishes) -> Rules:
    change_s = None if wishes.change_time is None else 60 * wishes.change_time
    return Rules(change_s, wishes.max_changes, wishes.walking, timetable.served[wishes.via.key] if wishes.via else None)


def plan(
    timetable: Timetable,
    origin: Station,
    destination: Station,
    depart: datetime | None,
    arrive_by: datetime | None,
    wishes: Wishes,
) -> Journeys:
    """The best trade-offs, the quickest first. Give either time, or both to keep only the journeys between them."""
    check_apart(origin, destination)
    moment = arrive_by or depart
    if moment is None:
        raise Refused("Give a time to depart or to arrive by, such as 2026-01-07T08:00.")
    if notes := unserved(timetable, origin, destination, wishes.via):
        return Journeys([], notes)
    one, other = timetable.served[origin.key], timetable.served[destination.key]
    start = timetable.unix(moment, other if arrive_by else one)
    options = timetable.planner.journeys(one, other, start, _rules(timetable, wishes), arrive_by=bool(arrive_by))
    if depart and arrive_by:
        options = [option for option in options if option.departure >= timetable.unix(depart, one)]
    trains = [ride.train for option in options for ride in option.rides]
    possible = [
        timetable.outside(moment.date(), one, other),
        ASSUMED_DAILY if any(timetable.trains["assumed"][train] for train in trains) else None,
        _BY_FREQUENCY if timetable.inexact.intersection(trains) else None,
    ]
    return Journeys(
        [_journey(timetable, option, one, other) for option in reversed(options)], list(filter(None, possible))
    )


def several(
    timetable: Timetable, ends: tuple[Station, Station], moment: datetime, arrive_by: bool, wishes: Wishes
) -> Journeys:
    """The best journeys, and the next best after them (or before, for `arrive_by`), by time of departure."""
    found: dict[tuple[datetime, datetime, int], Journey] = {}
    notes: dict[str, None] = {}
    for _ in range(_SEVERAL):
        more = plan(timetable, *ends, None if arrive_by else moment, moment if arrive_by else None, wishes)
        notes |= dict.fromkeys(more.notes if more.journeys or not found else ())
        found |= {(journey.departure, journey.arrival, journey.changes): journey for journey in more.journeys}
        if not more.journeys or len(found) >= _SEVERAL or not any(leg.train for leg in more.journeys[0].legs):
            break
        moment = before(more.journeys) if arrive_by else after(more.journeys)
    return Journeys([found[key] for key in sorted(found)], list(notes))


def after(journeys: list[Journey]) -> datetime:
    """When to depart to get the next journeys after a set of best ones."""
    return min(journey.departure for journey in journeys) + timedelta(minutes=1)


def before(journeys: list[Journey]) -> datetime:
    return max(journey.arrival for journey in journeys) - timedelta(minutes=1)


def earliest(
    timetable: Timetable, origin: Station, destination: Station, depart: datetime, wishes: Wishes
) -> tuple[datetime | None, int | None, float]:
    """The earliest arrival, its changes, and the milliseconds that the search took."""
    if unserved(timetable, origin, destination, wishes.via):
        return None, None, 0.0
    one, other = timetable.served[origin.key], timetable.served[destination.key]
    start, rules = timetable.unix(depart, one), _rules(timetable, wishes)
    began = time.perf_counter()
    options = timetable.planner.best(one, other, start, rules)
    spent = round(1000 * (time.perf_counter() - began), 3)
    return (timetable.local(options[-1].arrival, other), options[-1].changes, spent) if options else (None, None, spent)


def reach(timetable: Timetable, origin: Station, depart: datetime, minutes: int, wishes: Wishes) -> Reach:
    if notes := unserved(timetable, origin):
        return Reach([], notes)
    stop = timetable.served[origin.key]
    start = timetable.unix(depart, stop)
    found = timetable.planner.reach(stop, start, 60 * minutes, _rules(timetable, wishes))
    stations = [
        Reached(timetable.stop(there), timetable.local(arrival, there), _minutes(start, arrival), changes)
        for there, (arrival, changes) in sorted(found.items(), key=lambda item: (item[1], item[0]))
    ]
    assumed = timetable.trains["assumed"].gather(timetable.calls_at(stop)["train"]).any()
    return Reach(
        stations, list(filter(None, [timetable.outside(depart.date(), stop), ASSUMED_DAILY if assumed else None]))
    )


def _minutes(start: float, end: float) -> int:
    return round((end - start) / 60)


def _journey(timetable: Timetable, option: Option, origin: int, goal: int) -> Journey:
    legs: list[Leg] = []
    here, now = origin, option.departure

    def walk(to: int, arrival: int) -> None:
        times = timetable.local(now, here), timetable.local(arrival, to)
        legs.append(Leg("walk", timetable.stop(here), timetable.stop(to), *times, _minutes(now, arrival)))

    for ride in option.rides:
        stop, leaves = (
            timetable.calls["stop"][ride.first_call],
            ride.base + timetable.calls["departure"][ride.first_call],
        )
        if stop != here and not ride.seated:
            there = min(leaves, now + timetable.planner.walk_s(here, stop))
            walk(stop, there)
            now = there
        legs.append(_leg(timetable, ride, _minutes(now, leaves) if legs else None))
        here, now = timetable.calls["stop"][ride.last_call], ride.base + timetable.calls["arrival"][ride.last_call]
    if here != goal:
        walk(goal, option.arrival)
    return Journey(
        legs[0].departure, legs[-1].arrival, _minutes(option.departure, option.arrival), option.changes, legs
    )


def _leg(timetable: Timetable, ride: Ride, wait: int | None) -> Leg:
    rows = timetable.calls[ride.first_call : ride.last_call + 1].select("stop", "arrival", "departure", "platform_code")
    calls = [
        Call(
            timetable.stop(stop),
            timetable.local(ride.base + arrival, stop),
            timetable.local(ride.base + departure, stop),
            code,
        )
        for stop, arrival, departure, code in rows.iter_rows()
    ]
    train, first, last = timetable.train(ride.train), calls[0], calls[-1]
    minutes = _minutes(first.departure.timestamp(), last.arrival.timestamp())
    return Leg(
        train.mode or "rail",
        first.stop,
        last.stop,
        first.departure,
        last.arrival,
        minutes,
        wait,
        train,
        ride.seated,
        calls,
    )
