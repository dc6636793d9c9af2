"""railML 3's functional infrastructure and interlocking."""

from railkg.sources import xml
from railkg.sources.plan import BOTH, NORMAL, REVERSE, Element, Entity, Line, Spot, Stretch
from railkg.sources.railml.builder import Builder, every, flag, name_of, number
from railkg.sources.xml import attribute, child, children

# For each tag: the class, and the property of each attribute that is kept.
_KINDS: dict[str, tuple[str, dict[str, str]]] = {
    "balise": ("Balise", {}),
    "baliseGroup": ("Balise", {}),
    "border": ("TransitionPoint", {"type": "kind"}),
    "bufferStop": ("BufferStop", {"type": "kind"}),
    "crossing": ("Crossing", {}),
    "derailerIS": ("Derailer", {}),
    "electrificationSection": ("ElectrificationSection", {"contactLineType": "kind"}),
    "gradientCurve": ("GradientSection", {"gradient": "gradient"}),
    "levelCrossingIS": ("LevelCrossing", {}),
    "line": ("Line", {"lineType": "kind"}),
    "operationalPoint": ("OperationalPoint", {}),
    "overCrossing": ("Tunnel", {"constructionType": "kind"}),
    "underCrossing": ("Bridge", {"constructionType": "kind"}),
    "platform": ("Platform", {}),
    "platformEdge": ("Platform", {}),
    "signalIS": ("Signal", {}),
    "speedSection": ("SpeedSection", {"maxSpeed": "maxSpeed"}),
    "stoppingPlace": ("StopPosition", {}),
    "switchIS": ("OrdinarySwitch", {"type": "kind"}),
    "track": ("Track", {"type": "kind"}),
    "trainDetectionElement": ("TrainDetectionElement", {"type": "kind"}),
    "trainProtectionElement": ("TrainProtectionElement", {}),
}
_BY_TYPE = {
    "doubleSwitchCrossing": "DoubleSlipSwitch",
    "singleSwitchCrossing": "SingleSlipSwitch",
    "switchCrossingPart": "SlipPart",
    "axleCounter": "AxleCounter",
}
_NUMBERS = ("gradient", "maxSpeed")
_FUNCTIONS = {
    "entry": "home",
    "exit": "exit",
    "intermediate": "intermediate",
    "intermediateStop": "intermediate",
    "block": "blocking",
}
_TYPES = {"main": "main", "distant": "distant", "repeater": "repeater", "shunting": "shunting"}


def read(root: xml.Element, builder: Builder) -> None:
    for group in every(root, "functionalInfrastructure"):
        for node in (node for container in group for node in container):
            if xml.local(node) in _KINDS:
                _entity(node, builder)
            else:
                builder.note("skipped", "object of a kind that railkg does not keep", node, xml.local(node))
    for interlocking in every(root, "interlocking"):
        _interlocking(interlocking, builder)


def _entity(node: xml.Element, builder: Builder) -> None:
    kind, kept = _KINDS[xml.local(node)]
    entity = builder.entity(node, _BY_TYPE.get(attribute(node, "type"), kind))
    entity.values = {
        ours: number(node, theirs) if ours in _NUMBERS else attribute(node, theirs) for theirs, ours in kept.items()
    }
    if kind == "Signal":
        entity.values = {"isSwitchable": flag(node, "isSwitchable"), "signalType": _sign(node)}
    for location in children(node, "spotLocation"):
        if element := _element(location, builder):
            at = _fraction(location, element, "")
            if at is None and element.linear:
                builder.note("warning", "location whose place on its element cannot be told", location)
            entity.spots.append(Spot(element.id, at, _direction(location)))
    for location in children(node, "linearLocation"):
        entity.lines.append(Line(_stretches(location, builder), _direction(location)))
    for location in children(node, "areaLocation"):
        entity.area += _stretches(location, builder)
    for branch in ("left", "right", "straight", "turning"):
        for way in children(node, f"{branch}Branch"):
            if (relation := attribute(way, "netRelationRef")) in builder.plan.relations:
                entity.branches.append((branch, relation))
            elif relation:
                builder.dangling(way, relation)
    builder.link(entity, "isPartOf", attribute(node, "belongsToParent"), node)


def _sign(signal: xml.Element) -> str:
    """The type of a signal that is only a sign. The interlocking gives that of the others."""
    signs = {
        "isSpeedSignal": "speed",
        "isStopPost": "stop post",
        "isMilepost": "milepost",
        "isCatenarySignal": "catenary",
    }
    return next((kind for tag, kind in signs.items() if child(signal, tag) is not None), "")


