"""The result of a solve: the nondominated points, and how good they are proven to be."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.model.criteria import Criterion
from engine.model.network import Network
from engine.results.pareto import Kind, shortfalls
from engine.results.strategy import Strategy
from engine.results.trace import Stats, Step, Values

FORMAT_VERSION = 1
Routing = Literal["a-priori", "adaptive"]


@dataclass(frozen=True, eq=False, repr=False)
class Point:
    """A nondominated point and one route that reaches it. Travel times are in steps."""

    values: Values
    kind: Kind
    _network: Network
    arcs: tuple[int, ...] | None
    """The arcs in order, or None for a strategy that is no path."""
    _make_strategy: Callable[[], Strategy]

    def __repr__(self) -> str:
        route = " → ".join(self.path) if self.path else "time-adaptive"
        return f"<Point ({self.values[0]:g}, {self.values[1]:g}), {self.kind}: {route}>"

    @property
    def path(self) -> tuple[str, ...] | None:
        """The node names in order, or None for a strategy that is no path."""
        if self.arcs is None:
            return None
        network = self._network
        return network.arc_ends(self.arcs[0])[0], *(network.nodes[network.heads[arc]] for arc in self.arcs)

    @property
    def strategy(self) -> Strategy:
        """The whole strategy, built on request."""
        return self._make_strategy()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Front:
    """Distinct nondominated points, sorted by the first criterion.

    Attributes:
        network: the network that was solved, with the waits that were asked for.
        lower_bound: points such that every strategy is at least as bad as one of them in both
            criteria. They prove `epsilon`. None while nothing is proven.
        stopped: why the search ended before it had proven the ε asked for, if it did. It is
            "running" in the fronts that the progress hook gets.
        steps: the record of the two-phase method; empty for the others.
    """

    network: Network
    criteria: tuple[Criterion, Criterion]
    origin: str
    destination: str
    departure: int
    routing: Routing
    waiting: bool
    method: str
    points: tuple[Point, ...]
    lower_bound: tuple[Values, ...] | None
    stopped: Literal["time limit", "cancelled", "memory limit", "running"] | None
    stats: Stats
    steps: tuple[Step, ...] = ()

    def __repr__(self) -> str:
        proven = "nothing proven" if self.epsilon is None else f"ε = {100 * self.epsilon:.3g}%"
        return (
            f"<Front {self.criteria[0]} against {self.criteria[1]}, {self.routing}: "
            f"{len(self.points)} point{'s' * (len(self.points) != 1)}, {'exact' if self.exact else proven}>"
        )

    @cached_property
    def values(self) -> Floats:
        """The points' values, one row each."""
        return np.array([point.values for point in self.points], float).reshape(-1, 2)

    @cached_property
    def epsilon(self) -> float | None:
        """The proven ε of section 2.2, or None while nothing is proven.

        For every strategy, some point times 1 - ε is at least as good in both criteria.
        """
        if self.lower_bound is None or not self.points:
            return None
        return float(shortfalls(self.values, np.array(self.lower_bound, float)).max())

    @property
    def exact(self) -> bool:
        """Whether these are proven to be all the nondominated points."""
        return self.epsilon == 0

    @property
    def hull(self) -> tuple[Point, ...]:
        """The extreme points: the vertices of the lower convex hull."""
        return tuple(point for point in self.points if point.kind == "extreme")

    @property
    def triangles(self) -> tuple[tuple[Values, Values, Values], ...]:
        """For neighbouring extreme points: the upper left one, the right angle, the lower right one."""
        ends = itertools.pairwise(point.values for point in self.hull)
        return tuple((left, (right[0], left[1]), right) for left, right in ends)

    def shortfalls(self, other: "Front") -> Floats:
        """For each point of the other front, the least ε with which a point of this one ε-dominates it."""
        if not isinstance(other, Front) or self.criteria != other.criteria:
            raise InputError(
                "Fronts can be compared only if they have the same two criteria in the same order."
            )
        return shortfalls(self.values, other.values)

    def epsilon_to(self, other: "Front") -> float:
        """The least ε with which this front ε-dominates the other (section 4.7)."""
        return float(self.shortfalls(other).max(initial=0.0))

    def to_dict(self) -> dict[str, Any]:
        """The front as plain data, ready for JSON."""
        clock = self.network.clock
        return {
            "format": "stdn-front",
            "version": FORMAT_VERSION,
            "exact": self.exact,
            "epsilon": self.epsilon,
            "stopped": self.stopped,
            "criteria": [str(criterion) for criterion in self.criteria],
            "origin": self.origin,
            "destination": self.destination,
            "departure": self.departure,
            "step_seconds": clock.step_seconds if clock else None,
            "routing": self.routing,
            "waiting": self.waiting,
            "method": self.method,
            "points": [
                {
                    "values": list(point.values),
                    "kind": point.kind,
                    "path": None if point.path is None else list(point.path),
                    "arcs": None if point.arcs is None else list(point.arcs),
                }
                for point in self.points
            ],
            "triangles": [[list(vertex) for vertex in triangle] for triangle in self.triangles],
            "lower_bound": None if self.lower_bound is None else [list(point) for point in self.lower_bound],
        }
