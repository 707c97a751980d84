"""Keeping a lower bound for paths from driving in circles, where passing time would pay."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.jit.decorators import kernel
from engine.kernels.shortest_paths import Star, Tree, shortest_paths
from engine.solvers.city.roads import Roads

_SETTLED = 0.99
"""Dropping arcs can show others to be useless. That is repeated until a round keeps this share."""
MOST_MOVES = 300_000
"""Each node that is shunned may double the states. Past so many moves, a new state shuns none."""


def on_some_path(roads: Roads, kept: Flags) -> Flags:
    """[arc] → whether a loopless path of kept arcs may use it. That leaves out dead ends and their loops.

    An arc is of no use if every way to it and every way on from it pass the same node.
    """
    network, trip, count = roads.network, roads.trip, len(roads.network.nodes)
    tails, heads = network.tails, network.heads
    while True:
        leaving, entering = Star.of(count, tails, heads, kept), Star.of(count, heads, tails, kept)
        before = shortest_paths(leaving, np.ones(len(kept)), trip.origin)
        after = shortest_paths(entering, np.ones(len(kept)), trip.destination)
        useful = kept & np.isfinite(before.distance[tails] + after.distance[heads])
        _find_dominators(entering, before)
        _find_dominators(leaving, after)
        _drop_returns(leaving, before.parent, after.parent, np.full(count, -1, np.int32), useful)
        if useful.sum() >= _SETTLED * kept.sum():
            return np.asarray(useful)
        kept = useful


@kernel
def _find_dominators(towards: Star, tree: Tree) -> None:
    """Make each node's parent the last node that every way from the root to it passes."""
    is_settled = False
    while not is_settled:
        is_settled = True
        for node in tree.order[1:]:
            common = tree.parent[node]
            for other in towards.other_end[towards.start[node] : towards.start[node + 1]]:
                while other != common and tree.distance[other] < np.inf:
                    if tree.distance[other] > tree.distance[common]:
                        other = tree.parent[other]
                    else:
                        common = tree.parent[common]
            is_settled &= common == tree.parent[node]
            tree.parent[node] = common


@kernel
def _drop_returns(leaving: Star, before: Ints, after: Ints, marks: Ints, useful: Flags) -> None:
    for tail in range(len(before)):
        node = tail
        while node >= 0:
            marks[node], node = tail, before[node]
        for place in range(leaving.start[tail], leaving.start[tail + 1]):
            node = leaving.other_end[place]
            while node >= 0 and marks[node] != tail:
                node = after[node]
            useful[leaving.arc[place]] &= node < 0


class States(NamedTuple):
    """A graph whose walks include every loopless path. A state is a node and those that it shuns.

    Attributes:
        nodes: [state] → its node. The origin is state 0.
        tails, heads, arcs: [move] → its two states, and its arc of the network. Moves are sorted by head.
        entering, leaving: the moves by state.
        destination: its state, or -1 if nothing leads there.
    """

    nodes: Ints
    tails: Ints
    heads: Ints
    arcs: Ints
    entering: Star
    leaving: Star
    destination: int


class Memory:
    """The loops that are forbidden. As on an ng-route, a walk shuns a node while it stays near it."""

    def __init__(self, roads: Roads) -> None:
        self._roads = roads
        self._near: defaultdict[int, set[int]] = defaultdict(set)
        """[node] → the nodes that a walk still shuns there."""

    def forbid_turning_back(self, arcs: Flags) -> None:
        """After one of these arcs, a walk may not go straight back."""
        network = self._roads.network
        for tail, head in zip(network.tails[arcs].tolist(), network.heads[arcs].tolist(), strict=True):
            self._near[head].add(tail)

    def forbid(self, loops: Iterable[Sequence[int]]) -> None:
        """Forbid these loops, each given by its nodes: the first is then shunned at all of them."""
        for loop in {tuple(loop) for loop in loops}:
            for node in loop:
                self._near[node].add(loop[0])

    def forbid_widely(self, loop: Sequence[int], kept: Flags, times: Floats) -> None:
        """Forbid a loop, and all others from its first node that go up to twice as far."""
        back = shortest_paths(self._roads.entering, np.where(kept, times, np.inf), loop[0]).distance
        near = np.flatnonzero(np.isfinite(back) & (back <= 2 * back[list(loop)].max()))
        self.forbid([[loop[0], *near.tolist()]])

    def states(self, kept: Flags) -> States:
        """The states that kept arcs lead to."""
        network, trip = self._roads.network, self._roads.trip
        star = Star.of(len(network.nodes), network.tails, network.heads, kept)
        start, exits = star.start.tolist(), list(zip(star.arc.tolist(), star.other_end.tolist(), strict=True))
        nothing: frozenset[int] = frozenset()
        states, moves = [(trip.origin, nothing)], []
        numbers, room = {states[0]: 0}, MOST_MOVES
        for number, (node, before) in enumerate(states):
            shunned = before | {node}
            for arc, head in exits[start[node] : start[node + 1]]:
                if head not in shunned:
                    state = head, nothing if head == trip.destination else shunned & self._near[head]
                    if room < 0 and state not in numbers:
                        state = head, nothing
                    if state not in numbers:
                        numbers[state] = len(states)
                        states.append(state)
                        room -= start[head + 1] - start[head]
                    moves.append((numbers[state], number, arc))
        table = np.array(moves, np.int32).reshape(-1, 3)
        heads, tails, arcs = table[np.argsort(table[:, 0], kind="stable")].T.copy()
        nodes = np.array([node for node, _ in states], np.int32)
        entering, leaving = Star.of(len(nodes), heads, tails), Star.of(len(nodes), tails, heads)
        return States(
            nodes, tails, heads, arcs, entering, leaving, numbers.get((trip.destination, nothing), -1)
        )


def cut_loops(roads: Roads, walk: Sequence[int]) -> tuple[tuple[int, ...], list[list[int]]]:
    """A walk from the origin without its loops; and for each cut, the nodes from the visit before it on."""
    path: list[int] = []
    nodes = [roads.trip.origin, *roads.network.heads[list(walk)].tolist()]
    depths, visits, loops = {nodes[0]: 0}, {nodes[0]: 0}, []
    for visit, (arc, head) in enumerate(zip(walk, nodes[1:], strict=True), 1):
        if head in depths:
            loops.append(nodes[visits[head] : visit])
            while len(path) > depths[head]:
                depths.popitem()
                path.pop()
        else:
            path.append(arc)
            depths[head] = len(path)
        visits[head] = visit
    return tuple(path), loops
