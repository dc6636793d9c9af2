"""A query's result as the console shows and downloads it."""

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import IO, Any

import pyoxigraph as ox

from railkg.errors import Refused
from railkg.explore import drawing, resources, sparql
from railkg.explore.resources import Reader, Resource
from railkg.graph.namespaces import GEO, OSM
from railkg.graph.query_guard import TEXT
from railkg.graph.query_pool import Result
from railkg.graph.revision import Revision
from railkg.ui import features
from railkg.ui.output import cell
from railkg.ui.templatetags.ui import resource_url

READABLE = sparql.TABLE_FORMATS["tsv"], sparql.GRAPH_FORMATS["nt"]
"""The formats that this module reads. Both have a line for each row, and keep the kind of each term."""
MOST_ROWS = 10_000
_MOST_BYTES = 16 * 2**20
_LONGEST_TEXT = 2000
_BATCH = 2000
_WKT = re.compile(r"(?i)\s*(<[^>]*>\s*)?((multi)?(point|linestring|polygon)|geometrycollection)\s*[zm]*\s*\(")
_NUMBER = re.compile(r"[+-]?[0-9]*\.?[0-9]+([eE][+-]?[0-9]+)?")

Row = Sequence[Any]


def _rows(result: Result) -> tuple[list[str], Iterator[Row]] | bool:
    if result.media_type.startswith(READABLE[1]):
        triples = ox.parse(result.content, ox.RdfFormat.N_TRIPLES, lenient=True)
        return ["subject", "predicate", "object"], (tuple(quad.triple) for quad in triples)
    parsed = ox.parse_query_results(result.content, ox.QueryResultsFormat.TSV)
    if isinstance(parsed, ox.QueryBoolean):
        return bool(parsed)
    return [variable.value for variable in parsed.variables], (tuple(solution) for solution in parsed)


def _lines(content: IO[bytes]) -> tuple[int, int]:
    """How many lines there are, and how many of them a browser can take."""
    fitting = content.read(_MOST_BYTES).count(b"\n")
    total = fitting + sum(block.count(b"\n") for block in iter(lambda: content.read(2**20), b""))
    content.seek(0)
    return total, fitting


