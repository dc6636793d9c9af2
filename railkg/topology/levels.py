"""The coarser levels of a network: stations and the tracks between them, and junction stations and lines."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import networkx as nx

from railkg.graph.groups import Groups
from railkg.sources import plan
from railkg.sources.plan import MACRO, MESO, MICRO, Plan
from railkg.topology.network import Element, Network

STATION_M = 1200
"""Junctions that are this close along the track are one station, unless the source names two."""


@dataclass(frozen=True)
class Run:
    """Things that follow one another between two vertices."""

    start: Any
    end: Any
    things: list[Any]
    between: list[Any]
    """The vertices between the things."""


def runs(
    edges: Sequence[tuple[Hashable, Hashable, Any]], is_end: Callable[[Any], bool] = lambda _: False
) -> Iterator[Run]:
    """Join edges wherever exactly two meet."""
    meeting = defaultdict(list)
    for number, (one, other, _) in enumerate(edges):
        meeting[one].append(number)
        meeting[other].append(number)
    ends = {vertex for vertex, numbers in meeting.items() if len(numbers) != 2 or is_end(vertex)}
    used: set[int] = set()
    for start in sorted(meeting, key=lambda vertex: vertex not in ends):  # rings come last
        for number in meeting[start]:
            things, vertices = [], [start]
            while number not in used:
                used.add(number)
                one, other, thing = edges[number]
                things.append(thing)
                vertices.append(other if one == vertices[-1] else one)
                if vertices[-1] not in ends:
                    number = next((n for n in meeting[vertices[-1]] if n not in used), number)
            if things:
                yield Run(start, vertices[-1], things, vertices[1:-1])


def _length(things: Sequence[Any]) -> float | None:
    lengths = [thing.length_m for thing in things]
    return None if None in lengths else sum(lengths)


def _centre(elements: Sequence[Element]) -> list[plan.Point]:
    points = [element.geometry[len(element.geometry) // 2] for element in elements if element.geometry]
    return [(sum(x for x, _ in points) / len(points), sum(y for _, y in points) / len(points))] if points else []


def derive(network: Network) -> tuple[Plan, dict[str, str]]:
    """The levels that the network lacks. Also returns the IRIs of the network's own elements that they hold."""
    made, levels = Plan(network.name), network.levels
    outside = {iri: iri for iri in network.elements}
    if MESO in levels:
        ends = [
            (element, {joint.end: joint.other for joint in element.joints if not joint.other.linear})
            for element in network.at(MESO)
        ]
        nodes = {e.iri: plan.Element(e.iri, e.name, geometry=e.geometry) for e, _ in ends if not e.linear}
        names = {e.iri: e.id for e, _ in ends}
        tracks = [
            (at[0].iri, at[1].iri, plan.Element(e.iri, length_m=e.length_m))
            for e, at in ends
            if e.linear and len(at) == 2
        ]
    elif MICRO in levels:
        tracks = _meso(network, made)
        nodes = {name: element for name, element in made.elements.items() if not element.linear}
        names = {name: name for name in made.elements}
    if MACRO not in levels and {MICRO, MESO} & set(levels):
        junctions = set(network.tables.elements.filter("junction")["iri"])
        _macro(nodes, [track for track in tracks if {track[0], track[1]} <= nodes.keys()], names, junctions, made)
    return made, outside


def _meso(network: Network, made: Plan) -> list[tuple[str, str, plan.Element]]:
    elements = network.at(MICRO)
    vertex = network.vertices(elements)
    tracks = list(runs([(vertex[element, 0], vertex[element, 1], element) for element in elements]))
    groups, names = _stations(tracks)
    inside: dict[Any, list[Element]] = {groups.find(end): [] for track in tracks for end in (track.start, track.end)}
    between = []
    for track in tracks:
        one, other = groups.find(track.start), groups.find(track.end)
        if one == other:
            inside[one] += track.things
        else:
            between.append((one, other, track))
    ids = {}
    for group, parts in inside.items():
        element, end = group
        ids[group] = name = f"station-{min(part.id for part in parts)}" if parts else f"end-{element.id}-{end}"
        title = names.get(group) or (f"Junctions at {parts[0].name}" if parts else f"End of {element.name}")
        geometry = _centre(parts) or element.geometry[-end:][:1]
        made.elements[name] = plan.Element(
            name, title, MESO, False, parts=[part.iri for part in parts], geometry=geometry
        )
    found = []
    for one, other, track in between:
        ends = made.elements[ids[one]], made.elements[ids[other]]
        line = _add_line(made, f"track-{track.things[0].id}", MESO, ends, _length(track.things))
        line.parts, line.ordered = [part.iri for part in track.things], True
        found.append((ids[one], ids[other], line))
    return found


