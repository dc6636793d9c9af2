"""Cheapest ways in a graph whose costs differ from one question to the next."""

import heapq
from dataclasses import dataclass

import numpy as np
from numba import njit

BARRED = np.inf
_SOURCE, _UNREACHED, _WANTED = -1, -2, -3


@dataclass(frozen=True)
class Ways:
    """The arcs of several ways, one after another. A way that was not found has none."""

    arcs: np.ndarray
    starts: np.ndarray
    """Where each way starts, and the end of the last."""

    def sums(self, costs: np.ndarray) -> np.ndarray:
        count = len(self.starts) - 1
        return np.bincount(np.repeat(np.arange(count), np.diff(self.starts)), costs[self.arcs], count).astype(float)


@njit(cache=True, nogil=True)
def _search(
    graph: tuple[np.ndarray, ...],
    costs: np.ndarray,
    source: int,
    left: int,
    limit: float,
    best: np.ndarray,
    via: np.ndarray,
) -> list[int]:
    """Dijkstra's, until `left` wanted nodes are reached. Sets the arc to each node in `via`, and lists those it met."""
    starts, leaving, heads, _ = graph
    best[source], queue, met = 0.0, [(0.0, source, _SOURCE)], [source]
    while queue and left:
        cost, node, last = heapq.heappop(queue)
        if via[node] > _UNREACHED:
            continue
        left -= via[node] == _WANTED
        via[node] = last
        for place in range(starts[node], starts[node + 1]):
            arc = leaving[place]
            onward = cost + costs[arc]
            if onward < best[heads[arc]] and onward <= limit:
                best[heads[arc]] = onward
                met.append(heads[arc])
                heapq.heappush(queue, (onward, heads[arc], arc))
    return met


@njit(cache=True, nogil=True)
def _ways(
    graph: tuple[np.ndarray, ...],
    costs: np.ndarray,
    sources: np.ndarray,
    goals: np.ndarray,
    limits: np.ndarray,
    dear: np.ndarray,
    dear_starts: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Each search clears only what it met, so a short one is quick in a graph of any size."""
    nodes, tails = len(graph[0]) - 1, graph[3]
    best, via = np.full(nodes, np.inf), np.full(nodes, _UNREACHED)
    arcs, starts, first = [0][:0], np.zeros(len(goals) + 1, np.int64), 0
    while first < len(goals):
        end, left = first, 0
        while end == first or (end < len(goals) and sources[end] == sources[first] and not len(dear)):
            if limits[end] >= 0 and via[goals[end]] != _WANTED:
                via[goals[end]], left = _WANTED, left + 1
            end += 1
        doubled = dear[dear_starts[first] : dear_starts[end]]
        for arc in doubled:
            costs[arc] *= 2
        met = _search(graph, costs, sources[first], left, limits[first:end].max(), best, via)
        for arc in doubled:
            costs[arc] /= 2
        for asked in range(first, end):
            arc = via[goals[asked]] if best[goals[asked]] <= limits[asked] else _UNREACHED
            while arc >= 0:
                arcs.append(arc)
                arc = via[tails[arc]]
            starts[asked + 1] = len(arcs)
        for asked in range(first, end):
            via[goals[asked]] = _UNREACHED
        for node in met:
            best[node], via[node] = np.inf, _UNREACHED
        first = end
    return np.array(arcs), starts


class Graph:
    """Edge `e` is the arcs `2 * e`, from its start to its end, and `2 * e + 1`, back. Costs are given for arcs."""

    def __init__(self, start: np.ndarray, end: np.ndarray, nodes: int) -> None:
        self.tails, self.heads = (
            np.column_stack(ends).ravel().astype(np.int64) for ends in ((start, end), (end, start))
        )
        leaving = np.argsort(self.tails, kind="stable")
        self._nodes = nodes
        self._arrays = (np.searchsorted(self.tails[leaving], np.arange(nodes + 1)), leaving, self.heads, self.tails)

    def reach(self, costs: np.ndarray, source: int) -> np.ndarray:
        """For each node, whether a way leads there."""
        best, via = np.full(self._nodes, np.inf), np.full(self._nodes, _UNREACHED)
        _search(self._arrays, costs, int(source), 1, np.inf, best, via)
        return via > _UNREACHED

    def ways(self, costs: np.ndarray, sources: object, goals: object, limits: object, dear: Ways | None = None) -> Ways:
        """The cheapest way from each source to its goal, if one costs no more than its limit.

        Questions in a row with one source share a search. For each question, the arcs of its `dear` way cost double.
        """
        ends = [np.array(nodes, np.int64) for nodes in (sources, goals)]
        dear = dear or Ways(np.zeros(0, np.int64), np.zeros(len(ends[0]) + 1, np.int64))
        asked = (costs.copy(), *ends, np.array(limits, np.float64), dear.arcs, dear.starts)
        backwards, starts = _ways(self._arrays, *asked)
        mirror = np.repeat(starts[:-1] + starts[1:] - 1, np.diff(starts))
        return Ways(backwards[mirror - np.arange(len(mirror))], starts)

    def way(self, costs: np.ndarray, source: int, goal: int) -> list[int] | None:
        arcs = self.ways(costs, [source], [goal], [np.inf]).arcs.tolist()
        return arcs if arcs or source == goal else None


def both_ways(values: object) -> np.ndarray:
    """From a value for each edge, a cost for each arc."""
    return np.repeat(np.asarray(values, np.float64), 2)
