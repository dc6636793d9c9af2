"""Every route of the site, from the URL configuration, so that a new one is tested without being listed."""

import re

from django.urls import URLResolver, get_resolver


def routes(patterns=None, prefix=""):
    found = []
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(entry.pattern)
        found += routes(entry.url_patterns, route) if isinstance(entry, URLResolver) else [route]
    return list(dict.fromkeys(found))


def urls():
    return ["/" + re.sub("<[^>]+>", "1", route) for route in routes()]