def _as_written(query: str, columns: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Oxigraph sorts the columns of SELECT * by name. The order in the query reads better."""
    code = re.sub(TEXT, " ", query)
    start = re.search(r"(?i)(?<![\w?$:])(?:SELECT\s*(?:DISTINCT|REDUCED)?\s*(\*)?|CONSTRUCT|DESCRIBE)", code)
    if not (start and start[1]):
        return columns, rows
    written = {name: place for place, name in enumerate(dict.fromkeys(re.findall(r"[?$](\w+)", code)))}
    order = sorted(range(len(columns)), key=lambda place: written.get(columns[place], 0))
    return [columns[place] for place in order], [[row[place] for place in order] for row in rows]


def preview(reader: Reader, query: str, result: Result) -> dict[str, Any]:
    """The first rows with names, and the `count` of all."""
    is_graph = result.media_type.startswith(READABLE[1])
    count, fitting = (lines - (not is_graph) for lines in _lines(result.content))
    table = _rows(result)
    if isinstance(table, bool):
        return {"kind": "boolean", "boolean": table}
    columns, rows = _as_written(query, table[0], list(islice(table[1], max(0, min(MOST_ROWS, fitting)))))
    drawn = list(_features(reader, columns, rows))
    from_osm = any(isinstance(term, Resource) and term.value.startswith(str(OSM)) for row in rows for term in row)
    return {
        "kind": "graph" if is_graph else "table",
        "columns": columns,
        "rows": [[term and _cell(reader, term) for term in row] for row in rows],
        "count": count,
        "map": features.collection(drawn, credit=features.OSM_CREDIT * from_osm) if drawn else None,
        "graph": drawing.of_triples(reader, rows) if is_graph else None,
    }


def _cell(reader: Reader, term: Any) -> tuple[str, str, str]:
    shown = reader.show(term)
    return shown.text[:_LONGEST_TEXT] + "…" * (len(shown.text) > _LONGEST_TEXT), shown.iri, shown.note


def _is_wkt(term: Any) -> bool:
    return isinstance(term, ox.Literal) and (term.datatype.value == GEO.wktLiteral or bool(_WKT.match(term.value)))


def _coordinate_columns(columns: list[str]) -> list[tuple[int, int]]:
    """Pairs such as ?lon and ?lat, or ?fromLongitude and ?fromLatitude."""
    places = {name.lower(): place for place, name in enumerate(columns)}
    return [
        (places[other], place)
        for name, place in places.items()
        for lat, lon in (("latitude", "longitude"), ("lat", "lon"), ("lat", "long"), ("lat", "lng"))
        if lat in name and (other := lon.join(name.rsplit(lat, 1))) in places
    ]


def _features(reader: Reader, columns: list[str], rows: list[Row]) -> Iterator[features.Feature]:
    """One for each geometry, named after the first other value in its row."""
    pairs, placed = _coordinate_columns(columns), []
    for row in rows:
        wkts = [term.value for term in row if _is_wkt(term)]
        points = [
            f"POINT({row[x].value} {row[y].value})" for x, y in pairs if _is_number(row[x]) and _is_number(row[y])
        ]
        placed += [(wkt, row) for wkt in wkts or points]
    used = {place for pair in pairs for place in pair}
    for shape, (_, row) in zip(resources.on_the_globe([wkt for wkt, _ in placed]), placed, strict=True):
        if shape is not None:
            rest = enumerate(zip(columns, row, strict=True))
            shown = {
                name: reader.show(term) for n, (name, term) in rest if term and n not in used and not _is_wkt(term)
            }
            texts = [one.text[:200] for one in shown.values()] or ["Unnamed"]
            url = next((resource_url(one.iri) for one in shown.values() if one.iri), None)
            feature = features.any_shape(shape, texts[0], detail=" · ".join(dict.fromkeys(texts[1:6])), url=url)
            feature["properties"]["values"] = {name: one.iri or one.text for name, one in shown.items()}
            yield feature


def _is_number(term: Any) -> bool:
    return isinstance(term, ox.Literal) and bool(_NUMBER.fullmatch(term.value))


def _batches(result: Result) -> tuple[list[str], Iterator[list[Row]]]:
    table = _rows(result)
    if isinstance(table, bool):
        result.content.close()
        raise Refused("The answer to ASK is no table. Download it as JSON or XML.")

    def batches() -> Iterator[list[Row]]:
        with result.content:
            while batch := list(islice(table[1], _BATCH)):
                yield batch

    return table[0], batches()


def for_spreadsheets(result: Result, delimiter: str) -> Iterator[str]:
    """As SPARQL's CSV, except that no text can run as a formula."""
    columns, batches = _batches(result)

    def spell(term: Any) -> object:
        if term is None:
            return None
        return cell(term.value if isinstance(term, ox.Literal | ox.NamedNode) else str(term))

    def lines() -> Iterator[str]:
        yield delimiter.join(columns) + "\r\n"
        for batch in batches:
            buffer = io.StringIO()
            csv.writer(buffer, delimiter=delimiter).writerows(map(spell, row) for row in batch)
            yield buffer.getvalue()

    return lines()


def as_geojson(revision: Revision, result: Result) -> Iterator[str]:
    columns, batches = _batches(result)

    def pieces() -> Iterator[str]:
        yield '{"type":"FeatureCollection","features":['
        separator = ""
        for batch in batches:
            for feature in _features(Reader(revision), columns, batch):  # a reader keeps the names that it has read
                own = feature["properties"]
                feature["properties"] = {"name": own["name"]} | own["values"]
                yield separator + json.dumps(feature, ensure_ascii=False)
                separator = ",\n"
        yield "]}\n"

    return pieces()
