"""The list of stations, and all that is known about one."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import polars as pl
import pyoxigraph as ox

from railkg.graph import countries
from railkg.graph.namespaces import OSMKEY
from railkg.graph.revision import Revision
from railkg.stations import codes
from railkg.stations.directory import Station, directory_of, register_of
from railkg.stations.register import Register

Row = dict[str, Any]

_CODED = ("gauge", "loading_gauge", "contact", "supply", "load", "etcs")


@dataclass(frozen=True)
class Neighbour:
    station: Station
    section: str
    line: str | None
    length_m: float | None
    tracks: list[Row]

    @property
    def summary(self) -> list[str]:
        """The tracks in words, with those that are alike counted together."""
        facts = Counter(
            ", ".join(
                filter(
                    None,
                    [track["speed"] and f"{track['speed']} km/h", track["gauge"], track["supply"] or track["contact"]],
                )
            )
            for track in self.tracks
        )
        return [f"{count} × {words or 'track'}" for words, count in facts.items()]


@dataclass(frozen=True)
class Profile:
    station: Station
    era: list[Row]
    osm: list[Row]
    timetable: list[Row]
    neighbours: list[Neighbour]


def find(revision: Revision, text: str = "", country: str = "", kind: str = "", source: str = "") -> pl.DataFrame:
    directory = directory_of(revision)
    rows = directory.search(text) if text else directory.places
    if country:
        rows = rows.filter(country=countries.alpha2(country) or country)
    if kind:
        rows = rows.filter(kind=kind.lower())
    return rows.filter(pl.col("sources").list.contains(source.lower())) if source else rows


def summary(station: Station) -> str:
    """What tells it from others of its name."""
    return " · ".join(filter(None, [station.code, station.kind, station.country]))


def profile(revision: Revision, station: Station) -> Profile:
    members, register = directory_of(revision).members_at(station.key), register_of(revision)
    points = register.by("points", "iri")(*members["iri"])
    shown = ("iri", "id", "name", "kind", "ref", "dataset", "lon", "lat")
    osm = members.filter(source="osm").select(shown).to_dicts()
    return Profile(
        station,
        [_point(register, point) for point in points.to_dicts()],
        [record | {"tags": _tags(revision, record["iri"])} for record in osm],
        members.filter(source="timetable").select(shown).to_dicts(),
        _neighbours(revision, points["uopid"].to_list()),
    )


def _point(register: Register, point: Row) -> Row:
    lines = register.by("kilometres", "iri")(point["iri"]).select("line", "km").to_dicts()
    return point | {
        "type": codes.label("type", point["type"]),
        "lines": lines,
        "tracks": tracks(register, point["iri"]),
    }


def tracks(register: Register, owner: str) -> list[Row]:
    """The tracks of a point or a section, with their codes in words."""
    rows = register.by("tracks", "owner")(owner).sort(pl.col("id").str.zfill(12))
    platforms = register.by("platforms", "track")(*rows["iri"]).sort("id").to_dicts()
    return [
        {name: track[name] for name in ("iri", "id", "speed")}
        | {name: codes.label(name, track[name]) for name in ("direction", *_CODED)}
        | {"platforms": [platform for platform in platforms if platform["track"] == track["iri"]]}
        for track in rows.to_dicts()
    ]


def _tags(revision: Revision, iri: str) -> dict[str, str]:
    if iri.startswith("_:"):
        return {}
    quads = revision.store.quads_for_pattern(ox.NamedNode(iri), None, None, ox.DefaultGraph())
    tags = {
        quad.predicate.value.removeprefix(str(OSMKEY)): quad.object.value
        for quad in quads
        if quad.predicate.value.startswith(str(OSMKEY)) and isinstance(quad.object, ox.Literal)
    }
    return dict(sorted(tags.items()))


def _neighbours(revision: Revision, uopids: list[str]) -> list[Neighbour]:
    directory, register = directory_of(revision), register_of(revision)
    found = []
    for section in register.by("sections", "start", "end")(*uopids).to_dicts():
        if other := directory.identify(section["end"] if section["start"] in uopids else section["start"]):
            found.append(
                Neighbour(other, section["iri"], section["line"], section["length_m"], tracks(register, section["iri"]))
            )
    return sorted(found, key=lambda neighbour: (neighbour.station.name, neighbour.line or ""))
