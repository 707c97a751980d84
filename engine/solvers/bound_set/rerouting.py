"""Finding new points by rerouting known paths, while a thorough pass is stuck in one branch.

Each try searches one path and the arcs around a few places on it. That proves nothing, so it cannot make
a front wrong.
"""

import random

import numpy as np

from engine.arrays import Flags
from engine.results.evaluation import Decisions
from engine.solvers.archive import Archive
from engine.solvers.bound_set.depth_first import Aim, new_lane, search, start_at_origin, with_front
from engine.solvers.bound_set.rounds import collect
from engine.solvers.bounds import Bounds
from engine.solvers.hypergraph import Hypergraph, tails
from engine.solvers.prefixes import effort_per_step
from engine.solvers.run import Run

_WORK_PER_TRY = 300_000
_FEWEST_TRIES, _MOST_TRIES = 2, 128
_PLACES, _NODES_PER_PLACE = 2, 10


class Rerouter:
    """Tries the more often, the more it finds. Its chance is seeded, so results can be repeated."""

    def __init__(self, graph: Hypergraph, bounds: Bounds, archive: Archive, run: Run) -> None:
        self._graph, self._bounds, self._archive, self._run = graph, bounds, archive, run
        # Its table of twins never gets credit, so a try that breaks off leaves nothing in it.
        self._lane = new_lane(graph, bounds)
        self._tails, self._work = tails(graph), _WORK_PER_TRY // effort_per_step(graph) + 1
        self._random = random.Random(0)
        self._tries = _FEWEST_TRIES

    def improve(self) -> None:
        """Try for about as long as it pays."""
        finds = sum(self._finds_a_point() for _ in range(self._tries))
        self._tries = min(2 * self._tries, _MOST_TRIES) if finds else max(self._tries // 2, _FEWEST_TRIES)

    def _finds_a_point(self) -> bool:
        self._run.check()
        paths = [route for route in self._archive.routes if route and not isinstance(route, Decisions)]
        if not paths:
            return False
        allowed = np.isin(self._graph.network_arc, self._random.choice(paths))
        for node in self._random.choices(self._tails[allowed].tolist(), k=_PLACES):
            allowed |= self._arcs_around(node)
        values = self._archive.values
        self._lane = with_front(self._lane, values)
        start_at_origin(self._lane)
        aim = Aim(0.0, 1.0, (False, False), dead_ends=True, allowed=allowed)
        search(self._graph, self._bounds, aim, self._work, self._lane)
        collect(self._lane, self._archive, self._run)
        return self._archive.values is not values

    def _arcs_around(self, node: int) -> Flags:
        """The arcs within a small patch that grows at random from the node."""
        graph, patch = self._graph, np.zeros(len(self._graph.first), bool)
        border = [node]
        for _ in range(_NODES_PER_PLACE):
            node = self._random.choice(border)
            patch[node] = True
            border += graph.head[graph.star[node] : graph.star[node + 1]].tolist()
            border = [other for other in border if not patch[other]]
            if not border:
                break
        return patch[self._tails] & patch[graph.head]
