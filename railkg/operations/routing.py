"""Cheapest ways in a graph whose costs differ from one question to the next."""

import heapq
from collections.abc import Sequence

import numpy as np
from numba import njit

BARRED = np.inf


@njit(cache=True, nogil=True)
def _search(
    starts: np.ndarray,
    leaving: np.ndarray,
    heads: np.ndarray,
    costs: np.ndarray,
    source: int,
    goals: np.ndarray,
    limit: float,
) -> np.ndarray:
    """Dijkstra's. Gives the arc by which each node is best reached; -1 for the source, -2 if it was not reached."""
    best, via = np.full(len(starts) - 1, np.inf), np.full(len(starts) - 1, -2)
    wanted, left = np.zeros(len(best), np.bool_), 0
    for goal in goals:
        left += not wanted[goal]
        wanted[goal] = True
    best[source], queue = 0.0, [(0.0, source, -1)]
    while queue:
        cost, node, last = heapq.heappop(queue)
        if via[node] != -2:
            continue
        via[node] = last
        left -= wanted[node]
        if wanted[node] and not left:
            break
        for place in range(starts[node], starts[node + 1]):
            arc = leaving[place]
            onward = cost + costs[arc]
            if onward < best[heads[arc]] and onward <= limit:
                best[heads[arc]] = onward
                heapq.heappush(queue, (onward, heads[arc], arc))
    return via


class Graph:
    """Edge `e` is the arcs `2 * e`, from its start to its end, and `2 * e + 1`, back. Costs are given for arcs."""

    def __init__(self, start: np.ndarray, end: np.ndarray, nodes: int) -> None:
        self.tails, self.heads = (
            np.column_stack(ends).ravel().astype(np.int64) for ends in ((start, end), (end, start))
        )
        self._leaving = np.argsort(self.tails, kind="stable")
        self._starts = np.searchsorted(self.tails[self._leaving], np.arange(nodes + 1))

    def _via(self, costs: np.ndarray, source: int, goals: Sequence[int], limit: float) -> np.ndarray:
        wanted = np.array(goals, np.int64)
        return _search(self._starts, self._leaving, self.heads, costs, int(source), wanted, float(limit))

    def reach(self, costs: np.ndarray, source: int) -> np.ndarray:
        """For each node, whether a way leads there."""
        return self._via(costs, source, [], np.inf) > -2

    def ways(
        self, costs: np.ndarray, source: int, goals: Sequence[int], limit: float = np.inf
    ) -> list[list[int] | None]:
        """The arcs of the cheapest way to each goal, if one costs no more than the limit."""
        via, found = self._via(costs, source, goals, limit), []
        for goal in goals:
            arcs, arc = [], via.item(goal)
            while arc >= 0:
                arcs.append(arc)
                arc = via.item(self.tails.item(arc))
            found.append(arcs[::-1] if arc == -1 else None)
        return found

    def way(self, costs: np.ndarray, source: int, goal: int) -> list[int] | None:
        return self.ways(costs, source, [goal])[0]


def both_ways(values: object) -> np.ndarray:
    """From a value for each edge, a cost for each arc."""
    return np.repeat(np.asarray(values, np.float64), 2)
