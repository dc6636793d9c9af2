import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from railkg.operations.routing import BARRED, Graph

node, cost = st.integers(0, 7), st.sampled_from([0, 1, 2, 5, 9, BARRED])
edges = st.lists(st.tuples(node, node, cost, cost), min_size=1, max_size=16)
questions = st.lists(st.tuples(st.integers(0, 2), node, st.sampled_from([4, 9, BARRED])), min_size=1, max_size=12)


def built(edges):
    start, end = np.array([edge[:2] for edge in edges]).T
    return Graph(start, end, 8), np.array([edge[2:] for edge in edges], float).ravel()


def cheapest(graph, costs, source):
    oracle = nx.MultiDiGraph()
    oracle.add_node(source)
    oracle.add_weighted_edges_from(arc for arc in zip(graph.tails, graph.heads, costs, strict=True) if arc[2] < BARRED)
    return nx.single_source_dijkstra_path_length(oracle, source)


def assert_cheapest(graph, costs, question, way):
    source, goal, limit = question
    expected = cheapest(graph, costs, source).get(goal)
    if expected is None or expected > limit:
        assert not len(way)
    else:
        assert costs[way].sum() == expected
        assert [source, *graph.heads[way]] == [*graph.tails[way], goal]


@given(edges, questions)
def test_ways_are_as_cheap_as_networkx_finds(edges, questions):
    graph, costs = built(edges)
    first = graph.ways(costs, *zip(*questions, strict=True))
    second = graph.ways(costs, *zip(*questions, strict=True), dear=first)
    ways, others = (np.split(found.arcs, found.starts[1:-1]) for found in (first, second))
    assert list(first.sums(costs)) == [costs[way].sum() for way in ways]
    for question, way, other in zip(questions, ways, others, strict=True):
        assert_cheapest(graph, costs, question, way)
        assert_cheapest(graph, np.where(np.isin(np.arange(len(costs)), way), 2 * costs, costs), question, other)


@given(edges)
def test_what_is_reached_is_what_networkx_reaches(edges):
    graph, costs = built(edges)
    reached = set(cheapest(graph, costs, 0))
    assert set(np.flatnonzero(graph.reach(costs, 0))) == reached
    assert {goal for goal in range(8) if graph.way(costs, 0, goal) is not None} == reached
