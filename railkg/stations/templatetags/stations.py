from django import template

from railkg.stations.directory import station_url
from railkg.stations.records import SOURCES

register = template.Library()
register.filter("station_url", station_url)


@register.filter
def source_name(source: str) -> str:
    return SOURCES[source]
