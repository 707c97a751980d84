"""Subproblems for two expected criteria, bounded by weighted sums.

A sweep with one weighting gives a strategy and a half-plane. The subproblem sweeps where its worst
corner is. Once two neighbouring strategies span the exact hull there, it splits on the state at which
they differ with the highest probability.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.results.pareto import TOLERANCE
from engine.results.trace import Values
from engine.solvers.strategies.policies import Policy, best_policy
from engine.solvers.strategies.subproblem import Restricted, Search, Subproblem

_MOST_INHERITED = 48
_WEIGHT_EXPONENT = 500
"""The greater weight is near 2⁵⁰⁰. Near 1, the other would underflow between costs of 1e100 and 1e-290."""


class _Supported(NamedTuple):
    weights: Values
    policy: Policy

    def cost(self, values: Values) -> float:
        return self.weights[0] * values[0] + self.weights[1] * values[1]


@dataclass(kw_only=True)
class WeightedProblem(Restricted):
    """`supported` are strategies known to be best in this subproblem for some weighting."""

    supported: tuple[_Supported, ...] = ()

    def improve(self, search: Search) -> list[Subproblem]:
        """Sweep once more towards the worst corner, or split."""
        corner, _ = self.widest_gap(search.archive)
        left, right = self._either_side(corner)
        weights = _normal(left, right) if left and right else self._next_outwards(corner, left, right)
        with self.applied(search.space):
            level, policy = best_policy(self.graph, search.space, weights, search.run)
        search.count_sweeps(self.graph, 1)
        if policy is None:
            return []
        search.offer(self.graph, policy)
        found, repeated = _Supported(weights, policy), self._knows(weights, level)
        self.planes = np.vstack([self.planes, (*weights, level)])
        if left and right and (repeated or level >= found.cost(left.policy.values) * (1 - TOLERANCE / 10)):
            return self._branch(search, left.policy, right.policy)
        self.exhausted = repeated
        self.supported += (found,)
        return [self]

    def _knows(self, weights: Values, level: float) -> bool:
        """Whether a sweep brought nothing new. A part may inherit a strategy without its half-plane."""
        has_strategy = any(one.weights == weights for one in self.supported)
        return has_strategy and bool((self.planes == (*weights, level)).all(axis=1).any())

    def _either_side(self, corner: Floats) -> tuple[_Supported | None, _Supported | None]:
        """The nearest supported strategies to the left and the right of the ray through the corner."""
        x, y = corner.tolist()
        left = right = None
        for one in self.supported:
            first, second = one.policy.values
            if first / x < second / y:
                if left is None or _is_flatter(one.weights, left.weights):
                    left = one
            elif right is None or _is_flatter(right.weights, one.weights):
                right = one
        return left, right

    def _next_outwards(self, corner: Floats, left: _Supported | None, right: _Supported | None) -> Values:
        """A weighting beyond the known strategies: the inherited one that cuts best, or else an axis."""
        planes = self.planes
        if known := left or right:
            flatter = planes[:, 1] * known.weights[0] - planes[:, 0] * known.weights[1]
            planes = planes[flatter > 0 if left else flatter < 0]
        if not len(planes):
            return (0.0, 1.0) if left else (1.0, 0.0)
        heights = planes[:, :2] @ corner
        first, second, _ = planes[
            np.divide(planes[:, 2], heights, out=heights, where=heights > 0).argmax()
        ].tolist()
        return first, second

    def _branch(self, search: Search, left: Policy, right: Policy) -> list[Subproblem]:
        if search.is_closed(self.gap(search.archive)):
            return [self]
        graph = self.graph
        _, here, there = np.intersect1d(left.states(graph), right.states(graph), True, return_indices=True)
        likelihood = np.minimum(left.masses[here], right.masses[there])
        pivot = here[np.where(left.arcs[here] != right.arcs[there], likelihood, -1.0).argmax()]
        parts = self.split(int(left.arcs[pivot]), int(left.times[pivot]))
        for part in parts:
            part._inherit(search)
        search.run.stats.subproblems += 2
        return list(parts)

    def _inherit(self, search: Search) -> None:
        """Keep the parent's strategies that obey the new bans, and the planes that cut some corner best."""
        with self.applied(search.space):
            banned = search.space.banned
            self.supported = tuple(
                one for one in self.supported if not banned[one.policy.legs(self.graph)].any()
            )
        if len(self.planes) > _MOST_INHERITED:
            heights = search.archive.corners @ self.planes[:, :2].T
            shares = np.divide(self.planes[:, 2], heights, out=np.ones_like(heights), where=heights > 0)
            self.planes = self.planes[np.unique(shares.argmax(axis=1))]


def _is_flatter(one: Values, other: Values) -> bool:
    """Whether one weighting cares more for the second criterion than the other does."""
    return one[1] * other[0] > one[0] * other[1]


def _normal(left: _Supported, right: _Supported) -> Values:
    (left_x, left_y), (right_x, right_y) = left.policy.values, right.policy.values
    first, second = max(left_y - right_y, 0.0), max(right_x - left_x, 0.0)
    if first + second == 0:
        return left.weights
    shift = _WEIGHT_EXPONENT - math.frexp(first + second)[1]
    return math.ldexp(first, shift), math.ldexp(second, shift)
