"""railML 2: what lies along the tracks, the routes of national extensions, and drawing positions."""

import numpy as np

from railkg.sources import values, xml
from railkg.sources.plan import BOTH, NORMAL, REVERSE, Line, Mark, Point, System
from railkg.sources.railml.builder import Builder, every, extension, flag, number
from railkg.sources.railml.tracks2 import DIRECTIONS, Layout, Track
from railkg.sources.xml import attribute, child, children

_SPOTS = {
    "signal": "Signal",
    "trainDetector": "TrainDetectionElement",
    "trackCircuitBorder": "TrainDetectionElement",
    "trainProtectionElement": "TrainProtectionElement",
    "balise": "Balise",
    "levelCrossing": "LevelCrossing",
    "derailer": "Derailer",
    "stopPost": "StopPosition",
    "border": "Border",
}
_SPANS = {
    "tunnel": "Tunnel",
    "brigde": "Bridge",
    "bridge": "Bridge",
    "platformEdge": "Platform",
}  # railML's own spelling
_CHANGES = {
    "speedChange": ("SpeedSection", "vMax", "maxSpeed"),
    "gradientChange": ("GradientSection", "slope", "gradient"),
}
_ENDS = {"bufferStop": "BufferStop", "openEnd": "TransitionPoint", "macroscopicNode": "TransitionPoint"}
_MILEAGE = "mileage"


def read(root: xml.Element, builder: Builder) -> None:
    layout = Layout(root, builder)
    tracks = layout.tracks
    for node in every(root, "ocp"):
        builder.entity(node, "OperationalPoint")
    for track in tracks.values():
        _along(track, builder)
        _changes(track, builder)
        _mileage(track, builder)
    _interlocking(root, layout, builder)
    pictures = [_pictured(picture) for picture in every(root, "visualization")]
    picture = max(pictures, key=len, default={})
    for track in tracks.values():
        _draw(track, picture.get(track.id, {}), builder)


def _direction(node: xml.Element) -> str:
    return DIRECTIONS.get(attribute(node, "dir"), BOTH)


def _along(track: Track, builder: Builder) -> None:
    whole = builder.entity(track.node, "NamedTrack", track.id)
    whole.values["kind"] = attribute(track.node, "type")
    whole.lines.append(Line(track.stretches(track.cuts[0], track.cuts[-1])))
    for holder, end, outward in zip(track.ends, (track.cuts[0], track.cuts[-1]), (REVERSE, NORMAL), strict=True):
        for node in (node for node in (holder if holder is not None else ()) if xml.local(node) in _ENDS):
            builder.entity(node, _ENDS[xml.local(node)]).spots.append(track.spot(end, outward))
    for node in track.node.iter():
        tag, pos = xml.local(node), number(node, "pos")
        if tag not in (*_SPOTS, *_SPANS, "crossSection") or xml.local(node.getparent()) == "signal":
            continue
        if pos is None:
            builder.skip("object with no readable position", node)
            continue
        if pos != track.within(pos):
            builder.note("warning", "object beyond its track", node)
        if tag == "crossSection":
            if station := builder.plan.entities.get(attribute(node, "ocpRef")):
                station.spots.append(track.spot(track.within(pos)))
            elif attribute(node, "ocpRef"):
                builder.dangling(node, attribute(node, "ocpRef"))
        elif tag in _SPANS:
            builder.entity(node, _SPANS[tag]).lines.append(
                Line(track.stretches(pos, pos + (number(node, "length") or 0)))
            )
        else:
            entity = builder.entity(node, "AxleCounter" if flag(node, "axleCounting") else _SPOTS[tag])
            entity.spots.append(track.spot(pos, _direction(node)))
            entity.values = _values(node, entity.kind)


def _values(node: xml.Element, kind: str) -> dict[str, str | float | bool | None]:
    if kind == "Signal":
        return {
            "signalType": attribute(node, "type").removeprefix("other:"),
            "signalFunction": attribute(node, "function").removeprefix("other:"),
            "signallingSystem": attribute(node, "sigSystem"),
            "isSwitchable": flag(node, "switchable"),
            "isVirtual": flag(node, "virtual"),
        }
    if kind == "AxleCounter":
        return {"axleCounterType": attribute(node, "medium"), "detectsDirection": flag(node, "directionDetection")}
    return {"levelCrossingProtection": attribute(node, "protection")} if kind == "LevelCrossing" else {}


def _changes(track: Track, builder: Builder) -> None:
    """A value holds from its change to the next of the same kind, in the direction that it is given for."""
    for tag, (kind, theirs, ours) in _CHANGES.items():
        groups: dict[tuple[str, str], list[tuple[float, xml.Element]]] = {}
        for node in every(track.node, tag):
            groups.setdefault((_direction(node), attribute(node, "profileRef")), []).append(
                (number(node, "pos") or 0, node)
            )
        for (direction, _profile), changes in groups.items():
            down = direction == REVERSE
            changes.sort(key=lambda change: change[0], reverse=down)
            ends = [*(pos for pos, _ in changes[1:]), track.cuts[0 if down else -1]]
            for (pos, node), end in zip(changes, ends, strict=True):
                entity = builder.entity(node, kind)
                entity.values[ours] = number(node, theirs)
                entity.lines.append(Line(track.stretches(min(pos, end), max(pos, end)), direction))


