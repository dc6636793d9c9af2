"""/classes/: every class in use, and the instances of one."""

from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from railkg.explore import resources, statistics
from railkg.explore.instances import Filter, Instances
from railkg.explore.resources import Reader
from railkg.graph import queries
from railkg.graph.namespaces import OSM, RDFS, shorten
from railkg.ui import downloads, features, requests
from railkg.ui.requests import revision_of
from railkg.ui.templatetags.ui import resource_url

_MOST_ON_A_MAP = 50_000
_VALUES_IN_A_CELL = 3
_TOPICS = {
    "Stations, links and datasets": ("kg",),
    "ERA’s register": ("era",),
    "OpenStreetMap": ("osm",),
    "Timetables": ("tt", "ir"),
    "Rolling stock": ("cons", "typo", "rs", "list"),
    "Topology": ("topo",),
    "Infrastructure": ("ri",),
    "Geometry": ("geo", "wgs"),
    "Other": (),
    "Definitions": ("owl", "rdf", "rdfs", "skos"),
}


def class_page(request: HttpRequest) -> HttpResponseBase:
    reader = Reader(revision_of(request))
    return _instances(request, reader) if requests.text(request, "iri") else _classes(request, reader)


def _classes(request: HttpRequest, reader: Reader) -> HttpResponse:
    text = requests.text(request, "q")
    rows = [
        {"iri": iri, "name": reader.term(iri), "instances": count}
        for iri, count in statistics.classes(reader.revision).items()
    ]
    rows = [row for row in rows if text.lower() in str(row["name"]).lower()]
    if request.GET.get("format") == "csv":
        return downloads.as_csv("classes", ["iri", "name", "instances"], rows)

    def vocabulary(row: dict[str, Any]) -> str:
        prefix = shorten(row["iri"]).partition(":")[0]
        return next((topic for topic, prefixes in _TOPICS.items() if prefix in prefixes), "Other")

    groups = {name: [row for row in rows if vocabulary(row) == name] for name in _TOPICS}
    context = {
        "groups": [(name, some) for name, some in groups.items() if some],
        "text": text,
        "query": queries.text("explore/classes"),
    }
    return render(request, "explore/classes.html", context)


def _instances(request: HttpRequest, reader: Reader) -> HttpResponseBase:
    iri, text, graph = (requests.text(request, name) for name in ("iri", "q", "graph"))
    found = Instances(reader, iri, text, graph, request.GET.getlist("has"))
    name = reader.term(found.iri)
    match request.GET.get("format"):
        case "csv":
            return downloads.as_large_csv(name, found.table())
        case "geojson":
            return downloads.as_geojson(name, _features(found))

    def choice(one: Filter, count: int | None = None) -> dict[str, Any]:
        """A link that drops the filter if it is set, and sets it if not."""
        others = [str(other) for other in found.filters if other != one]
        return {
            "property": reader.term(one.property),
            "value": reader.show(one.value).text,
            "count": count,
            "has": others if one in found.filters else [*others, str(one)],
        }

    page, shown = requests.page_of(request, found.rows), found.columns()
    things = [resources.node(row["iri"]) for row in page]
    context = {
        "name": name,
        "found": found,
        "meaning": next((term.value for term in reader.values(resources.node(found.iri), RDFS.comment, 1)), ""),
        "page": page,
        "columns": [reader.show_term(predicate) for predicate in shown],
        "rows": [(reader.show(thing), [_cell(reader, thing, predicate) for predicate in shown]) for thing in things],
        "chosen": [choice(one) for one in found.filters],
        "facets": [[choice(*value) for value in values] for values in found.facets().values()],
        "graphs": [(graph, resources.graph_title(graph), count) for graph, count in found.graphs()],
        "has_map": found.have_shapes() and found.rows.height <= _MOST_ON_A_MAP,
        "formats": "csv map" if found.have_shapes() else "csv",
        "query": found.query(),
    }
    return render(request, "explore/instances.html", context)


def _cell(reader: Reader, thing: resources.Resource, predicate: str) -> dict[str, Any]:
    values = reader.values(thing, predicate, _VALUES_IN_A_CELL + 1)
    return {"terms": [reader.show(term) for term in values[:_VALUES_IN_A_CELL]], "more": values[_VALUES_IN_A_CELL:]}


def _features(found: Instances) -> dict[str, Any]:
    rows = found.shapes()
    drawn = (
        features.any_shape(shape, name or shorten(iri), url=resource_url(iri))
        for iri, name, shape in zip(rows["iri"], rows["name"], resources.on_the_globe([*rows["wkt"]]), strict=True)
        if shape is not None
    )
    return features.collection(drawn, credit=features.OSM_CREDIT * rows["iri"].str.starts_with(str(OSM)).any())
