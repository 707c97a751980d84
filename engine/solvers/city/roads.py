"""The arcs that one trip may use, and bounds on them that do not depend on time."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.jit.decorators import kernel
from engine.kernels.shortest_paths import Star, Tree, shortest_paths
from engine.kernels.tables import LegTables, Periods, period_at
from engine.model.criteria import Criterion
from engine.model.trip import Trip
from engine.solvers.city.curves import ROUNDING, CurveWeights


class Distances(NamedTuple):
    """Weights by arc, and the lightest paths under them from the origin and to the destination."""

    weights: Floats
    before: Tree
    after: Tree

    @property
    def least(self) -> float:
        """The weight of the lightest path of the trip."""
        return float(self.before.distance[self.after.order[0]])

    @property
    def path(self) -> tuple[int, ...]:
        """That path."""
        return self.before.path(int(self.after.order[0]))


class Roads:
    """A trip's view of its network. No route leaves the destination or enters another terminal."""

    def __init__(self, trip: Trip) -> None:
        network = trip.network
        barred = np.zeros(len(network.nodes), bool)
        barred[[network.node_index(name) for name in network.terminals]] = True
        barred[trip.destination] = False
        self.trip, self.network, self.tables = trip, network, LegTables.of(network)
        self.usable = ~barred[network.heads] & (network.tails != trip.destination)
        self.leaving = Star.of(len(network.nodes), network.tails, network.heads, self.usable)
        self.entering = Star.of(len(network.nodes), network.heads, network.tails, self.usable)
        self._all_day: dict[Criterion, Distances] = {}
        self._cost_ranges: dict[tuple[str | None, int], tuple[Floats, Floats]] = {}

    @property
    def whole(self) -> "Roads":
        """The roads with least weights that hold for every route."""
        return self

    @cached_property
    def outcomes(self) -> CurveWeights:
        """The distributions, for the searches with curves."""
        return CurveWeights.of(self.network.distributions)

    def all_day(self, criterion: Criterion) -> Distances:
        """The distances under a criterion's least weights from the departure to the horizon."""
        if criterion not in self._all_day:
            self._all_day[criterion] = self.distances(self.least(criterion))
        return self._all_day[criterion]

    def distances(self, weights: Floats) -> Distances:
        """The lightest paths under these weights."""
        before = shortest_paths(self.leaving, weights, self.trip.origin)
        return Distances(weights, before, shortest_paths(self.entering, weights, self.trip.destination))

    def through(self, distances: Distances) -> Floats:
        """[arc] → the weight of the lightest path that uses it."""
        before, after = distances.before.distance, distances.after.distance
        total = before[self.network.tails] + distances.weights + after[self.network.heads]
        return np.where(self.usable, total, np.inf)

    def least(self, criterion: Criterion, until: int | None = None) -> Floats:
        """[arc] → the least that it adds to a criterion, if entered between the departure and `until`.

        It is infinite for an arc that is closed all along.
        """
        if criterion.cost is None:
            return self.least_of(self.steps_for(criterion), until)
        return self._cost_range(criterion, until)[0]

    def is_constant(self, criterion: Criterion, until: int | None = None) -> bool:
        """Whether every arc has one price for the criterion's cost, whenever it is open."""
        least, most = self._cost_range(criterion, until)
        return bool((least >= most).all())

    def _cost_range(self, criterion: Criterion, until: int | None) -> tuple[Floats, Floats]:
        key = criterion.cost, self._last(until)
        if key not in self._cost_ranges:
            first, last = (np.full(self.network.arc_count, time) for time in (self.trip.departure, key[1]))
            self._cost_ranges[key] = self.between(criterion, first, last)
        return self._cost_ranges[key]

    def between(
        self, criterion: Criterion, first: Floats | Ints, last: Floats | Ints
    ) -> tuple[Floats, Floats]:
        """[arc] → the least and the most that it adds to a criterion, if entered between its two times."""
        least, most = np.full(self.network.arc_count, np.inf), np.zeros(self.network.arc_count)
        table, row = self.tables.costs, 0
        if criterion.cost is None:
            table = self.legs_with(self.steps_for(criterion))
        else:
            row = self.first_cost_row(criterion)
        _value_range(self.tables.legs, table, row, first.astype(np.int32), last.astype(np.int32), least, most)
        return least, most

    def rounding(self, steps: int, *, loopless: bool) -> float:
        """The most that curves err along a trip of so many steps, as a share of their value."""
        pool = self.network.distributions
        operations = np.diff(pool.start) + 3.0
        if not loopless:
            return min(ROUNDING * steps * float((operations / pool.shortest).max()), 1 - 1e-9)
        # A path takes each arc once, so a fractional knapsack has the most.
        sizes, counts = self._rounding_knapsack
        return min(ROUNDING * float(np.interp(steps, sizes, counts) + operations.max()), 1 - 1e-9)

    @cached_property
    def _rounding_knapsack(self) -> tuple[Floats, Floats]:
        arcs = np.flatnonzero(np.isfinite(self.shortest))
        counts = -self.least_of(-3.0 - np.diff(self.network.distributions.start))[arcs]
        order = np.argsort(self.shortest[arcs] / counts)
        return np.cumsum(self.shortest[arcs][order]), np.cumsum(counts[order])

    @cached_property
    def shortest(self) -> Floats:
        """[arc] → the least time that it can take."""
        return self.least_of(self.network.distributions.shortest.astype(float))

    def slowest(self, until: int | None = None) -> Floats:
        """[arc] → the longest that it can take, if entered by `until`; 0 if it is closed all along."""
        return (-self.least_of(-self.network.distributions.longest.astype(float), until)).clip(0)

    def span_of(self, paths: Iterable[Sequence[int]]) -> int:
        """A number of steps within which these paths arrive, if they are feasible."""
        return int(self.spans_of(paths).max(initial=1))

    def spans_of(self, paths: Iterable[Sequence[int]]) -> Longs:
        """Such a number for each path."""
        arcs, spans = [np.array(path) for path in paths], np.array([self.network.horizon])
        for _ in range(2):  # the second round leaves out the hours that no path gets to
            slowest = self.slowest(self.trip.departure + spans.max())
            spans = np.array([slowest[path].sum() for path in arcs], np.int64)
        return spans

    def is_open(self, path: Sequence[int]) -> bool:
        """Whether the path surely arrives before any of its arcs closes."""
        slowest, closing = self._slowest_and_closing
        return bool(self.trip.departure + slowest[list(path)].sum() <= closing[list(path)].min())

    @cached_property
    def _slowest_and_closing(self) -> tuple[Floats, Floats]:
        legs = self.tables.legs
        closed = (legs.values < 0) & (legs.end > self.trip.departure)
        return self.slowest(), np.minimum.reduceat(np.where(closed, legs.first, np.inf), legs.start[:-1])[
            legs.profile
        ]

    def steps_for(self, criterion: Criterion) -> Floats:
        """[distribution] → the travel time whose sum along a path is at most the criterion's time."""
        pool = self.network.distributions
        if criterion.kind in ("LATE", "PCT"):
            return pool.shortest.astype(float)
        return pool.longest.astype(float) if criterion.worst_case else pool.mean

    def first_cost_row(self, criterion: Criterion) -> int:
        """The row of `tables.costs` that holds the criterion's cost for arc 0."""
        return self.network.cost_index(str(criterion.cost)) * self.network.arc_count

    def least_of(self, by_distribution: Floats, until: int | None = None) -> Floats:
        """[arc] → the least value that one of its legs has between the departure and `until`."""
        legs = self.tables.legs
        within = (legs.end > self.trip.departure) & (legs.first <= self._last(until))
        values = np.where(within, np.append(by_distribution, np.inf)[legs.values], np.inf)
        return np.asarray(np.minimum.reduceat(values, legs.start[:-1])[legs.profile])

    def least_penalty(self, criterion: Criterion) -> float:
        """The least that arriving adds to a criterion."""
        if criterion.cost is None or not self.network.has_penalties:
            return 0.0
        cost = self.network.cost_index(criterion.cost)
        return float(self.network.penalties[cost, self.trip.destination, self.trip.departure :].min())

    def legs_with(self, by_distribution: Floats) -> Periods:
        """The periods of the legs with these values, and infinity where an arc is closed."""
        return self.tables.legs._replace(values=np.append(by_distribution, np.inf)[self.tables.legs.values])

    def _last(self, until: int | None) -> int:
        return self.network.horizon - 1 if until is None else min(int(until), self.network.horizon - 1)


@kernel
def _value_range(
    legs: Periods, table: Periods, first_row: int, first: Ints, last: Ints, least: Floats, most: Floats
) -> None:
    """Walk through the periods of both tables at once, and skip the times at which an arc is closed."""
    for arc in range(len(least)):
        time, end = first[arc], min(last[arc] + 1, legs.end[-1])
        leg, own = period_at(legs, arc, time), period_at(table, first_row + arc, time)
        while time < end:
            if legs.values[leg] >= 0:
                least[arc], most[arc] = min(least[arc], table.values[own]), max(most[arc], table.values[own])
            time = min(legs.end[leg], table.end[own])
            leg, own = leg + (legs.end[leg] == time), own + (table.end[own] == time)
