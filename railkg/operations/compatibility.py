"""Can this formation run from A to B?"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from railkg.errors import Refused
from railkg.graph.revision import Revision
from railkg.operations import checks, described, traffic
from railkg.operations.checks import BLOCKED, CHECKS, CLEAR, UNKNOWN, VERDICTS
from railkg.operations.passage import Passage, Run
from railkg.operations.railway import Point, Railway, railway_of
from railkg.operations.routing import BARRED
from railkg.operations.tracks import Tracks, tracks_of
from railkg.rollingstock import totals
from railkg.rollingstock.stock import stock_of
from railkg.rollingstock.totals import Totals
from railkg.rollingstock.wording import amount
from railkg.stations.directory import Station
from railkg.timetable.journeys import check_apart

_BREAKS_NAMED = 4


@dataclass(frozen=True)
class Finding:
    kind: str
    """One of the checks, or `gap` or `direction`."""
    message: str
    origin: Point
    destination: Point
    """The same as the origin, for a finding at a point."""
    length_m: float
    sections: list[str]

    @property
    def place(self) -> str:
        return " – ".join(dict.fromkeys((self.origin.name, self.destination.name)))


@dataclass(frozen=True)
class Step(traffic.Step):
    track: str | None
    speed_kmh: float | None
    verdict: str
    problems: list[str]


@dataclass(frozen=True)
class Route:
    verdict: str
    length_m: float
    minutes: int | None
    """At the highest speed allowed all the way, if every section has one."""
    obstacles: list[Finding]
    """One for each section and cause."""
    unknowns: list[Finding]
    restrictions: list[Finding]
    """Where it must run below its top speed. In these two lists, neighbours with the same cause are joined."""
    short_platforms: list[Point]
    """On the way, where it can pass but not call."""
    sections: list[Step]


@dataclass(frozen=True)
class Compatibility:
    verdict: str
    length_m: float | None
    """Of `route`; None if the verdict is incompatible."""
    obstacles: list[Finding]
    """What makes it incompatible: on the shortest route, and at its two ends."""
    formation: str
    totals: Totals
    checks: list[str]
    route: Route | None
    """The shortest that is compatible, or else the shortest with no known obstacle."""
    shortest: Route | None
    least_blocked: Route | None
    """Where there is no `route`: the one whose obstacles are shortest, which shows where the network breaks."""
    notes: list[str]

    def routes(self) -> list[tuple[str, Route]]:
        """Each different route with its title, the answer first."""
        clear = self.route and self.route.verdict == VERDICTS[CLEAR]
        titled = {
            "Shortest compatible route" if clear else "Shortest route with no known obstacle on the line": self.route,
            "Route with the least in its way": self.least_blocked,
        }
        others = {title: route for title, route in titled.items() if route and route != self.shortest}
        return [*others.items(), *([("Shortest route", self.shortest)] if self.shortest else [])]


def chosen_checks(names: Iterable[str]) -> list[str]:
    given = {name.strip().lower() for text in names for name in text.split(",")} - {""}
    if odd := sorted(given - set(CHECKS)):
        raise Refused(f"“{odd[0][:50]}” is not a check. Choose from: {', '.join(CHECKS)}.")
    return [check for check in CHECKS if check in given or not given]


def joined(findings: list[Finding]) -> list[Finding]:
    """With each run of neighbouring sections that have the same cause as one finding."""
    found: list[Finding] = []
    latest: dict[str, int] = {}
    for one in findings:
        before = found[latest[one.message]] if one.message in latest else None
        if before and before.destination == one.origin:
            length, sections = round(before.length_m + one.length_m, 3), before.sections + one.sections
            found[latest[one.message]] = replace(
                before, destination=one.destination, length_m=length, sections=sections
            )
        else:
            latest[one.message] = len(found)
            found.append(one)
    return found


@dataclass(frozen=True)
class _Question:
    railway: Railway
    tracks: Tracks
    train: Totals
    wanted: Collection[str]

    def _platforms(self, steps: list[Step], runs: list[Run]) -> list[tuple[Point, checks.Result]]:
        """At each point of the route, from its first to its last."""
        points = [steps[0].origin, *(step.destination for step in steps)]
        platforms, found = self.tracks.platforms([point.uopid for point in points]), []
        for point, run in zip(points, [runs[0], *runs], strict=True):
            own = platforms.get(point.uopid, [])
            usable = [length for length, track in own if checks.gauge(self.train, track, run.gauge)[0] != BLOCKED]
            found.append((point, checks.platforms(self.train, usable) if "platforms" in self.wanted else (CLEAR, "")))
        return found

    def _step(self, run: Run) -> Step:
        judged = run.judgement
        problems = [message for *_, message in judged.problems]
        plain = vars(traffic.step(self.railway, run.arc))
        return Step(
            **plain, track=run.track, speed_kmh=judged.speed_kmh, verdict=VERDICTS[judged.status], problems=problems
        )

    def route(self, runs: list[Run]) -> Route:
        steps, top = list(map(self._step, runs)), self.train.speed_kmh
        found: dict[int, list[Finding]] = {CLEAR: [], UNKNOWN: [], BLOCKED: []}
        for step, run in zip(steps, runs, strict=True):
            where = (step.origin, step.destination, step.length_m, [step.section] if step.section else [])
            for kind, status, message in run.judgement.problems:
                found[status].append(Finding(kind, message, *where))
            if "speed" in self.wanted and top and step.speed_kmh and step.speed_kmh < top:
                found[CLEAR].append(Finding("speed", f"{amount(step.speed_kmh)} km/h", *where))
        for step, (before, run) in zip(steps[1:], pairwise(runs), strict=True):
            if before.gauge != run.gauge:
                message = f"The gauge changes from {before.gauge} to {run.gauge} mm, and no gauge changer is known"
                found[UNKNOWN].append(Finding("gauge", message, step.origin, step.origin, 0, []))
        first, *between, last = self._platforms(steps, runs)
        for point, (status, message) in (first, last):
            found[status] += [Finding("platforms", message, point, point, 0, [])] if status else []
        timed = all(step.speed_kmh for step in steps)
        return Route(
            VERDICTS[BLOCKED if found[BLOCKED] else UNKNOWN if found[UNKNOWN] else CLEAR],
            self.railway.lines.length_m([run.arc for run in runs]),
            round(sum(0.06 * step.length_m / (step.speed_kmh or 1) for step in steps)) if timed else None,
            found[BLOCKED],
            joined(found[UNKNOWN]),
            joined(found[CLEAR]),
            [point for point, (status, _) in between if status == BLOCKED],
            steps,
        )


def check(
    revision: Revision,
    formation: str,
    ends: tuple[Station, Station],
    wanted: Collection[str] = CHECKS,
    keep_direction: bool = False,
) -> Compatibility:
    railway, tracks = railway_of(revision), tracks_of(revision)
    piece, notes = described.train(stock_of(revision), formation)
    check_apart(*ends)
    lines, train, nodes = railway.lines, totals.of(piece), (railway.node_of(ends[0]), railway.node_of(ends[1]))
    passage, question = (
        Passage(lines, tracks, train, nodes, wanted, keep_direction),
        _Question(railway, tracks, train, wanted),
    )
    arcs, best = lines.graph.way(np.where(lines.gaps, BARRED, lines.metres), *nodes), passage.best()
    route, shortest, least_blocked = (
        question.route(runs) if runs else None
        for runs in (best, arcs and passage.least_blocked(arcs), not best and passage.least_blocked())
    )
    if piece.members and not piece.complete:
        notes.append(f"{piece.name} is not known to be complete, so its totals are not known either.")
    if len(wanted) < len(CHECKS):
        notes.append(f"Checked by {' and '.join(wanted)} alone.")
    if not (judged := route or shortest):
        notes.append(f"No sections of the register join {ends[0].name} to {ends[1].name}.")
    if least_blocked and len(breaks := joined(least_blocked.obstacles)) <= _BREAKS_NAMED:
        places = "; ".join(dict.fromkeys(one.place for one in breaks))
        notes.append(f"The route with the least in its way breaks at {places}.")
    verdict = judged.verdict if judged else VERDICTS[UNKNOWN]
    length = route.length_m if route and not route.obstacles else None
    obstacles = judged.obstacles if judged else []
    return Compatibility(
        verdict, length, obstacles, piece.name, train, list(wanted), route, shortest, least_blocked, notes
    )
