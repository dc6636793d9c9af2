"""Finds the track that each block section's limits enclose."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from railkg.graph.groups import Groups
from railkg.graph.namespaces import RI
from railkg.verification.engine.facts import Node
from railkg.verification.model.layout import Layout
from railkg.verification.model.vertices import port

Part = tuple[Node, int]
"""A track, and the number of limits before this part of it."""


class Blocks:
    """The limits of all sections cut the tracks into regions. A section is the region that touches all its own."""

    def __init__(self, layout: Layout) -> None:
        self._layout, facts = layout, layout.facts
        sections = {one: facts.nodes(one, RI.isLimitedBy) for one in facts.members(RI.BlockSection)}
        places = {limit: place for limits in sections.values() for limit in limits if (place := layout.place(limit))}
        self._cuts: dict[Node, list[float]] = {}
        for track, at in sorted(set(places.values())):
            self._cuts.setdefault(track, []).append(at)
        self._groups: Groups[Part] = Groups()
        for (track, side), ends in layout.meeting.items():
            self._groups.join(self._end(track, side), self._end(*ends[0]))
        self._parts: dict[Part, list[Part]] = {}
        for track in layout.lengths if places else ():
            for number in range(len(self._cuts.get(track, ())) + 1):
                self._parts.setdefault(self._groups.find((track, number)), []).append((track, number))
        self._beside = {limit: self._sides(*place) for limit, place in places.items()}
        self._limits: dict[Part, set[Node]] = {}
        for limit, regions in self._beside.items():
            for region in regions:
                self._limits.setdefault(region, set()).add(limit)
        self._sections: dict[Part, Node] = {}
        for section, limits in sections.items():
            for piece in layout.pieces(section):
                facts.add(section, RI.relatesTo, piece.track)
            if limits and all(limit in places for limit in limits):
                self._enclose(section, limits)

    def _end(self, track: Node, side: int) -> Part:
        return track, side * len(self._cuts.get(track, ()))

    def _sides(self, track: Node, at: float) -> list[Part]:
        number = bisect_left(self._cuts[track], at)
        return [self._groups.find((track, number + side)) for side in (0, 1)]

    def _has_length(self, part: Part) -> bool:
        bounds = [0, *self._cuts.get(part[0], ()), 1]
        return bounds[part[1]] < bounds[part[1] + 1]

    def _enclose(self, section: Node, limits: list[Node]) -> None:
        facts, own = self._layout.facts, set(limits)
        regions = [one for one in self._beside[limits[0]] if own <= self._limits[one]]
        if not (regions := [one for one in regions if any(map(self._has_length, self._parts[one]))]):
            return
        region = min(regions, key=lambda one: len(self._limits[one]))
        self._sections[region] = section
        places = set(map(self._layout.place, own))
        for limit in sorted(self._limits[region] - own):
            if limit in facts.members(RI.TrainDetectionElement) and self._layout.place(limit) not in places:
                facts.add(section, RI.opensOnto, limit)
        for track, number in self._parts[region]:
            facts.add(section, RI.relatesTo, track if self._has_length((track, number)) else None)
            for side in (0, 1):
                for vertex in facts.nodes(port((track, side)), RI.portIsAtVertex):
                    if self._end(track, side) == (track, number) and vertex in facts.members(RI.Junction):
                        facts.add(section, RI.relatesTo, vertex)

    def along(self, track: Node, begin: float, end: float) -> Iterator[Node | None]:
        """The sections that a train runs through between two fractions of a track; None where there is none."""
        cuts = self._cuts.get(track, [])
        numbers = range(bisect_right(cuts, min(begin, end)), bisect_left(cuts, max(begin, end)) + 1)
        for number in numbers if begin <= end else reversed(numbers):
            yield self._sections.get(self._groups.find((track, number)))
