"""The real course of ERA's sections, where the graph has it."""

import shapely

from railkg.graph.namespaces import GEO, KG
from railkg.graph.revision import Revision
from railkg.graph.view import Text, View
from railkg.stations.directory import register_of

Course = list[tuple[float, float]]


def _courses(revision: Revision) -> dict[str, Course]:
    graphs = {graph: file for graph, file in revision.manifest.graphs().items() if KG.course in file.terms}
    found = {
        iri: [(x, y) for x, y in shapely.get_coordinates(shapely.from_wkt(wkt, on_invalid="ignore")).tolist()]
        for iri, wkt in View(revision.files(graphs)).pairs(wkt=Text((KG.course, GEO.asWKT))).iter_rows()
    }
    tracks = register_of(revision).tracks.select("iri", "owner").iter_rows()
    return found | {track: found[section] for track, section in tracks if section in found}


def courses_of(revision: Revision) -> dict[str, Course]:
    """By the IRI of a section or of one of its tracks, from its start to its end."""
    return revision.cached(_courses)