def _direction(location: xml.Element) -> str:
    return given if (given := attribute(location, "applicationDirection").lower()) in (NORMAL, REVERSE) else BOTH


def _element(node: xml.Element, builder: Builder) -> Element | None:
    element = builder.plan.elements.get(attribute(node, "netElementRef"))
    if element is None:
        builder.dangling(node, attribute(node, "netElementRef"))
    return element


def _fraction(node: xml.Element, element: Element, end: str) -> float | None:
    """From the distance along the element, the intrinsic coordinate, or a measure between two of the element's."""
    at, pos = number(node, f"intrinsicCoord{end}"), number(node, f"pos{end}")
    given = child(node, f"linearCoordinate{end}")
    marks = [mark for mark in element.marks if mark.system == attribute(given, "positioningSystemRef")]
    if at is None and pos is not None and (element.length_m or not pos):
        at = pos / (element.length_m or 1)
    elif (
        at is None
        and (measure := number(given, "measure")) is not None
        and marks
        and marks[0].values != marks[-1].values
    ):
        first, last = marks[0], marks[-1]
        at = first.at + (last.at - first.at) * (measure - first.values[0]) / ((last.values[0] - first.values[0]) or 1)
    return None if at is None else min(max(at, 0), 1)


def _stretches(location: xml.Element, builder: Builder) -> list[Stretch]:
    found = []
    for node in sorted(children(location, "associatedNetElement"), key=lambda node: number(node, "sequence") or 0):
        if element := _element(node, builder):
            begin, end = _fraction(node, element, "Begin"), _fraction(node, element, "End")
            against = flag(node, "keepsOrientation") is False
            ends = sorted(
                [int(against) if begin is None else begin, int(not against) if end is None else end], reverse=against
            )
            found.append(Stretch(element.id, *ends))
    return found


def _interlocking(root: xml.Element, builder: Builder) -> None:
    entities = builder.plan.entities
    for node in (
        node for tag in ("signalIL", "switchIL", "derailerIL", "levelCrossingIL") for node in every(root, tag)
    ):
        entity = entities.get(target := attribute(child(node, "refersTo"), "ref"))
        if entity is None:
            builder.dangling(node, target)
            continue
        builder.aliases[attribute(node, "id")] = entity.id
        entity.name = entity.name or name_of(node)
        if entity.kind == "Signal":
            function = attribute(node, "function")
            entity.values |= {
                "signalFunction": _FUNCTIONS.get(function),
                "signalType": entity.values["signalType"]
                or ("main" if function in _FUNCTIONS else _TYPES.get(function)),
                "isVirtual": flag(node, "isVirtual"),
            }

    def links(entity: Entity, node: xml.Element, **tags: str) -> None:
        for tag, name in tags.items():
            for holder in every(node, tag):
                builder.link(
                    entity, name, attribute(holder, "ref") or attribute(child(holder, "refersTo"), "ref"), holder
                )

    for node in every(root, "tvdSection"):
        section = builder.entity(node, "DetectionSection")
        links(section, node, hasDemarcatingTraindetector="isLimitedBy", hasDemarcatingBufferstop="isLimitedBy")
    for node in every(root, "overlap"):
        overlap = builder.entity(node, "Overlap")
        links(
            overlap,
            node,
            isLimitedBy="isLimitedBy",
            relatedToTrackAsset="beginsAtSignal",
            hasTvdSection="hasDetectionSection",
        )
    groups = {
        attribute(node, "id"): node for tag in ("Rear", "Ahead") for node in every(root, f"routeReleaseGroup{tag}")
    }
    for node in every(root, "route"):
        route = builder.entity(node, "Route")
        links(
            route, node, routeEntry="routesStartingSignal", routeExit="routesEndingSignal", hasOverlap="routeHasOverlap"
        )
        for holder in (node, *(groups.get(attribute(ref, "ref"), node) for ref in children(node, "hasReleaseGroup"))):
            links(route, holder, hasTvdSection="hasDetectionSection")
        for setting in (*children(node, "facingSwitchInPosition"), *children(node, "trailingSwitchInPosition")):
            side = {"left": "setsLeft", "right": "setsRight"}.get(attribute(setting, "inPosition"), "setsSwitch")
            links(route, setting, refersToSwitch=side)
    for node in every(root, "signalBox"):
        links(builder.entity(node, "InterlockingCenter"), node, connectedTrackAsset="controls")
