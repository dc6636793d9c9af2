"""What closing stations or sections for a day would do. Nothing here changes stored data."""

from dataclasses import dataclass
from datetime import date, datetime

import numpy as np
import polars as pl

from railkg.errors import Refused
from railkg.operations import detours
from railkg.operations.railway import INFERRED, Point, Railway
from railkg.operations.routing import BARRED
from railkg.stations.directory import Station
from railkg.timetable import journeys, moments, trains
from railkg.timetable.journeys import Journey
from railkg.timetable.timetable import Stop, train_url

BETWEEN = "~"
MAX_CLOSED = 50
MORNING = "08:00"
_PASSENGER_POINTS = ("10", "20", "30", "70")
_NEIGHBOURS_NAMED = 8


@dataclass(frozen=True)
class Closed:
    station: Station
    neighbour: Station | None = None
    """With one, the sections between the two are closed, and both stay open."""

    @property
    def text(self) -> str:
        return BETWEEN.join(one.key for one in (self.station, self.neighbour) if one)

    @property
    def name(self) -> str:
        return " – ".join(one.name for one in (self.station, self.neighbour) if one)


@dataclass(frozen=True)
class Hit:
    number: str
    name: str | None
    key: str
    origin: Stop
    destination: Stop
    time: datetime
    """About when it would reach the closure."""
    detour_m: float | None
    """How much further it must run; None if it has no way round."""
    route_m: float | None
    """The whole length of the diversion, from the stop before the closure to the one after."""
    remark: str

    @property
    def url(self) -> str:
        return train_url(self.key)


@dataclass(frozen=True)
class Change:
    """The quickest journey as planned, and without the trains that are hit."""

    usual: Journey | None
    closed: Journey | None
    delay_minutes: int | None
    notes: list[str]


@dataclass(frozen=True)
class Closure:
    date: date
    closed: list[Closed]
    sections: list[str]
    trains: list[Hit]
    cut_off: list[Point]
    """The points that no longer reach the larger part of their network."""
    unserved: list[Stop]
    """The other stops at which only trains that are hit call that day."""
    journey: Change | None
    notes: list[str]


@dataclass(frozen=True)
class Drawing:
    sections: list[int]
    detours: list[list[int]]


def read(railway: Railway, text: str) -> Closed:
    """A station, or two with BETWEEN between them."""
    if BETWEEN not in text or railway.directory.identify(text):
        return Closed(railway.resolve(text))
    one, _, other = text.partition(BETWEEN)
    return Closed(railway.resolve(one), railway.resolve(other))


