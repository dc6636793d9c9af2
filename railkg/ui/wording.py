"""Quantities in words, for pages and for the terminal."""


def duration(minutes: float | None) -> str:
    if minutes is None:
        return ""
    days, rest = divmod(round(minutes), 24 * 60)
    parts = zip((days, *divmod(rest, 60)), ("d", "h", "min"), strict=True)
    return " ".join(f"{number} {unit}" for number, unit in parts if number) or "0 min"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
