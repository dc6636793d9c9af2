"""Dates and times as a user gives them."""

from datetime import date, datetime

from railkg.errors import Refused
from railkg.sources import values


def day(text: str) -> date:
    found = values.day(text)
    if found is None or not values.FIRST_YEAR <= found.year <= values.LAST_YEAR:
        raise Refused(
            f"“{text[:50]}” is not a date from {values.FIRST_YEAR} to {values.LAST_YEAR}. Write it like 2026-01-07."
        )
    return found


def optional_day(text: str | None) -> date | None:
    return day(text) if text else None


def moment(text: str) -> datetime:
    """ISO 8601. Without an offset it is local to the station."""
    try:
        found = datetime.fromisoformat(text.strip())
    except ValueError:
        raise Refused(f"“{text[:50]}” is not a date and time. Write it like 2026-01-07T08:00.") from None
    day(found.date().isoformat())
    return found.replace(microsecond=0)
