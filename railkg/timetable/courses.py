"""Lines for maps, along the sections that trains are inferred to take."""

from collections.abc import Iterable, Sequence

import polars as pl

from railkg.graph.revision import Revision
from railkg.stations.directory import register_of
from railkg.stations.shapes import courses_of
from railkg.timetable.placed import Placement
from railkg.timetable.timetable import Stop, timetable_of
from railkg.ui.features import OSM_CREDIT, Position


class Courses:
    def __init__(self, revision: Revision) -> None:
        register, self._shapes = register_of(revision), courses_of(revision)
        self._timetable = timetable_of(revision)
        self.placement = Placement.open(revision.index("placement"))
        self._sections = self.placement.sections["iri", "start", "end"].rows()
        self._points = {uopid: (lon, lat) for uopid, lon, lat in register.points["uopid", "lon", "lat"].iter_rows()}
        self.credit = OSM_CREDIT if self._shapes else ""

    def between(self, section: str | None, start: str, end: str) -> Sequence[Position]:
        """A section follows OSM's tracks where they confirm it, and is straight otherwise."""
        return self._shapes.get(section or "") or [self._points.get(uopid, (None, None)) for uopid in (start, end)]

    def along(self, steps: Iterable[tuple[int, bool]]) -> list[Position]:
        line: list[Position] = []
        for section, backwards in steps:
            shape = self.between(*self._sections[section])[:: -1 if backwards else 1]
            line += shape[1:] if line and line[-1] == shape[0] else shape
        return line

    def of_way(self, way: int) -> list[Position]:
        return self.along(self.placement.steps.filter(way=way)["section", "backwards"].iter_rows())

    def through(self, train: str, stops: Sequence[Stop]) -> tuple[list[Position], bool]:
        """The line through some of a train's stops, and whether any of it is inferred. `train` is its key."""
        timetable = self._timetable
        hops = self.placement.hops.filter(train=timetable.trains.filter(key=train)["variant"][0]).drop_nulls("way")
        rows = hops.select("origin", "destination", pl.col("last") - pl.col("first"), "way").rows()
        numbers = [timetable.served.get(stop.key) for stop in stops]
        line: list[Position] = [(stops[0].lon, stops[0].lat)]
        place, inferred = 0, False
        while place < len(stops) - 1:
            onward = (
                (span, way) for one, two, span, way in rows if numbers[place : place + span + 1 : span] == [one, two]
            )
            span, way = next(onward, (1, None))
            place += span
            line += [*([] if way is None else self.of_way(way)), (stops[place].lon, stops[place].lat)]
            inferred |= way is not None
        return line, inferred


def train_courses(revision: Revision) -> Courses:
    return revision.cached(Courses)
