"""The front of CVAR, after Rockafellar and Uryasev.

With a tail share s, a route's CVAR is the least, over thresholds a, of a + E[(T - a)⁺] / s, and its
percentile attains that. The routes are split into classes by their percentile, and each class is searched
with an expected penalty that is at most the CVAR of its routes.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.results.pareto import TOLERANCE, share_proven_by_floor
from engine.results.trace import Values
from engine.solvers.archive import Archive, Route
from engine.solvers.reliability.thresholds import ThresholdSearch

_WIDTH_PER_EPSILON = 3
"""A class first spans this many times ε of its travel time. It is halved if its bound is too weak."""


@dataclass
class _Class:
    """The routes whose percentile lies from `first` to `last`. Each floor weakly dominates them all."""

    first: int
    last: int
    floors: tuple[Floats, ...] = ()

    def split(self, last: int) -> list["_Class"]:
        """The two parts, the later one first."""
        return [replace(self, first=last + 1), replace(self, last=last)]


class _Relay(Archive):
    """Starts with known points, and tells of each route that adds to them."""

    def __init__(self, known: Floats, tell: Callable[[Route, float], None]) -> None:
        super().__init__()
        self._tell = tell
        for first, second in known.tolist():
            super().add((first, second), tuple)

    def add(self, values: Values, route: Callable[[], Route]) -> bool:
        if self.covers(values):
            return False
        self._tell(route(), values[1])
        return super().add(values, tuple)


class TailMeanSearch(ThresholdSearch):
    """Goes through the classes from the quickest up."""

    _classes: list[_Class] | None = None
    _least_other = 0.0
    """A bound on the other criterion, for all routes."""

    def prove(self, epsilon: float) -> None:
        """Search or split each class until its gap is at most ε."""
        if self._classes is None:
            self._classes = [_Class(self._shortest, self._longest)]
            self._archive.proof = self._proof
        classes, index = self._classes, len(self._classes) - 1  # the latest class comes first
        while index >= 0:
            own = classes[index]
            widest = own.first + int(_WIDTH_PER_EPSILON * epsilon * own.first)
            if self._is_closed(own, epsilon):
                index -= 1
            elif own.last > widest:
                classes[index : index + 1] = own.split(widest)
                index += 1
            elif self._search(own, epsilon):
                index -= 1
            else:
                classes[index : index + 1] = own.split((own.first + own.last) // 2)
                index += 1
        self._archive.complete = epsilon == 0

    def _search(self, own: _Class, epsilon: float) -> bool:
        """Solve for the class's penalty, and say whether that closes it."""
        single = own.first == own.last
        relay = _Relay(self._ordered(self._archive.values), self._offer)
        try:
            aim = epsilon if single else epsilon / 2
            self._solve(own.first, own.last, relay, aim, like=self._travel_times)
        finally:
            if (floor := relay.lower_bound()) is not None:
                own.floors += (floor,)
                self._least_other = max(self._least_other, float(floor[-1, 1]))
        return single or self._is_closed(own, epsilon)

    def _penalty(self, first: int, last: int) -> Floats:
        """Counts the slow trips that end by `last` as if they ended at `first`."""
        return np.asarray(first + (self._travel_times - first) * self._lateness(last) / self._tail)

    def _below(self, first: int, last: int) -> Floats:
        return np.where(self._travel_times > last, self._penalty(last, last), first)

    def _is_closed(self, own: _Class, epsilon: float) -> bool:
        gap = 1 - self._room(own, self._ordered(self._archive.corners)).min()
        return bool(gap <= max(epsilon, TOLERANCE))

    def _room(self, own: _Class, corners: Floats) -> Floats:
        """For each corner, the greatest share of it that has none of the class's routes strictly below."""
        floors = (np.array([[own.first, self._least_other]], float), *own.floors)
        return np.asarray(np.max([share_proven_by_floor(floor, corners) for floor in floors], axis=0))

    def _proof(self, corners: Floats) -> Floats:
        ordered = corners[:, self._order]
        return np.asarray(np.min([self._room(own, ordered) for own in self._classes or ()], axis=0))
