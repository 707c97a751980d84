"""Best-first branch and bound over sets of strategies.

The subproblem with the greatest gap is always next, so at any moment that gap is the proven ε.
"""

import heapq
import itertools
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from engine.arrays import Floats
from engine.solvers.archive import Archive
from engine.solvers.bounds import spread_weights, sweep
from engine.solvers.hypergraph import Hypergraph, is_whole
from engine.solvers.run import Run, StoppedError
from engine.solvers.strategies.budgeted import BudgetProblem, first_grain, new_stairs
from engine.solvers.strategies.policies import Workspace, best_policy, new_workspace
from engine.solvers.strategies.subproblem import Search, Subproblem
from engine.solvers.strategies.waits import PrefixProblem
from engine.solvers.strategies.weighted import WeightedProblem

_MOST_QUEUED = 200_000
_FIRST_DIVES, _TURNS_BETWEEN_DIVES = 24, 50


class StrategySearch:
    """The search on one hypergraph. `prove` may be called again with a smaller ε."""

    def __init__(self, graph: Hypergraph, archive: Archive, run: Run, *, adaptive: bool) -> None:
        if (np.diff(graph.start)[graph.distribution[graph.distribution >= 0]] == 1).all():
            # Without chance, an expectation is a worst case, and staircases are exact.
            graph = graph._replace(worst=np.array([True, True]))
        self._archive, self._run, self._space = archive, run, new_workspace(graph)
        self._root = _root(graph, self._space, run, adaptive)
        self._queue: list[tuple[float, int, Subproblem]] = []
        self._order = itertools.count(0, -1)
        self._closed_gap = self._current_gap = 0.0
        self.turns = 0

    def prove(self, epsilon: float, most_turns: float = math.inf) -> None:
        """Search until the archive is proven to be within ε, or for so many turns."""
        search, root = Search(self._archive, self._run, self._space, epsilon), self._root()
        self._queue, self._closed_gap, self._current_gap = [(-1.0, 0, root)], 0.0, 0.0
        self._archive.proof = partial(self._room, root)
        self.turns = 0
        while self._queue and self.turns < most_turns:
            self._run.check()
            if len(self._queue) > _MOST_QUEUED:
                raise StoppedError("memory limit")
            key, _, problem = heapq.heappop(self._queue)
            self._current_gap = -key
            gap = min(-key, problem.gap(self._archive))
            if search.is_closed(gap) or (self._queue and gap < -0.9 * self._queue[0][0]):
                self._file(search, problem, gap)
            else:
                self._work_on(search, problem, gap)
            self._current_gap = 0.0
        corners = self._archive.corners
        self._archive.rule_out(corners * self._room(root, corners)[:, None])
        self._archive.proof = None
        self._archive.complete = not self._queue and epsilon == 0

    def _work_on(self, search: Search, problem: Subproblem, gap: float) -> None:
        """One turn. Now and then a prefix is followed down to a path, to find strategies early."""
        self.turns += 1
        dive = (
            self.turns <= _FIRST_DIVES or self.turns % _TURNS_BETWEEN_DIVES == 0 or not search.archive.routes
        )
        while True:
            parts = [(min(gap, part.gap(search.archive)), part) for part in problem.improve(search)]
            parts.sort(key=lambda pair: (pair[0], -pair[1].planes[:, 2].sum()))
            deeper = (
                dive and isinstance(problem, PrefixProblem) and parts and not search.is_closed(parts[-1][0])
            )
            if deeper:
                gap, problem = parts.pop()
            for part_gap, part in parts:
                self._file(search, part, part_gap)
            if not deeper:
                return
            self._run.check()

    def _file(self, search: Search, problem: Subproblem, gap: float) -> None:
        if search.is_closed(gap):
            self._closed_gap = max(self._closed_gap, gap)
        else:
            heapq.heappush(self._queue, (-gap, next(self._order), problem))

    def _room(self, root: Subproblem, corners: Floats) -> Floats:
        """Gaps only shrink as the archive grows, so the greatest one on record still holds."""
        gap = max(self._closed_gap, self._current_gap, -self._queue[0][0] if self._queue else 0.0)
        return np.maximum(root.room(corners), 1 - gap)


def _root(graph: Hypergraph, space: Workspace, run: Run, adaptive: bool) -> Callable[[], Subproblem]:
    """What makes the subproblem of all strategies."""
    restricted: Callable[..., Subproblem] = WeightedProblem
    if graph.worst.any():
        stairs = new_stairs(graph)
        ideal = [
            best_policy(graph._replace(worst=np.full(2, worst)), space, weights)[0]
            for worst, weights in zip(graph.worst, ((1, 0), (0, 1)), strict=True)
        ]
        # A whole criterion has few values, so its staircases need no merging.
        scale = np.array(ideal) * (not is_whole(graph, stairs.budget))
        restricted = partial(BudgetProblem, stairs=stairs, scale=scale)
        if adaptive:  # The best value of each criterion alone proves something before any staircase stands.
            planes = np.column_stack([np.eye(2), ideal])
            restricted = partial(restricted, planes=planes, grain=first_grain(graph))
    if adaptive:
        return partial(restricted, graph=graph)
    bounds, sheets = sweep(graph, spread_weights(graph, 4), run)
    return partial(PrefixProblem, graph=graph, weights=bounds.weights, sheets=sheets, on_path=restricted)
