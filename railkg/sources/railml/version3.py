"""railML 3.1 and 3.2: topology, positioning and drawing positions."""

from collections import defaultdict

from railkg.sources import xml
from railkg.sources.plan import MICRO, Element, Mark, Plan, Point, Relation, System
from railkg.sources.railml import entities3, interlocking3
from railkg.sources.railml.builder import Builder, every, name_of, number
from railkg.sources.xml import attribute, child, children

_NAVIGABILITY = {value.lower(): value for value in ("AB", "BA", "Both", "None")}
_BOUNDS = ("switchIS", "crossing", "bufferStop", "border")


def read(root: xml.Element, builder: Builder) -> None:
    plan = builder.plan
    for node in every(root, "linearPositioningSystem"):
        span, method = (
            (number(node, "startMeasure"), number(node, "endMeasure")),
            attribute(node, "linearReferencingMethod"),
        )
        plan.systems[attribute(node, "id")] = System(attribute(node, "id"), name_of(node), True, *span, method)
    for node in every(root, "geometricPositioningSystem"):
        system = System(attribute(node, "id"), name_of(node), False, method=attribute(node, "crsDefinition"))
        plan.systems[system.id] = system
    nodes = {}
    for node in every(root, "netElement"):
        element = Element(builder.new_id(node, plan.elements), name_of(node), length_m=number(node, "length"))
        plan.elements[element.id], nodes[element.id] = element, node
        builder.own(node, "element", element.id)
        _positions(node, element, builder)
    for name, node in nodes.items():
        _parts(node, plan.elements[name], builder)
    _levels(root, builder)
    for node in every(root, "netRelation"):
        _relation(node, builder)
    _lengths(root, plan)
    entities3.read(root, builder)
    for interlocking in every(root, "interlocking"):
        interlocking3.read(interlocking, builder)
    _drawing(root, plan, nodes)


def _positions(node: xml.Element, element: Element, builder: Builder) -> None:
    for point in every(node, "intrinsicCoordinate"):
        at = number(point, "intrinsicCoord")
        for given in (*children(point, "linearCoordinate"), *children(point, "geometricCoordinate")):
            found = [
                number(given, name) for name in (("measure",) if xml.local(given) == "linearCoordinate" else "xyz")
            ]
            values, system = (
                tuple(value for value in found if value is not None),
                attribute(given, "positioningSystemRef"),
            )
            if system not in builder.plan.systems:
                builder.dangling(given, system)
            elif at is None or not 0 <= at <= 1 or None in found[:2]:
                builder.note("skipped", "coordinate that is unreadable or off its element", point)
            else:
                element.marks.append(Mark(at, system, values))
    element.marks.sort(key=lambda mark: mark.at)


def _parts(node: xml.Element, element: Element, builder: Builder) -> None:
    element.ordered = child(node, "elementCollectionOrdered") is not None
    for part in sorted(every(node, "elementPart"), key=lambda part: number(part, "sequence") or 0):
        if (name := attribute(part, "ref")) in builder.plan.elements:
            element.parts.append(name)
            element.level = "meso"  # unless a level lists it
        else:
            builder.dangling(part, name)


def _levels(root: xml.Element, builder: Builder) -> None:
    elements, listed = builder.plan.elements, set()
    # An element that several levels list belongs to the finest.
    for level in sorted(
        every(root, "level"), key=lambda node: attribute(node, "descriptionLevel").lower(), reverse=True
    ):
        for resource in children(level, "networkResource"):
            name = attribute(resource, "ref")
            if name in elements and name not in listed:
                elements[name].level = (
                    "".join(filter(str.isalnum, attribute(level, "descriptionLevel").lower())) or MICRO
                )
                listed.add(name)
    # railML does not say which elements are linear. Above the micro level, those that hold a station are not.
    for point in every(root, "operationalPoint"):
        for node in point.iter():
            if (element := elements.get(attribute(node, "netElementRef"))) and element.level != MICRO:
                element.linear, element.name = False, name_of(point) or element.name


