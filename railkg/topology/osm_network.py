"""A network at micro level from OSM's tracks, as §4.1 and §4.2 of the linking paper describe."""

from collections import defaultdict
from itertools import combinations, groupby

import numpy as np
import shapely

from railkg.graph import geo
from railkg.graph.namespaces import OSM
from railkg.sources import values
from railkg.sources.plan import BOTH, NORMAL, REVERSE, Element, Entity, Line, Plan, Spot, Stretch
from railkg.topology import junctions
from railkg.topology.osm_tracks import SIGNAL_TYPES, Chain, Key, Tags, Tracks

_NEAR_M, _FAR_M = 1, 25
_PLATFORM_M, _STATION_M = 6, 80
_KINDS = {
    "signal": "Signal",
    "buffer_stop": "BufferStop",
    "level_crossing": "LevelCrossing",
    "crossing": "LevelCrossing",
    "derail": "Derailer",
    "stop": "StopPosition",
    "stop_position": "StopPosition",
}
_ALONG = {"forward": 1, "backward": -1}
_DIRECTIONS = {1: NORMAL, -1: REVERSE, 0: BOTH}


def build(tracks: Tracks, name: str) -> Plan:
    builder = _Builder(tracks, Plan(name))
    if builder.chains:
        builder.add_junctions()
        builder.add_nodes()
        builder.add_beside()
    return builder.plan


def _osm_id(thing: Tags) -> str:
    return thing["iri"].removeprefix(str(OSM))


