"""The timetable of a railML 2 file: operational control points, operating periods, and train parts."""

from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import polars as pl

from railkg.errors import Refused
from railkg.sources import values, xml
from railkg.sources.railml.builder import every
from railkg.sources.reading import File, Reading
from railkg.sources.timetable import (
    TimetableWriter,
    checked_calls,
    reject_trains,
    with_day_offsets,
    with_end_times,
    with_positions,
)
from railkg.sources.xml import Element, attribute, child, children

_PLACE = {"file": pl.String, "line": pl.Int64}
_SCOPES = ("published", "scheduled", "calculated", "expected", "earliest", "latest", "actual")
_MAX_PERIOD_DAYS = 40_000
_CLOSED = {"on": (0, 1), "off": (1, 0)}


def _frame(rows: list[dict[str, Any]], texts: str, **others: Any) -> pl.DataFrame:
    frame = pl.DataFrame(rows, schema=_PLACE | dict.fromkeys(texts.split(), pl.String) | others)
    return frame.with_columns(pl.col(pl.String).replace("", None))


def read(root: Element, file: File, reading: Reading) -> None:
    reader = _Reader(file, reading)
    handlers = {
        "ocp": reader.station,
        "timetablePeriod": reader.timetable_period,
        "operatingPeriod": reader.operating_period,
        "category": reader.category,
        "trainPart": reader.train_part,
        "train": reader.train,
    }
    for element in root.iter(*("{*}" + name for name in handlers)):
        handlers[xml.local(element)](element)
    reader.write()


