"""ERA's register as tables, from any of its three shapes, with one validity period of each thing."""

from dataclasses import dataclass
from datetime import date
from urllib.parse import unquote

import polars as pl

from railkg.graph import countries, geo
from railkg.graph.memo import Memo
from railkg.graph.namespaces import ERA, GEO, RDFS, TIME, WGS
from railkg.graph.tables import Tables
from railkg.graph.view import Date, Field, Integer, Node, Number, Text, View
from railkg.stations import entangled

READS = (str(ERA),)

_NEAR = ((0, 0), (0.05, 0), (-0.05, 0), (0, 0.05), (0, -0.05))
"""In degrees. The outlines of the countries are coarse, so a place near a border may seem to lie across it."""
_VALIDITY = {
    "valid_from": Date(ERA.validityStartDate, (ERA.validity, TIME.hasBeginning, TIME.inXSDDate)),
    "valid_to": Date(ERA.validityEndDate, (ERA.validity, TIME.hasEnd, TIME.inXSDDate)),
}
_LINE = ((ERA.lineNationalId, RDFS.label), (ERA.nationalLine, ERA.lineId), (ERA.nationalLine, RDFS.label))
_TRACK_CODES = {
    "gauge": Node(ERA.wheelSetGauge),
    "loading_gauge": Node(ERA.gaugingProfile),
    "contact": Node((ERA.contactLineSystem, ERA.contactLineSystemType)),
    "supply": Node((ERA.contactLineSystem, ERA.energySupplySystem)),
    "load": Node((ERA.trackLoadCapability, ERA.loadCapabilityLineCategory)),
    "etcs": Node((ERA.etcsLevel, ERA.etcsLevelType), (ERA.etcs, ERA.etcsLevelType)),
}


@dataclass(frozen=True)
class Register(Tables):
    points: pl.DataFrame
    """iri, uopid, name, type, country, lon, lat, swapped, taf, valid_from, valid_to, dataset"""
    sections: pl.DataFrame
    """iri, start, end (uopids), line, length_m, nature, country"""
    tracks: pl.DataFrame
    """iri, owner (a point or a section), id, direction, speed, and a list for each of the track's codes"""
    platforms: pl.DataFrame
    """iri, track, id, length_m"""
    kilometres: pl.DataFrame
    """iri (a point), line, km"""
    tunnels: pl.DataFrame
    """iri, name, length_m, country, the lon and lat of its start_ and end_, swapped, tracks"""


@dataclass(frozen=True)
class _Stated(Tables):
    """Every version of each thing, as some graphs give it. A section's ends are still IRIs."""

    points: pl.DataFrame
    sections: pl.DataFrame
    owners: pl.DataFrame
    tracks: pl.DataFrame
    platforms: pl.DataFrame
    kilometres: pl.DataFrame
    tunnels: pl.DataFrame


def read(graphs: View, today: date, memo: Memo | None = None) -> Register:
    memo = memo or Memo()
    parts = [memo.tables(_Stated, _stated, one) for one in entangled.groups(graphs, memo) or [graphs]]
    stated = _Stated.concat(parts)
    name, placed = pl.col("name"), pl.col("lon").is_not_null()
    versions = _once(
        stated.points,
        name=name.sort_by(name == pl.col("uopid"), maintain_order=True).first(),
        swapped=pl.col("swapped").filter(placed).first().fill_null(False),
    )
    points = _current(versions, ["uopid"], today)
    sections = pl.concat(part.sections.with_columns(source=number) for number, part in enumerate(parts))
    sections = _unrepeated(_current(_with_uopids(_once(sections), versions), ["start", "end", "line"], today))
    owners = stated.owners.filter(pl.col("owner").is_in(pl.concat([points["iri"], sections["iri"]]).implode()))
    tracks = owners.unique().join(_once(stated.tracks), on="iri").with_columns(pl.col("id").fill_null(_code("iri")))
    return Register(
        points,
        sections,
        _current(tracks, ["owner", "id"], today),
        _once(stated.platforms, "track").sort("track", "iri"),
        stated.kilometres.unique().sort("iri", "line", "km"),
        _once(stated.tunnels, swapped=pl.col("swapped").any()).sort("iri"),
    )


def _unrepeated(sections: pl.DataFrame) -> pl.DataFrame:
    """A section that names no line gives way to one between the same points that another `source` gives a line."""
    rows = sections.with_columns(one=pl.min_horizontal("start", "end"), other=pl.max_horizontal("start", "end"))
    pairs = rows.filter(pl.col("line").is_null()).join(rows.drop_nulls("line"), on=["one", "other"])
    repeats = pairs.filter(pl.col("source") != pl.col("source_right"))["iri"]
    return sections.filter(~pl.col("iri").is_in(repeats.implode())).drop("source")


