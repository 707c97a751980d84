"""How far a road network reaches: two far-apart nodes, and the time that crossing it can take."""

import math
from dataclasses import dataclass

import networkx as nx
import numpy as np

from engine.arrays import Floats
from engine.formats.roads.road_map import RoadMap

_ARC_VISITS = 60_000
"""Bounds the number of starting points, each of which visits every arc."""


@dataclass(frozen=True)
class Survey:
    """The longest trip that was found, and the most that any surveyed route needs.

    Attributes:
        arcs: the fastest route from `origin` to `destination`.
        worst_seconds, most_arcs: over the fastest and the shortest routes from several far-flung nodes.
    """

    origin: int
    destination: int
    arcs: tuple[int, ...]
    worst_seconds: float
    most_arcs: int


def survey(roads: RoadMap, worst: Floats) -> Survey:
    """Grow route trees from nodes that lie ever farther from each other. `worst` is in seconds, by arc."""
    fastest = _graph(roads, roads.seconds)
    graphs = [fastest, *(_graph(roads, roads.attributes[n]) for n in roads.attributes.keys() & {"length"})]
    terminals = {index for index, name in enumerate(roads.nodes) if name in roads.terminals}
    source = _remote_node(fastest, terminals)
    gaps: dict[int, float] = {}
    longest: tuple[float, int, int, tuple[int, ...]] = (-1.0, 0, 0, ())
    worst_seconds, most_arcs = 0.0, 0
    for _ in range(min(max(_ARC_VISITS // len(roads.tails), 3), 24)):
        trees = [_tree(graph, source, terminals) for graph in graphs]
        for tree in trees:
            worst_seconds = max(worst_seconds, *_totals(roads, tree, source, worst).values())
            most_arcs = max(most_arcs, *map(int, _totals(roads, tree, source, np.ones(len(worst))).values()))
        times = _totals(roads, trees[0], source, roads.seconds)
        if trees[0]:
            end = max(trees[0], key=times.__getitem__)
            if times[end] > longest[0]:
                longest = times[end], source, end, _route(roads, trees[0], end)
        gaps.update({node: min(time, gaps.get(node, math.inf)) for node, time in times.items()})
        source = max(gaps, key=gaps.__getitem__)
    return Survey(*longest[1:], worst_seconds, most_arcs)


def _graph(roads: RoadMap, weights: Floats) -> "nx.DiGraph[int]":
    """The lightest of each bundle of parallel arcs."""
    graph: nx.DiGraph[int] = nx.DiGraph()
    for arc in np.argsort(-weights, kind="stable").tolist():
        graph.add_edge(int(roads.tails[arc]), int(roads.heads[arc]), weight=float(weights[arc]), arc=arc)
    return graph


def _remote_node(graph: "nx.DiGraph[int]", terminals: set[int]) -> int:
    """The node that is farthest from reaching the main part of the network."""
    main = max(nx.weakly_connected_components(graph), key=len)
    core = max(nx.strongly_connected_components(graph.subgraph(main)), key=len)
    start = min(core - terminals or core)
    return next(reversed(_tree(graph.reverse(copy=False), start, terminals)), start)


def _tree(graph: "nx.DiGraph[int]", source: int, terminals: set[int]) -> dict[int, int]:
    """Node → the last arc of a lightest route to it, nearest nodes first."""

    def weight(tail: int, _head: int, data: dict[str, float]) -> float | None:
        return None if tail in terminals and tail != source else data["weight"]

    before, distances = nx.dijkstra_predecessor_and_distance(graph, source, weight=weight)
    return {node: graph[before[node][0]][node]["arc"] for node in distances if node != source}


def _totals(roads: RoadMap, tree: dict[int, int], source: int, amounts: Floats) -> dict[int, float]:
    totals = {source: 0.0}
    for node, arc in tree.items():
        totals[node] = totals[int(roads.tails[arc])] + float(amounts[arc])
    return totals


def _route(roads: RoadMap, tree: dict[int, int], node: int) -> tuple[int, ...]:
    arcs = []
    while node in tree:
        arcs.append(tree[node])
        node = int(roads.tails[tree[node]])
    return tuple(reversed(arcs))
