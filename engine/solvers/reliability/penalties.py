"""Solving one hypergraph again and again, each time with another penalty for the arrival."""

import numpy as np

from engine.arrays import Floats
from engine.solvers.archive import Archive
from engine.solvers.bound_set import passes
from engine.solvers.bounds import Bounds, spread_weights, turned_bounds
from engine.solvers.hypergraph import Hypergraph, has_waits
from engine.solvers.run import Run
from engine.solvers.strategies.policies import best_policy, new_workspace
from engine.solvers.strategies.search import StrategySearch

_EFFORT_OF_A_SWEEP = 0.2
"""In prefixes for each leg."""


def least_by_departure(graph: Hypergraph, criterion: int, departures: int, run: Run) -> Floats:
    """For so many departures from the hypergraph's first, the least value of any time-adaptive strategy.

    It is infinite where there is none.
    """
    space = new_workspace(graph)
    space.value.fill(np.inf)
    alone = graph._replace(worst=np.full(2, graph.worst[criterion]))
    best_policy(alone, space, (1.0 - criterion, float(criterion)), run)
    first = graph.state_offset[graph.origin] + graph.departure
    return space.value[first : first + departures].copy()


class PenaltySolver:
    """The hypergraph's first criterion is an expected penalty, which each call gives anew."""

    def __init__(self, graph: Hypergraph, run: Run, *, adaptive: bool) -> None:
        self.graph, self.run, self.adaptive = graph, run, adaptive
        self.paths_only = not adaptive and not has_waits(graph)
        self._swept: tuple[Floats, Bounds] | None = None

    def least(self, penalty: Floats) -> float:
        """The least expected penalty of any time-adaptive strategy, and so a bound for paths too."""
        return float(least_by_departure(self._with(penalty), 0, 1, self.run)[0])

    def solve(self, penalty: Floats, archive: Archive, epsilon: float, like: Floats) -> None:
        """Fill the archive, to within ε. `like` is a penalty on the scale of the values that are sought."""
        graph = self._with(penalty)
        if self.paths_only:
            passes.solve(graph, archive, self.run, epsilon, self._bounds(penalty, like))
        else:
            StrategySearch(graph, archive, self.run, adaptive=self.adaptive).prove(epsilon)

    def try_paths(
        self, penalty: Floats, archive: Archive, epsilon: float, like: Floats, below: Floats
    ) -> bool:
        """Like `solve`, with the bounds of a penalty that is nowhere greater, which calls can share.

        Such bounds are looser. So it gives up, with False, once that has cost about as much as a sweep.
        """
        bounds, run = self._bounds(below, like), self.run
        most = run.effort + _EFFORT_OF_A_SWEEP * len(self.graph.distribution)
        with run.until(lambda: run.effort > most):
            passes.solve(self._with(penalty), archive, run, epsilon, bounds)
            return True
        return False

    def _bounds(self, penalty: Floats, like: Floats) -> Bounds:
        if self._swept is None or not np.array_equal(self._swept[0], penalty):
            self._swept = None  # frees the table before the next one is made
            weights = spread_weights(self._with(like), 1)
            self._swept = penalty, turned_bounds(self._with(penalty), weights, self.run)
        return self._swept[1]

    def _with(self, penalty: Floats) -> Hypergraph:
        return self.graph._replace(penalty=np.stack([penalty, self.graph.penalty[1]]))
