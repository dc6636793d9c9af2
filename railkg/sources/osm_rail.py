"""OSM objects, which of them are rail, and how they are written in the osm2rdf shape."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from urllib.parse import quote

import shapely

from railkg.graph import terms
from railkg.graph.namespaces import GEO, OSM, OSMGEOM, OSMKEY, OSMNODE, OSMREL, OSMWAY, RDF
from railkg.sources.reading import Reading

LICENCE = "© OpenStreetMap contributors, ODbL"
NAMESPACES = {"node": OSMNODE, "way": OSMWAY, "relation": OSMREL}
RAIL_KEYS = ("railway", "landuse", "train", "route", "route_master")
_ROUTES = {"train", "railway", "tracks", "light_rail", "subway", "tram"}

Position = tuple[float, float]


def is_rail(tags: Mapping[str, str]) -> bool:
    return (
        "railway" in tags
        or tags.get("landuse") == "railway"
        or (tags.get("train") == "yes" and "public_transport" in tags)
        or not _ROUTES.isdisjoint((tags.get("route"), tags.get("route_master")))
    )


@dataclass(frozen=True)
class Member:
    kind: str
    id: int
    role: str = ""


@dataclass(frozen=True)
class OsmObject:
    kind: str
    id: int
    tags: dict[str, str]
    members: list[Member] = field(default_factory=list)
    wkt: str | None = None
    """Its geometry, where the file gives that in place of the positions of its nodes."""


class RailExtract:
    """Takes the objects of a file in any order, and keeps those that are rail, with the nodes of their ways."""

    def __init__(self) -> None:
        self.positions: dict[int, Position] = {}
        self.objects: dict[tuple[str, int], OsmObject] = {}
        self.others = 0
        self._stop_areas: list[OsmObject] = []

    def add(self, item: OsmObject) -> None:
        if is_rail(item.tags):
            self.objects[item.kind, item.id] = item
        elif item.kind == "relation" and item.tags.get("public_transport") == "stop_area":
            self._stop_areas.append(item)
        elif item.tags:
            self.others += 1

    def way_nodes(self) -> set[int]:
        return {member.id for item in self.objects.values() if item.kind == "way" for member in item.members}

    def write(self, reading: Reading) -> None:
        for area in self._stop_areas:
            if any((member.kind, member.id) in self.objects for member in area.members):
                self.objects[area.kind, area.id] = area
            else:
                self.others += 1
        for number in self.way_nodes() & self.positions.keys():
            self.objects.setdefault(("node", number), OsmObject("node", number, {}))
        for item in self.objects.values():
            self._write(item, reading)
        reading.report.note_many("skipped", "tagged object that is not rail", self.others)
        reading.report.licence = LICENCE

    def _write(self, item: OsmObject, reading: Reading) -> None:
        triples, namespace = reading.triples, NAMESPACES[item.kind]
        iri = namespace[str(item.id)]
        reading.report.count(f"{item.kind}s")
        triples.add(iri, RDF.type, terms.node(OSM[item.kind]))
        for key, value in item.tags.items():
            number = key == "admin_level" and value.isascii() and value.isdigit() and len(value) < 10
            triples.add(iri, _key(key), terms.integer(int(value)) if number else terms.text(value))
        for place, member in enumerate(item.members):
            # Named by its content, so that a way in two overlapping extracts has each member once.
            blank = f"_:{item.kind[0]}{item.id}p{place}{member.kind[0]}{member.id}"
            triples.add(iri, namespace.member, blank)
            triples.add(blank, namespace.member_id, terms.node(NAMESPACES[member.kind][str(member.id)]))
            triples.add(blank, namespace.member_pos, terms.integer(place))
            if item.kind == "relation":
                triples.add(blank, namespace.member_role, terms.text(member.role))
        if wkt := self._geometry(item, reading):
            geometry = OSMGEOM[f"osm{item.kind.removesuffix('ation')}_{item.id}"]
            triples.add(iri, GEO.hasGeometry, terms.node(geometry))
            triples.add(geometry, GEO.asWKT, terms.wkt(wkt))

    def _geometry(self, item: OsmObject, reading: Reading) -> str | None:
        if item.kind == "node":
            if item.id in self.positions:
                return f"POINT({_coordinates([self.positions[item.id]])})"
            reading.report.note("warning", "node with no position", f"node/{item.id}")
        if item.kind != "way":
            return item.wkt
        known = [self.positions[member.id] for member in item.members if member.id in self.positions]
        if len(known) < len(item.members) and not item.wkt:
            reading.report.note("warning", "way with nodes that are not in the file", f"way/{item.id}")
        return line_wkt(known, item.tags) or item.wkt


def line_wkt(line: list[Position], tags: Mapping[str, str]) -> str | None:
    """A closed way is an area, unless it is track."""
    if len(line) < 2:
        return None
    area = tags.get("area") == "yes" or "landuse" in tags or "building" in tags or tags.get("railway") == "station"
    if area and len(line) > 3 and line[0] == line[-1]:
        return f"POLYGON(({_coordinates(line)}))"
    return f"LINESTRING({_coordinates(line)})"


def shape_wkt(shape: shapely.Geometry) -> str:
    return shapely.to_wkt(shape, rounding_precision=7, output_dimension=2).replace(", ", ",").replace(" (", "(", 1)


def _coordinates(line: Iterable[Position]) -> str:
    return ",".join(f"{_degrees(lon)} {_degrees(lat)}" for lon, lat in line)


def _degrees(value: float) -> str:
    return f"{value:.7f}".rstrip("0").rstrip(".")


@cache
def _key(key: str) -> str:
    return OSMKEY[quote(key, safe=":", errors="replace")]
