"""railML 3's functional infrastructure."""

from railkg.sources import xml
from railkg.sources.plan import BOTH, NORMAL, REVERSE, Element, Line, Spot, Stretch
from railkg.sources.railml.builder import Builder, every, flag, number
from railkg.sources.xml import attribute, child, children

# For each tag: the class, and the property of each attribute that is kept.
_KINDS: dict[str, tuple[str, dict[str, str]]] = {
    "balise": ("Balise", {"type": "baliseType"}),
    "baliseGroup": ("Balise", {}),
    "border": ("Border", {"type": "kind"}),
    "bufferStop": ("BufferStop", {"type": "bufferStopType"}),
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
    "track": ("NamedTrack", {"type": "kind", "mainDirection": "mainDirection"}),
    "trainDetectionElement": ("TrainDetectionElement", {"type": "kind"}),
    "trainProtectionElement": ("TrainProtectionElement", {}),
}
_BY_TYPE = {
    "doubleSwitchCrossing": "DoubleSlipSwitch",
    "singleSwitchCrossing": "SingleSlipSwitch",
    "switchCrossingPart": "SlipPart",
    "axleCounter": "AxleCounter",
}
_SLACK_M = 1  # lengths and positions are often rounded apart
_NUMBERS = ("gradient", "maxSpeed")


def read(root: xml.Element, builder: Builder) -> None:
    for group in every(root, "functionalInfrastructure"):
        for node in (node for container in group for node in container):
            if xml.local(node) in _KINDS:
                _entity(node, builder)
            else:
                builder.note("skipped", "object of a kind that railkg does not keep", node, xml.local(node))


def _entity(node: xml.Element, builder: Builder) -> None:
    kind, kept = _KINDS[xml.local(node)]
    entity = builder.entity(node, _BY_TYPE.get(attribute(node, "type"), kind))
    entity.values = {
        ours: number(node, theirs) if ours in _NUMBERS else attribute(node, theirs) for theirs, ours in kept.items()
    }
    if kind == "Signal":
        entity.values = {"isSwitchable": flag(node, "isSwitchable"), "signalType": _sign(node)}
    elif kind == "Border" and flag(node, "isOpenEnd"):
        entity.kind = "TransitionPoint"
    elif kind == "LevelCrossing":
        entity.values["levelCrossingProtection"] = _protection(child(node, "protection"))
    for location in children(node, "spotLocation"):
        if element := _element(location, builder):
            at = _fraction(location, element, "")
            if at is None and element.linear:
                builder.note("warning", "location whose place on its element cannot be told", location)
            elif at is not None and not 0 <= at <= 1:
                builder.note("warning", "object beyond its track", location)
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


def _protection(node: xml.Element | None) -> str:
    means = [name for name in ("barriers", "lights", "acoustic") if attribute(node, name) not in ("", "none")]
    return "" if node is None else " ".join(means) or ("active" if flag(node, "hasActiveProtection") else "none")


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
    beyond = pos is not None and element.length_m and not -_SLACK_M <= pos <= element.length_m + _SLACK_M
    if pos is not None and (beyond or (at is None and (element.length_m or not pos))):
        at = pos / (element.length_m or 1)
    elif (
        at is None
        and (measure := number(given, "measure")) is not None
        and marks
        and marks[0].values != marks[-1].values
    ):
        first, last = marks[0], marks[-1]
        at = first.at + (last.at - first.at) * (measure - first.values[0]) / ((last.values[0] - first.values[0]) or 1)
    return at


def _stretches(location: xml.Element, builder: Builder) -> list[Stretch]:
    found = []
    for node in sorted(children(location, "associatedNetElement"), key=lambda node: number(node, "sequence") or 0):
        if element := _element(node, builder):
            begin, end = _fraction(node, element, "Begin"), _fraction(node, element, "End")
            against = flag(node, "keepsOrientation") is False
            ends = sorted(
                [int(against) if begin is None else begin, int(not against) if end is None else end], reverse=against
            )
            found.append(Stretch(element.id, *(min(max(at, 0), 1) for at in ends)))
    return found
