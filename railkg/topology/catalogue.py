"""A revision's networks, and finding things in them by id, name or IRI."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby
from urllib.parse import quote

import polars as pl

from railkg.errors import NotFound, Refused
from railkg.graph.revision import INDEXES, Revision
from railkg.stations.directory import directory_of
from railkg.stations.shapes import courses_of
from railkg.topology.derive import ERA_NAME, network_name
from railkg.topology.network import Element, Entity, Network
from railkg.topology.tables import NetworkTables, merged

Thing = Element | Entity
_CANDIDATES = 12


def network_url(name: str) -> str:
    return f"/topology/{quote(name)}/"


def thing_url(network: str, thing: Thing) -> str:
    return f"{network_url(network)}element/?id={quote(thing.iri, safe='')}"


@dataclass(frozen=True)
class Summary:
    name: str
    level: str
    elements: int
    length_m: float | None
    reaches: int
    switches: int
    signals: int
    undecided: int


class Catalogue:
    def __init__(self, revision: Revision) -> None:
        self._directory, self._derived = directory_of(revision), revision.manifest.derived
        parts = self._derived["networks"]
        in_order = sorted(parts, key=lambda graph: (network_name(graph), graph))
        self.graphs = {name: list(graphs) for name, graphs in groupby(in_order, network_name)}
        self.tables = {
            name: merged([NetworkTables.open(revision.path / INDEXES / parts[graph].fingerprint) for graph in graphs])
            for name, graphs in self.graphs.items()
        }
        self._courses = courses_of(revision)
        self._open = cache(self._network)

    def _network(self, name: str) -> Network:
        network = Network(name, self.tables[name])
        for element in network.elements.values():
            element.geometry = element.geometry or next(filter(None, map(self._courses.get, element.sources)), [])
        return network

    def network(self, name: str) -> Network:
        longer = [other for other in self.tables if other.startswith(name + ".")]
        if name not in self.tables and len(longer) != 1:
            raise NotFound(f"There is no network named “{name[:100]}”. Loaded: {', '.join(self.tables) or 'none'}.")
        return self._open(name if name in self.tables else longer[0])

    @cached_property
    def summaries(self) -> list[Summary]:
        """Each network at its finest level."""
        found = []
        for name, tables in self.tables.items():
            level = str(tables.elements["level"].max())
            lengths, kinds = tables.elements.filter("linear", level=level)["length_m"], tables.entities["kind"]
            reaches = sum(part.file.size for part in map(self._derived["reaches"].get, self.graphs[name]) if part)
            counts = (kinds.str.ends_with("Switch").sum(), (kinds == "Signal").sum(), tables.entities["doubt"].count())
            total = float(lengths.sum()) if lengths.count() else None
            found.append(Summary(name, level, len(lengths), total, reaches, *map(int, counts)))
        return found

    def _matches(self, name: str, text: str) -> list[str]:
        """IRIs. An id beats a name, an element an entity, and the finest level the others."""
        tables = self.tables[name]
        for fits in (pl.any_horizontal(pl.col("iri", "id") == text), pl.col("name").str.to_lowercase() == text.lower()):
            elements = tables.elements.filter(fits)
            elements = elements.filter(pl.col("level") == pl.col("level").max())
            entities = tables.entities.filter(fits)
            points = entities.filter(kind="OperationalPoint")
            if found := [*points["iri"]] or [*elements["iri"]] or [*entities["iri"]]:
                return found
        return []

    def _station(self, text: str) -> list[str]:
        points = self.tables[ERA_NAME].elements.filter(~pl.col("linear"), level="meso")
        try:
            station = self._directory.resolve(text, set(points["id"]))
        except NotFound:
            return []
        return points.filter(id=station.key)["iri"].to_list()

    def find(self, texts: list[str], network: str = "") -> tuple[Network, list[Thing]]:
        """The one network that has all the things named, and those things."""
        texts = [text.strip().removeprefix("<").removesuffix(">") for text in texts]
        names = [self.network(network).name] if network else list(self.tables)
        matches = {name: [self._matches(name, text) for text in texts] for name in names}
        if ERA_NAME in matches and not any(all(found) for found in matches.values()):
            matches[ERA_NAME] = [
                found or self._station(text) for found, text in zip(matches[ERA_NAME], texts, strict=True)
            ]
        whole = [name for name, found in matches.items() if all(found)]
        if len(whole) > 1:
            raise Refused(f"Several networks have {' and '.join(texts)}. Name one with --network: {', '.join(whole)}.")
        if not whole:
            unknown = [text for place, text in enumerate(texts) if not any(found[place] for found in matches.values())]
            if unknown:
                raise NotFound(f"No element, signal or operational point is known as “{unknown[0][:100]}”.")
            raise Refused(f"{' and '.join(texts)} are not in the same network.")
        chosen = self.network(whole[0])
        things: list[Thing] = []
        for text, iris in zip(texts, matches[chosen.name], strict=True):
            fitting = [chosen.elements.get(iri) or chosen.entities[iri] for iri in iris]
            if len(fitting) > 1:
                listed = "".join(
                    f"\n  {thing.id}  {getattr(thing, 'kind', 'element')}" for thing in fitting[:_CANDIDATES]
                )
                raise Refused(
                    f"“{text}” could be several things in {chosen.name}. Give one of these by its id:{listed}"
                )
            things += fitting
        return chosen, things


def catalogue_of(revision: Revision) -> Catalogue:
    return revision.cached(Catalogue)
