"""Numbers, dates and clock times as people write them. A value that cannot be read becomes null."""

import math
import re
import unicodedata
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

import polars as pl
from anyascii import anyascii

from railkg.errors import Refused
from railkg.sources.reading import Report

DAY = 86_400
FIRST_YEAR, LAST_YEAR = 1900, 2199
_LONGEST = 60

# Groups of thousands that cannot be anything else: there are several, or the other mark follows.
_GROUPED = re.compile(r"([+-]?\d{1,3}(?:([.,'’])\d{3})(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_EITHER = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_ANGLE = re.compile(
    r"([nsew]?)(\d+(?:[.,]\d+)?)[°º]?(?:(\d+(?:[.,]\d+)?)['’′](?:(\d+(?:[.,]\d+)?)[\"”″'′]*)?)?([nsew]?)"
)
# How the months begin in English, German, French, Spanish, Italian and Dutch.
_MONTHS = (
    *("jan|ene|gen", "feb|fev", "mar|mrz|mrt|maa", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott", "nov", "dec|dez|dic"),
)
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?!\d)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?!\d)",
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d)\b",
    r"(?P<day>\d\d?)(st|nd|rd|th)?[-./ ]*(de )?(?P<month>[a-z]{3,})[-./, ]*(de )?(?P<year>\d{4}|\d\d)\b",
    r"(?P<month>[a-z]{3,})[-. ]+(?P<day>\d\d?)(st|nd|rd|th)?[-, ]+(?P<year>\d{4})\b",
)
_YEAR_LAST = r"(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)\b"
_SERIAL_ZERO = date(1899, 12, 30)
_CLOCK = re.compile(
    r"(?:(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[ t])?(\d{1,3})(?: ?[:.,h] ?(\d\d?)(?:[:.](\d\d?)(?:[.,]\d+)?)?|h|(?= ?[ap]))"
    r" ?(?:([ap])\.?m\.?|h|hrs?|uhr)? ?(?:\(?\+(\d)\)?|(?<=:\d\d)[+-]\d\d:\d\d)?"
)
_COMPACT_CLOCK = re.compile(r"()(\d\d?)(\d\d)(\d\d)?()()")


def number(text: str | None) -> float | None:
    """With a point or a comma for its decimals."""
    text = (text or "").strip().replace("−", "-")
    if (found := _GROUPED.fullmatch(text)) and not re.match(_EITHER, text) and not text.lstrip("+-").startswith("0"):
        text = f"{found[1].replace(found[2], '')}.{found[3] or 0}"
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _cell_number(text: str) -> float | None:
    """Also as a spreadsheet shows it: 1 200, (5) and 5-."""
    text = re.sub(r"(?<=\d) (?=\d{3}(?!\d))", "", unicodedata.normalize("NFKC", text))
    return number(re.sub(r"^\((.*)\)$|^(.*)-$", r"-\1\2", text))


def _whole_number(text: str) -> float | None:
    """Here 1,500 can only be fifteen hundred."""
    grouped = re.match(_EITHER, text) and not re.fullmatch(r"\d\.000", text)
    return _cell_number(re.sub("[.,]", "", text) if grouped else text)


def _angle(text: str) -> float | None:
    if not (found := _ANGLE.fullmatch(text.lower().replace(" ", ""))):
        return _cell_number(text.removesuffix("°"))
    value = sum((number(part) or 0) / 60**place for place, part in enumerate(found.groups()[1:4]))
    return (round(value, 7) if found[3] else value) * (-1 if (found[1] or found[5]) in ("s", "w") else 1)


def _floats(read: Callable[[str], float | None], written: pl.Series) -> pl.Series:
    """Only what is not a plain number goes through Python."""
    written = written.cast(pl.String)
    plain = written.cast(pl.Float64, strict=False)
    odd = plain.is_null() | written.str.contains(_EITHER) if read is _whole_number else plain.is_null()
    if meanings := {text: read(text[:_LONGEST]) for text in written.filter(odd).drop_nulls().unique()}:
        plain = written.replace_strict(meanings, default=plain, return_dtype=pl.Float64)
    return plain.set(~plain.is_finite().fill_null(True), None)


def numbers(column: str, read: Callable[[str], float | None] = _cell_number) -> pl.Expr:
    return pl.col(column).map_batches(partial(_floats, read), return_dtype=pl.Float64)


def integers(column: str) -> pl.Expr:
    value = numbers(column, _whole_number)
    return pl.when(value == value.floor()).then(value.cast(pl.Int32, strict=False))


def degrees(column: str) -> pl.Expr:
    """Decimal, or with minutes and seconds; with a sign or a compass letter."""
    return numbers(column, _angle)


def quantities(rows: pl.DataFrame, column: str, report: Report, *, usually_whole: bool = False) -> pl.Series:
    """Lengths. The rest of the column tells whether 1,169 has a separator of thousands; if not, the report warns."""
    texts = rows[column].str.replace(r"(?i)\s*(k?m|mi)$", "")
    doubtful = texts.str.contains(_EITHER).fill_null(False)
    # The last mark of any other number is a decimal one, unless it stands twice.
    clear = texts.filter(~doubtful & ~texts.str.contains(r",.*,\d*$|\..*\.\d*$"))
    decimal = set(clear.str.extract(r"([.,])\d+$").drop_nulls())
    marks = set(texts.filter(doubtful).str.extract("([.,])"))
    grouping = marks - decimal
    if grouping and not decimal:
        whole = texts.filter(texts.str.contains(r"^[1-9]\d*$")).str.len_bytes()
        # Whole numbers that come up to 999 and stop there go on with a separator.
        if len(marks) > 1 or not (whole.max() == 3 or (usually_whole and whole.max() in (None, 1, 2))):
            grouping = set()
        if grouping or "," in marks:
            what = (
                f"number whose {'mark was taken to separate thousands' if grouping else 'comma was taken as decimal'}"
            )
            report.note_rows("warning", what, rows.filter(doubtful), column)
    for mark in grouping:
        texts = texts.str.replace(rf"^([+-]?[1-9]\d{{0,2}})[{mark}](\d{{3}})$", "${1}${2}")
    return _floats(_cell_number, texts)


