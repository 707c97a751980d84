"""Following a path through tables that are stored by period, in memory that does not depend on its length."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.jit.decorators import inline, kernel
from engine.kernels.tables import LegTables, periods_within
from engine.model.trip import Trip
from engine.results.evaluation import Outcome, stuck

_LEAST_MASS = 1e-150
"""Probabilities are raised to this, so that a possible event never underflows to 0."""


class _Sums(NamedTuple):
    """[cost] → its expectation; and the sums of the least and the most that each arc can charge."""

    expected: Floats
    least: Floats
    most: Floats


class PathEvaluator:
    """Evaluates paths that start at one departure. One thread may use it at a time."""

    def __init__(self, trip: Trip, tables: LegTables) -> None:
        self._trip, self._tables = trip, tables
        self._mass = np.zeros((2, trip.network.horizon))

    def outcome(self, arcs: Sequence[int], negligible: float = 0.0) -> Outcome:
        """Where and at what cost the path ends. Raises NoRouteError if it can leave the traveller stuck.

        A worst-case cost is NaN if an arc's price depends on when it is reached. Tails whose steps are
        less likely than `negligible` are cut, which keeps expectations but not worst cases.
        """
        trip, network = self._trip, self._trip.network
        sums = _Sums(*np.zeros((3, len(network.cost_names))))
        path = np.array(arcs, np.int32)
        done, first, last = _follow(self._tables, path, trip.departure, negligible, self._mass, sums)
        if done < len(path):
            self._mass.fill(0)
            raise stuck(trip, int(network.tails[path[done]]), first)
        mass = self._mass[done % 2, first : last + 1]
        times = np.flatnonzero(mass)
        probabilities = mass[times]
        mass.fill(0)
        worst = np.where(sums.least == sums.most, sums.most, np.nan)
        expected = np.where(sums.least == sums.most, sums.most, sums.expected)
        if network.has_penalties:
            penalties = network.penalties[:, trip.destination, times + first]
            expected, worst = expected + penalties @ probabilities, worst + penalties.max(axis=1)
        return Outcome(times + first, probabilities, expected, worst)


@kernel
def _follow(
    tables: LegTables, path: Ints, departure: int, negligible: float, mass: Floats, sums: _Sums
) -> tuple[int, int, int]:
    """Return the number of arcs passed, and the first and last time at which the traveller is then.

    The rows of `mass` hold the probabilities before and after an arc, in turns.
    """
    legs, first, last = tables.legs, departure, departure
    mass[0, departure] = 1.0
    for done in range(len(path)):
        before, after = mass[done % 2], mass[1 - done % 2]
        earliest, latest = len(after), 0
        for period in periods_within(legs, path[done], first, last):
            low, high = _occupied(
                before, max(first, legs.first[period]), min(last, legs.end[period] - 1), 0.0
            )
            if low > high:
                continue
            if legs.values[period] < 0:
                return done, low, low
            source = before[low : high + 1]
            for outcome in range(tables.start[legs.values[period]], tables.start[legs.values[period] + 1]):
                steps, chance = tables.steps[outcome], max(tables.probabilities[outcome], _LEAST_MASS)
                target = after[low + steps :]
                for index in range(len(source)):
                    target[index] += chance * source[index]
                earliest, latest = min(earliest, low + steps), max(latest, high + steps)
        _charge(tables, path[done], before, first, last, sums)
        before[first : last + 1] = 0.0
        first, last = _occupied(after, earliest, latest, negligible)
        after[earliest:first] = 0.0
        after[last + 1 : latest + 1] = 0.0
        reached = after[first : last + 1]
        for index in range(len(reached)):
            reached[index] = max(reached[index], _LEAST_MASS) if reached[index] > 0 else 0.0
    return len(path), first, last


@inline
def _occupied(mass: Floats, low: int, high: int, negligible: float) -> tuple[int, int]:
    """The range without the negligible times at its ends."""
    while low <= high and mass[low] <= negligible:
        low += 1
    while low <= high and mass[high] <= negligible:
        high -= 1
    return low, high


@inline
def _charge(tables: LegTables, arc: int, mass: Floats, first: int, last: int, sums: _Sums) -> None:
    costs = tables.costs
    for cost in range(len(sums.expected)):
        least, most = np.inf, 0.0
        for period in periods_within(costs, cost * len(tables.legs.profile) + arc, first, last):
            share, part = 0.0, mass[max(first, costs.first[period]) : min(last + 1, costs.end[period])]
            for index in range(len(part)):
                share += part[index]
            if share > 0:
                price = costs.values[period]
                sums.expected[cost] += share * price
                least, most = min(least, price), max(most, price)
        sums.least[cost] += least
        sums.most[cost] += most
