"""railML 3's interlocking: what signals are for, block sections, routes, overlaps and signal boxes."""

from railkg.sources import xml
from railkg.sources.plan import Entity
from railkg.sources.railml.builder import Builder, every, flag, name_of, number
from railkg.sources.xml import attribute, child, children

_FUNCTIONS = {
    "entry": "home",
    "exit": "exit",
    "intermediate": "intermediate",
    "intermediateStop": "intermediate",
    "block": "blocking",
}
_TYPES = ("main", "distant", "repeater", "shunting")


def read(root: xml.Element, builder: Builder) -> None:
    _assets(root, builder)
    for node in every(root, "tvdSection"):
        section = builder.entity(node, "BlockSection")
        section.values["blockSectionType"] = "automatic" if attribute(node, "technology") else None
        _links(
            builder, section, node, hasDemarcatingTraindetector="isLimitedBy", hasDemarcatingBufferstop="isLimitedBy"
        )
    _routes(root, builder)
    _overlaps(root, builder)
    for node in every(root, "signalBox"):
        box = builder.entity(node, "InterlockingCenter")
        box.values["interlockingType"] = attribute(child(node, "hasConfiguration"), "technologyType")
        _links(builder, box, node, connectedTrackAsset="controls")
    for node in every(root, "controller"):
        _links(builder, builder.entity(node, "ControlCenter"), node, connectedSignalBox="hasInterlockingCenter")


def _links(builder: Builder, entity: Entity, node: xml.Element, **tags: str) -> None:
    for tag, name in tags.items():
        for holder in every(node, tag):
            builder.link(entity, name, attribute(holder, "ref") or attribute(child(holder, "refersTo"), "ref"), holder)


def _switches(builder: Builder, entity: Entity, settings: list[xml.Element], verb: str) -> None:
    for setting in settings:
        side = {"left": "Left", "right": "Right"}.get(attribute(setting, "inPosition"), "Switch")
        _links(builder, entity, setting, refersToSwitch=verb + side)


def _assets(root: xml.Element, builder: Builder) -> None:
    """These are the interlocking's side of things that the infrastructure has placed."""
    for node in (one for tag in ("signalIL", "switchIL", "derailerIL", "levelCrossingIL") for one in every(root, tag)):
        entity = builder.plan.entities.get(target := attribute(child(node, "refersTo"), "ref"))
        if entity is None:
            builder.dangling(node, target)
            continue
        builder.aliases[attribute(node, "id")] = entity.id
        builder.own(node, "entity", entity.id)
        entity.name = entity.name or name_of(node)
        if entity.kind == "Signal":
            function, before = attribute(node, "function"), entity.values["signalType"]
            kind = "main" if function in _FUNCTIONS else function if function in _TYPES else None
            entity.values |= {
                "signalFunction": _FUNCTIONS.get(function) or entity.values.get("signalFunction"),
                "signalType": "combined" if {before, kind} == {"main", "distant"} else before or kind,
                "isVirtual": flag(node, "isVirtual"),
                "signalledSpeed": number(node, "passingSpeed") or None,
            }


def _routes(root: xml.Element, builder: Builder) -> None:
    tags = ("routeReleaseGroupRear", "routeReleaseGroupAhead", "routeRelation")
    parts = {attribute(node, "id"): node for tag in tags for node in every(root, tag)}
    speeds: dict[str, float] = {}
    for node in every(root, "aspectRelation"):
        for name in (attribute(route, "ref") for route in children(node, "appliesToRoute")):
            speeds[name] = max(speeds.get(name, 0), number(node, "passingSpeed") or 0)

    def named(route: xml.Element, tag: str) -> list[xml.Element]:
        return [parts[name] for one in children(route, tag) if (name := attribute(one, "ref")) in parts]

    for node in every(root, "route"):
        route = builder.entity(node, "Route")
        route.values["maxSpeed"] = speeds.get(route.id) or None
        ends = {"routeEntry": "routesStartingSignal", "routeExit": "routesEndingSignal"}
        _links(builder, route, node, **ends, hasOverlap="routeHasOverlap")
        for holder in (node, *named(node, "hasReleaseGroup")):
            builder.sections(route, list(children(holder, "hasTvdSection")))
        settings = [*children(node, "facingSwitchInPosition"), *children(node, "trailingSwitchInPosition")]
        _switches(builder, route, settings, "sets")
        for relation in named(node, "additionalRelation"):
            _switches(builder, route, every(relation, "relatedSwitchAndPosition"), "requires")
            _links(builder, route, relation, refersToSignal="isProtectedBy", refersToDerailer="isProtectedBy")


def _overlaps(root: xml.Element, builder: Builder) -> None:
    for node in every(root, "overlap"):
        overlap = builder.entity(node, "Overlap")
        overlap.values["length"] = number(node, "length")
        _links(
            builder,
            overlap,
            node,
            isLimitedBy="isLimitedBy",
            relatedToTrackAsset="beginsAtSignal",
            hasTvdSection="routeContainsBlockSection",
            activeForApproachRoute="relatesToRoute",
        )
        _switches(builder, overlap, every(node, "relatedSwitchAndPosition"), "requires")
