"""What the searches for PCT and CVAR share. Both go through thresholds: travel times in whole steps."""

import bisect
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.model.criteria import CHANCE_TOLERANCE, Criterion, tail_share
from engine.model.trip import Trip
from engine.solvers.archive import Archive, Route, strategy_of
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.reliability.penalties import PenaltySolver
from engine.solvers.run import Run

_BLOCK_SHARE = 0.025
"""Thresholds within about this share of the travel time at first share their bounds."""


class ThresholdSearch(ABC):
    """Fills an archive for PCT or CVAR against another criterion, in either order.

    Within a search, PCT or CVAR always comes first.
    """

    def __init__(
        self,
        graph: Hypergraph,
        trip: Trip,
        criteria: tuple[Criterion, Criterion],
        archive: Archive,
        run: Run,
        *,
        adaptive: bool,
    ) -> None:
        self._order = [0, 1] if criteria[0].level is not None else [1, 0]
        self._trip, self._criterion, self._archive = trip, criteria[self._order[0]], archive
        self._tail = tail_share(self._criterion)
        self._travel_times = np.maximum(np.arange(graph.penalty.shape[1]) - graph.departure, 0.0)
        self._longest = int(graph.last[graph.destination]) - graph.departure
        self._block_share = _BLOCK_SHARE
        ordered = graph._replace(
            cost=graph.cost[self._order], penalty=graph.penalty[self._order], worst=graph.worst[self._order]
        )
        self.solver = PenaltySolver(ordered, run, adaptive=adaptive)

    @abstractmethod
    def prove(self, epsilon: float) -> None:
        """Search until the archive is proven to be within ε. It may be called again with a smaller one."""

    @cached_property
    def _shortest(self) -> int:
        """A threshold such that no route has a smaller percentile."""

        def can_be_kept(threshold: int) -> bool:
            return self.solver.least(self._lateness(threshold)) <= self._tail + 2 * CHANCE_TOLERANCE

        return bisect.bisect_left(range(self._longest), True, key=can_be_kept)

    def _lateness(self, threshold: int) -> Floats:
        """The penalty whose expectation is the chance of taking longer than the threshold."""
        return np.asarray(self._travel_times > threshold, np.float64)

    @abstractmethod
    def _penalty(self, first: int, last: int) -> Floats:
        """The penalty with which to search the thresholds from `first` to `last` at once."""

    @abstractmethod
    def _below(self, first: int, last: int) -> Floats:
        """A penalty that is nowhere above the `_penalty` of any thresholds from `first` to `last`."""

    def _solve(self, first: int, last: int, archive: Archive, epsilon: float, like: Floats) -> None:
        """Search these thresholds. Paths share their bounds by blocks, which shrink if that does not pay."""
        penalty, shortest = self._penalty(first, last), self._shortest
        while self.solver.paths_only and (size := 1 + int(self._block_share * shortest)) > last - first + 1:
            start, end = (own - (own - shortest) % size for own in (first, last))
            if self.solver.try_paths(penalty, archive, epsilon, like, self._below(start, end + size - 1)):
                return
            self._block_share /= 2
        self.solver.solve(penalty, archive, epsilon, like)

    def _ordered(self, points: Floats) -> Floats:
        """A staircase of the archive in the search's order of criteria, or the other way round."""
        return points if self._order[0] == 0 else points[::-1, ::-1]

    def _offer(self, route: Route, other: float) -> None:
        """Add a route to the archive with its true PCT or CVAR. `other` is its other value."""
        values = strategy_of(self._trip, route).value(self._criterion), other
        self._archive.add((values[self._order[0]], values[self._order[1]]), lambda: route)
