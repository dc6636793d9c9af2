from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render

from railkg.errors import Refused
from railkg.graph import queries
from railkg.graph.namespaces import OSM
from railkg.sources.plan import BOTH
from railkg.stations.shapes import courses_of
from railkg.topology import export, layout, paths, pictures, questions
from railkg.topology.catalogue import catalogue_of
from railkg.topology.derive import ERA_NAME
from railkg.topology.network import Element, Network
from railkg.ui import downloads, features, requests
from railkg.ui.requests import revision_of

_ENDS_SHOWN = 25


def overview(request: HttpRequest) -> HttpResponse:
    catalogue = catalogue_of(revision_of(request))
    if request.GET.get("format") == "csv":
        columns = ["name", "level", "elements", "length_m", "reaches", "switches", "signals", "undecided"]
        return downloads.as_csv("networks", columns, map(vars, catalogue.summaries))
    context = {
        "networks": catalogue.summaries,
        "era": ERA_NAME * (ERA_NAME in catalogue.tables),
        "query": queries.text("topology/reaches"),
    }
    return render(request, "topology/overview.html", context)


def _answer(request: HttpRequest, network: Network) -> dict[str, Any]:
    """The paths or the reach that the form asks for, and what of it to pick out in the picture."""
    revision, origin, goal = revision_of(request), requests.text(request, "from"), requests.text(request, "to")
    avoid = [name for name in requests.text(request, "avoid").split(";") if name.strip()]
    flags = ("reversals" in request.GET, "keep_direction" in request.GET)
    wishes = questions.Wishes(network.name, *flags, avoid, requests.text(request, "direction", BOTH))
    try:
        if origin and goal:
            found = questions.find_paths(
                revision, origin, goal, wishes, requests.number(request, "limit", 1, paths.MAX_PATHS) or 5
            )
            if found.paths:
                shown = min(requests.number(request, "show", 0, paths.MAX_PATHS) or 0, len(found.paths) - 1)
                picked = {step.iri: (*step.share, step.direction) for step in found.paths[shown].elements}
                return {
                    "found": found,
                    "shown": shown,
                    "path": found.paths[shown],
                    "picked": picked,
                    "level": found.level,
                }
            return {
                "found": found,
                "ends": found.ends[:_ENDS_SHOWN],
                "picked": _reached(questions.reach(revision, origin, wishes)),
                "level": found.level,
            }
        if origin:
            reach = questions.reach(revision, origin, wishes)
            page = requests.page_of(request, reach.elements, 25)
            return {
                "reach": reach,
                "page": page,
                "ends": reach.ends[:_ENDS_SHOWN],
                "picked": _reached(reach),
                "level": reach.level,
            }
    except Refused as refusal:
        return {"error": str(refusal)}
    return {}


def _reached(reach: paths.Reach) -> pictures.Picked:
    picked: dict[str, tuple[float, float, str]] = {}
    for one in reach.elements:
        picked[one.iri] = (0, 1, BOTH if one.iri in picked else one.direction)
    return picked


def _picture(
    request: HttpRequest, network: Network, level: str, picked: pictures.Picked
) -> dict[str, Any] | HttpResponse:
    elements = network.at(level)
    if request.GET.get("format") == "geojson":
        from_osm = bool(courses_of(revision_of(request))) * (network.name == ERA_NAME) or any(
            source.startswith(str(OSM)) for source in network.at(network.levels[0])[0].sources
        )
        drawn = pictures.map_features(network, level, picked, credit=features.OSM_CREDIT * from_osm)
        return downloads.as_geojson(network.name, drawn)
    style, on_map, small = (
        requests.text(request, "draw"),
        pictures.has_geometry(elements),
        len(elements) <= pictures.LARGEST_SCHEMATIC,
    )
    own = layout.own_drawing(elements)
    choices = {"map": on_map, "own": bool(own), "auto": small}
    context: dict[str, Any] = {"styles": [name for name, offered in choices.items() if offered]}
    context["style"] = style = style if style in context["styles"] else next(iter(context["styles"]), "")
    if style in ("own", "auto"):
        drawing = own if own and style == "own" else layout.automatic(network, elements)
        context["schematic"] = pictures.schematic(drawing, picked)
    return context


def network_page(request: HttpRequest, name: str) -> HttpResponseBase:
    revision, wanted = revision_of(request), request.GET.get("format")
    network = catalogue_of(revision).network(name)
    if wanted in export.FORMATS:
        content = export.chunks(revision, network, wanted, requests.text(request, "level"))
        return downloads.attach(
            StreamingHttpResponse(content, content_type=export.media_type(wanted)), network.name, wanted
        )
    answer = _answer(request, network)
    if wanted == "csv":
        found = answer.get("found")
        rows = [
            vars(step) | {"path": n} for n, path in enumerate(found.paths if found else (), 1) for step in path.elements
        ]
        if found:
            return downloads.as_csv(
                "paths", ["path", "id", "name", "direction", "length_m", "against_normal", "reverses"], rows
            )
        reached = answer["reach"].elements if "reach" in answer else ()
        return downloads.as_csv("reachable", ["id", "name", "direction", "distance_m"], map(vars, reached))
    level = answer.get("level") or requests.text(request, "level")
    level = level if level in network.levels else network.levels[0]
    picture = _picture(request, network, level, answer.get("picked", {}))
    if isinstance(picture, HttpResponse):
        return picture
    undecided = [entity for entity in network.entities.values() if entity.doubt and entity.kind != "Signal"]
    context = {"network": network, "level": level, "is_era": network.name == ERA_NAME, "undecided": undecided}
    return render(request, "topology/network.html", answer | context | picture)


def element_page(request: HttpRequest, name: str) -> HttpResponse:
    network, [thing] = catalogue_of(revision_of(request)).find([requests.text(request, "id")], name)
    held = [thing] if isinstance(thing, Element) else [location.element for location in thing.locations]
    level = held[0].level if held else network.levels[0]
    if isinstance(thing, Element) and thing.parts:
        held, level = thing.parts, thing.parts[0].level
    picture = _picture(request, network, level, {element.iri: (0, 1, BOTH) for element in held})
    if isinstance(picture, HttpResponse):
        return picture
    context: dict[str, Any] = {
        "network": network,
        "thing": thing,
        "query": queries.text("explore/resource", resource=thing.iri),
    }
    if isinstance(thing, Element):
        context["neighbours"] = list({joint.other: None for joint in thing.joints})
        context["located"] = sorted(thing.located, key=lambda location: (not location.spot, location.begin))
        context["page"] = requests.page_of(request, thing.parts, 100)
    return render(request, "topology/element.html", context | picture)
