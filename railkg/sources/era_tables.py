"""ERA's operational points and sections of line as tables, written in the same shape as RINF XML."""

import polars as pl

from railkg.graph import columns, countries
from railkg.graph.namespaces import COUNTRY, ERA, GEO, RDFS, WGS
from railkg.sources import values
from railkg.sources.reading import File, Reading
from railkg.sources.tables import find_header, read_table, unquoted
from railkg.sources.timetable import with_positions

POINT_COLUMNS = {
    "uopid": ("unique op id", "op id"),
    "id": (),
    "name": ("op name",),
    "op_type": ("extra label", "operational point type"),
    "lon": ("longitude", "long", "lng"),
    "lat": ("latitude",),
}
SECTION_COLUMNS = {
    "start": ("op start", "start op", "sol op start", "source", "from"),
    "end": ("op end", "end op", "sol op end", "target", "to"),
    "national_line": ("line", "line id", "national line", "line identification"),
    "tracks": ("track ids",),
    "length": ("section length", "length km", "sol length", "km"),
    "length_m": ("length metres", "length meters"),
}
# The codes 10 to 150.
_TYPES = (
    "station smallstation passengerterminal freightterminal depotorworkshop traintechnicalservices passengerstop "
    "junction borderpoint shuntingyard technicalchange switch privatesiding domesticborderpoint overcrossing"
)


def recognises_points(found: set[str]) -> bool:
    return "uopid" in found or {"id", "op_type"} <= found


def recognises_sections(found: set[str]) -> bool:
    return {"start", "end"} <= found and len(found) > 2


def _iri(kind: str, key: pl.Expr) -> pl.Expr:
    return ERA[f"functionalInfrastructure/{kind}/"] + key


def _country(rows: pl.DataFrame, uopid: str) -> pl.DataFrame:
    rows = rows.with_columns(prefix=pl.col(uopid).str.head(2).str.to_uppercase())
    iris = {code: COUNTRY[found] for code in rows["prefix"].unique() if (found := countries.alpha3(code))}
    return rows.with_columns(country=pl.col("prefix").replace_strict(iris, default=None, return_dtype=pl.String))


def read_points(file: File, reading: Reading) -> None:
    report = reading.report
    rows = unquoted(read_table(file, reading, POINT_COLUMNS, [])).with_columns(id=pl.coalesce("uopid", "id"))
    rows = report.reject(rows, pl.col("id").is_null(), "operational point with no id", "name")
    rows = report.reject(rows, ~pl.col("id").is_first_distinct(), "repeated id among the operational points", "id")
    codes = {key: str(10 * n) for n, name in enumerate(_TYPES.split(), 1) for key in (name, str(10 * n))}
    kind = pl.col("op_type").str.to_lowercase().str.replace_all(r"[\W_]", "").replace_strict(codes, default=None)
    rows = _country(with_positions(rows, reading), "id").with_columns(kind=kind.cast(pl.String))
    report.note_rows(
        "skipped", "type of point that ERA does not have", rows.drop_nulls("op_type").filter(kind.is_null()), "op_type"
    )
    report.count("operational points", rows.height)
    iri, location = _iri("operationalPoints", columns.segment_of("id")), pl.format(ERA["locations/{}/{}"], "lon", "lat")
    statements = {
        ERA.uopid: columns.text("id"),
        ERA.canonicalURI: columns.node(iri),
        ERA.opName: columns.text("name"),
        RDFS.label: columns.text(pl.coalesce("name", "id")),
        ERA.opType: columns.node(ERA["concepts/op-types/rinf/"] + pl.col("kind")),
        ERA.inCountry: columns.node("country"),
        WGS.location: columns.node(location),
        GEO.hasGeometry: columns.node(location),
    }
    reading.triples.add_table(rows, iri, statements, [ERA.OperationalPoint])
    wkt = columns.typed(pl.format("POINT({} {})", "lon", "lat"), GEO.wktLiteral)
    position = {WGS.long: columns.double("lon"), WGS.lat: columns.double("lat"), GEO.asWKT: wkt}
    reading.triples.add_table(rows, location, position, [WGS.Point, GEO.Geometry])


def read_sections(file: File, reading: Reading) -> None:
    """A length is in kilometres, as in RINF, unless its heading says metres."""
    report, triples = reading.report, reading.triples
    rows = unquoted(read_table(file, reading, SECTION_COLUMNS, ["start", "end"]))
    ends = pl.col("start", "end")
    rows = report.reject(rows, pl.all_horizontal(ends.is_null()), "section with no start and no end", "start")
    rows = rows.with_columns(known_end=pl.coalesce(ends))
    report.note_rows(
        "warning", "section with only one end", rows.filter(pl.any_horizontal(ends.is_null())), "known_end"
    )
    key = pl.concat_str(
        (columns.segment_of(pl.col(name).fill_null("")) for name in ("national_line", "start", "end")), separator="_"
    )
    km = find_header(file, reading, SECTION_COLUMNS).kilometres("length")
    length = values.quantities(rows, "length", report, usually_whole=km < 1) * (km * 1000)
    metres = values.quantities(rows, "length_m", report, usually_whole=True).fill_null(length).round(3)
    rows = rows.with_columns(key=key, metres=metres)
    rows = _country(
        report.reject(rows, ~pl.col("key").is_first_distinct(), "repeated id among the sections of line", "key"),
        "known_end",
    )
    unreadable = pl.col("metres").is_null() & pl.coalesce("length", "length_m").is_not_null()
    report.note_rows("warning", "section with no readable length", rows.filter(unreadable), "key")
    report.note_rows("warning", "section with a length of zero or less", rows.filter(pl.col("metres") <= 0), "key")
    iri, line = (
        _iri("sectionsOfLine", pl.col("key")),
        _iri("nationalLines", pl.format("{}/{}", columns.segment_of("prefix"), columns.segment_of("national_line"))),
    )
    statements = {
        ERA.canonicalURI: columns.node(iri),
        RDFS.label: columns.text(pl.concat_str(ends.fill_null("?"), separator=" – ")),
        ERA.opStart: columns.node(_iri("operationalPoints", columns.segment_of("start"))),
        ERA.opEnd: columns.node(_iri("operationalPoints", columns.segment_of("end"))),
        ERA.lineNationalId: columns.node(line),
        ERA.inCountry: columns.node("country"),
        ERA.length: columns.double("metres"),
        ERA.lengthOfSectionOfLine: columns.double(pl.col("metres") / 1000),
    }
    triples.add_table(rows, iri, statements, [ERA.SectionOfLine])
    triples.add_table(rows, line, {RDFS.label: columns.text("national_line")}, [ERA.NationalRailwayLine])
    tracks = (
        rows.with_columns(pl.col("tracks").str.extract_all(r"[^|;,\s]([^|;,]*[^|;,\s])?"))
        .explode("tracks")
        .drop_nulls("tracks")
    )
    track = _iri("tracks", pl.format("{}_{}", "key", columns.segment_of("tracks")))
    triples.add_table(tracks, iri, {ERA.track: columns.node(track)})
    triples.add_table(
        tracks, track, {ERA.trackId: columns.text("tracks"), RDFS.label: columns.text("tracks")}, [ERA.Track]
    )
    report.count("sections of line", rows.height)
    report.count("tracks", tracks.height)
