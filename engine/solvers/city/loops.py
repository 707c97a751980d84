"""Keeping a lower bound for paths from driving in circles, where passing time would pay."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Ints
from engine.jit.decorators import kernel
from engine.kernels.shortest_paths import Star
from engine.solvers.city.roads import Roads


def on_some_path(roads: Roads, kept: Flags) -> Flags:
    """[arc] → whether a loopless path of kept arcs may use it. That leaves out dead ends and their loops.

    Such arcs lie on a cycle with an imagined road between the trip's ends, if all roads run both ways.
    """
    network, trip, count = roads.network, roads.trip, len(roads.network.nodes)
    tails, heads = network.tails[kept], network.heads[kept]
    star = Star.of(count, np.append(tails, heads), np.append(heads, tails))
    order, low, parent, place, depth = np.zeros((5, count), np.int32)
    inside = np.zeros(count, bool)
    _biconnected(star, trip.origin, trip.destination, order, low, parent, place, depth, inside)
    return np.asarray(kept & inside[network.tails] & inside[network.heads] & (network.heads != trip.origin))


@kernel
def _biconnected(
    star: Star,
    root: int,
    child: int,
    order: Ints,
    low: Ints,
    parent: Ints,
    place: Ints,
    depth: Ints,
    inside: Flags,
) -> None:
    """Hopcroft and Tarjan's search, for the component that would hold an edge from root to child."""
    depth[root], depth[child], low[child], parent[child], place[child] = 1, 2, 2, root, star.start[child]
    node, visited = child, 0
    while node != root:
        if place[node] == star.start[node + 1]:
            low[parent[node]] = min(low[parent[node]], low[node])
            node = parent[node]
            continue
        other = star.other_end[place[node]]
        place[node] += 1
        if depth[other]:
            low[node] = min(low[node], depth[other])
        else:
            depth[other] = low[other] = depth[node] + 1
            parent[other], place[other], order[visited] = node, star.start[other], other
            node, visited = other, visited + 1
    inside[root] = inside[child] = True
    for node in order[:visited]:
        inside[node] = inside[parent[node]] and low[node] < depth[parent[node]]


class States(NamedTuple):
    """A graph whose walks include every loopless path, but few short loops. The origin is state 0.

    Attributes:
        nodes: [state] → its node.
        entering: by state: the arcs of the network, and the states that they leave.
        destination: its state, or -1 if nothing leads there.
    """

    nodes: Ints
    entering: Star
    destination: int


def without_short_loops(roads: Roads, kept: Flags, cheap: Flags, memory: int) -> States:
    """On a run of cheap arcs, a state shuns the node before and the last `memory` junctions."""
    network, trip, count = roads.network, roads.trip, len(roads.network.nodes)
    star = Star.of(count, network.tails, network.heads, kept)
    ends = np.column_stack([network.tails[kept], network.heads[kept]]).astype(np.int64)
    neighbours = np.unique(np.append(ends @ [count, 1], ends @ [1, count])) // count
    is_junction = (np.bincount(neighbours, minlength=count) > 2).tolist()
    start, exits = (
        star.start.tolist(),
        list(zip(star.arc.tolist(), star.other_end.tolist(), cheap[star.arc].tolist(), strict=True)),
    )
    states: list[tuple[int, ...]] = [(trip.origin,)]
    numbers, moves = {states[0]: 0}, []
    for number, (node, *shunned) in enumerate(states):
        junctions = [other for other in shunned if is_junction[other]][: memory - is_junction[node]]
        for arc, head, is_cheap in exits[start[node] : start[node + 1]]:
            if head != node and head not in shunned:
                state = (head, node, *junctions) if is_cheap and head != trip.destination else (head,)
                if state not in numbers:
                    numbers[state] = len(states)
                    states.append(state)
                moves.append((number, numbers[state], arc))
    tails, heads, arcs = np.array(moves, np.int32).reshape(-1, 3).T
    entering = Star.of(len(states), heads, tails)
    nodes = np.array([state[0] for state in states], np.int32)
    return States(nodes, entering._replace(arc=arcs[entering.arc]), numbers.get((trip.destination,), -1))
