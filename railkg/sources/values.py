"""Numbers, dates and clock times as people write them. A value that cannot be read becomes null."""

import math
import re
from datetime import date

import polars as pl

from railkg.errors import Refused

DAY = 86_400
FIRST_YEAR, LAST_YEAR = 1900, 2199


def number(text: str | None) -> float | None:
    try:
        value = float((text or "").replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def day(text: str | None) -> date | None:
    """Year first, or day first with dots; a time or a zone after it is ignored."""
    text = (text or "").strip()
    try:
        if found := re.match(r"(\d{4})[-/.]?(\d\d?)[-/.]?(\d\d?)(?!\d)", text):
            return date(*map(int, found.groups()))
        if found := re.match(r"(\d\d?)\.(\d\d?)\.(\d{4})", text):
            return date(*map(int, reversed(found.groups())))
    except ValueError:
        pass
    return None


def numbers(column: str) -> pl.Expr:
    value = pl.col(column).str.normalize("NFKC").str.replace_many({",": ".", "−": "-"}).cast(pl.Float64, strict=False)
    return pl.when(value.is_finite()).then(value)


def quantities(written: pl.Series) -> pl.Series:
    """Numbers that may have separators of thousands. The rest of the column tells whether 1,169 has one."""
    texts = written.str.normalize("NFKC").str.replace_all(r"[\s'’_]", "")
    marked = texts.filter(texts.str.contains("[.,]"))
    plain = texts.filter(texts.str.contains(r"^[1-9]\d*$"))
    grouped = (
        marked.str.contains(r"^[1-9]\d{0,2}([.,]\d{3})+$").all() and len(plain) and plain.str.len_bytes().lt(4).all()
    )
    texts = (
        texts.str.replace_all("[.,]", "")
        if grouped
        else texts.str.replace(r"^(\d{1,3})[.,](\d{3}[.,]\d+)$", "${1}${2}")
    )
    return texts.to_frame().select(numbers(written.name)).to_series()


def integers(column: str) -> pl.Expr:
    value = numbers(column)
    return pl.when(value == value.floor()).then(value.cast(pl.Int32, strict=False))


def flags(column: str) -> pl.Expr:
    meanings = dict.fromkeys(["1", "1.0", "true", "yes", "y", "x"], True)
    meanings |= dict.fromkeys(["0", "0.0", "false", "no", "n"], False)
    return pl.col(column).str.to_lowercase().replace_strict(meanings, default=None, return_dtype=pl.Boolean)


def _seconds(text: str) -> int | None:
    found = re.fullmatch(
        r"(?:(\d{4}-\d\d-\d\d)[ T])?(\d{1,3})[:.h](\d\d?)(?:[:.](\d\d?)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?",
        text.lower(),
    ) or re.fullmatch(r"()(\d\d?)(\d\d)()()", text)
    if not found:
        share = number(text)  # a spreadsheet's time is a fraction of a day
        return round(share * DAY) if share is not None and 0 <= share < 30 and not text.isdigit() else None
    hours, minutes, seconds = (int(part or 0) for part in found.groups()[1:4])
    if minutes > 59 or seconds > 59 or (found[5] and hours > 12):
        return None
    if found[5]:
        hours = hours % 12 + (12 if found[5] == "p" else 0)
    if (when := day(found[1])) and when.year == 1900:  # how a spreadsheet writes a time past 24:00
        hours += 24 * (when - date(1899, 12, 31)).days
    return hours * 3600 + minutes * 60 + seconds


def clock_seconds(values: pl.Series) -> pl.Series:
    """Seconds after midnight; the hours may pass 24."""
    meanings = {text: _seconds(text) for text in values.drop_nulls().unique()}
    return values.replace_strict(meanings, default=None, return_dtype=pl.Int32).cast(pl.Int32)


_YEAR_LAST = r"(\d\d?)[-/](\d\d?)[-/](\d{4})\b"


def dates(rows: pl.DataFrame, *names: str) -> pl.DataFrame:
    """Read columns of dates. Whether 01/02/2024 puts the day first is decided by the other dates, or refused."""
    texts = pl.concat([rows[name].drop_nulls() for name in names]).unique().sort()
    meanings = {text: day(text) for text in texts}
    year_last = {text: found for text in texts if (found := re.match(_YEAR_LAST, text))}
    day_first = any(int(found[1]) > 12 for found in year_last.values())
    month_first = any(int(found[2]) > 12 for found in year_last.values())
    for text, found in year_last.items():
        if day_first == month_first and int(found[1]) != int(found[2]):
            place = rows.filter(pl.any_horizontal(pl.col(*names) == text)).row(0, named=True)
            raise Refused(
                f"{place['file']}, line {place['line']}: “{text}” could put the day or the month first. "
                "Write dates as YYYYMMDD or YYYY-MM-DD."
            )
        meanings[text] = day(f"{found[1]}.{found[2]}.{found[3]}" if day_first else f"{found[2]}.{found[1]}.{found[3]}")
    first, last = date(FIRST_YEAR, 1, 1), date(LAST_YEAR, 12, 31)  # 00010101 and 99991231 stand for "always"
    meanings = {text: value and min(max(value, first), last) for text, value in meanings.items()}
    return rows.with_columns(pl.col(*names).replace_strict(meanings, default=None, return_dtype=pl.Date).cast(pl.Date))
