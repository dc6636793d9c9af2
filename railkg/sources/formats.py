"""Tells a file's format from its content, and hands it to the reader."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from railkg.errors import Refused
from railkg.sources import (
    era_tables,
    gtfs,
    osm,
    rdf,
    rinf,
    station_tables,
    stop_time_tables,
    tables,
    text,
    vehicle_tables,
    xml,
)
from railkg.sources.railml import reader as railml
from railkg.sources.reading import File, Reading, legible
from railkg.sources.unpack import MAX_BYTES, is_workbook, unpack

VERSION = 2
"""Raise this when a reader's output changes, so that loading the same file again reads it again."""


@dataclass(frozen=True)
class Format:
    title: str
    read: Callable[[File, Reading], None]


def _read_gtfs_table(file: File, _reading: Reading) -> None:
    raise Refused(f"{file.name} is not a GTFS feed. Load the zip or the folder that holds all of the feed's tables.")


FORMATS = {
    "rinf": Format("RINF XML", rinf.read),
    "osm-pbf": Format("OSM PBF", osm.read_pbf),
    "osm-xml": Format("OSM XML", osm.read_xml),
    "overpass": Format("Overpass JSON", osm.read_overpass),
    "geojson": Format("OSM GeoJSON", osm.read_geojson),
    "gtfs": Format("GTFS", _read_gtfs_table),
    "railml": Format("railML", railml.read),
    "stop-times": Format("Stop-time table", stop_time_tables.read),
    "stations": Format("Station table", station_tables.read),
    "stations-geojson": Format("Station GeoJSON", station_tables.read_geojson),
    "points": Format("Table of operational points", era_tables.read_points),
    "sections": Format("Table of sections of line", era_tables.read_sections),
    "vehicles": Format("Vehicle table", vehicle_tables.read),
    "turtle": Format("Turtle", partial(rdf.read, syntax="turtle")),
    "trig": Format("TriG", partial(rdf.read, syntax="trig")),
    "ntriples": Format("N-Triples", partial(rdf.read, syntax="ntriples")),
    "nquads": Format("N-Quads", partial(rdf.read, syntax="nquads")),
    "n3": Format("N3", partial(rdf.read, syntax="n3")),
    "rdfxml": Format("RDF/XML", partial(rdf.read, syntax="rdfxml")),
    "jsonld": Format("JSON-LD", partial(rdf.read, syntax="jsonld")),
}
_MISTAKES = {
    (
        "<!doctype html",
        "<html",
    ): "a web page. The download may have given an error or a login page in place of the data",
    ("version https://git-lfs",): "a Git LFS pointer. Get the file itself with `git lfs pull`",
    ("%pdf",): "a PDF. Export its table as CSV or xlsx",
}
_MAX_MESSAGE = 1200
_ALIASES = {"ttl": "turtle", "nt": "ntriples", "nq": "nquads", "pbf": "osm-pbf", "json-ld": "jsonld"}
_FAMILIES = ("rdf", "osm", "csv", "xlsx")  # these name no one reader, so the content still decides
_XML_ROOTS = {
    "rinfdata": "rinf",
    "osm": "osm-xml",
    "rdf": "rdfxml",
    "railml": "railml",
    "timetable": "railml",
    "infrastructure": "railml",
    "rollingstock": "railml",
}
# The columns of each kind of table, and whether a set of them is enough.
_TABLES: dict[str, tuple[tables.Columns, Callable[[set[str]], bool]]] = {
    "stop-times": (stop_time_tables.COLUMNS, stop_time_tables.recognises),
    "sections": (era_tables.SECTION_COLUMNS, era_tables.recognises_sections),
    "points": (era_tables.POINT_COLUMNS, era_tables.recognises_points),
    "vehicles": (vehicle_tables.COLUMNS, vehicle_tables.recognises),
    "stations": (station_tables.COLUMNS, station_tables.recognises),
}
_TERM = r'(?><[^>\s]*>|_:\S*[^\s.]|"(?:[^"\\]|\\.)*+"(?:@[\w-]+|\^\^<[^>]*>)?)\s*+'


def format_name(given: str) -> str:
    name = _ALIASES.get(given.lower(), given.lower())
    if name and name not in (*FORMATS, *_FAMILIES):
        raise Refused(f"“{given}” is not a format. Choose one of: {', '.join(FORMATS)}.")
    return "" if name in _FAMILIES else name


def check_columns(names: list[str]) -> None:
    known = sorted({name for columns, _ in _TABLES.values() for name in columns})
    if unknown := [name for name in names if name not in known]:
        raise Refused(f"“{unknown[0]}” is not a column that railkg reads. Choose one of: {', '.join(known)}.")


def read(file: File, reading: Reading, max_bytes: int = MAX_BYTES) -> str:
    """Read a file, or all that an archive holds, and return the format's title."""
    try:
        return _read(file, reading, max_bytes)
    except Refused as refusal:
        raise Refused(legible(str(refusal), _MAX_MESSAGE)) from refusal


