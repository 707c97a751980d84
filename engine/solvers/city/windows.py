"""How long a path that matters can take, so that the rest of the day can be left out of its bounds.

Let every arc's longest travel time, up to a step U, be at most ρ times its least weight. A path on which the
traveller can still be under way at U then has a weight of at least (U - departure) / ρ.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats
from engine.model.criteria import Criterion
from engine.solvers.city.roads import Distances, Roads

Criteria = tuple[Criterion, Criterion]
Beaten = Callable[[Floats], Flags]
"""Tells for each point whether every path that is at least as bad may be left out."""

_GROWTH = 1.2


class Window(NamedTuple):
    """Every path that matters arrives by the step `until` for sure. The distances hold up to then."""

    until: int
    distances: tuple[Distances, Distances]


def window_for(roads: Roads, criteria: Criteria, beaten: Beaten, span: int) -> Window:
    """The window of paths without waits. It is at least `span` steps long, and may reach to the horizon."""
    departure, last = roads.trip.departure, roads.network.horizon - 1
    ideal = np.array([roads.all_day(criterion).least for criterion in criteria])
    while (until := departure + span) < last:
        weights = [roads.least(criterion, until) for criterion in criteria]
        slowest = np.where(roads.usable, roads.slowest(until), 0)
        per_step = [
            np.divide(own, slowest, out=np.full(len(own), np.inf), where=slowest > 0).min() for own in weights
        ]
        first = span
        # A longer window only lowers these rates, so the spans that fail under them need no other look.
        while departure + span < last:
            if beaten(least_values(roads, criteria, np.maximum(ideal, span * np.array(per_step))[None]))[0]:
                break
            span = math.ceil(span * _GROWTH)
        if span == first:
            return Window(until, (roads.distances(weights[0]), roads.distances(weights[1])))
    return Window(last, (roads.all_day(criteria[0]), roads.all_day(criteria[1])))


def least_values(roads: Roads, criteria: Criteria, sums: Floats) -> Floats:
    """[path, criterion] → the least value that a path with these sums of least weights can have."""
    values = sums + [roads.least_penalty(criterion) for criterion in criteria]
    for index, criterion in enumerate(criteria):
        if criterion.kind == "LATE":
            values[:, index] = roads.trip.departure + sums[:, index] > int(criterion.deadline or 0)
    return values


def beaten_by(staircase: Floats) -> Beaten:
    """The test whether a point of the staircase is at least as good, up to the tolerance for ties."""

    def beaten(points: Floats) -> Flags:
        index = np.searchsorted(staircase[:, 0], points[:, 0] * (1 + 1e-10), side="right")
        return np.asarray(np.append(np.inf, staircase[:, 1])[index] <= points[:, 1] * (1 + 1e-10))

    return beaten
