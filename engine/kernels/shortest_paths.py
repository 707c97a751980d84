"""Dijkstra's method on a network's arcs, with weights that do not change over time."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.jit import heap
from engine.jit.decorators import kernel


class Star(NamedTuple):
    """Arcs by the node that they leave: node u has the places `start[u]` to `start[u + 1] - 1`.

    With tails and heads swapped, it lists the arcs that enter each node.
    """

    start: Ints
    arc: Ints
    other_end: Ints

    @classmethod
    def of(cls, nodes: int, tails: Ints, heads: Ints, kept: Flags | None = None) -> "Star":
        """The star of all arcs, or of those kept."""
        arcs = np.arange(len(tails)) if kept is None else np.flatnonzero(kept)
        arcs = arcs[np.argsort(tails[arcs], kind="stable")]
        start = np.append(0, np.cumsum(np.bincount(tails[arcs], minlength=nodes))).astype(np.int32)
        return cls(start, arcs.astype(np.int32), heads[arcs].astype(np.int32))


class Tree(NamedTuple):
    """Lightest paths from one node.

    Attributes:
        distance: [node] → the weight of its path, and infinity if it has none.
        arc, parent: [node] → the last arc of its path and that arc's other end, or -1.
        order: the nodes that have a path, nearest first.
    """

    distance: Floats
    arc: Ints
    parent: Ints
    order: Ints

    def totals(self, amounts: Floats) -> Floats:
        """[node] → the sum of the amounts, which are by arc, along its path; 0 if it has none."""
        totals = np.zeros(len(self.distance))
        _add_up(self, np.ascontiguousarray(amounts, np.float64), totals)
        return totals

    def path(self, node: int) -> tuple[int, ...]:
        """The arcs from the root to a node."""
        arcs = []
        while self.arc[node] >= 0:
            arcs.append(int(self.arc[node]))
            node = self.parent[node]
        return tuple(reversed(arcs))


def shortest_paths(star: Star, weights: Floats, root: int, dead_ends: Flags | None = None) -> Tree:
    """The tree from a root. No path uses an arc of infinite weight, or passes through a dead end."""
    nodes = len(star.start) - 1
    tree = Tree(np.full(nodes, np.inf), *(np.full(nodes, -1, np.int32) for _ in range(3)))
    stops = np.zeros(nodes, bool) if dead_ends is None else dead_ends
    queue = np.empty((len(star.arc) + 1, heap.COLUMNS))
    reached = _grow(star, np.ascontiguousarray(weights, np.float64), int(root), stops, queue, tree)
    return tree._replace(order=tree.order[:reached])


@kernel
def _grow(star: Star, weights: Floats, root: int, dead_ends: Flags, queue: Floats, tree: Tree) -> int:
    tree.distance[root] = 0.0
    size, reached = heap.push(queue, 0, 0.0, 0.0, root, 0), 0
    while size:
        distance, node = queue[0, 0], int(queue[0, 2])
        size = heap.pop(queue, size)
        if distance > tree.distance[node]:
            continue
        tree.order[reached] = node
        reached += 1
        if dead_ends[node] and node != root:
            continue
        for place in range(star.start[node], star.start[node + 1]):
            other, further = star.other_end[place], distance + weights[star.arc[place]]
            if further < tree.distance[other]:
                tree.distance[other], tree.arc[other], tree.parent[other] = further, star.arc[place], node
                size = heap.push(queue, size, further, 0.0, other, 0)
    return reached


@kernel
def _add_up(tree: Tree, amounts: Floats, totals: Floats) -> None:
    for node in tree.order[1:]:
        totals[node] = totals[tree.parent[node]] + amounts[tree.arc[node]]
