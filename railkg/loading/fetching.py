"""Loads from the public services, on request or on a schedule."""

from django.conf import settings
from django.utils import timezone

from railkg.errors import Refused
from railkg.graph import countries
from railkg.loading import loads, progress, staging
from railkg.loading.models import Load
from railkg.sources import download, rinf, services
from railkg.sources.reading import Options

SOURCES = ("era", "osm", "osm-stations")


def _code(source: str, country: str) -> str:
    code = countries.alpha3(country) if source == "era" else countries.alpha2(country)
    if code is None:
        raise Refused(f"“{country}” is not a country's code. Write it like AT or AUT.")
    return code


def scheduled(entry: str) -> tuple[str, str]:
    """The source and the country of an entry of RAILKG_REFRESH."""
    source, _, country = entry.partition(":")
    if source not in SOURCES:
        raise Refused(f"RAILKG_REFRESH: “{entry}” must look like era:AUT, osm:AT or osm-stations:AT.")
    return source, _code(source, country)


def fetch(load: Load, source: str, country: str, endpoint: str = "", name: str = "") -> None:
    """Stage the country's data for a load that is being prepared."""
    code, is_era = _code(source, country), source == "era"
    endpoint = endpoint or (settings.RAILKG_ERA_ENDPOINT if is_era else settings.RAILKG_OSM_ENDPOINT)
    usual_name, target = f"{source.partition('-')[0]}-{code}", load.work / "fetched"
    with progress.stage(load.work, f"Fetching {usual_name}") as report:
        if is_era:
            services.fetch_era(endpoint, code, target, report)
        else:
            services.fetch_osm(endpoint, code, target, tracks=source == "osm")
    file = staging.staged(target, usual_name) | {"origin": download.public_form(endpoint)}
    loads.order_files(load, [file], name, Options("ntriples" if is_era else "overpass"), rinf.LICENCE * is_era)


def fetch_or_record(source: str, country: str) -> Load | None:
    """With no one at a terminal, a failure goes into the list of loads."""
    try:
        with loads.preparing("schedule") as load:
            fetch(load, source, country)
    except Refused as refusal:
        failed = {"state": Load.State.FAILED, "error": str(refusal), "finished": timezone.now()}
        Load.objects.create(summary=f"Fetch {source} for {country}", user="schedule", **failed)
        return None
    return load
