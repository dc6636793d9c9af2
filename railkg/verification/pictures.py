"""Findings marked on a plan's schematic, or on a map."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from railkg.graph.revision import Revision
from railkg.topology import layout, pictures
from railkg.topology.catalogue import catalogue_of, network_url
from railkg.ui import features
from railkg.verification.engine.checking import FAILED
from railkg.verification.report import Report, Result

_MARKS = 300
_KINDS = {"error": "alert", "warning": "osm-only"}
_LEGEND = {"rail": "Track", "alert": "Error", "osm-only": "Warning"}


def numbers(results: Sequence[Result]) -> dict[str, tuple[int, Result]]:
    """Each failing element's number, and its first finding."""
    found: dict[str, tuple[int, Result]] = {}
    for result in results:
        if result.status == FAILED:
            found.setdefault(result.element.iri, (len(found) + 1, result))
    return found


def _url(result: Result, parameters: dict[str, Any]) -> str:
    return "?" + urlencode(parameters | {"element": result.element.iri, "status": "all"}, doseq=True)


def picture(
    revision: Revision, report: Report, results: Sequence[Result], parameters: dict[str, Any]
) -> dict[str, Any]:
    """The context for topology/picture.html; empty if there is nothing to draw."""
    catalogue, failing = catalogue_of(revision), numbers(results)
    network = catalogue.network(report.name) if report.name in catalogue.tables else None
    elements = network.at(network.levels[0]) if network else []
    if not network or len(elements) > pictures.LARGEST_SCHEMATIC or pictures.has_geometry(elements):
        return {"style": "map"} if any(report.places[iri].position for iri in failing) else {}
    drawing = layout.own_drawing(elements) or layout.automatic(network, elements)
    drawn, marks = pictures.schematic(drawing, {}), []
    for iri, (number, result) in list(failing.items())[:_MARKS]:
        place = report.places[iri]
        if (track := network.elements.get(place.track or "")) in drawing and track:
            x, y = pictures.spot(drawn, drawing, place.thing, track, place.at)
            mark = {"number": number, "severity": result.severity, "title": f"{number}: {result.message}"}
            marks.append(mark | {"x": x, "y": y, "url": _url(result, parameters)})
    return {"schematic": drawn, "marks": marks[::-1], "element_url": f"{network_url(network.name)}element/"}


def geojson(
    revision: Revision, report: Report, results: Sequence[Result], parameters: dict[str, Any]
) -> features.Feature:
    catalogue, rails, credit = catalogue_of(revision), [], ""
    if report.name in catalogue.tables:
        elements = (network := catalogue.network(report.name)).at(network.levels[0])
        rails = [features.line(element.geometry, "rail", element.name) for element in elements]
        credit = features.OSM_CREDIT * any(element.sources for element in elements)
    marks = [
        features.point(*at, _KINDS[one.severity], one.element.name, detail=one.message, url=_url(one, parameters))
        for iri, (_, one) in numbers(results).items()
        if (at := report.places[iri].position)
    ]
    return features.collection([*rails, *marks], _LEGEND, credit)
