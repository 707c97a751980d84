"""The result of a solve: the nondominated points, and how good they are proven to be."""

import dataclasses
import itertools
import math
import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal, NoReturn

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.errors import InputError
from engine.model.checks import is_whole_in, quoted
from engine.model.criteria import CHANCE_TOLERANCE, Criterion
from engine.model.network import Network
from engine.model.people import EXPOSURE
from engine.notes import Note
from engine.results import choice, front_table
from engine.results.pareto import Kind, classify, hypervolume, shortfalls, staircase_of
from engine.results.strategy import Strategy, chance_by
from engine.results.trace import Stats, Step, Values

FORMAT_VERSION = 1
Routing = Literal["a-priori", "adaptive"]


def slack_of(criteria: tuple[Criterion, Criterion]) -> Floats:
    """For each criterion, the absolute difference under which two values are the same: 0 but for chances.

    A front's points and its proof hold up to this, so whatever sets a value against them must allow it.
    """
    return np.array([CHANCE_TOLERANCE if criterion.kind == "LATE" else 0.0 for criterion in criteria])


@dataclass(frozen=True, eq=False, repr=False)
class Point:
    """A nondominated point and one route that reaches it. Travel times are in steps."""

    values: Values
    kind: Kind
    _network: Network
    arcs: tuple[int, ...] | None
    """The arcs in order, or None for a strategy that is no path."""
    _make_strategy: Callable[[], Strategy]
    _criteria: tuple[Criterion, ...] = ()

    def __repr__(self) -> str:
        route = " → ".join(self.path) if self.path else "time-adaptive"
        values = [f"{value:g}" for value in self.values]
        for axis, criterion in enumerate(self._criteria):
            scale, unit = criterion.unit_in(self._network)
            if criterion.cost is None and unit == "min":
                values[axis] += " min" if scale == 1 else f" steps = {self.values[axis] * scale:.4g} min"
        return f"<Point ({', '.join(values)}), {self.kind}: {route}>"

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
        strategy = self._make_strategy()
        if "_arrivals" not in vars(self):
            vars(self)["_arrivals"] = strategy.arrivals()
        return strategy

    def chance_by(self, time: float) -> float:
        """The same as `strategy.chance_by`. The route is followed only once, and its arrivals are kept."""
        return chance_by(vars(self).get("_arrivals") or self.strategy.arrivals(), time)


