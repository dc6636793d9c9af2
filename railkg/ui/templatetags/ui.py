"""Tags and filters that every template has."""

from typing import Any
from urllib.parse import quote_plus, urlencode

from django import template
from django.urls import reverse
from django.utils.safestring import mark_safe

from railkg.graph import countries
from railkg.graph.namespaces import shorten
from railkg.ui import maps
from railkg.ui.requests import revision_of
from railkg.ui.wording import duration, metres, tally

register = template.Library()
register.filter("duration", duration)
register.filter("metres", metres)
register.filter("tally", tally)
register.filter("shorten", shorten)

_SECTIONS = {
    "Infrastructure": {
        "stations": "Stations",
        "topology": "Topology",
        "alignment": "Alignment",
        "verification": "Verification",
    },
    "Services": {
        "journeys": "Journeys",
        "trains": "Trains",
        "rolling-stock": "Rolling stock",
        "operations": "Operations",
    },
    "Graph": {"console": "Console", "classes": "Classes", "ontologies": "Ontologies", "datasets": "Datasets"},
}


@register.filter
def thousands(value: object) -> object:
    return f"{value:,.0f}" if isinstance(value, int | float) else "" if value is None else value


@register.filter
def country(code: str | None) -> str:
    return countries.name(code) if code else ""


@register.filter
def resource_url(iri: str) -> str:
    return f"/resource/?iri={quote_plus(iri)}"  # `reverse` would take a fifth of a resource page's time


@register.filter
def console_url(query: str) -> str:
    return f"{reverse('console')}?{urlencode({'query': query})}"


@register.simple_tag(takes_context=True)
def sections(context: Any) -> dict[str, list[dict[str, Any]]]:
    def entry(url: str, title: str) -> dict[str, Any]:
        return {"url": url, "title": title, "here": context.request.path.startswith(url)}

    return {group: [entry(reverse(name), title) for name, title in some.items()] for group, some in _SECTIONS.items()}


@register.simple_tag(takes_context=True)
def revision(context: Any) -> Any:
    return revision_of(context.request)


@register.inclusion_tag("parts/map.html", takes_context=True, name="map")
def map_tag(context: Any, label: str, url: str = "", size: str = "", later: bool = False) -> dict[str, Any]:
    """A map of the GeoJSON at `url`; by default, of this page's own `?format=geojson`.

    With `later`, the page's own script draws it by calling `railkg.drawMap`.
    """
    request = context.request
    parameters = request.GET.copy()
    parameters["format"] = "geojson"
    element, script = maps.render()
    return {
        "element": element,
        "script": mark_safe(script),
        "url": url or "?" + parameters.urlencode(),
        "label": label,
        "size": size,
        "later": later,
        "nonce": request.META["railkg.nonce"],
    }