def _add_line(made: Plan, name: str, level: str, ends: Sequence[plan.Element], length_m: float | None) -> plan.Element:
    line = made.elements[name] = plan.Element(name, f"{ends[0].name} – {ends[1].name}", level, length_m=length_m)
    for at, end in enumerate(ends):
        made.join(name, at, end.id, 0)
    return line


def _stations(tracks: list[Run]) -> tuple[Groups, dict[Any, str]]:
    """Each junction goes to the nearest operational point along the tracks, and the rest to those near them."""
    graph = nx.Graph()
    points: dict[Any, None] = {}
    for track in tracks:
        length, before = _length(track.things), 0.0
        if (length or 0) < graph.edges.get((track.start, track.end), {"weight": float("inf")})["weight"]:
            graph.add_edge(track.start, track.end, weight=length or 0)
        for element in track.things:
            for location in element.located:
                if location.entity.kind == "OperationalPoint":
                    points[location.entity] = None
                    middle = before + (element.length_m or 0) / 2
                    graph.add_edge(location.entity, track.start, weight=middle)
                    graph.add_edge(location.entity, track.end, weight=max((length or 0) - middle, 0))
            before += element.length_m or 0
    groups: Groups = Groups()
    names: dict[Any, str] = {}
    anchors: dict[Any, Any] = {}
    nearest = nx.multi_source_dijkstra_path(graph, list(points), cutoff=STATION_M) if points else {}
    for end, path in nearest.items():
        if end not in points:
            groups.join(end, anchors.setdefault(path[0], end))
            names[groups.find(end)] = path[0].name
    for track in sorted(tracks, key=lambda track: _length(track.things) or 0):
        one, other = sorted((groups.find(track.start), groups.find(track.end)), key=names.__contains__)
        if (_length(track.things) or 0) <= STATION_M and one not in names:
            groups.join(one, other)
    return groups, names


def _macro(
    nodes: dict[str, plan.Element],
    tracks: list[tuple[str, str, plan.Element]],
    names: dict[str, str],
    junctions: set[str],
    made: Plan,
) -> None:
    """Parallel tracks count as one, and a line runs on through each station at which no other line meets it.

    At the stated `junctions`, that other line may be in another graph.
    """
    parallel: dict[tuple[str, str], list[plan.Element]] = defaultdict(list)
    for one, other, track in tracks:
        parallel[min(one, other), max(one, other)].append(track)

    def node(name: str) -> plan.Element:
        element = plan.Element(
            f"node-{names[name]}", nodes[name].name, MACRO, False, parts=[name], geometry=nodes[name].geometry
        )
        return made.elements.setdefault(element.id, element)

    for run in runs([(*pair, some) for pair, some in parallel.items()], junctions.__contains__):
        if (run.end, run.between[::-1]) < (run.start, run.between):  # so that other lines have no say in its name
            run = Run(run.end, run.start, run.things[::-1], run.between[::-1])
        shortest = [min(some, key=lambda track: track.length_m or 0) for some in run.things]
        line = _add_line(
            made, f"line-{names[shortest[0].id]}", MACRO, (node(run.start), node(run.end)), _length(shortest)
        )
        for some, station in zip(run.things, [*run.between, None], strict=True):
            line.parts += [*(track.id for track in some), *([station] if station else [])]
        line.ordered = True
        line.geometry = [point for name in (run.start, *run.between, run.end) for point in nodes[name].geometry[:1]]
        line.geometry *= len(line.geometry) > 1
