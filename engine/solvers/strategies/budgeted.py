"""Subproblems with a worst-case criterion, bounded by staircases.

Each turn builds the staircases, and tries to reach every open step of the origin's with a real
strategy. If steps were merged, the next turn may use a finer grain. Otherwise the subproblem splits.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.results.pareto import shortfalls
from engine.solvers.hypergraph import Hypergraph, is_whole, state_count
from engine.solvers.run import StoppedError
from engine.solvers.strategies import staircases
from engine.solvers.strategies.policies import chosen_policy
from engine.solvers.strategies.staircases import MERGED, Stairs
from engine.solvers.strategies.subproblem import Restricted, Search, Subproblem

_MOST_STEPS = 2**25
_FIRST_GRAIN, _FINEST_GRAIN, _REFINEMENT = 0.004, 1e-6, 4
_THRIFTS = {True: (1.0, 1e-9, 1e3), False: (0.0, 1e-3, 1e-2, 1e-1)}
_GRAINS_IN_A_GAP = 30
_LEGS_AT_FIRST_GRAIN = 100_000
_ARCS_PER_CALL = 1000


def new_stairs(graph: Hypergraph) -> Stairs:
    """Room for the staircases of this hypergraph and its parts. Only what is used takes memory."""
    budget = int(is_whole(graph, 1) or not graph.worst[0])
    states = state_count(graph)
    return Stairs(
        budget=budget,
        steps=np.empty((_MOST_STEPS, 2)),
        first=np.empty(states, np.int64),
        stop=np.empty(states, np.int64),
        cursors=np.empty(len(graph.steps), np.int64),
        counts=np.zeros(2, np.int64),
    )


def first_grain(graph: Hypergraph) -> float:
    """A grain with which the staircases of the whole hypergraph take about a second."""
    return _FIRST_GRAIN * max(1.0, len(graph.distribution) / _LEGS_AT_FIRST_GRAIN)


@dataclass(kw_only=True)
class BudgetProblem(Restricted):
    """`grain` is the share of `scale` within which steps are merged."""

    stairs: Stairs
    scale: Floats
    grain: float = _FIRST_GRAIN
    refinable: bool = True

    def improve(self, search: Search) -> list[Subproblem]:
        """Build the staircases, look for strategies, then refine or split."""
        with self.applied(search.space):
            while not self._build(search):
                if self.grain > 1:
                    raise StoppedError("memory limit")
                self.grain, self.refinable = max(self.grain * 2, _FINEST_GRAIN), False
            root = self.graph.state_offset[self.graph.origin] + self.graph.departure
            steps = self.stairs.steps[self.stairs.first[root] : self.stairs.stop[root]].copy()
            self.floor = steps[::-1, ::-1] if self.stairs.budget else steps
            pivot = self._reach(search, self.floor)
        if pivot is None:
            return [self]
        if pivot[0] < 0:
            return []
        # With an expected criterion the staircases grow long, and a finer grain cannot close a wide gap.
        helps = self.graph.worst.all() or self.gap(search.archive) < self.grain * _GRAINS_IN_A_GAP
        if self.refinable and self.stairs.counts[MERGED] and helps:
            self.grain = self.grain / _REFINEMENT if self.grain > _FINEST_GRAIN else 0.0
            return [self]
        search.run.stats.subproblems += 2
        return list(self.split(*pivot))

    def _build(self, search: Search) -> bool:
        graph, stairs = self.graph, self.stairs
        stairs.counts[:] = 0
        search.run.stats.sweeps += 1
        grain = (
            self.grain * float(self.scale[stairs.budget]),
            self.grain * float(self.scale[1 - stairs.budget]),
        )
        stride = max(1, _ARCS_PER_CALL // len(graph.head))
        for latest in range(int(graph.last.max()), graph.departure - 1, -stride):
            search.run.check()
            if not staircases.build(
                graph, search.space, stairs, latest, max(latest - stride, graph.departure - 1), grain
            ):
                return False
        return True

    def _reach(self, search: Search, floor: Floats) -> tuple[int, int] | None:
        """Aim at the open steps, the worst first. Returns where to branch, or None if none stays open."""
        graph, stairs, archive = self.graph, self.stairs, search.archive
        pivots: dict[int, tuple[int, int]] = {}
        untried = np.ones(len(floor), bool)
        while True:
            gaps = shortfalls(archive.values, floor)
            if search.is_closed(gaps.max(initial=0.0)):
                return None
            step = int((gaps * untried).argmax())
            # Closing a small gap is of no use while a far greater one stays.
            if not untried[step] or search.is_closed(gaps[step]) or gaps[step] < gaps.max() * 0.7:
                return pivots[max(pivots, key=gaps.__getitem__)]
            search.run.check()
            budget, other = floor[step, [stairs.budget, 1 - stairs.budget]].tolist()
            rate = other / budget if budget > 0 else 0.0
            for thrift in _THRIFTS[bool(graph.worst.all())]:
                pivots.setdefault(
                    step, staircases.choose(graph, search.space, stairs, (budget, other), thrift * rate)
                )
                search.offer(graph, chosen_policy(graph, search.space))
                if archive.covers(tuple(floor[step]), search.epsilon / 2):
                    break
            untried[np.abs(floor[:, stairs.budget] - budget) <= budget * gaps[step] * 0.01] = False