def _relation(node: xml.Element, builder: Builder) -> None:
    plan = builder.plan
    a, b = (attribute(child(node, f"element{side}"), "ref") for side in "AB")
    if missing := [name for name in (a, b) if name not in plan.elements]:
        for name in missing:
            builder.dangling(node, name)
        return None
    on_a, on_b = ({0.0: 0, 1.0: 1, None: None}.get(number(node, f"positionOn{side}")) for side in "AB")
    navigability = _NAVIGABILITY.get(attribute(node, "navigability").lower())
    if plan.elements[a].level != MICRO:
        navigability = navigability or "Both"
    elif None in (on_a, on_b):
        navigability = None
    if navigability is None:
        return builder.skip("relation with no readable ends or navigability", node)
    name = builder.new_id(node, plan.relations)
    plan.relations[name] = Relation(name, a, on_a, b, on_b, navigability)
    builder.own(node, "relation", name)
    return None


def _lengths(root: xml.Element, plan: Plan) -> None:
    """Where an element states none: how far its tracks run, as kilometrage can jump; else its ends' measures."""
    reach: dict[str, float] = defaultdict(float)
    for node in (part for track in every(root, "track") for part in every(track, "associatedNetElement")):
        name = attribute(node, "netElementRef")
        reach[name] = max(reach[name], number(node, "posBegin") or 0, number(node, "posEnd") or 0)
    for node in every(root, "spotLocation"):
        name, pos, at = attribute(node, "netElementRef"), number(node, "pos"), number(node, "intrinsicCoord")
        # Only what bounds a track may lengthen it; a signal further out is a fault.
        if pos and (at == 1 or (reach[name] and xml.local(node.getparent()) in _BOUNDS)):
            reach[name] = max(reach[name], pos)
    for element in plan.elements.values():
        starts = {mark.system: mark.values[0] for mark in element.marks if mark.at == 0 and len(mark.values) == 1}
        spans = [
            abs(mark.values[0] - starts[mark.system])
            for mark in element.marks
            if mark.at == 1 and mark.system in starts
        ]
        if element.length_m is None or element.length_m < 0:
            element.end_m = element.length_m
            element.length_m = reach[element.id] or next(iter(spans), None)


def _drawing(root: xml.Element, plan: Plan, nodes: dict[str, xml.Element]) -> None:
    """From the one visualisation that draws most elements. Coordinates in WGS 84 are a geometry instead."""
    owners = {
        attribute(point, "id"): (name, number(point, "intrinsicCoord") or 0)
        for name, node in nodes.items()
        for point in every(node, "intrinsicCoordinate")
    }
    options: list[dict[str, list[Point]]] = [{}]
    for element in plan.elements.values():
        marks = [mark for mark in element.marks if len(mark.values) > 1]
        marks = [mark for mark in marks if mark.system == marks[0].system]
        points = [(mark.values[0], mark.values[1]) for mark in marks]
        if marks and plan.systems[marks[0].system].method.endswith("4326"):
            element.geometry = points if all(abs(x) <= 180 and abs(y) <= 90 for x, y in points) else []
        elif len(points) > 1:
            options[0][element.id] = [(x, -y) for x, y in points]  # a screen's y runs down
    for picture in (*every(root, "infrastructureVisualization"), *every(root, "visualization")):
        spots: dict[str, list[tuple[float, Point]]] = defaultdict(list)
        for node in children(picture, "spotElementProjection"):
            if (owner := owners.get(attribute(node, "refersToElement"))) and (points := _points(node)):
                spots[owner[0]].append((owner[1], points[0]))
        drawn = {name: [point for _, point in sorted(found)] for name, found in spots.items()}
        drawn |= {
            attribute(node, "refersToElement"): _points(node) for node in children(picture, "linearElementProjection")
        }
        options.insert(0, {name: points for name, points in drawn.items() if name in plan.elements and len(points) > 1})
    for name, points in max(options, key=len).items():
        plan.elements[name].drawing = points


def _points(projection: xml.Element) -> list[Point]:
    pairs = ((number(node, "x"), number(node, "y")) for node in children(projection, "coordinate"))
    return [(x, y) for x, y in pairs if x is not None and y is not None]
