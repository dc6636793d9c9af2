"""A list of stations with codes, positions, divisions and zones: a table, or GeoJSON with the same columns."""

from typing import Any

import polars as pl

from railkg.errors import Refused
from railkg.sources.json import read_features
from railkg.sources.reading import File, Reading
from railkg.sources.tables import match_header, read_table, unquoted
from railkg.sources.timetable import TimetableWriter, with_positions

COLUMNS = {
    "code": ("station code", "stn code", "stop code", "code", "stop id", "station id", "uic", "uic code", "id"),
    "name": ("station name", "stn name", "stop name", "name", "station"),
    "other_name": ("name hi", "local name", "alt name"),
    "lat": ("latitude", "stop lat", "lat", "breite", "latitud", "y"),
    "lon": ("longitude", "long", "lng", "stop lon", "lon", "länge", "laenge", "longitud", "x"),
    "division": ("division code", "division name", "div"),
    "zone": ("zone code", "railway zone", "zone name"),
}


def recognises(found: set[str]) -> bool:
    return "code" in found and bool(found & {"name", "lat", "division", "zone"})


def read(file: File, reading: Reading) -> None:
    _write(unquoted(read_table(file, reading, COLUMNS, ["code"])), file, reading)


def read_geojson(file: File, reading: Reading) -> None:
    rows = [
        {"file": file.name, "line": place} | _row(feature, reading)
        for place, feature in enumerate(read_features(file, reading), 1)
    ]
    schema = pl.Schema({"file": pl.String, "line": pl.Int64} | dict.fromkeys(COLUMNS, pl.String))
    reading.report.row_word = "feature"
    _write(pl.DataFrame(rows, schema=schema), file, reading)


def _row(feature: Any, reading: Reading) -> dict[str, str]:
    if not isinstance(feature, dict) or not isinstance(feature.get("properties"), dict):
        return {}
    cells = list(feature["properties"].values())
    found = match_header(list(feature["properties"]), COLUMNS, reading.options.columns)
    row = {name: cells[place] for name, place in found.items()}
    match feature.get("geometry"):
        case {"type": "Point", "coordinates": [lon, lat, *_]}:
            row |= {"lon": lon, "lat": lat}
    texts = {name: str(value).strip() for name, value in row.items() if value is not None}
    return {name: text.encode(errors="replace").decode() for name, text in texts.items() if text}


def _write(rows: pl.DataFrame, file: File, reading: Reading) -> None:
    report = reading.report
    rows = report.reject(rows, pl.col("code").is_null(), "station with no code", "name")
    rows = report.reject(rows, ~pl.col("code").is_first_distinct(), "station whose code an earlier one has", "code")
    if rows.is_empty():
        raise Refused(
            f"{file.name} has no station with a code.{report.causes()} --column code=HEADING names the column."
        )
    rows = with_positions(rows.with_columns(id="code"), reading)
    report.note_rows("warning", "station with no position", rows.filter(pl.col("lon").is_null()), "code")
    placeholder = r"^[?\s-]*$"
    rows = rows.with_columns(pl.col("division", "zone").str.replace(placeholder, "").replace("", None))
    for name in ("division", "zone"):
        spelling = pl.col(name).str.normalize("NFKC").str.strip_chars_end(".")
        rows = rows.with_columns(spelling.mode().min().over(spelling.str.to_lowercase()))
    TimetableWriter(reading).stations(rows.with_columns(time_zone=pl.lit(reading.options.timezone or None, pl.String)))