def note_unreadable(rows: pl.DataFrame, column: str, read: pl.Expr | pl.Series, report: Report, title: str) -> None:
    unreadable = rows.filter(pl.col(column).is_not_null() & read.is_null())
    report.note_rows("skipped", f"{title} that is not a number", unreadable, column)


def flags(column: str) -> pl.Expr:
    meanings = dict.fromkeys(["true", "t", "yes", "y", "x", "wahr", "ja", "vrai", "oui", "sí", "si"], True)
    meanings |= dict.fromkeys(["false", "f", "no", "n", "-", "falsch", "nein", "faux", "non"], False)
    word = pl.col(column).str.to_lowercase().replace_strict(meanings, default=None, return_dtype=pl.Boolean)
    return word.fill_null(integers(column).replace_strict({0: False, 1: True}, default=None, return_dtype=pl.Boolean))


def _seconds(text: str) -> int | None:
    text = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST]).lower().split())
    if not (found := _CLOCK.fullmatch(text) or _COMPACT_CLOCK.fullmatch(text)):
        return None
    hours, minutes, seconds = (int(part or 0) for part in found.groups()[1:4])
    if re.fullmatch(r"\d+[.,]\d", text):  # 8.50, as a spreadsheet leaves it
        minutes *= 10
    if minutes > 59 or seconds > 59 or (found[5] and hours > 12):
        return None
    if found[5]:
        hours = hours % 12 + (12 if found[5] == "p" else 0)
    if (when := day(found[1])) and when.year == 1900:  # how a spreadsheet writes a time past 24:00
        hours += 24 * (when - date(1899, 12, 31)).days
    return (hours + 24 * int(found[6] or 0)) * 3600 + minutes * 60 + seconds


def clock_seconds(values: pl.Series) -> pl.Series:
    """Seconds after midnight; the hours may pass 24. The whole column tells whether 0.25 is 00:25 or 06:00."""
    texts = values.drop_nulls().unique()
    meanings = {text: _seconds(text) for text in texts}
    bare = texts.filter(texts.str.contains(r"^\d\d?([.,]\d+([eE]-\d\d?)?)?$"))
    if len(bare) * 2 > len(texts):
        are_shares = bare.str.contains(r"[.,]\d{3}").any() or bare.str.contains(r"^0[.,](25|5|75)$").all()
        for text in bare:
            if are_shares:
                meanings[text] = round((number(text) or 0) * DAY)
            elif text.isdigit() and bare.str.contains("[.,]").any():
                meanings[text] = int(text) * 3600
    return values.replace_strict(meanings, default=None, return_dtype=pl.Int32).cast(pl.Int32)


def _month(name: str) -> int:
    return next((place for place, starts in enumerate(_MONTHS, 1) if re.match(starts, name)), 0)


def day(text: str | None) -> date | None:
    """A date whose order is not in doubt; a time or a zone after it is ignored."""
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", "", anyascii((text or "").strip()[:_LONGEST]).lower())
    if found := next(filter(None, (re.match(form, text) for form in _DATES)), None):
        year, month, number = found["year"], found["month"], found["day"]
    elif (found := re.match(_YEAR_LAST, text)) and len(year := found[3]) == 4:
        month, number = sorted(found.groups()[:2], key=int)
        if int(month) != int(number) <= 12:
            return None
    else:
        return None
    try:
        return date(int(year) + 2000 * (len(year) == 2), int(month) if month.isdigit() else _month(month), int(number))
    except ValueError:
        return None


def _cell_day(text: str) -> date | None:
    """A spreadsheet shows a date as a count of days, or takes YYYYMMDD for a number."""
    value = _cell_number(text[:_LONGEST])
    if value is not None and 20_000 < value < 110_000:
        return _SERIAL_ZERO + timedelta(int(value))
    return day(f"{value:.0f}" if value is not None and value > 10**7 else text)


def dates(rows: pl.DataFrame, *names: str) -> pl.DataFrame:
    """Read columns of dates. Whether 01/02/2024 puts the day first is decided by the other dates, or refused."""
    texts = pl.concat([rows[name].drop_nulls() for name in names]).unique().sort()
    meanings = {text: _cell_day(text) for text in texts}
    year_last = {text: found for text in texts if (found := re.match(_YEAR_LAST, text))}
    day_first = any(int(found[1]) > 12 for found in year_last.values())
    month_first = any(int(found[2]) > 12 for found in year_last.values())
    for text, found in year_last.items():
        if day_first == month_first and int(found[1]) != int(found[2]):
            place = rows.filter(pl.any_horizontal(pl.col(*names) == text)).row(0, named=True)
            raise Refused(
                f"{place['file']}, line {place['line']}: “{text[:_LONGEST]}” could put the day or the month first. "
                "Write dates as YYYYMMDD or YYYY-MM-DD."
            )
        meanings[text] = day(f"{found[1]}.{found[2]}.{found[3]}" if day_first else f"{found[2]}.{found[1]}.{found[3]}")
    first, last = date(FIRST_YEAR, 1, 1), date(LAST_YEAR, 12, 31)  # 00010101 and 99991231 stand for "always"
    meanings = {text: value and min(max(value, first), last) for text, value in meanings.items()}
    return rows.with_columns(pl.col(*names).replace_strict(meanings, default=None, return_dtype=pl.Date).cast(pl.Date))