def _mileage(track: Track, builder: Builder) -> None:
    for holder, name, at in zip(track.ends, (track.elements[0], track.elements[-1]), (0, 1), strict=True):
        if (measure := number(holder, "absPos")) is not None:
            builder.plan.systems[_MILEAGE] = System(_MILEAGE, method="absolute")
            builder.plan.elements[name].marks.append(Mark(at, _MILEAGE, (measure,)))


def _interlocking(root: xml.Element, layout: Layout, builder: Builder) -> None:
    for node in every(root, "area"):
        if extension(node, "type") == "trackSection":
            section = builder.entity(node, "BlockSection")
            for limit in children(node, "isLimitedBy"):
                builder.link(section, "isLimitedBy", attribute(limit, "ref"), limit)
    for node in every(root, "route"):
        route = builder.entity(node, "Route")
        route.values["maxSpeed"] = number(node, "proceedSpeed")
        builder.link(route, "routesStartingSignal", attribute(node, "entryRef"), node)
        builder.link(route, "routesEndingSignal", attribute(node, "exitRef"), node)
        for setting in children(node, "switchAndPosition"):
            switch = attribute(setting, "switchRef")
            side = layout.side(switch, attribute(setting, "switchPosition"))
            builder.link(route, {"left": "setsLeft", "right": "setsRight"}.get(side, "setsSwitch"), switch, setting)
        builder.sections(route, every(node, "trackSectionRef"))
        if end := attribute(node, "overlapEndRef"):
            overlap = builder.entity(node, "Overlap", f"{route.id}-overlap")
            route.links.append(("routeHasOverlap", overlap.id))
            overlap.links.append(("dependsOn", route.id))
            builder.link(overlap, "isLimitedBy", end, node)
    boxes = {}
    for node in every(root, "controller"):
        boxes[attribute(node, "id")] = box = builder.entity(node, "InterlockingCenter")
        box.values["interlockingType"] = attribute(node, "technologyType")
    for node in root.iter() if boxes else ():
        if (owner := boxes.get(attribute(node, "controllerRef"))) and attribute(node, "id") in builder.plan.entities:
            owner.links.append(("controls", attribute(node, "id")))


def _pictured(picture: xml.Element) -> dict[str, dict[str, Point]]:
    """By track and by the id of a thing on it."""
    found: dict[str, dict[str, Point]] = {}
    for track in every(picture, "trackVis"):
        for node in children(track, "trackElementVis"):
            x, y = (number(child(node, "position"), axis) for axis in "xy")
            if x is not None and y is not None:
                found.setdefault(attribute(track, "ref"), {})[attribute(node, "ref")] = (x, y)
    return found


def _draw(track: Track, pictured: dict[str, Point], builder: Builder) -> None:
    """A `geoCoord` is a place on earth only if it names WGS 84. Otherwise it serves if there is no picture."""
    drawn: dict[float, Point] = {}
    plain: dict[float, Point] = {}
    located: dict[float, Point] = {}
    for node in track.node.iter():
        if (pos := number(node, "pos")) is None:
            continue
        shapes = xml.local(node) in ("trackBegin", "trackEnd", "switch", "crossing", "geoMapping")
        names = [attribute(one, "id") for one in (node, *node)]
        if shapes and (point := next((pictured[name] for name in names if name in pictured), None)):
            drawn.setdefault(pos, point)
        coordinates = child(node, "geoCoord")
        a, b, *_ = [*map(values.number, attribute(coordinates, "coord").split()), None, None]
        if a is not None and b is not None:
            if attribute(coordinates, "epsgCode").endswith("4326") and abs(a) <= 90 and abs(b) <= 180:
                located.setdefault(pos, (b, a))
            elif shapes:
                plain.setdefault(pos, (a, -b))
    for name, begin, end in zip(track.elements, track.cuts, track.cuts[1:], strict=False):
        element = builder.plan.elements[name]
        element.drawing, element.geometry = (
            _between(points, track, begin, end) for points in (drawn or plain, located)
        )


def _between(points: dict[float, Point], track: Track, begin: float, end: float) -> list[Point]:
    known = sorted(points)
    if not known or known[0] > track.cuts[0] or known[-1] < track.cuts[-1]:
        return []
    wanted = [begin, *(pos for pos in known if begin < pos < end), end]
    xs, ys = (np.interp(wanted, known, [points[pos][axis] for pos in known]).tolist() for axis in (0, 1))
    return list(zip(xs, ys, strict=True))
