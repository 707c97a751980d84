"""The best points found so far, their routes, and what has been proven about the rest."""

import bisect
from collections.abc import Callable

import numpy as np

from engine.arrays import Flags, Floats
from engine.model.trip import Trip
from engine.results.evaluation import Decisions
from engine.results.pareto import FAR, TOLERANCE, corners, floor_of, shortfalls
from engine.results.strategy import Strategy
from engine.results.trace import Values

Route = tuple[int, ...] | Decisions
"""A path without waits is just its network arcs."""


def strategy_of(trip: Trip, route: Route) -> Strategy:
    """The whole strategy behind a route."""
    if not isinstance(route, Decisions):
        arcs = np.array(route, np.int32)
        return Strategy(trip, trip.network.tails[arcs], arcs)
    return Strategy(trip, route.nodes, route.choices, route.times)


class Archive:
    """A staircase that grows. Of several routes to one point, the first is kept."""

    def __init__(self) -> None:
        self.routes: list[Route] = []
        self.complete = False
        """Whether the points are proven to be the exact front."""
        self.proof: Callable[[Floats], Floats] | None = None
        """Gives for each corner a share of it that has no strategy strictly below and left of it."""
        self.limits: Values = FAR, FAR
        """The question is only about the strategies within these values."""
        self._first: list[float] = []
        self._second: list[float] = []
        self._boxes: list[Floats] = []
        self._values: Floats | None = None
        self._corners: Floats | None = None

    @property
    def values(self) -> Floats:
        """The points, sorted by the first criterion."""
        if self._values is None:
            self._values = np.column_stack([self._first, self._second])
        return self._values

    @property
    def corners(self) -> Floats:
        """The corners of the points."""
        if self._corners is None:
            self._corners = corners(self.values)
        return self._corners

    def covers(self, values: Values, epsilon: float = 0.0) -> bool:
        """Whether some point ε-dominates these values."""
        share = (1 - epsilon) * (1 - TOLERANCE)
        index = bisect.bisect_right(self._first, values[0] / share)
        return index > 0 and self._second[index - 1] * share <= values[1]

    def add(self, values: Values, route: Callable[[], Route]) -> bool:
        """Keep the point unless it is covered. The route is asked for only if it is kept."""
        if self.covers(values):
            return False
        start = end = bisect.bisect_left(self._first, values[0] * (1 - TOLERANCE))
        while end < len(self._first) and self._second[end] >= values[1] * (1 - TOLERANCE):
            end += 1
        self._first[start:end], self._second[start:end] = [values[0]], [values[1]]
        self.routes[start:end] = [route()]
        self._values = self._corners = None
        return True

    def adopt(self, other: "Archive") -> None:
        """Start from the points of another archive, without its proofs."""
        self._first, self._second, self.routes = other._first, other._second, other.routes
        self._values = self._corners = None

    def keep(self, kept: Flags) -> None:
        """Drop the other points. What has been proven stays true."""
        self._first, self._second = self.values[kept].T.tolist()
        self.routes = [route for route, is_kept in zip(self.routes, kept, strict=True) if is_kept]
        self._values = self._corners = None

    def epsilon(self) -> float:
        """The proven ε, or 1."""
        floor = self.lower_bound()
        return 1.0 if floor is None else float(shortfalls(self.values, floor).max())

    def rule_out(self, boxes: Floats) -> None:
        """Note that no strategy lies strictly below and left of any of these points."""
        self._boxes.append(boxes)

    def lower_bound(self) -> Floats | None:
        """Points that between them weakly dominate every strategy, or None if nothing is proven."""
        if not self.routes:
            return None
        if self.complete:
            return self.values
        boxes = list(self._boxes)
        if self.proof:
            boxes.append(self.corners * self.proof(self.corners)[:, None])
        if not boxes:
            return None
        floor = floor_of(np.vstack(boxes))
        return np.asarray(floor[(floor <= self.limits).all(axis=1)])