def _stated(graphs: View) -> _Stated:
    owners = [graphs.pairs("owner", iri=Node(ERA.track, ERA.hasPart)), graphs.pairs(owner=Node(ERA.isPartOf))]
    platforms = graphs.pairs("track", iri=Node(ERA.platformEdge, ERA.platform)).join(
        graphs.having(ERA.platformId, id=Text(ERA.platformId), length_m=Number(ERA.lengthOfPlatform, ERA.length)),
        on="iri",
    )
    return _Stated(
        point_versions(graphs),
        _sections(graphs),
        pl.concat(owners, how="diagonal"),
        _tracks(graphs),
        platforms,
        _kilometres(graphs),
        read_tunnels(graphs),
    )


def _once(rows: pl.DataFrame, *also: str, **merged: pl.Expr) -> pl.DataFrame:
    """One row for a thing that several graphs state, with the first value of each column and all of each list."""
    key = ["iri", *also]
    for name, dtype in rows.drop(*key, *merged).schema.items():
        values = pl.col(name).drop_nulls()
        every = pl.when(values.len() > 0).then(values.explode().unique().sort().implode())
        merged[name] = every if dtype == pl.List else values.first()
    repeated = rows.select(key).is_duplicated()
    once = rows.filter(repeated).group_by(key, maintain_order=True).agg(**merged)
    return pl.concat([rows.filter(~repeated), once.select(rows.columns)])


def _code(column: str) -> pl.Expr:
    """The code of a concept, with or without `rinf/` before it."""
    return pl.col(column).str.extract(r"([^/#]+)$")


def _country(rows: pl.DataFrame) -> pl.DataFrame:
    rows = rows.with_columns(_code("country"))
    codes = {code: countries.alpha2(code) for code in rows["country"].drop_nulls().unique()}
    return rows.with_columns(
        pl.col("country").replace_strict(codes, default=None, return_dtype=pl.String).cast(pl.String)
    )


def _current(rows: pl.DataFrame, key: list[str], today: date) -> pl.DataFrame:
    """For each key, the version that is valid today; failing that the latest past one, or else the next."""
    future, past = pl.col("valid_from") > today, pl.col("valid_to") < today
    rank = pl.when(future).then(2).when(past).then(1).otherwise(0)
    nearness = (pl.col("valid_from") - today).abs()
    return rows.sort(rank, nearness, "iri", nulls_last=True).unique(key, keep="first").sort(*key)


def _position(*holders: tuple[str, ...]) -> dict[str, Field]:
    return {
        "lon": Number(*((*holder, WGS.long) for holder in holders)),
        "lat": Number(*((*holder, WGS.lat) for holder in holders)),
        "wkt": Text(*((*holder, *via, GEO.asWKT) for holder in holders for via in ((), (GEO.hasGeometry,)))),
    }


def _unswapped(rows: pl.DataFrame) -> pl.DataFrame:
    """Exchange longitude and latitude where only that puts a position in its own country."""
    abroad = rows["country"].is_not_null() & countries.locate(rows["lon"], rows["lat"]).ne_missing(rows["country"])
    doubtful = rows.select(pl.when(abroad).then(pl.col("lon", "lat")))
    swapped = pl.repeat(False, rows.height, eager=True)
    for east, north in _NEAR:
        swapped |= (countries.locate(doubtful["lat"] + east, doubtful["lon"] + north) == rows["country"]).fill_null(
            False
        )
    lon, lat = (pl.when(swapped).then(one).otherwise(other) for one, other in (("lat", "lon"), ("lon", "lat")))
    return rows.with_columns(lon=lon, lat=lat, swapped=swapped)


def point_versions(graphs: View) -> pl.DataFrame:
    rows = graphs.having(
        ERA.uopid,
        uopid=Text(ERA.uopid),
        name=Text(ERA.opName, RDFS.label),
        type=Node(ERA.opType),
        country=Node(ERA.inCountry),
        canonical=Node(ERA.canonicalURI),
        **_position((WGS.location,), (GEO.hasGeometry,), (ERA.netReference,), ()),
        **_VALIDITY,
    ).drop_nulls("uopid")
    name = pl.col("name").str.replace(r"\s*\((from|until) [^()]*\d{4}[^()]*\)$", "")
    rows = rows.with_columns(_code("type"), pl.col("uopid").str.strip_chars(), name=pl.coalesce(name, "uopid"))
    rows = _country(rows.with_columns(pl.col("country").fill_null(pl.col("uopid").str.head(2))))
    taf = graphs.lists("taf", Text(ERA.tafTAPCode, (ERA.primaryLocation, ERA.primaryLocationCode)))
    rows = rows.join(taf, on="iri", how="left").join(graphs.homes(ERA.uopid), on="iri", how="left")
    return _unswapped(geo.with_position(rows))