def sections_of(railway: Railway, closed: Closed) -> np.ndarray:
    """Whether each section is closed. Two stations are neighbours if at most junctions and the like lie between."""
    lines = railway.lines
    if closed.neighbour is None:
        node = railway.node(closed.station.key)
        return (lines.start == node) | (lines.end == node)
    journeys.check_apart(closed.station, closed.neighbour)
    one, other = railway.node_of(closed.station), railway.node_of(closed.neighbour)
    found = ((lines.start == one) & (lines.end == other)) | ((lines.start == other) & (lines.end == one))
    if found.any():
        return found
    minor = railway.register.points.filter(~pl.col("type").is_in(_PASSENGER_POINTS))["uopid"]
    passable = pl.Series(lines.uopids).is_in(minor.implode()).to_numpy().copy()
    passable[one] = True
    costs = np.where(passable[lines.graph.tails] & railway.usable, lines.metres, BARRED)
    if arcs := lines.graph.way(costs, one, other):
        found[np.array(arcs) // 2] = True
        return found
    beside = {railway.ends(arc)[1] for arc in np.flatnonzero(lines.graph.tails == one).tolist()}
    named = ", ".join(sorted(f"{point.name} ({point.uopid})" for point in beside)[:_NEIGHBOURS_NAMED])
    raise Refused(f"{closed.name} are not neighbours. {closed.station.name} has sections to {named}.")


def _hit_trips(railway: Railway, day: date, shut: np.ndarray, stops: list[int]) -> pl.DataFrame:
    """Those that enter a closed section or call at a closed stop, with the `time` and the stop before, `origin`."""
    timetable, columns = railway.timetable, ("variant", "train", "working", "base", "time", "origin")
    found = [railway.passages(day, railway.steps.filter(shut[railway.steps["section"].to_numpy()]))]
    if stops:
        calls = timetable.calls.filter(pl.col("stop").is_in(stops)).select("train", "arrival", origin="stop")
        calls = calls.with_columns(timetable.stops["zone"].gather(calls["origin"]))
        found.append(railway.on_day(calls, day, pl.col("arrival")))
    return pl.concat(rows.select(columns) for rows in found).sort("time", "train")


def _cut_off(railway: Railway, shut: np.ndarray, nodes: set[int | None]) -> list[Point]:
    lines = railway.lines
    before = np.where(railway.usable, lines.metres, BARRED)
    after = np.where(np.repeat(shut, 2), BARRED, before)
    beside = sorted({*lines.start[shut].tolist(), *lines.end[shut].tolist()} - nodes)
    pieces: list[np.ndarray] = []
    for node in beside:
        if not any(piece[node] for piece in pieces):
            pieces.append(lines.graph.reach(after, node))
    pieces.sort(key=np.sum, reverse=True)
    lost = np.zeros(len(lines.uopids), bool)
    while len(pieces) > 1:
        whole = lines.graph.reach(before, int(pieces[0].argmax()))
        lost |= whole & np.any(pieces[1:], axis=0)
        pieces = [piece for piece in pieces if not whole[piece.argmax()]]
    return sorted((railway.point(lines.uopids[node]) for node in np.flatnonzero(lost)), key=lambda point: point.name)


def _unserved(railway: Railway, day: date, hit: pl.DataFrame, stops: list[int]) -> list[Stop]:
    timetable = railway.timetable
    theirs = timetable.calls.filter(pl.col("train").is_in(hit["variant"].implode()))["stop"].unique().implode()
    variants = railway.trips(day)[0]["variant"].unique().implode()
    calls = timetable.calls.filter(pl.col("train").is_in(variants), pl.col("stop").is_in(theirs))
    calls = calls.filter(pl.col("board") | pl.col("alight"), ~pl.col("stop").is_in(stops))["train", "stop", "departure"]
    calls = railway.on_day(calls.with_columns(timetable.stops["zone"].gather(calls["stop"])), day, pl.col("departure"))
    lost = set(calls["stop"]) - set(calls.join(hit, on=["working", "base"], how="anti")["stop"])
    return sorted(map(timetable.stop, lost), key=lambda stop: stop.name)


def _journey(railway: Railway, day: date, hit: pl.DataFrame, ends: tuple[Station, Station], depart: datetime) -> Change:
    removed = railway.trips(day)[0].join(hit, on=["working", "base"], how="semi")["train", "base"]
    before, after = (
        journeys.plan(timetable, *ends, depart, None, journeys.Wishes())
        for timetable in (railway.timetable, railway.timetable.without(removed))
    )
    usual, closed = (next(iter(found.journeys), None) for found in (before, after))
    delay = round((closed.arrival.timestamp() - usual.arrival.timestamp()) / 60) if usual and closed else None
    return Change(usual, closed, delay, before.notes)


def assess(
    railway: Railway,
    closed: list[Closed],
    day: date,
    ends: tuple[Station, Station] | None = None,
    depart: datetime | None = None,
) -> tuple[Closure, Drawing]:
    if not 0 < len(closed) <= MAX_CLOSED:
        raise Refused(f"Close from 1 to {MAX_CLOSED} stations or sections.")
    timetable, closed = railway.timetable, list({one.text: one for one in closed}.values())
    shut = np.any([sections_of(railway, one) for one in closed], axis=0)
    keys = [one.station.key for one in closed if not one.neighbour]
    stops = [timetable.served[key] for key in keys if key in timetable.served]
    hit = _hit_trips(railway, day, shut, stops)
    shown = timetable.once(hit, "base")
    diversions = detours.of(railway, shown["variant"].unique().to_list(), shut, stops)
    facts = timetable.trains.select("number", "name", "key", "source", "destination")[shown["variant"]]
    hits = [
        Hit(
            number,
            name,
            key,
            timetable.stop(source),
            timetable.stop(end),
            timetable.local(time - time % 60, near),
            *diversions[variant].told,
        )
        for (number, name, key, source, end), (variant, time, near) in zip(
            facts.iter_rows(), shown["variant", "time", "origin"].iter_rows(), strict=True
        )
    ]
    notes = [*railway.notes(day), *trains.assumptions(timetable, shown["train"]), INFERRED]
    closure = Closure(
        day,
        closed,
        railway.sections["iri"].filter(shut).drop_nulls().to_list(),
        hits,
        _cut_off(railway, shut, {railway.node(key) for key in keys}),
        _unserved(railway, day, hit, stops),
        _journey(railway, day, hit, ends, depart) if ends and depart else None,
        notes,
    )
    ways = {tuple(way) for diversion in diversions.values() for way in diversion.ways}
    return closure, Drawing(np.flatnonzero(shut).tolist(), [list(way) for way in sorted(ways)])


def ask(railway: Railway, texts: list[str], day: str, ends: tuple[str, str], time: str) -> Closure:
    """From the words of a command or of the API. The journey's ends may both be empty."""
    closed = [read(railway, text) for text in texts]
    when = moments.optional_day(day) or railway.usual_day()
    if not any(ends):
        return assess(railway, closed, when)[0]
    if not all(ends):
        raise Refused("A journey needs both of its ends.")
    stations = railway.timetable.resolve(ends[0]), railway.timetable.resolve(ends[1])
    return assess(railway, closed, when, stations, moments.moment(f"{when}T{time}"))[0]
