"""Ranking paths with waits, one strategy for each path (section 3.3)."""

import heapq
from functools import partial

import numpy as np

from engine.results.pareto import FAR
from engine.results.trace import Values
from engine.solvers.bounds import sweep
from engine.solvers.hypergraph import Hypergraph, along
from engine.solvers.ranking import Ranked
from engine.solvers.run import Run, StoppedError
from engine.solvers.strategies.policies import best_policy, new_workspace
from engine.solvers.strategies.waits import extensions

_MOST_QUEUED = 3_000_000


class WaitRanking:
    """Gives the paths one by one, each with the waits that suit the weighting best."""

    def __init__(self, graph: Hypergraph, weights: Values, run: Run) -> None:
        self._graph, self._weights, self._run = graph, weights, run
        _, self._sheets = sweep(graph, np.array([weights]), run)
        self._space = new_workspace(graph)
        self._queue: list[tuple[float, int, tuple[int, ...]]] = [(0.0, 0, ())]

    def next_below(self, limit: float = FAR) -> Ranked | None:
        """The next path, or None if its bound is the limit or more."""
        graph, queue = self._graph, self._queue
        while queue and queue[0][0] < limit:
            self._run.check()
            if len(queue) > _MOST_QUEUED:
                raise StoppedError("memory limit")
            level, _, prefix = heapq.heappop(queue)
            if prefix and graph.head[prefix[-1]] == graph.destination:
                path = along(graph, prefix)
                _, policy = best_policy(path, self._space, self._weights, self._run)
                if policy:
                    arcs = tuple(graph.network_arc[list(prefix)].tolist())
                    return Ranked(level, policy.values, arcs, partial(policy.decisions, path))
                continue
            for arc, bounds in extensions(graph, self._sheets, prefix, self._run):
                self._run.stats.prefixes += 1
                # Rounding makes ties equal, and of equals the longest prefix goes first.
                heapq.heappush(queue, (max(level, float(f"{bounds[0]:.12g}")), -len(prefix), (*prefix, arc)))
        return None
