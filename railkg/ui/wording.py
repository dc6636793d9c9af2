"""Quantities in words, for pages and for the terminal."""

import re


def duration(minutes: float | None) -> str:
    if minutes is None:
        return ""
    days, rest = divmod(round(minutes), 24 * 60)
    parts = zip((days, *divmod(rest, 60)), ("d", "h", "min"), strict=True)
    return " ".join(f"{number} {unit}" for number, unit in parts if number) or "0 min"


def metres(value: object) -> str:
    if not isinstance(value, int | float):
        return ""
    return f"{value / 1000:,.1f} km" if abs(value) >= 10_000 else f"{value:,.0f} m"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def tally(counts: dict[str, int]) -> str:
    """From counts by plural noun, such as `sections of line`."""
    return ", ".join(f"{number:,} {_singular(what) if number == 1 else what}" for what, number in counts.items())


def _singular(plural: str) -> str:
    noun, of, rest = plural.partition(" of ")
    return re.sub(r"(?<=ss|ch)es$|s$", "", re.sub(r"ies$", "y", noun)) + of + rest
