"""A station as a field of a form."""

from collections.abc import Collection
from dataclasses import dataclass, field

from django.http import HttpRequest

from railkg.errors import NotFound
from railkg.stations.directory import Ambiguous, Station, directory_of
from railkg.ui import requests


@dataclass
class StationField:
    """What the user typed, and either the station or why there is none."""

    name: str
    label: str
    text: str
    station: Station | None = None
    error: str = ""
    choices: list[tuple[Station, str]] = field(default_factory=list)
    """Stations that may be meant, each with the page's URL for it."""


def station_field(
    request: HttpRequest, name: str, label: str, among: Collection[str] | None = None, default: str = ""
) -> StationField:
    directory = directory_of(requests.revision_of(request))
    result = StationField(name, label, requests.text(request, name, default))
    if not result.text:
        return result
    try:
        result.station = directory.resolve(result.text, among)
        result.text = result.station.label
        return result
    except Ambiguous as doubt:
        result.error, candidates = f"“{result.text}” could be several stations.", doubt.candidates
    except NotFound:
        result.error = f"No station is known as “{result.text}”."
        near = directory.search(result.text)["key"]
        candidates = [directory[key] for key in near.head(50) if among is None or key in among][:5]
    for station in candidates:
        parameters = request.GET.copy()
        parameters[name] = station.key
        result.choices.append((station, "?" + parameters.urlencode()))
    return result
