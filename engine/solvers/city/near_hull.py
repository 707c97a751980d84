"""The arcs that good routes are likely to use, where near-ties are too many to search them all."""

import numpy as np

from engine.arrays import Flags, Floats
from engine.jit.decorators import kernel
from engine.kernels.tables import Periods, period_at
from engine.model.criteria import MET, Criterion
from engine.results.pareto import corners, hull_weightings, staircase_of
from engine.solvers.city.roads import Roads
from engine.solvers.city.windows import Criteria
from engine.solvers.run import Run

_FIRST_WEIGHTINGS = 10
_DETOUR = 0.001
"""An arc is kept if a path through it weighs at most this share more than the lightest one."""
_GAP = 0.005
"""A corner that lies more than this share above the hull is worth another look."""
_GAPS_AT_ONCE = 4


class NearHull:
    """A growing set of arcs, which lie on nearly lightest paths under weightings of two aims.

    Each weighting reads an arc at the time at which the one before gets there. That is a guess, so the
    set proves nothing.
    """

    def __init__(self, roads: Roads, aims: Criteria, run: Run) -> None:
        self._roads, self._aims, self._run = roads, aims, run
        self._means = roads.legs_with(roads.network.distributions.mean)
        self._clock = np.full(roads.network.arc_count, float(roads.trip.departure))
        self.arcs: Flags = np.zeros(roads.network.arc_count, bool)
        ends = [list(roads.all_day(aim).path) for aim in aims]
        sums = np.array([[roads.all_day(aim).weights[path].sum() for aim in aims] for path in ends])
        ranges = np.maximum(np.ptp(sums, axis=0), 1e-3 * sums.max(axis=0) + 1e-9)
        # The first weighting comes twice, since it has to set the clock.
        for angle in np.append(0.01, np.linspace(0.01, np.pi / 2 - 0.01, _FIRST_WEIGHTINGS)):
            self._add(np.array([np.cos(angle), np.sin(angle)]) / ranges, _DETOUR)

    def fill_gaps(self, sums: Floats) -> bool:
        """Add arcs for the widest gaps of a front that was found on these. Return whether any are new."""
        staircase = staircase_of(sums) if len(sums) else sums  # several may have the same first sum
        weights, before = hull_weightings(staircase), self.arcs.sum()
        if not len(weights):
            return False
        gaps = 1 - (staircase @ weights.T).min(axis=0) / (corners(staircase)[1:-1] @ weights.T)
        widest = np.zeros(len(weights))
        np.maximum.at(widest, gaps.argmin(axis=1), gaps.min(axis=1))
        for edge in np.argsort(-widest)[:_GAPS_AT_ONCE]:
            if widest[edge] > _GAP:
                self._add(weights[edge], min(widest[edge], _GAP))
        return bool(self.arcs.sum() > before)

    def _add(self, weights: Floats, detour: float) -> None:
        self._run.check()
        roads, means = self._roads, self._by_clock(self._means, 0)
        first, second = (self._weights(aim, means) for aim in self._aims)
        distances = roads.distances(weights[0] * first + weights[1] * second)
        self.arcs |= roads.through(distances) <= distances.least * (1 + detour)
        elapsed = distances.before.totals(self._weights(MET, means))
        self._clock = np.minimum(
            roads.trip.departure + elapsed[roads.network.tails], roads.network.horizon - 1
        )

    def _weights(self, aim: Criterion, means: Floats) -> Floats:
        """[arc] → what it adds to the aim at its time. An arc that is closed then gets its least weight."""
        roads = self._roads
        if aim.cost is not None:
            weights = self._by_clock(roads.tables.costs, roads.first_cost_row(aim))
        elif aim.worst_case:
            weights = self._by_clock(roads.legs_with(roads.steps_for(aim)), 0)
        else:
            weights = means
        return np.where(np.isfinite(means), weights, roads.all_day(aim).weights)

    def _by_clock(self, table: Periods, first_row: int) -> Floats:
        values = np.empty(len(self._clock))
        _look_up(table, first_row, self._clock, values)
        return values


@kernel
def _look_up(table: Periods, first_row: int, times: Floats, values: Floats) -> None:
    for arc in range(len(times)):
        values[arc] = table.values[period_at(table, first_row + arc, int(times[arc]))]