Routes = Iterable[Strategy | Point | Values]
"""Routes of one's own. A pair of values stands for a route, with travel time in steps."""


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
    stopped: Literal["time limit", "cancelled", "memory limit", "stalled", "running"] | None
    stats: Stats
    steps: tuple[Step, ...] = ()
    _make_notes: Callable[[], Iterable[Note]] = tuple

    def __repr__(self) -> str:
        count = "1 point" if len(self.points) == 1 else f"{len(self.points)} points"
        criteria = f"{self.criteria[0]} against {self.criteria[1]}"
        return f"<Front {criteria}, {self.routing}: {count}, {front_table.proven(self)}>"

    def _repr_html_(self) -> str:
        return front_table.front_html(self)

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

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """What the solver has to tell of this result. The network has notes of its own."""
        return tuple(self._make_notes())

    @property
    def warnings(self) -> tuple[Note, ...]:
        """Every reason why this result may be far off, from the network and from the solver."""
        return tuple(note for note in (*self.network.notes, *self.notes) if note.level == "warning")

    @property
    def caveats(self) -> tuple[Note, ...]:
        """Internal: what a file of this front must say: notes, warnings, and where its people are from."""
        counts_people = any(criterion.cost == EXPOSURE for criterion in self.criteria)
        on_people = (note for note in self.network.notes if counts_people and note.kind.startswith(EXPOSURE))
        return tuple(dict.fromkeys([*self.notes, *self.warnings, *on_people]))

    @property
    def hull(self) -> tuple[Point, ...]:
        """The extreme points: the vertices of the lower convex hull."""
        return tuple(point for point in self.points if point.kind == "extreme")

    @property
    def triangles(self) -> tuple[tuple[Values, Values, Values], ...]:
        """For neighbouring extreme points: the upper left one, the right angle, the lower right one."""
        ends = itertools.pairwise(point.values for point in self.hull)
        return tuple((left, (right[0], left[1]), right) for left, right in ends)

    def knee(self) -> Point | None:
        """The point that lies furthest below the line between the two ends; None if there are no points."""
        return self.best_for(0.5)

    def best_for(self, share: float) -> Point | None:
        """The best point if the second criterion gets this share of the weight, from 0 to 1.

        Both criteria are first scaled to the range that the front spans. None if there are no points.
        """
        if not (isinstance(share, numbers.Real) and 0 <= share <= 1):
            raise InputError(f"The share must be a number from 0 to 1, not {quoted(share)}.")
        return self.points[choice.best_for(self.values, float(share))] if self.points else None

    def within_budget(self, criterion: int, most: float) -> Point | None:
        """The best point whose criterion 0 or 1 is at most so much, or None. Travel time is in steps."""
        if not is_whole_in(criterion, 0, 1):
            raise InputError(f"The criterion with the budget must be 0 or 1, not {quoted(criterion)}.")
        if not isinstance(most, numbers.Real) or math.isnan(most):
            raise InputError(f"The budget must be a number, not {quoted(most)}.")
        slack = slack_of(self.criteria)[int(criterion)]
        index = choice.within_budget(self.values, int(criterion), float(most) + slack)
        return None if index is None else self.points[index]

    def shortfalls(self, other: "Front | Routes") -> Floats:
        """For each of the other's points or routes, the least ε with which this front ε-dominates it."""
        if isinstance(other, Front) and self.criteria != other.criteria:
            raise InputError(
                "Fronts can be compared only if they have the same two criteria in the same order."
            )
        values = [
            point.values for point in (other.points if isinstance(other, Front) else self._points(other))
        ]
        return shortfalls(self.values, np.reshape(values, (-1, 2)) + slack_of(self.criteria))

    def epsilon_to(self, other: "Front | Routes") -> float:
        """The least ε with which this front ε-dominates another, or some routes (section 4.7)."""
        return float(self.shortfalls(other).max(initial=0.0))

    def hypervolume(self, reference: Values) -> float:
        """The area that the points dominate, up to this pair of values. Travel time is in steps."""
        return hypervolume(self.values, np.array(_pair(reference, "The reference point")))

    def with_routes(self, routes: Routes) -> "Front":
        """The nondominated ones among one's own routes for this trip, as a front of which nothing is proven.

        `front.with_routes(mine).epsilon_to(front)` scores a heuristic.
        """
        points = {point.values: point for point in reversed(self._points(routes))}
        kept = staircase_of(np.array(list(points))) if points else np.empty((0, 2))
        kinds = zip(kept.tolist(), classify(kept), strict=True)
        return dataclasses.replace(
            self,
            points=tuple(dataclasses.replace(points[x, y], kind=kind) for (x, y), kind in kinds),
            method="own routes",
            lower_bound=None,
            stopped=None,
            stats=Stats(),
            steps=(),
            _make_notes=tuple,
        )

    def _points(self, routes: Routes) -> list[Point]:
        """Each route as a point under this front's criteria. Their kinds mean nothing yet."""
        if not isinstance(routes, Iterable):
            raise InputError(
                f"Give a front, or a list of strategies or of pairs of values, not {routes!r:.60}."
            )
        return [self._point(route.strategy if isinstance(route, Point) else route) for route in routes]

    def _point(self, route: Strategy | Values) -> Point:
        if not isinstance(route, Strategy):
            values = _pair(route, "A route that is no Strategy")
            return Point(values, "extreme", self.network, None, _no_strategy, self.criteria)
        own, asked = ((each.origin, each.destination, each.departure) for each in (route, self))
        if own != asked:
            trip = 'from "{}" to "{}" at step {}'.format
            raise InputError(f"A route {trip(*own)} cannot be set against a front {trip(*asked)}.")
        first, second = map(route.value, self.criteria)
        return Point(
            (first, second), "extreme", route.network, route.arcs, partial(_itself, route), self.criteria
        )

    def to_frame(self) -> pd.DataFrame:
        """A table whose row i is `points[i]`: its two values, its kind and its path.

        Travel times are in minutes if the network has a clock. Each header names its unit. Its `attrs`
        hold the proven `epsilon`, the `slowdown` of a narrowed question, and the `notes`.
        """
        return front_table.front_frame(self)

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
            **({"slowdown": slowdown} if (slowdown := front_table.slowdown_of(self)) else {}),
            **({"notes": [note.message for note in self.caveats]} if self.caveats else {}),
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


def _pair(given: object, what: str) -> Values:
    values = list(given) if isinstance(given, Iterable) else []
    if len(values) != 2 or not all(
        isinstance(one, numbers.Real) and 0 <= float(one) < math.inf for one in values
    ):
        raise InputError(f"{what} must be a pair of finite numbers, 0 or more, not {given!r:.60}.")
    return float(values[0]), float(values[1])


def _itself(strategy: Strategy) -> Strategy:
    return strategy


def _no_strategy() -> NoReturn:
    raise InputError("This point was given as a pair of values, so it has no route.")
