"""Picks a format from `format=` or the Accept header."""

import re
from collections.abc import Mapping
from functools import lru_cache

from django.http import HttpRequest

from railkg.explore import sparql

_HTML = "text/html"
_PARAMETER = re.compile(r';(?!\s*q=)(?:"[^"]*"|[^;,"])*')
# What clients ask for when they do not know the registered type.
_LOOSE_TYPES = {
    "application/json": "json",
    "application/xml": "xml",
    "text/xml": "xml",
    "text/plain": "nt",
    "application/x-turtle": "ttl",
    "application/turtle": "ttl",
}


@lru_cache(maxsize=128)
def _preferred(header: str, offered: tuple[str, ...]) -> str | None:
    plain = HttpRequest()
    # With a parameter such as a charset or a profile, Django would not match the type.
    plain.META["HTTP_ACCEPT"] = _PARAMETER.sub("", header).strip() or "*/*"
    return plain.get_preferred_type(offered)


def accepted(request: HttpRequest, formats: Mapping[str, str]) -> str | None:
    """The media type among `formats` that the client likes best."""
    loose = {media: formats[name] for media, name in _LOOSE_TYPES.items() if name in formats}
    preferred = _preferred(request.headers.get("Accept", ""), (*formats.values(), *loose))
    return loose.get(preferred, preferred) if preferred else None


def rdf_for_page(request: HttpRequest) -> str | None:
    """For a URL that is a page and also RDF: the RDF media type that is asked for, or None for the page."""
    media = sparql.media_types(request.GET.get("format", ""))[1]
    media = media or accepted(request, {"html": _HTML} | sparql.GRAPH_FORMATS)
    return None if media == _HTML else media