class _Builder:
    def __init__(self, tracks: Tracks, plan: Plan) -> None:
        self.tracks, self.plan = tracks, plan
        self.tags = {key: node for node in tracks.nodes if (key := tracks.key(node))}
        stops = {key for key, node in self.tags.items() if node["railway"] == "buffer_stop"}
        self.chains = list(tracks.chains(stops))
        self.ends: dict[Key, list[tuple[Chain, int]]] = defaultdict(list)
        self.places: dict[Key, list[tuple[Chain, int]]] = defaultdict(list)
        for chain in self.chains:
            self._add_element(chain)
            for end in (0, 1):
                self.ends[chain.keys[-end]].append((chain, end))
            for place, key in enumerate(chain.keys):
                if key in self.tags:
                    self.places[key].append((chain, place))

    def _add_element(self, chain: Chain) -> None:
        ways = list({segment.way["iri"]: segment.way for segment in chain.segments}.values())
        usual = {
            _ALONG.get(segment.way["railway:preferred_direction"], 0) * (1 if segment.start == key else -1)
            for segment, key in zip(chain.segments, chain.keys, strict=False)
        } - {0}
        names = (
            f"{word}{way[tag]}"
            for tag, word in (("railway:track_ref", "Track "), ("name", ""), ("ref", "Line "))
            for way in ways
            if way[tag]
        )
        self.plan.elements[chain.id] = Element(
            chain.id,
            next(names, ""),
            length_m=float(chain.metres[-1]),
            normal_direction=_DIRECTIONS[usual.pop()] if len(usual) == 1 else "",
            geometry=chain.points,
            sources=[way["iri"] for way in ways],
        )
        for _, run in groupby(enumerate(chain.segments), lambda item: item[1].way["iri"]):
            places, segments = zip(*run, strict=True)
            way, stretch = segments[0].way, Stretch(chain.id, chain.fraction(places[0]), chain.fraction(places[-1] + 1))
            if way["tunnel"] not in (None, "no"):
                self._entity(way, "Tunnel", way["tunnel:name"]).lines.append(Line([stretch]))
            if speed := values.number(way["maxspeed"]):
                section = self._entity(way, "SpeedSection", f"{speed:g} km/h", "/speed")
                section.values["maxSpeed"] = speed
                section.lines.append(Line([stretch]))

    def _entity(self, thing: Tags, kind: str, name: str | None, suffix: str = "") -> Entity:
        made = Entity(_osm_id(thing) + suffix, kind, name or "", sources=[thing["iri"]])
        return self.plan.entities.setdefault(made.id, made)

    def _join(self, one: tuple[Chain, int], other: tuple[Chain, int], *, assumed: bool) -> str:
        # For each end: 1 if trains may only leave the node by it, and -1 if they may only arrive by it.
        a, b = (chain.segments[-end].one_way(chain.keys[-end]) for chain, end in (one, other))
        ways = {(True, True): "Both", (True, False): "AB", (False, True): "BA", (False, False): "None"}
        return self.plan.join(one[0].id, one[1], other[0].id, other[1], ways[a <= 0 <= b, b <= 0 <= a], assumed=assumed)

    def add_junctions(self) -> None:
        for key, ends in self.ends.items():
            node = self.tags.get(key)
            tag = node["railway"] if node else ""
            if len(ends) < 2 or (tag == "buffer_stop" and len(ends) == 2):
                continue
            near, far = ([chain.bearing(end, metres) for chain, end in ends] for metres in (_NEAR_M, _FAR_M))
            junction = junctions.classify(near, far, tag or "", node["railway:switch"] if node else "")
            branches = [
                (name, self._join(ends[one], ends[other], assumed=bool(junction.doubt)))
                for one, other, name in junction.ways
            ]
            for (one, on_one), (other, on_other) in combinations(ends, 2):
                self.plan.join(one.id, on_one, other.id, on_other, "None")  # all that are not joined yet
            if junction.kind or junction.doubt:
                lon, lat = self.tracks.positions[key]
                iri = node["iri"] if node else key if isinstance(key, str) else None
                chain, end = ends[junction.ways[0][0] if junction.ways else 0]
                entity = Entity(iri.removeprefix(str(OSM)) if iri else f"{lat},{lon}", junction.kind or "Junction")
                entity.name, entity.position, entity.sources = (
                    (node and node["ref"]) or "",
                    (lon, lat),
                    [iri] if iri else [],
                )
                entity.spots, entity.branches = [Spot(chain.id, end, NORMAL if end else REVERSE)], branches
                entity.values = {
                    "doubt": junction.doubt,
                    "isInferred": tag not in ("switch", "railway_crossing") or None,
                }
                self.plan.entities[entity.id] = entity

    def add_nodes(self) -> None:
        for key, node in self.tags.items():
            kind = _KINDS.get(node["railway"] or node["public_transport"])
            if kind is None or _osm_id(node) in self.plan.entities:
                continue
            entity = self._entity(node, kind, node["ref"] or node["name"])
            entity.position = self.tracks.positions[key]
            spots = [self._spot(node, chain, place) for chain, place in self.places[key]]
            # A signal at a joint belongs to the track that its trains come by.
            arriving = [spot for spot in spots if (spot.at, spot.direction) in ((1, NORMAL), (0, REVERSE))]
            entity.spots = spots if kind == "BufferStop" else (arriving or spots)[:1]
            if kind == "Signal":
                found = (
                    name.replace("_limit", "")
                    for name in SIGNAL_TYPES
                    if node[f"railway:signal:{name}"] not in (None, "no")
                )
                entity.values["signalType"] = next(found, None)
                entity.values["doubt"] = (
                    None if node["railway:signal:direction"] else "OSM does not say which way it faces"
                )

    def _spot(self, node: Tags, chain: Chain, place: int) -> Spot:
        """OSM gives a signal's direction along its way, which may run against the element."""
        number = max(place - 1, 0)
        along = 1 if chain.segments[number].start == chain.keys[number] else -1
        return Spot(
            chain.id, chain.fraction(place), _DIRECTIONS[along * _ALONG.get(node["railway:signal:direction"], 0)]
        )

    def add_beside(self) -> None:
        """Platforms and stations lie beside the tracks, and are located on those that are near."""
        lines = np.array([shapely.LineString(chain.points) for chain in self.chains])
        tree = shapely.STRtree(lines)
        for thing in self.tracks.ways:
            kind = {
                "platform": "Platform",
                "platform_edge": "Platform",
                "station": "OperationalPoint",
                "halt": "OperationalPoint",
            }.get(thing["railway"])
            if kind is None or thing["shape"] is None or thing["shape"].is_empty:
                continue
            centre, reach = thing["shape"].centroid, _PLATFORM_M if kind == "Platform" else _STATION_M
            scale = np.array([np.cos(np.radians(centre.y)), 1]) * geo.METRES_PER_DEGREE
            shape = shapely.transform(thing["shape"] if kind == "Platform" else centre, scale.__mul__)
            for number in sorted(tree.query(thing["shape"], predicate="dwithin", distance=reach / scale[0])):
                line, name = shapely.transform(lines[number], scale.__mul__), self.chains[number].id
                if line.distance(shape) > reach or not line.length:
                    continue
                along = shapely.line_locate_point(line, shapely.points(shapely.get_coordinates(shape)), normalized=True)
                entity = self._entity(thing, kind, thing["name"] or thing["ref"])
                entity.position = (centre.x, centre.y)
                if kind == "Platform":
                    entity.lines.append(Line([Stretch(name, float(along.min()), float(along.max()))]))
                else:
                    entity.spots.append(Spot(name, float(along[0])))
