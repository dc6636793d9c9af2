"""On which days trains run. A day is its number since 1970, and a service is a distinct set of days."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from railkg.graph.tables import Arrays
from railkg.sources.values import FIRST_YEAR, LAST_YEAR

DAY = 86_400
ALWAYS = 10**6
"""Stands for a period's missing first day (as its negative) or last day."""
_EPOCH = date(1970, 1, 1)


def day_number(day: date) -> int:
    return (day - _EPOCH).days


def as_date(day: int) -> date:
    return _EPOCH + timedelta(int(day))


def day_start(zone: ZoneInfo, day: int) -> int:
    """The Unix time that a day's times count from: noon less 12 hours, which is not midnight when the clocks change."""
    return int(datetime.combine(as_date(day), time(12), zone).timestamp()) - DAY // 2


@dataclass(frozen=True)
class Calendar(Arrays):
    first: np.ndarray
    last: np.ndarray
    """Together, the span in which a service runs, exceptions included."""
    pattern_first: np.ndarray
    pattern_last: np.ndarray
    weekdays: np.ndarray
    """A row for each service, from Monday."""
    exception_day: np.ndarray
    """Sorted."""
    exception_service: np.ndarray
    exception_runs: np.ndarray

    def running(self, first_day: int, days: int, services: np.ndarray | None = None) -> np.ndarray:
        """A row for each service, or for each of the sorted `services`, and a column for each day."""
        chosen = np.arange(len(self.first)) if services is None else services
        span = np.arange(first_day, first_day + days)
        runs = self.weekdays[chosen][:, (span + 3) % 7]
        runs &= (self.pattern_first[chosen, None] <= span) & (span <= self.pattern_last[chosen, None])
        odd = np.arange(*np.searchsorted(self.exception_day, [first_day, first_day + days]))
        if services is not None:
            odd = odd[np.isin(self.exception_service[odd], chosen)]
        rows = np.searchsorted(chosen, self.exception_service[odd])
        runs[rows, self.exception_day[odd] - first_day] = self.exception_runs[odd]
        return np.ascontiguousarray(runs)


def build(periods: pl.DataFrame) -> tuple[Calendar, pl.DataFrame]:
    """From `first`, `last`, `weekdays` and the lists `also` and `never`. Also returns the `service` of each row."""
    only_dates = pl.all_horizontal(pl.col("first", "last").is_null()) & pl.col("also").is_not_null()
    valid = pl.when(pl.col("weekdays").str.contains("^[01]{7}$")).then("weekdays")
    periods = periods.with_columns(
        pl.when(pl.col("first") > date(FIRST_YEAR, 1, 1)).then(pl.col("first").cast(pl.Int32)).fill_null(-ALWAYS),
        pl.when(pl.col("last") < date(LAST_YEAR, 12, 31)).then(pl.col("last").cast(pl.Int32)).fill_null(ALWAYS),
        pl.col("also", "never").cast(pl.List(pl.Int32)).fill_null([]),
        weekdays=pl.coalesce(valid, pl.when(only_dates).then(pl.lit("0" * 7)).otherwise(pl.lit("1" * 7))),
    )
    key = ["first", "last", "weekdays", "also", "never"]
    services = periods.select(key).unique(maintain_order=True).with_row_index("service")
    exceptions = pl.concat(
        services.select("service", day=name, runs=name == "also").explode("day").drop_nulls()
        for name in ("also", "never")
    )
    exceptions = exceptions.unique(["service", "day"], keep="last").sort("day", "service")
    spans = _spans(services, exceptions.filter("runs"))
    weekdays = np.array([[flag == "1" for flag in mask] for mask in services["weekdays"]], bool).reshape(-1, 7)
    calendar = Calendar(
        spans[:, 0],
        spans[:, 1],
        services["first"].to_numpy(),
        services["last"].to_numpy(),
        weekdays,
        exceptions["day"].to_numpy(),
        exceptions["service"].to_numpy(),
        exceptions["runs"].to_numpy(),
    )
    return calendar, periods.join(services, on=key, maintain_order="left").drop(key)


def _spans(services: pl.DataFrame, added: pl.DataFrame) -> np.ndarray:
    """The first and the last day that each runs; reversed if it never does."""
    spans = np.tile(np.array([ALWAYS, -ALWAYS], np.int32), (services.height, 1))
    weekly = services.filter(pl.col("weekdays").str.contains("1", literal=True))
    for service, *pattern in weekly.select("service", "first", "last", "weekdays", "never").iter_rows():
        spans[service] = _weekly_span(*pattern)
    for side, outermost in enumerate((np.minimum, np.maximum)):
        outermost.at(spans[:, side], added["service"].to_numpy(), added["day"].to_numpy())
    return spans


def _weekly_span(first: int, last: int, weekdays: str, never: list[int]) -> tuple[int, int]:
    left_out = set(never)

    def runs(day: int) -> bool:
        return abs(day) == ALWAYS or (weekdays[(day + 3) % 7] == "1" and day not in left_out)

    return next(filter(runs, range(first, last + 1)), ALWAYS), next(filter(runs, range(last, first - 1, -1)), -ALWAYS)
