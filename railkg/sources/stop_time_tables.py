"""A timetable as one table: a row for each call of each train."""

import re

import polars as pl

from railkg.errors import Refused
from railkg.sources import values
from railkg.sources.reading import File, Reading
from railkg.sources.strands import Stop, untangle
from railkg.sources.tables import find_header, read_table, unquoted
from railkg.sources.timetable import (
    WEEKDAYS,
    TimetableWriter,
    checked_calls,
    is_first,
    reject_trains,
    with_day_offsets,
    with_end_times,
)

COLUMNS = {
    "train": ("train no", "train number", "train nr", "train num", "train id", "trip id", "train", "number"),
    "train_name": ("train name",),
    "order": ("seq", "sequence", "stop sequence", "islno", "stop no", "stop number", "stop count", "sl no", "s no"),
    "station": ("station code", "stn code", "stop code", "stop id", "station id", "code", "station", "stop"),
    "station_name": ("station name", "stn name", "stop name"),
    "arrival": ("arrival time", "arr time", "arrives", "arr", "sta"),
    "departure": ("departure time", "dep time", "departs", "dep", "std", "departure", "time"),
    "distance": ("distance km", "km", "dist", "distance m", "distance mi", "distance miles", "miles"),
    "day": ("day count", "day no", "journey day", "day offset"),
    "days": ("running days", "runs on", "days of run", "weekdays"),
    "platform": ("platform no", "track"),
}
_NO_CODE = r"(?i)^(x{4,}|[?-]+|unknown)$"
_NO_TIME = r"(?i)^(-+|–|n/?a|none|null|nan|source|src|start|starts|first|destination|dest|dstn|end|ends|last)$"


def recognises(found: set[str]) -> bool:
    return {"train"} <= found and bool(found & {"station", "station_name"}) and bool(found & {"arrival", "departure"})


def read(file: File, reading: Reading) -> None:
    report, out = reading.report, TimetableWriter(reading)
    calls = unquoted(read_table(file, reading, COLUMNS, ["train"]))
    calls = calls.with_columns(pl.col("arrival", "departure").str.replace(_NO_TIME, "").replace("", None))
    if calls["station"].is_null().all():
        calls = calls.with_columns(station="station_name")
    if calls["train"].drop_nulls().is_unique().all():  # named on its first row alone, as merged cells leave it
        continued = calls.filter(pl.col("train").is_null())
        report.note_rows("repaired", "row given the train of the row above", continued, "station")
        calls = calls.with_columns(pl.col("train").forward_fill())
    calls = report.reject(calls, pl.col("train").is_null(), "row with no train", "station")
    calls = reject_trains(calls, pl.col("station").is_null(), "train with a row that names no station", reading)
    # Taken as one station, a placeholder would let passengers change between trains that are a country apart.
    unknown = pl.col("station").str.contains(_NO_CODE)
    what = "placeholder for a station's code, kept as a stop of that train alone"
    report.note_rows("repaired", what, calls.filter(unknown), "station")
    own = pl.format("{}~{}", "station", "train")
    calls = calls.with_columns(
        code=pl.when(~unknown).then("station"), station=pl.when(unknown).then(own).otherwise("station")
    )
    stations = calls.group_by("code", id="station").agg(name=pl.col("station_name").drop_nulls().mode().min())
    km = find_header(file, reading, COLUMNS).kilometres("distance")
    calls = _with_offsets(_ordered(_typed(calls, km, reading), reading), reading)
    calls = checked_calls(calls.with_columns(along="distance_km"), reading)
    if calls.is_empty():
        raise Refused(
            f"{file.name} has no train that can be used.{report.causes()} "
            "It needs a train, a station and times; name other headings with --column."
        )

    trains = calls.filter(is_first())
    weekdays = {text: _weekdays(text) for text in trains["days"].drop_nulls().unique()}
    trains = trains.with_columns(period=pl.col("days").replace_strict(weekdays, default=None, return_dtype=pl.String))
    undated = trains.filter(pl.col("period").is_null())
    report.note_rows("warning", "train with no readable running days, taken to run daily", undated, "number")
    out.periods(trains.select(id="period", weekdays="period").drop_nulls().unique())
    out.stations(stations)
    zone = pl.lit(reading.options.timezone or None, pl.String)
    trains = trains.select("number", "period", id="train", name="train_name", time_zone=zone)
    out.trains(trains, calls.rename({"platform": "track"}))