def section_versions(graphs: View, points: pl.DataFrame) -> pl.DataFrame:
    return _with_uopids(_sections(graphs), points)


def _sections(graphs: View) -> pl.DataFrame:
    rows = graphs.having(
        ERA.opStart,
        start=Node(ERA.opStart),
        end=Node(ERA.opEnd),
        line=Text(*_LINE),
        length_m=Number(ERA.length),
        km=Number(ERA.lengthOfSectionOfLine),
        nature=Node(ERA.solNature),
        country=Node(ERA.inCountry),
        **_VALIDITY,
    )
    length_m = pl.coalesce("length_m", (pl.col("km") * 1000).round(3))
    return _country(rows.with_columns(_code("nature"), length_m=length_m).drop("km"))


def _with_uopids(sections: pl.DataFrame, points: pl.DataFrame) -> pl.DataFrame:
    """An end that is not in the data still has its uopid in its readable IRI."""
    sections = sections.drop_nulls(["start", "end"])
    known = pl.concat(points.select("uopid", iri=column) for column in ("iri", "canonical")).drop_nulls()
    ends = pl.concat([sections["start"], sections["end"]])
    missing = ends.filter(~ends.is_in(known["iri"].implode())).unique()
    read = pl.Series([unquote(iri.rpartition("/")[2]) for iri in missing], dtype=pl.String)
    known = pl.concat([known, pl.DataFrame({"uopid": read, "iri": missing})]).unique("iri", keep="last")
    uopids = ends.to_frame("iri").join(known, on="iri", how="left", maintain_order="left")["uopid"]
    return sections.with_columns(start=uopids[: sections.height], end=uopids[sections.height :])


def _tracks(graphs: View) -> pl.DataFrame:
    facts = {
        "id": Text(ERA.trackId),
        "direction": Node(ERA.trackDirection),
        "speed": Integer(ERA.maximumPermittedSpeed),
    }
    rows = pl.concat([graphs.table(kind, **facts, **_VALIDITY) for kind in (ERA.Track, ERA.RunningTrack)])
    rows = rows.with_columns(_code("direction"))
    for name, field in _TRACK_CODES.items():
        codes = graphs.pairs(**{name: field}).group_by("iri").agg(_code(name).unique().sort())
        rows = rows.join(codes, on="iri", how="left")
    return rows


def _kilometres(graphs: View) -> pl.DataFrame:
    references = graphs.pairs(reference=Node(ERA.lineReference, (ERA.netReference, ERA.hasLrsCoordinate)))
    facts = {
        "line": Text(*_LINE, (ERA.kmPost, ERA.hasLRS, ERA.lineId)),
        "km": Number(ERA.kilometer, (ERA.kmPost, ERA.kilometer)),
        "offset": Number(ERA.offsetFromKilometricPost),
    }
    rows = pl.concat([graphs.having(term, **facts) for term in (ERA.kilometer, ERA.kmPost)]).rename(
        {"iri": "reference"}
    )
    km = pl.col("km") + pl.col("offset").fill_null(0) / 1000
    return references.join(rows, on="reference").select("iri", "line", km=km).drop_nulls("km")


def read_tunnels(graphs: View) -> pl.DataFrame:
    rows = _country(
        graphs.table(
            ERA.Tunnel,
            name=Text(ERA.tunnelIdentification, RDFS.label),
            length_m=Number(ERA.lengthOfTunnel, ERA.length),
            country=Node(ERA.inCountry),
        )
    ).with_columns(swapped=False)
    for side, holder, later in (("start", ERA.startLocation, ERA.startsAt), ("end", ERA.endLocation, ERA.endsAt)):
        ends = geo.with_position(graphs.table(ERA.Tunnel, **_position((holder,), (ERA.netReference, later))))
        ends = _unswapped(rows.select("iri", "country").join(ends, on="iri", how="left", maintain_order="left"))
        rows = rows.with_columns(
            ends["lon"].alias(f"{side}_lon"), ends["lat"].alias(f"{side}_lat"), rows["swapped"] | ends["swapped"]
        )
    elements = graphs.pairs("track", element=Node(ERA.hasAbstraction))
    through = graphs.pairs(element=Node(ERA.netElement)).join(elements, on="element").drop("element")
    through = pl.concat([through, graphs.pairs("track", iri=Node(ERA.passesThroughTunnel))], how="diagonal")
    return rows.join(through.group_by("iri").agg(tracks=pl.col("track").unique().sort()), on="iri", how="left").sort(
        "iri"
    )