class _Reader:
    def __init__(self, file: File, reading: Reading) -> None:
        self._file, self._reading, self._report = file, reading, reading.report
        self._stations: list[dict[str, Any]] = []
        self._periods: list[dict[str, Any]] = []
        self._exceptions: list[dict[str, Any]] = []
        self._parts: dict[str, dict[str, Any]] = {}
        self._calls: list[dict[str, Any]] = []
        self._through: list[dict[str, Any]] = []
        self._categories: dict[str, str] = {}
        self._spans: dict[str, tuple[date | None, date | None, set[date | None]]] = {}

    def _at(self, element: Element) -> dict[str, Any]:
        return {"file": self._file.name, "line": xml.line(element), "id": attribute(element, "id")}

    def station(self, element: Element) -> None:
        code = attribute(element, "code") or attribute(element, "abbrevation")  # railML's own spelling
        code = code or attribute(child(element, "designator"), "entry")
        name, description = attribute(element, "name"), attribute(element, "description")
        row = {"code": code, "name": description if name in ("", code) and description else name}
        coordinates = child(element, "geoCoord")
        if attribute(coordinates, "epsgCode").endswith("4326"):  # without it, it may be a drawing position
            row |= dict(zip(("lat", "lon"), attribute(coordinates, "coord").split(), strict=False))
        self._stations.append(self._at(element) | row)

    def category(self, element: Element) -> None:
        self._categories[attribute(element, "id")] = attribute(element, "code") or attribute(element, "name")

    def timetable_period(self, element: Element) -> None:
        holidays = {values.day(attribute(holiday, "holidayDate")) for holiday in every(element, "holiday")}
        self._spans[attribute(element, "id")] = (*_span(element, None, None), holidays)

    def operating_period(self, element: Element) -> None:
        only = next(iter(self._spans.values())) if len(self._spans) == 1 else (None, None, set())
        start, end, holidays = self._spans.get(attribute(element, "timetablePeriodRef"), only)
        first, last = _span(element, start, end)
        mask = attribute(element, "bitMask")
        if mask and first:
            # The mask covers the timetable period, unless it has just the length of the operating period.
            own = start is None or (last is not None and len(mask) == (last - first).days + 1)
            first = first if own or start is None else start
            mask = mask[: min(_MAX_PERIOD_DAYS, (date.max - first).days)]
            last = first + timedelta(len(mask) - 1)
            running = {first + timedelta(place) for place, bit in enumerate(mask) if bit == "1"}
        elif first and last and (last - first).days <= _MAX_PERIOD_DAYS:
            running = _running_days(element, first, last, holidays)
        else:
            codes = [attribute(day, "operatingCode").ljust(7, "0") for day in children(element, "operatingDay")]
            if codes:
                weekdays = "".join("01"[any(code[day] == "1" for code in codes)] for day in range(7))
                self._periods.append(self._at(element) | {"first": first, "last": last, "weekdays": weekdays})
            return
        days = _days(first, last)
        by_weekday = [[day in running for day in days if day.weekday() == weekday] for weekday in range(7)]
        usual = [2 * sum(flags) > len(flags) for flags in by_weekday]
        weekdays = "".join("01"[flag] for flag in usual)
        self._periods.append(self._at(element) | {"first": first, "last": last, "weekdays": weekdays})
        odd = {day for day in days if usual[day.weekday()]} ^ running
        self._exceptions += [self._at(element) | {"date": day, "runs": day in running} for day in odd]

    def train_part(self, element: Element) -> None:
        part, place = attribute(element, "id"), xml.place(self._file, element)
        if not part or part in self._parts:
            return self._report.note("skipped", "train part with a missing or repeated id", place)
        if attribute(element, "cancellation") in ("true", "1"):
            return self._report.note("skipped", "cancelled train part", place)
        self._parts[part] = self._at(element) | {
            "number": attribute(element, "trainNumber"),
            "name": attribute(element, "name") or attribute(element, "description"),
            "category": attribute(element, "categoryRef"),
            "period": attribute(child(element, "operatingPeriodRef"), "ref"),
        }
        for order, call in enumerate(every(element, "ocpTT"), 1):
            given = {
                attribute(times, "scope"): times
                for times in children(call, "times")
                if times.get("arrival") or times.get("departure")
            }
            times = next((given[scope] for scope in (*_SCOPES, *given) if scope in given), None)
            stop = child(call, "stopDescription")
            no_passengers = attribute(stop, "commercial") in ("false", "0")
            pickup, drop_off = (1, 1) if no_passengers else _CLOSED.get(attribute(stop, "onOff"), (0, 0))
            self._calls.append(
                self._at(call)
                | {name: attribute(times, name) for name in ("arrival", "departure", "arrivalDay", "departureDay")}
                | {"train": part, "station": attribute(call, "ocpRef"), "track": attribute(call, "trackInfo")}
                | {"order": values.number(call.get("sequence")) or order, "passes": call.get("ocpType") == "pass"}
                | {"pickup": pickup, "drop_off": drop_off}
            )
        return None

    def train(self, element: Element) -> None:
        """A train is a sequence of parts; a passenger stays seated from one to the next."""
        steps = sorted(
            children(element, "trainPartSequence"), key=lambda step: values.number(step.get("sequence")) or 0
        )
        parts = [[attribute(ref, "ref") for ref in children(step, "trainPartRef")] for step in steps]
        for part in (self._parts[ref] for step in parts for ref in step if ref in self._parts):
            part["number"] = part["number"] or attribute(element, "trainNumber")
            part["name"] = part["name"] or attribute(element, "name")
        for before, after in pairwise(parts):
            self._through += [self._at(element) | {"from_train": a, "to_train": b} for a in before for b in after]

    def write(self) -> None:
        out, report = TimetableWriter(self._reading), self._report
        stations = _frame(self._stations, "id code name lon lat")
        repeated = pl.col("id").is_null() | ~pl.col("id").is_first_distinct()
        stations = with_positions(
            report.reject(stations, repeated, "ocp with a missing or repeated id", "id"), self._reading
        )
        calls, passes = self._timed_calls(stations["id"])
        if calls.is_empty():
            raise Refused(f"{self._file.name} has no train that can be used.{report.causes()}")
        periods = _frame(self._periods, "id weekdays", first=pl.Date, last=pl.Date).unique("id", keep="first")
        trains = _frame(list(self._parts.values()), "id number name category period").with_columns(
            number=pl.coalesce("number", "id"),
            name=pl.coalesce("name", pl.col("category").replace_strict(self._categories, default=None)),
            period=pl.when(pl.col("period").is_in(periods["id"].implode())).then("period"),
            time_zone=pl.lit(self._reading.options.timezone or None, pl.String),
        )
        unknown = trains.filter(pl.col("period").is_null())
        report.note_rows("warning", "train with no readable running days, taken to run daily", unknown, "number")
        out.stations(stations)
        out.periods(periods, _frame(self._exceptions, "id", date=pl.Date, runs=pl.Boolean))
        out.trains(trains, calls)
        out.passings(passes.join(calls, on="train", how="semi"))
        through = _frame(self._through, "from_train to_train from_stop to_stop from_route to_route", seconds=pl.Int32)
        known = pl.all_horizontal(pl.col("from_train", "to_train").is_in(calls["train"].implode()))
        through = report.reject(through, ~known, "train that names a missing part", "to_train")
        out.transfers(through.unique(["from_train", "to_train"]).with_columns(type=4))

    def _timed_calls(self, stations: pl.Series) -> tuple[pl.DataFrame, pl.DataFrame]:
        texts = "train station track arrival departure arrivalDay departureDay"
        rows = _frame(self._calls, texts, order=pl.Float64, passes=pl.Boolean, pickup=pl.Int32, drop_off=pl.Int32)
        unknown = ~pl.col("station").is_in(stations.implode()).fill_null(False)
        rows = self._report.reject(rows, unknown, "call at an ocp that is not in the file", "station")
        for name in ("arrival", "departure"):
            seconds = values.clock_seconds(rows[name].str.replace(r"(Z|[+-]\d\d:\d\d)$", ""))
            rows = rows.with_columns(seconds, unreadable=rows[name].is_not_null() & seconds.is_null())
            rows = reject_trains(rows, pl.col("unreadable"), "train with a time that is not HH:MM:SS", self._reading)
            days = values.integers(f"{name}Day").fill_null(0).clip(-1, 365)
            rows = rows.with_columns(pl.col(name) + days * values.DAY)
        rows = rows.sort("train", "order", maintain_order=True)
        # A train that enters or leaves the modelled area does so in passing. It is kept as a call without passengers.
        timed = pl.col("arrival").is_not_null() | pl.col("departure").is_not_null()
        inside = (timed.cum_sum().over("train") > 0) & (timed.cum_sum(reverse=True).over("train") > 0)
        rows = self._report.reject(rows, ~inside, "call before the first or after the last time", "station")
        rows = with_day_offsets(with_end_times(rows), self._reading)
        edge = pl.col("train").is_first_distinct() | pl.col("train").is_last_distinct()
        rows = rows.with_columns(
            *(pl.when("passes").then(1).otherwise(name).alias(name) for name in ("pickup", "drop_off")),
            passes=pl.col("passes") & ~edge,
            along=pl.lit(None, pl.Float64),
        )
        passes = rows.with_columns(
            after_stop=(~pl.col("passes")).cum_sum().over("train"), order=pl.int_range(1, pl.len() + 1).over("train")
        )
        return checked_calls(rows.filter(~pl.col("passes")), self._reading), passes.filter("passes").drop("arrival")


