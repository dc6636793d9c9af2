"""OpenStreetMap as PBF, XML, Overpass JSON and GeoJSON."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import osmium
import shapely
import shapely.geometry

from railkg.errors import Refused
from railkg.sources import xml
from railkg.sources.json import read_features, read_json
from railkg.sources.osm_rail import NAMESPACES, RAIL_KEYS, Member, OsmObject, Position, RailExtract, line_wkt, shape_wkt
from railkg.sources.reading import File, Reading
from railkg.sources.values import number

_KINDS = {kind[0]: kind for kind in NAMESPACES}
_ID = re.compile(r"(?:https?://\S*/)?(n|w|r)(?:ode|ay|elation)?/?(-?\d{1,18})", re.IGNORECASE)
_ID_PROPERTIES = ("@id", "id", "full_id", "osm_id", "osm_type", "@type")


def _position(lon: object, lat: object) -> Position:
    x, y = number(str(lon)), number(str(lat))
    if x is None or y is None or abs(x) > 180 or abs(y) > 90:
        raise ValueError("its position is missing or off the globe")
    return x, y


def _tags(properties: dict[str, Any]) -> dict[str, str]:
    scalars = {key.strip(): value for key, value in properties.items() if isinstance(value, str | int | float)}
    return {key: text for key, value in scalars.items() if key and key[0] != "@" and (text := str(value).strip())}


@contextmanager
def _skipping_faults(reading: Reading, place: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, shapely.errors.ShapelyError):
        reading.report.note("skipped", "object with a missing or unreadable type, id, position or member", place)


def _refuse_remark(file: File, remark: str) -> None:
    """Overpass reports a timeout inside an answer that otherwise looks whole."""
    if "error" in remark.lower():
        raise Refused(f"{file.name} is an Overpass answer that was cut short: “{remark.strip()[:200]}”")


def read_pbf(file: File, reading: Reading) -> None:
    extract = RailExtract()
    source = osmium.io.File(str(file.path), "pbf")
    try:
        item: Any
        for item in osmium.FileProcessor(source).with_filter(osmium.filter.KeyFilter(*RAIL_KEYS, "public_transport")):
            members = []
            if item.is_way():
                members = [Member("node", node.ref) for node in item.nodes]
            elif item.is_relation():
                members = [Member(_KINDS[member.type], member.ref, member.role) for member in item.members]
            elif item.location.valid():
                extract.positions[item.id] = (item.lon, item.lat)
            extract.add(OsmObject(_KINDS[item.type_str()], item.id, _tags(dict(item.tags)), members))
        reading.progress(0.4)
        wanted = extract.way_nodes()
        nodes = osmium.FileProcessor(source, osmium.osm.NODE)
        if min(wanted, default=0) >= 0:  # the filter cannot hold negative ids
            nodes = nodes.with_filter(osmium.filter.IdFilter(wanted))
        for item in nodes:
            if item.id in wanted and item.location.valid():
                extract.positions[item.id] = (item.lon, item.lat)
    except (RuntimeError, ValueError) as error:
        raise Refused(f"{file.name} is cut short or damaged ({error}). Download it again.") from error
    reading.progress(0.7)
    extract.write(reading)


def read_xml(file: File, reading: Reading) -> None:
    extract = RailExtract()
    for element in xml.stream(file, reading, *NAMESPACES, "remark"):
        kind = xml.local(element)
        if kind == "remark":
            _refuse_remark(file, element.text or "")
        elif element.get("action") == "delete" or element.get("visible") == "false":
            reading.report.note("skipped", "object marked as deleted", xml.place(file, element))
        else:
            with _skipping_faults(reading, xml.place(file, element)):
                _add_element(extract, _as_overpass(kind, element))
    extract.write(reading)


def _as_overpass(kind: str, element: xml.Element) -> dict[str, Any]:
    item: dict[str, Any] = {str(name): value for name, value in element.items()} | {"type": kind}
    if len(element):
        nodes = [dict(node.attrib) for node in xml.children(element, "nd")]
        item["tags"] = {tag.attrib["k"]: tag.get("v") for tag in xml.children(element, "tag")}
        item["nodes"] = [node["ref"] for node in nodes if "ref" in node]
        item["geometry"] = [node if "lat" in node else None for node in nodes]
        item["members"] = [dict(member.attrib) for member in xml.children(element, "member")]
        item["center"] = next((dict(centre.attrib) for centre in xml.children(element, "center")), None)
    return item


def read_overpass(file: File, reading: Reading) -> None:
    document = read_json(file, reading)
    if not isinstance(document, dict) or not isinstance(document.get("elements"), list):
        raise Refused(f"{file.name} is not Overpass JSON: it has no list of “elements”.")
    _refuse_remark(file, str(document.get("remark", "")))
    extract = RailExtract()
    for place, element in enumerate(document["elements"], 1):
        with _skipping_faults(reading, f"{file.name}, element {place}"):
            _add_element(extract, element)
    extract.write(reading)


def _add_element(extract: RailExtract, element: dict[str, Any]) -> None:
    kind, osm_id, tags = element["type"].strip().lower(), int(element["id"]), _tags(element.get("tags") or {})
    members, wkt = [], None
    if kind == "node":
        extract.positions[osm_id] = _position(element["lon"], element["lat"])
    elif kind == "way":
        members = [Member("node", int(node)) for node in element.get("nodes", ())]
        line = [point and _position(point["lon"], point["lat"]) for point in element.get("geometry", ())]
        extract.positions |= {member.id: point for member, point in zip(members, line, strict=False) if point}
        wkt = line_wkt([point for point in line if point], tags)
    elif kind == "relation":
        members = [
            Member(_KINDS[member["type"].strip().lower()[0]], int(member["ref"]), str(member.get("role", "")))
            for member in element.get("members", ())
        ]
    elif kind in ("area", "count", "timeline"):  # Overpass's own
        return
    else:
        raise ValueError("no kind of OSM object")
    if not wkt and (centre := element.get("center")):
        wkt = shape_wkt(shapely.Point(_position(centre["lon"], centre["lat"])))
    extract.add(OsmObject(kind, osm_id, tags, members, wkt))


def read_geojson(file: File, reading: Reading) -> None:
    extract = RailExtract()
    for place, feature in enumerate(read_features(file, reading), 1):
        with _skipping_faults(reading, f"{file.name}, feature {place}"):
            _add_feature(extract, feature)
    extract.write(reading)


def _add_feature(extract: RailExtract, feature: dict[str, Any]) -> None:
    properties, geometry = feature.get("properties") or {}, feature.get("geometry")
    kind, osm_id = _feature_id(feature, properties)
    nested = isinstance(properties.get("tags"), dict)
    tags = _tags(properties["tags"] if nested else {k: v for k, v in properties.items() if k not in _ID_PROPERTIES})
    wkt = None
    if geometry and kind == "node":
        extract.positions[osm_id] = _position(*geometry["coordinates"][:2])
    elif geometry:
        shape = shapely.geometry.shape(geometry)
        _position(*shape.bounds[:2]), _position(*shape.bounds[2:])
        wkt = shape_wkt(shape)
    extract.add(OsmObject(kind, osm_id, tags, [], wkt))


def _feature_id(feature: dict[str, Any], properties: dict[str, Any]) -> tuple[str, int]:
    """Exporters write `node/1`, `n1`, or a number with its type beside it or left to the geometry."""
    given = [str(value) for value in (feature.get("id"), *map(properties.get, _ID_PROPERTIES[:4])) if value is not None]
    is_point = (feature.get("geometry") or {}).get("type") == "Point"
    stated = [value for key in ("osm_type", "@type", "type") if (value := str(properties.get(key))) in NAMESPACES]
    kind = stated[0] if stated else "node" if is_point else "way"
    found = next(filter(None, map(_ID.fullmatch, [*given, *(kind + value for value in reversed(given))])), None)
    if not found:
        raise ValueError("no OSM id")
    return _KINDS[found[1].lower()], int(found[2])
