import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from railkg.operations.routing import BARRED, Graph

node, cost = st.integers(0, 7), st.sampled_from([0, 1, 2, 5, 9, BARRED])


@given(st.lists(st.tuples(node, node, cost, cost), min_size=1, max_size=16), st.sampled_from([4, BARRED]))
def test_ways_are_as_cheap_as_networkx_finds(edges, limit):
    start, end = np.array([edge[:2] for edge in edges]).T
    graph, costs = Graph(start, end, 8), np.array([edge[2:] for edge in edges], float).ravel()
    oracle = nx.MultiDiGraph()
    oracle.add_node(0)
    arcs = [arc for one, other, there, back in edges for arc in ((one, other, there), (other, one, back))]
    oracle.add_weighted_edges_from(arc for arc in arcs if arc[2] < BARRED)
    expected = nx.single_source_dijkstra_path_length(oracle, 0)
    ways = {goal: way for goal, way in enumerate(graph.ways(costs, 0, range(8), limit)) if way is not None}
    assert {goal: costs[way].sum() for goal, way in ways.items()} == {g: c for g, c in expected.items() if c <= limit}
    assert all([0, *graph.heads[way]] == [*graph.tails[way], goal] for goal, way in ways.items())
    assert set(np.flatnonzero(graph.reach(costs, 0))) == set(expected)