def _span(element: Element, first: date | None, last: date | None) -> tuple[date | None, date | None]:
    return values.day(element.get("startDate")) or first, values.day(element.get("endDate")) or last


def _days(first: date | None, last: date | None) -> list[date]:
    if first is None or last is None:
        return []
    return [first + timedelta(place) for place in range(min((last - first).days + 1, _MAX_PERIOD_DAYS))]


def _running_days(period: Element, first: date, last: date, holidays: set[date | None]) -> set[date]:
    rules = list(children(period, "operatingDay"))
    special = list(children(period, "specialService"))
    running = set() if rules or any(item.get("type") == "include" for item in special) else set(_days(first, last))
    for rule in rules:
        deviances = sorted(children(rule, "operatingDayDeviance"), key=lambda d: values.number(d.get("ranking")) or 0)
        shifts = [(round(values.number(item.get("holidayOffset")) or 0), item) for item in deviances]
        holiday_numbers = {holiday.toordinal() for holiday in holidays if holiday}
        for day in _days(*_span(rule, first, last)):
            deciding = next((item for shift, item in shifts if day.toordinal() - shift in holiday_numbers), rule)
            if attribute(deciding, "operatingCode").ljust(7, "0")[day.weekday()] == "1":
                running.add(day)
    for item in special:
        single = values.day(item.get("singleDate"))
        days = {single} if single else set(_days(*_span(item, first, last)))
        running = running | days if item.get("type") == "include" else running - days
    return running
