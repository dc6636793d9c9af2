"""The shortest loop-free paths between two nodes of a directed graph whose nodes have weights, and their number."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

import networkx as nx

START, GOAL = "start", "goal"
COUNTING_STEPS = 300_000


@dataclass(frozen=True)
class Found:
    count: int | None
    """None where there are too many to count."""
    paths: list[list]
    """Each without its `START` and `GOAL`."""


def search(successors: Mapping[Hashable, list], weights: Mapping[Hashable, float], limit: int) -> Found:
    graph, runs = _contracted(successors)
    if GOAL not in graph:
        return Found(0, [])
    graph.remove_nodes_from(set(graph) - nx.ancestors(graph, GOAL) - {GOAL})
    # With an edge from the goal back to the start, every loop-free path lies on a cycle through that edge.
    undirected = nx.Graph([*graph.edges, (START, GOAL)])
    block = next(nodes for nodes in nx.biconnected_components(undirected) if {START, GOAL} <= nodes)
    graph.remove_nodes_from(set(graph) - block)
    for node in graph:
        weight = sum(weights.get(part, 0) for part in runs[node])
        for before in graph.predecessors(node):
            graph.edges[before, node]["weight"] = weight
    shortest = islice(nx.shortest_simple_paths(graph, START, GOAL, "weight"), limit)
    return Found(_count(graph), [[part for node in path[1:-1] for part in runs[node]] for path in shortest])


def _contracted(successors: Mapping[Hashable, list]) -> tuple[nx.DiGraph, dict[Hashable, list]]:
    """What the start leads to, with each run of nodes that has no choice in it as its first node."""
    arrivals: dict[Hashable, int] = {START: 0}
    waiting: list[Hashable] = [START]
    while waiting:
        for node in successors.get(waiting.pop(), ()):
            arrivals[node] = arrivals.get(node, 0) + 1
            if arrivals[node] == 1:
                waiting.append(node)
    graph: nx.DiGraph = nx.DiGraph()
    runs: dict[Hashable, list] = {}
    waiting = [START]
    while waiting:
        if (first := waiting.pop()) in runs:
            continue
        run = runs[first] = [first]
        onward: list
        while (
            len(onward := successors.get(run[-1], [])) == 1
            and arrivals[onward[0]] == 1
            and first != START
            and onward[0] != GOAL
        ):
            run.append(onward[0])
        graph.add_edges_from((first, node) for node in onward)
        waiting += onward
    return graph, runs


def _count(graph: nx.DiGraph) -> int | None:
    """Only within a part that has loops need paths be walked one by one. Between such parts their numbers multiply."""
    parts = nx.condensation(graph)
    to_goal: dict[Hashable, int] = {GOAL: 1}
    steps = 0
    for part in reversed(list(nx.topological_sort(parts))):
        members = parts.nodes[part]["members"]
        leaving = {node: sum(to_goal[after] for after in graph[node] if after not in members) for node in members}
        for entry in members - {GOAL}:
            if entry == START or any(before not in members for before in graph.predecessors(entry)):
                to_goal[entry] = 0
                for node in _walk(graph, members, entry):
                    to_goal[entry] += leaving[node]
                    if len(members) > 1 and (steps := steps + 1) > COUNTING_STEPS:
                        return None
    return to_goal[START]


def _walk(graph: nx.DiGraph, members: set, entry: Hashable) -> Iterator[Hashable]:
    """The last node of every loop-free path from the entry that stays among the members."""
    path = {entry: iter(graph[entry])}
    yield entry
    while path:
        node = next(next(reversed(path.values())), None)
        if node is None:
            path.popitem()
        elif node in members and node not in path:
            path[node] = iter(graph[node])
            yield node
