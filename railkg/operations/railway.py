"""A revision's lines with the trains on them, open for questions."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from railkg.errors import Refused
from railkg.graph.revision import Revision
from railkg.operations.lines import Lines
from railkg.stations.directory import Station, register_of, station_url
from railkg.timetable.courses import train_courses
from railkg.timetable.timetable import timetable_of

INFERRED = (
    "Timetables do not name lines, so each train's route is inferred from its stops, its times and the lines' speeds."
)


@dataclass(frozen=True)
class Point:
    uopid: str
    name: str
    key: str | None
    """Of its station; None for the end of a section that the register does not describe."""
    lon: float | None
    lat: float | None

    @property
    def url(self) -> str | None:
        return station_url(self.key) if self.key else None


class Railway:
    def __init__(self, revision: Revision) -> None:
        self.timetable, self.courses = timetable_of(revision), train_courses(revision)
        self.directory, self.register = self.timetable.directory, register_of(revision)
        placed = self.courses.placement
        self.steps, self.sections, self.lines = placed.steps, placed.sections, Lines(placed.sections)
        self.hops = placed.hops.with_columns(self.timetable.stops["zone"].gather(placed.hops["origin"]))
        self.uopids: set[str] = set(self.register.points["uopid"])
        """They are also the keys of the points' stations."""
        self.trips = lru_cache(4)(self._trips)

    @cached_property
    def _points(self) -> dict[str, Point]:
        points = self.directory.members.filter(source="era").select("id", "lon", "lat", key="place")
        rows = points.join(self.directory.places["key", "name"], on="key")["id", "name", "key", "lon", "lat"]
        return {row[0]: Point(*row) for row in rows.iter_rows()}

    def point(self, uopid: str) -> Point:
        return self._points.get(uopid) or Point(uopid, uopid, None, None, None)

    def ends(self, arc: int) -> tuple[Point, Point]:
        graph, uopids = self.lines.graph, self.lines.uopids
        return self.point(uopids[graph.tails[arc]]), self.point(uopids[graph.heads[arc]])

    def resolve(self, text: str) -> Station:
        return self.directory.resolve(text, self.uopids)

    def node(self, key: str) -> int | None:
        return self.lines.nodes.get(key)

    def node_of(self, station: Station) -> int:
        if (node := self.node(station.key)) is None:
            lacks = "has no section in" if station.key in self.uopids else "is not linked to a point of"
            raise Refused(f"{station.name} ({station.code}) {lacks} ERA's register. Load its country's RINF file.")
        return node

    @cached_property
    def _ways(self) -> tuple[np.ndarray, np.ndarray]:
        arcs = (self.steps["section"] * 2 + self.steps["backwards"]).to_numpy()
        return arcs, np.searchsorted(self.steps["way"].to_numpy(), np.arange(self.steps["way"].n_unique() + 1))

    def arcs(self, way: int) -> list[int]:
        arcs, starts = self._ways
        return arcs[starts[way] : starts[way + 1]].tolist()

    @cached_property
    def usable(self) -> np.ndarray:
        """For each arc: the register's sections, and those gaps that trains are seen to cross."""
        crossed = np.zeros(self.sections.height, bool)
        crossed[self.steps["section"].to_numpy()] = True
        return ~self.lines.gaps | np.repeat(crossed, 2)

    @cached_property
    def _busiest_stop(self) -> list[int]:
        return self.hops.drop_nulls("way")["origin"].mode().sort().head(1).to_list()

    def usual_day(self) -> date:
        return self.timetable.usual_day(*self._busiest_stop)

    def notes(self, day: date) -> list[str]:
        return list(filter(None, [self.timetable.outside(day, *self._busiest_stop)]))

    def _trips(self, day: date) -> tuple[pl.DataFrame, pl.DataFrame]:
        """The trips around the day, as `variant`, `train`, `working` and `base`, and the day's span in each zone."""
        zones = self.timetable.stops["zone"].unique().to_list() or ["UTC"]
        spans = [
            (
                zone,
                *(
                    int(datetime.combine(day + timedelta(later), time(), ZoneInfo(zone)).timestamp())
                    for later in (0, 1)
                ),
            )
            for zone in zones
        ]
        first, last = min(span[1] for span in spans), max(span[2] for span in spans)
        trips, trains = self.timetable.planner.window(first).table, self.timetable.trains
        facts = trains.select("variant", "leaves", working=self.timetable.working)[trips["train"]]
        trips = trips.hstack(facts).filter(pl.col("base") + pl.col("leaves") < last).drop("day", "leaves")
        return trips, pl.DataFrame(spans, ["zone", "day_starts", "day_ends"], orient="row")

    def on_day(self, rows: pl.DataFrame, day: date, seconds: pl.Expr) -> pl.DataFrame:
        """Rows with a variant as `train` and a `zone`: one for each trip at which `seconds` is a `time` in the day."""
        trips, spans = self.trips(day)
        rows = rows.rename({"train": "variant"}).join(trips, on="variant").join(spans, on="zone")
        rows = rows.with_columns(time=pl.col("base") + seconds.cast(pl.Int64))
        return rows.filter(pl.col("time").is_between("day_starts", "day_ends", closed="left"))

    def passages(self, day: date, steps: pl.DataFrame) -> pl.DataFrame:
        """Each time that a trip enters one of the `steps` in the day, taking it to run evenly between its stops."""
        departure = pl.col("departure")
        entry = departure + pl.col("share") * (pl.col("arrival") - departure)
        return self.on_day(self.hops.join(steps, on="way"), day, entry)


def railway_of(revision: Revision) -> Railway:
    return revision.cached(Railway)
