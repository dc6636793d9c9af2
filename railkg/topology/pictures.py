"""A network as a schematic or as map features, with a path or a reach picked out."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

import shapely
from shapely import ops

from railkg.sources.plan import REVERSE, Point
from railkg.topology.catalogue import thing_url
from railkg.topology.movement import outline
from railkg.topology.network import Element, Location, Network
from railkg.ui import features

Picked = Mapping[str, tuple[float, float, str]]
"""By element IRI: the part that a train runs over, as shares of its way, and its direction."""

LARGEST_SCHEMATIC = 1500

_SYMBOLS = {
    "Signal": "signal",
    "BufferStop": "buffer",
    "TransitionPoint": "border",
    "Border": "border",
    "LevelCrossing": "road",
    "Derailer": "derailer",
}
_NAMESAKES = 4
_SIGNS = ("speed", "stop post", "milepost", "catenary")
_LEGEND = {
    "rail": "Track",
    "route": "Path",
    "route-other": "Against the normal direction",
    "doubtful": "Undecided",
    "minor": "Signal",
}


def _symbol(location: Location) -> str | None:
    entity = location.entity
    if not location.spot or entity.type in _SIGNS:
        return None
    if entity.is_switch or entity.kind in ("Crossing", "Junction", "OperationalPoint"):
        return "place" if entity.kind == "OperationalPoint" else "switch"
    return _SYMBOLS.get(entity.kind)


def _part(points: list[Point], picked: tuple[float, float, str]) -> list[Point]:
    start, end, direction = picked
    points = points[::-1] if direction == REVERSE else points
    if (start, end) == (0, 1) or len(set(points)) < 2:
        return points
    return [(x, y) for x, y in ops.substring(shapely.LineString(points), start, end, normalized=True).coords]


def _along(points: list[Point], at: float) -> dict[str, float]:
    if len(set(points)) < 2:
        return {"x": points[0][0], "y": points[0][1], "angle": 0}
    line = shapely.LineString(points)
    here, before, after = (
        line.interpolate(min(max(share, 0), 1), normalized=True) for share in (at, at - 0.01, at + 0.01)
    )
    return {
        "x": round(here.x, 2),
        "y": round(here.y, 2),
        "angle": round(math.degrees(math.atan2(after.y - before.y, after.x - before.x))),
    }


def _written(points: list[Point]) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)


def schematic(drawing: Mapping[Element, list[Point]], picked: Picked) -> dict[str, Any]:
    """Signals are spread evenly in their order, as they would lie on each other if drawn to scale."""
    tracks = []
    symbols: list[dict[str, Any]] = []
    for element, points in drawing.items():
        if not element.linear:
            symbols.append({"symbol": "node", "thing": element} | _along(points, 0))
            continue
        located = sorted(
            (one for one in element.located if _symbol(one)), key=lambda one: (one.begin, one.direction != REVERSE)
        )
        spread = [one for one in located if _symbol(one) in ("signal", "road", "derailer")]
        for location in located:
            at = (spread.index(location) + 1) / (len(spread) + 1) if location in spread else location.begin
            place = _along(points, at)
            place["angle"] += 180 * (location.direction == REVERSE and location in spread)
            below = not 90 <= place["angle"] % 360 <= 270
            symbols.append({"symbol": _symbol(location), "thing": location.entity, "below": below, **place})
        part = picked.get(element.iri)
        at = (part[0] + part[1]) / 2 if part else 0.5
        tracks.append(
            {
                "thing": element,
                "points": _written(points),
                "picked": _written(_part(points, part)) if part else "",
                "middle": _along(points[::-1] if part and part[2] == REVERSE else points, at),
                "arrow": part is not None and part[2] != "both",
            }
        )
    symbols = list({one["thing"] if one["symbol"] == "place" else id(one): one for one in symbols}.values())
    # Some files give all their signals or switches one name.
    names = Counter((one["symbol"], one["thing"].name) for one in symbols)
    for one in symbols:
        one["label"] = one["thing"].id if names[one["symbol"], one["thing"].name] > _NAMESAKES else one["thing"].name
    xs, ys = zip(*(point for points in drawing.values() for point in points), strict=True)
    return {
        "tracks": tracks,
        "symbols": symbols,
        "box": f"{min(xs)} {min(ys)} {max(xs) - min(xs) or 1} {max(ys) - min(ys) or 1}",
    }


def spot(drawn: dict[str, Any], drawing: Mapping[Element, list[Point]], thing: str, track: Element, at: float) -> Point:
    """Where a schematic shows the thing with this IRI, or else that fraction of the track."""
    place = next((one for one in drawn["symbols"] if one["thing"].iri == thing), None) or _along(drawing[track], at)
    return place["x"], place["y"]


def has_geometry(elements: list[Element]) -> bool:
    return 2 * sum(bool(outline(element)) for element in elements) > len(elements)


def map_features(network: Network, level: str, picked: Picked, *, credit: str) -> features.Feature:
    rails, chosen, marks = [], [], []
    facts: dict[str, Any]
    kind: str | None
    seen: set[tuple[Point, ...]] = set()
    for element in network.at(level):
        points, facts = outline(element), {"id": element.id, "url": thing_url(network.name, element)}
        if not element.linear:
            marks += [features.point(x, y, "minor", element.name, **facts) for x, y in points[:1]]
        elif tuple(points) not in seen:  # parallel tracks between two points
            seen.add(tuple(points))
            rails.append(features.line(points, "rail", element.name, **facts))
        if element.linear and points and (part := picked.get(element.iri)):
            kind = "route-other" if part[2] != "both" and element.is_against(part[2]) else "route"
            chosen.append(features.line(_part(points, part), kind, element.name, **facts))
    for entity in network.entities.values() if level == network.levels[0] else ():
        kind = "minor" if entity.kind == "Signal" else "doubtful" if entity.doubt else None
        facts = {"id": entity.id, "url": thing_url(network.name, entity), "detail": entity.doubt or entity.type}
        marks += [features.point(x, y, kind, entity.name, **facts) for x, y in entity.geometry[:1] if kind]
    legend = _LEGEND | ({} if network.entities and level == network.levels[0] else {"minor": "Operational point"})
    collection = features.collection([*rails, *marks, *chosen], legend, credit)
    positions = [position for feature in chosen if feature for position in feature["geometry"]["coordinates"]]
    return collection | ({"bbox": shapely.MultiPoint(positions).bounds} if positions else {})