def _typed(calls: pl.DataFrame, km: float, reading: Reading) -> pl.DataFrame:
    dated = pl.coalesce("arrival", "departure").str.extract(r"^(2\d{3}-\d\d-\d\d)[ T]").str.to_date(strict=False)
    calls = calls.with_columns(pl.col("day").fill_null(dated.cast(pl.Int32).cast(pl.String)))
    for name in ("arrival", "departure"):
        seconds = values.clock_seconds(calls[name])
        calls = calls.with_columns(seconds, unreadable=calls[name].is_not_null() & seconds.is_null())
        calls = reject_trains(calls, pl.col("unreadable"), "train with a time that is not HH:MM or HH:MM:SS", reading)
    order = pl.col("line") if calls["order"].is_null().all() else values.numbers("order")
    distance, day = values.quantities(calls, "distance", reading.report), values.integers("day")
    values.note_unreadable(calls, "distance", distance, reading.report, "distance")
    values.note_unreadable(calls, "day", day, reading.report, "day")
    calls = calls.with_columns(order=order, distance_km=(distance * km).round(6), day=day)
    return reject_trains(calls, pl.col("order").is_null(), "train with an unreadable stop number", reading)


def _ordered(calls: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """Sort the calls, and give each route of a train with repeated stop numbers an id of its own."""
    again = ~pl.struct("train", "order", "station", "arrival", "departure").is_first_distinct()
    calls = reading.report.reject(calls, again, "repeated row", "train").with_columns(number="train")
    tangled = calls.filter(pl.struct("train", "order").is_duplicated().any().over("train"))
    ids: dict[int, str | None] = {}
    for (train,), rows in tangled.group_by("train", maintain_order=True):
        stops = [Stop(*row) for row in rows.select("line", "order", "distance_km", "arrival", "departure").iter_rows()]
        ids |= dict.fromkeys(rows["line"])
        if strands := untangle(stops):
            what = "train with repeated stop numbers, separated into its routes"
            reading.report.note_rows("repaired", what, rows.head(1), "train")
            for place, strand in enumerate(strands, 1):
                ids |= {stop.line: f"{train}~{place}" if place > 1 else str(train) for stop in strand}
        else:
            what = "train with repeated stop numbers whose routes cannot be told apart"
            reading.report.note_rows("skipped", what, rows.head(1), "train")
    train = pl.col("line").replace_strict(ids, default=pl.col("train"), return_dtype=pl.String)
    return calls.with_columns(train=train).drop_nulls("train").sort("train", "order")


def _with_offsets(calls: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """Work out days from the clock. A day column adds the whole days that the clock cannot show."""
    calls = with_day_offsets(with_end_times(calls), reading)
    # The column may give the day of the arrival or of the departure, so only a day later than both adds anything.
    stated = pl.col("day") - pl.col("day").first().over("train")
    missed = (stated - pl.col("departure") // values.DAY).fill_null(0).clip(0, 365).cum_max().over("train")
    return calls.with_columns(pl.col("arrival", "departure") + missed * values.DAY)


def _weekdays(text: str) -> str | None:
    """`1111100`, `YYYYYNN`, `135`, `daily`, or names of days and ranges of them, as a mask from Monday."""
    text = " ".join(text.lower().split())
    if re.fullmatch(r"[01yn]{7}", text):
        return text.translate(str.maketrans("yn", "10"))
    if re.fullmatch(r"[1-7]([, ]*[1-7])*", text) and (listed := re.findall(r"\d", text)) == sorted(set(listed)):
        return "".join("01"[str(day) in listed] for day in range(1, 8))
    if text in ("daily", "all", "all days", "every day"):
        return "1" * 7
    days: set[int] = set()
    for part in re.split(r"[,;/\s]+", re.sub(r"\s*(-|–|\bto\b)\s*", "-", text)):
        named = [[n for n, day in enumerate(WEEKDAYS) if day.startswith(name)] for name in part.split("-")]
        if any(len(options) != 1 for options in named):
            return None
        numbers = [options[0] for options in named]
        if len(numbers) == 2:
            numbers = [(numbers[0] + step) % 7 for step in range((numbers[1] - numbers[0]) % 7 + 1)]
        days.update(numbers)
    return "".join("01"[day in days] for day in range(7))