def _read(file: File, reading: Reading, max_bytes: int) -> str:
    files = unpack(file, reading.scratch, max_bytes)
    if not any(map(_has_content, files)):
        raise Refused(f"{file.name} is empty.")
    chosen = format_name(reading.options.format)
    if chosen in ("", "gtfs") and gtfs.is_feed(files):
        gtfs.read(files, reading)
        return FORMATS["gtfs"].title
    found = {member: chosen or detect(member, reading) for member in files if _has_content(member)}
    if not any(found.values()):
        raise Refused(_unknown(files[0] if len(files) == 1 else file, several=len(files) > 1))
    for member, name in found.items():
        if name:
            FORMATS[name].read(member, reading)
        else:
            reading.report.note("skipped", "file of no known format", member.name)
    titles = ", ".join(sorted({FORMATS[name].title for name in found.values() if name}))
    if not reading.report.counts:
        raise Refused(f"{file.name} was read as {titles}, but holds nothing to load.{reading.report.causes()}")
    return titles


def _has_content(file: File) -> bool:
    return bool(text.head(file).strip())


def detect(file: File, reading: Reading) -> str | None:
    if is_workbook(file.path):
        return _detect_table(file, reading)
    head = text.head(file).lstrip()
    if "OSMHeader" in head[:20]:
        return "osm-pbf"
    if (root := xml.root_name(head)) in _XML_ROOTS:
        return _XML_ROOTS[root]
    if root and "http://www.w3.org/1999/02/22-rdf-syntax-ns#" in head and "xmlns" in head:
        return "rdfxml"
    if re.match(r'(```\w*\s*|//.*\n|/\*.*\*/)?[\[\s]*\{\s*["/]', head):  # the reader names the line of a comment
        return _detect_json(head)
    return _detect_rdf(head, file.basename.lower()) or _detect_table(file, reading)


def _detect_json(head: str) -> str | None:
    if re.search(r'"(features|Feature|FeatureCollection)"', head):
        from_osm = re.search(r'"(railway|public_transport|osm_id|@id)"\s*:|"(node|way|relation)/-?\d', head)
        return "geojson" if from_osm else "stations-geojson"
    if re.search(r'"elements"\s*:', head):
        return "overpass"
    return "jsonld" if re.search(r'"@(context|id|graph|type)"', head) else None


def _detect_rdf(head: str, name: str) -> str | None:
    lines = [line for line in map(str.strip, head.splitlines()) if line and not line.startswith("#")]
    start = "\n".join(lines[:5])
    suffix = name.rpartition(".")[2]
    if any(re.fullmatch(rf"({_TERM}){{4}}\.", line) for line in lines[:200]) or suffix == "nq":
        return "nquads"
    if re.match(
        r"(?i)@?(prefix\s+[\w.-]*:|base\s*<|version\s*\")|(graph\s+)?(<[^>\s:]*:[^>\s]*>|_:\w+|\[)\s*(<|a\s|\{)", start
    ):
        return {"n3": "n3", "trig": "trig", "nt": "ntriples"}.get(suffix, "turtle")
    return {"ttl": "turtle", "nt": "ntriples", "trig": "trig", "n3": "n3"}.get(suffix)


def _detect_table(file: File, reading: Reading) -> str | None:
    if reading.options.encoding and not is_workbook(file.path):  # --column may name a heading in that encoding
        file = text.as_utf8(file, reading)
    headers = [cells for _how, _line, cells in tables.first_rows(file)]
    for name, (columns, recognises) in _TABLES.items():
        for cells in headers:
            if recognises(set(tables.match_header(cells, columns, reading.options.columns))):
                return name
    return None


def _unknown(file: File, *, several: bool) -> str:
    reads = "railkg reads RINF XML, OSM, GTFS, railML, RDF, and tables of stop times, stations or vehicles"
    if several:
        return f"{file.name} holds no file of a known format. {reads}."
    for start, cause in _MISTAKES.items():
        if text.head(file).lstrip().lower().startswith(start):
            return f"{file.name} is {cause}."
    if root := xml.root_name(text.head(file)):
        return f"{file.name} is XML of an unknown kind: its root is <{root[:40]}>. {reads}."
    if is_workbook(file.path) or re.match(r"[^\0{\[,;\t|]*[,;\t|][^\0]*$", text.head(file)[:2000]):
        header = max((cells for _how, _line, cells in tables.first_rows(file)[:20]), key=len, default=[])
        return (
            f"{file.name} is not in a known format. If it is a table, its headings ({', '.join(header)[:200]}) do not "
            "name a train, a station and times, or a station's code and name, or a vehicle and its figures. "
            "Map them, as in --column train=HEADING or --column code=HEADING."
        )
    return f"{file.name} is not in a known format. {reads}; --format names one."
