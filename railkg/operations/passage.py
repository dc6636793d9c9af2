"""Finds ways for one train, over a copy of the network for each gauge that it can be set to."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from railkg.operations import checks
from railkg.operations.checks import BLOCKED, CLEAR, UNKNOWN, Judgement
from railkg.operations.lines import Lines
from railkg.operations.routing import BARRED, Graph
from railkg.operations.tracks import Tracks
from railkg.rollingstock.totals import Totals
from railkg.stations import codes

_CHANGE_M = 5000
"""What a change of gauge costs, so that a route has no more of them than it needs."""
_WEIGHTS = np.array([1, 1, 1e4])
"""By status: a blocked metre outweighs any detour."""
_GAP = Judgement(BLOCKED, [("gap", BLOCKED, "The register has no section between these points of the line")], None)
_ONE_WAY = Judgement(BLOCKED, [("direction", BLOCKED, "No track is normally used in this direction")], None)


@dataclass(frozen=True)
class Run:
    """Over one section."""

    arc: int
    gauge: int | None
    track: str | None
    judgement: Judgement


def _gauges(train: Totals, wanted: Collection[str]) -> list[int | None]:
    """Those that the register has no code for fare alike, so one stands for them all."""
    own = (train.gauges_mm or []) if "gauge" in wanted else []
    coded = [gauge for gauge in own if f"{gauge} mm" in codes.labels("gauge").values()]
    return [*coded, *[gauge for gauge in own if gauge not in coded][:1]] or [None]


class Passage:
    def __init__(
        self,
        lines: Lines,
        tracks: Tracks,
        train: Totals,
        ends: tuple[int, int],
        wanted: Collection[str],
        keep_direction: bool,
    ) -> None:
        self._lines, self._tracks, self._gauges = lines, tracks, _gauges(train, wanted)
        self._judged = [[checks.judge(train, kind, gauge, wanted) for kind in tracks.kinds] for gauge in self._gauges]
        allowed = np.flatnonzero(tracks.normal) if keep_direction else np.arange(len(tracks.arc))
        self._rows, self._status = (
            np.concatenate(parts)
            for parts in zip(*(self._best_tracks(judged, allowed) for judged in self._judged), strict=True)
        )

        nodes, layers = len(lines.uopids), range(len(self._gauges))
        self._source, self._goal, everywhere = nodes * len(layers), nodes * len(layers) + 1, np.arange(nodes)
        edges = [(lines.start + nodes * layer, lines.end + nodes * layer) for layer in layers]
        changes = [(everywhere + nodes * one, everywhere + nodes * other) for one, other in combinations(layers, 2)]
        doors = [
            ([door], [end + nodes * layer])
            for door, end in zip((self._source, self._goal), ends, strict=True)
            for layer in layers
        ]
        start, end = (np.concatenate(side) for side in zip(*edges, *changes, *doors, strict=True))
        self._graph = Graph(start, end, self._goal + 1)
        self._changes, self._doors = 2 * nodes * len(changes), 2 * len(doors)
        self._metres = np.tile(lines.metres, len(layers))

    def _best_tracks(self, judged: list[Judgement], allowed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each arc, the row of its best track or -1, and its status. One track must pass all the checks."""
        tracks, kind = self._tracks, self._tracks.kind[allowed]
        status, count, speed = (
            np.array([(one.status, len(one.problems), -(one.speed_kmh or 0)) for one in judged], int)
            .reshape(-1, 3)[kind]
            .T
        )
        order = np.lexsort((-tracks.normal[allowed], speed, count, status))
        arcs, first = np.unique(tracks.arc[allowed][order], return_index=True)
        rows, statuses = np.full(len(self._lines.metres), -1), np.full(len(self._lines.metres), BLOCKED)
        rows[arcs], statuses[arcs] = allowed[order[first]], status[order[first]]
        return rows, statuses

    def _search(self, costs: np.ndarray, change: float) -> list[Run] | None:
        costs = np.concatenate([costs, np.full(self._changes, change), np.zeros(self._doors)])
        arcs = self._graph.way(costs, self._source, self._goal)
        return None if arcs is None else [self._run(arc) for arc in arcs if arc < len(self._metres)]

    def _run(self, layered: int) -> Run:
        (layer, arc), row = divmod(layered, len(self._lines.metres)), self._rows[layered]
        if row < 0:
            return Run(arc, self._gauges[layer], None, _GAP if self._lines.gaps[arc] else _ONE_WAY)
        return Run(arc, self._gauges[layer], self._tracks.ids[row], self._judged[layer][self._tracks.kind[row]])

    def best(self) -> list[Run] | None:
        """The shortest way that is known to be clear, or else the shortest with no known obstacle."""
        clear = self._search(np.where(self._status == CLEAR, self._metres, BARRED), BARRED)
        return clear or self._search(np.where(self._status <= UNKNOWN, self._metres, BARRED), _CHANGE_M)

    def least_blocked(self, only: list[int] | None = None) -> list[Run] | None:
        """The way with the fewest blocked metres; with `only`, over those arcs."""
        costs = (self._metres + (self._status == BLOCKED)) * _WEIGHTS[self._status]
        if only is not None:
            costs[~np.isin(np.arange(len(costs)) % len(self._lines.metres), only)] = BARRED
        return self._search(costs, _CHANGE_M)
