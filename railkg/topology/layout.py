"""Lays out a track plan that has no drawing of its own: left to right, each through track on a row."""

import random
from collections import defaultdict
from itertools import pairwise
from typing import Any

import networkx as nx
import shapely

from railkg.sources.plan import Point
from railkg.topology.network import Element, Network

COLUMN, ROW = 90, 44
_BEND = 0.4
_TRIES, _EFFORT = 60, 150_000

Drawing = dict[Element, list[Point]]


def own_drawing(elements: list[Element]) -> Drawing | None:
    """The file's own drawing, if it has all the elements and no two lie on each other."""
    drawn = {element: element.drawing for element in elements}
    distinct = {frozenset(points) for points in drawn.values() if len(set(points)) > 1}
    return drawn if len(distinct) == len(drawn) else None


def automatic(network: Network, elements: list[Element]) -> Drawing:
    """The tidiest of several tries, which differ in the order in which the tracks are placed."""
    layout = _Layout(network, elements)
    tries = max(1, min(_TRIES, _EFFORT // len(elements) ** 2))
    return min((layout.lines(random.Random(seed), noise=bool(seed)) for seed in range(tries)), key=_untidiness)


def _untidiness(drawing: Drawing) -> float:
    lines = [shapely.LineString(points) for points in drawing.values() if len(points) > 1]
    tree = shapely.STRtree(lines)
    crossings = sum(tree.query(lines, predicate=kind).shape[1] for kind in ("crosses", "overlaps")) if lines else 0
    return crossings + sum(abs(a[1] - b[1]) for points in drawing.values() for a, b in pairwise(points)) / ROW / 4


class _Layout:
    def __init__(self, network: Network, elements: list[Element]) -> None:
        self._network, self._elements = network, elements
        self._vertex = network.vertices(elements)
        self._graph: nx.MultiDiGraph = nx.MultiDiGraph()
        self._graph.add_nodes_from(self._vertex.values())
        self._flipped = self._orient()
        for element, flipped in self._flipped.items():
            left, right = self._vertex[element, int(flipped)], self._vertex[element, int(not flipped)]
            if nx.has_path(self._graph, right, left):  # a loop, which must run back somewhere
                left, right, self._flipped[element] = right, left, not flipped
            if left != right:
                self._graph.add_edge(left, right, key=element)

    def _orient(self) -> dict[Element, bool]:
        """Whether each linear element runs right to left, such that a train that goes on keeps its direction."""
        flipped: dict[Element, bool] = {}
        neighbours = defaultdict(list)
        for (one, way), onward in self._network.moves.items():
            for other, other_way in onward:
                neighbours[one].append((other, way, other_way))
                neighbours[other].append((one, other_way, way))
        seen: set[Element] = set()
        for first in sorted(self._elements, key=lambda element: (not element.linear, -(element.length_m or 0))):
            waiting = [(first, False)]
            for element, flip in waiting:
                if element in seen:
                    continue
                seen.add(element)
                if element.linear:
                    flipped[element] = flip
                for joint in element.joints if not element.linear else ():
                    waiting.append((joint.other, bool(joint.other_end) != flip))
                for other, way, other_way in neighbours[element] if element.linear else ():
                    if other.linear:
                        waiting.append((other, flip != (way != other_way)))
                for joint in element.joints if element.linear else ():
                    if not joint.other.linear:
                        waiting.append((joint.other, bool(joint.end) == flip))
        return {element: flip for element, flip in flipped.items() if (element, 0) in self._vertex}

    def _columns(self) -> dict[Any, float]:
        graph = self._graph
        x: dict[Any, float] = {}
        order = list(nx.topological_sort(graph))

        def width(element: Element) -> float:
            return 1 + 0.3 * min(sum(location.entity.kind == "Signal" for location in element.located), 6)

        for vertex in order:
            x[vertex] = max((x[before] + width(key) for before, _, key in graph.in_edges(vertex, keys=True)), default=0)
        for vertex in reversed(order):  # draw sidings up to where they join
            if graph.out_degree(vertex) == 1 and graph.in_degree(vertex) <= 1:
                [(_, after, key)] = graph.out_edges(vertex, keys=True)
                x[vertex] = x[after] - width(key)
        return x

    def lines(self, chance: random.Random, *, noise: bool) -> Drawing:
        x, top = self._columns(), 0
        lines: Drawing = {}
        for vertices in sorted(nx.weakly_connected_components(self._graph), key=len, reverse=True):
            graph = self._graph.subgraph(vertices).copy()
            bias = {element: noise * chance.uniform(-1.5, 1.5) for *_, element in graph.edges(keys=True)}
            rows, y = _Rows(graph, x, bias).assign()
            shift = top - min([*rows.values(), *y.values()])
            top = shift + max([*rows.values(), *y.values()]) + 2
            for left, right, element in graph.edges(keys=True):
                row, bends = rows[element], (x[left] + _BEND, x[right] - _BEND)
                points = [(x[left], y[left]), (bends[0], row), (bends[1], row), (x[right], y[right])]
                is_short = x[right] - x[left] <= 1.5 + abs(y[left] - y[right])
                crosses_over = is_short and y[left] != y[right] and min(graph.degree(left), graph.degree(right)) > 2
                line = [points[0], points[-1]] if crosses_over and row in (y[left], y[right]) else points
                lines[element] = [(COLUMN * a, float(ROW * (b + shift))) for a, b in line][
                    :: -1 if self._flipped[element] else 1
                ]
            for element in self._elements:
                if element not in lines and (vertex := self._vertex[element, 0]) in vertices:
                    a, b = COLUMN * x[vertex], float(ROW * (y[vertex] + shift))
                    lines[element] = (
                        [(a, b), (a + 50, b - 16), (a + 50, b + 16), (a, b)] if element.linear else [(a, b)]
                    )
        return lines


class _Rows:
    """Takes the longest way through first, then each way that branches off those, on the row that crosses least."""

    def __init__(self, graph: nx.MultiDiGraph, x: dict[Any, float], bias: dict[Element, float]) -> None:
        self._graph, self._x, self._bias = graph, x, bias
        self._y: dict[Any, int] = {}
        self._rows: dict[Element, int] = {}
        self._spans: list[tuple[float, float, int]] = []
        self._links: list[tuple[float, int, int]] = []

    def assign(self) -> tuple[dict[Element, int], dict[Any, int]]:
        graph, order = self._graph, sorted(self._graph, key=self._x.__getitem__)
        if len(order) == 1:
            self._y[order[0]] = 0
        while len(self._rows) < graph.number_of_edges():
            best: dict[Any, tuple[float, list]] = {}
            ways = []
            for vertex in order:
                score, way = (1e6, []) if vertex in self._y else best.get(vertex, (0, []))
                for edge in (edge for edge in graph.out_edges(vertex, keys=True) if edge[2] not in self._rows):
                    _, after, element = edge
                    longer = (
                        score + self._x[after] - self._x[vertex] + (element.length_m or 0) / 1e6 + self._bias[element],
                        [*way, edge],
                    )
                    ways.append((longer[0] + 1e6 * (after in self._y), longer[1]))
                    best[after] = max(best.get(after, longer), longer, key=lambda option: option[0])
            self._place(max(ways, key=lambda option: option[0])[1])
        return self._rows, self._y

    def _place(self, way: list[tuple[Any, Any, Element]]) -> None:
        first, last = way[0][0], way[-1][1]
        left, right = self._x[first], self._x[last]
        anchors = [(self._x[end], self._y[end]) for end in (first, last) if end in self._y]
        taken = {row for begin, end, row in self._spans if begin < right + 0.2 and left - 0.2 < end}

        def cost(row: int) -> float:
            crossed = sum(
                begin < at < end and min(row, start) < other < max(row, start)
                for at, start in anchors
                for begin, end, other in self._spans
            )
            cut = sum(left < at < right and low < row < high for at, low, high in self._links)
            return (
                5 * (crossed + cut)
                + sum(abs(row - start) for _, start in anchors)
                + row * (self._bias[way[0][2]] / 10 + 0.01)
            )

        options = [row for row in range(min(taken, default=0) - 1, max(taken, default=0) + 2) if row not in taken]
        if (
            len(way) == 1
            and len(anchors) == 2
            and anchors[0][1] != anchors[1][1]
            and right - left <= 1.5 + abs(anchors[0][1] - anchors[1][1])
        ):
            row = anchors[0][1]  # a crossover needs no row of its own
            self._links.append(((left + right) / 2, min(row, anchors[1][1]), max(row, anchors[1][1])))
        else:
            row = min(options, key=cost)
            self._spans.append((left + 0.3 * (first in self._y), right - 0.3 * (last in self._y), row))
            self._links += [(at, min(row, start), max(row, start)) for at, start in anchors]
        for start, end, element in way:
            self._rows[element] = row
            self._y.setdefault(start, row)
            self._y.setdefault(end, row)
