"""A train's running days, in words."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from railkg.timetable.planner.calendar import ALWAYS, Calendar, as_date, day_number

_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_LOOK_AT_DAYS = 800
_LISTED = 3


@dataclass(frozen=True)
class RunningDays:
    text: str
    first: date | None
    last: date | None
    assumed: bool


def dates(calendar: Calendar, services: np.ndarray) -> list[date]:
    """The days on which one of the services runs; of a long period, those near today."""
    first, last = int(calendar.first[services].min()), int(calendar.last[services].max())
    begin = max(first, min(day_number(date.today().replace(day=1)), last - _LOOK_AT_DAYS + 1))
    running = calendar.running(begin, max(0, min(_LOOK_AT_DAYS, last - begin + 1)), services)
    return [as_date(begin + int(place)) for place in np.flatnonzero(running.any(axis=0))]


def describe(calendar: Calendar, services: np.ndarray, assumed: bool) -> RunningDays:
    span = int(calendar.first[services].min()), int(calendar.last[services].max())
    first, last = (None if abs(day) == ALWAYS else as_date(day) for day in span)
    days = dates(calendar, services)
    if assumed or not days:
        return RunningDays("daily (assumed)" if assumed else "never", first, last, assumed)
    if len(days) <= _LISTED and first == days[0]:
        return RunningDays(", ".join(map(_written, days)), first, last, False)
    weekdays = sorted({day.weekday() for day in days})
    expected = sum((days[0].weekday() + step) % 7 in weekdays for step in range((days[-1] - days[0]).days + 1))
    text = _weekdays(weekdays) if len(days) >= 0.6 * expected else "some days"
    limits = [f"{word} {_written(day)}" for word, day in (("from", first), ("to" if first else "until", last)) if day]
    gaps = ", with exceptions" if 0.6 * expected <= len(days) < expected else ""
    return RunningDays(" ".join([text, *limits]) + gaps, first, last, False)


def _written(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def _weekdays(numbers: list[int]) -> str:
    if len(numbers) == 7:
        return "daily"
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{_NAMES[numbers[0]]}–{_NAMES[numbers[-1]]}"
    return ", ".join(_NAMES[number] for number in numbers)
