"""The weightings by which prefixes with waits are bounded."""

import itertools

import numpy as np

from engine.arrays import Floats
from engine.results.pareto import lower_hull
from engine.results.trace import Values
from engine.solvers.bounds import balanced, spread_weights
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.run import Run
from engine.solvers.strategies.policies import Workspace, best_policy

_GROUPS = 4
_SWEEPS = 6


def fitted_weights(graph: Hypergraph, space: Workspace, run: Run) -> Floats:
    """Spread weightings, and one for each edge of a rough time-adaptive hull.

    One toll on one arc makes a long, straight edge, on which only its own weighting gives a tight bound.
    """
    normals = [_normal(*edge) for edge in itertools.pairwise(_rough_hull(graph, space, run))]
    return np.vstack([spread_weights(graph, _GROUPS, spare=len(normals)), *normals])


def _rough_hull(graph: Hypergraph, space: Workspace, run: Run) -> list[Values]:
    """The hull of the best strategies for a few weightings, each of which suits an edge found before."""
    hull: list[Values] = []
    tried: list[Values] = []
    while len(tried) < _SWEEPS:
        wanted = [(1.0, 0.0), (0.0, 1.0), *(_normal(*edge) for edge in itertools.pairwise(hull))]
        untried = [weights for weights in wanted if weights not in tried]
        if not untried:
            break
        for weights in untried[: _SWEEPS - len(tried)]:
            tried.append(weights)
            if policy := best_policy(graph, space, weights, run)[1]:
                hull = lower_hull([*hull, policy.values])
    run.stats.sweeps += len(tried)
    return hull


def _normal(left: Values, right: Values) -> Values:
    first, second = balanced(np.abs(np.subtract(left, right))).tolist()
    return first, second
