"""Finding good fixed routes on mean times, and evaluating them exactly. Nothing here is a proof."""

import contextlib
from functools import partial

import numpy as np

from engine.arrays import Floats
from engine.errors import NoRouteError
from engine.model.criteria import MET, MMT, Criterion
from engine.results.evaluation import Decisions
from engine.results.pareto import classify
from engine.results.path_evaluation import PathEvaluator
from engine.results.strategy import Strategy
from engine.solvers.archive import Archive
from engine.solvers.city import labels
from engine.solvers.city.labels import PathSum
from engine.solvers.city.loops import cut_loops
from engine.solvers.city.near_hull import NearHull
from engine.solvers.city.roads import Roads
from engine.solvers.run import Run

Path = tuple[int, ...]
_NEGLIGIBLE = 1e-15
_GOLDEN = 0.618
_THINNING, _CROWDED_THINNING = 0.001, 0.03
_CROWDED_LABELS = 200_000
_CROWDED_ROUNDS = 3
_ROOM = 1.05
"""Routes on the front take about this much longer than the lightest paths at most."""


class Proposals:
    """The routes proposed for a trip, and what they tell of its scale.

    Attributes:
        paths: all that were proposed → both values and the expected time, or None if it is not feasible.
        span: the most steps that a lightest path of either criterion can take, roughly.
        deviation: the greatest standard deviation of a proposed route's travel time.
        met_closure: whether a proposed route was not feasible.
        crowded: whether near-ties were so many that only the arcs near the hull were searched.
    """

    def __init__(
        self, roads: Roads, criteria: tuple[Criterion, Criterion], archive: Archive, run: Run
    ) -> None:
        self._roads, self._criteria, self._archive, self._run = roads, criteria, archive, run
        self._evaluator = PathEvaluator(roads.trip, roads.tables)
        self.paths: dict[Path, tuple[float, float, float] | None] = {}
        self.span, self.deviation = 1, 0.0
        self.met_closure = self.crowded = False
        self._mean_span, self._slowest = 0.0, np.inf

    def find(self) -> None:
        """Put the feasible proposals in the archive."""
        roads = self._roads
        # Reliability follows the mean closely, and two measures of time conflict through the worst case.
        aims = [MET if criterion.kind else criterion for criterion in self._criteria]
        if aims[0] == aims[1] == MET:
            aims[1] = MMT
        aims.sort(key=lambda criterion: criterion.cost is not None)
        lightest = [roads.all_day(aim).path for aim in aims]
        self.span = roads.span_of(lightest)
        feasible = self.offer(lightest)
        until = roads.trip.departure + int(_ROOM * self._mean_span if feasible else self.span)
        measures = [self._measure(aim, until) for aim in aims]
        try:
            self._search(measures, _THINNING, _CROWDED_LABELS)
        except labels.CrowdedError:
            self.crowded = True
            self._search_near_hull(measures, NearHull(roads, (aims[0], aims[1]), self._run))

    def _search_near_hull(self, measures: list[PathSum], near: NearHull) -> None:
        for rounds_left in reversed(range(_CROWDED_ROUNDS)):
            narrowed = [own._replace(weights=np.where(near.arcs, own.weights, np.inf)) for own in measures]
            sums = self._search(narrowed, _CROWDED_THINNING)
            if not (rounds_left and near.fill_gaps(sums)):
                break
        if self.met_closure:  # The way round may lie far from the hull.
            self._search(measures, _CROWDED_THINNING)

    def _search(self, measures: list[PathSum], thinning: float, most_labels: float = np.inf) -> Floats:
        """Offer the nondominated paths, and return their sums."""
        first, second = measures
        search = partial(
            labels.search, self._roads, first, second, self._run, thinning=thinning, most_labels=most_labels
        )
        # Following the clock is slower, so it is left for closures and for prices that change.
        if not self.met_closure and labels.PRICE not in (first.kind, second.kind):
            sums, paths = search()
            if self.offer(paths):
                return sums
        sums, paths = search(timed=True)
        self.offer(paths)
        return sums

    def offer(self, paths: list[Path]) -> bool:
        """Evaluate the paths that are new. Return whether all of those are feasible."""
        new = [path for path in dict.fromkeys(paths) if path not in self.paths]
        feasible = 0
        for path in new:
            self._run.check()
            self.paths[path] = None
            with contextlib.suppress(NoRouteError):
                self.paths[path] = self._values(path)
                self._file(path)
                feasible += 1
        self.met_closure |= feasible < len(new)
        return feasible == len(new)

    @property
    def quickest(self) -> float:
        """The least expected time of a feasible proposal."""
        return min((values[2] for values in self.paths.values() if values), default=np.inf)

    def keep_within(self, steps: float) -> None:
        """Let the archive have only the proposals with at most this expected time, now and later."""
        self._slowest = steps
        self._archive.keep(np.zeros(len(self._archive.routes), bool))
        for path in self.paths:
            self._file(path)

    def _file(self, path: Path) -> None:
        if (values := self.paths[path]) and values[2] <= self._slowest:
            self._archive.add(values[:2], partial(tuple, path))

    def by_merit(self) -> list[Path]:
        """All proposals: the front's hull with its ends first, then its other points, and then the rest."""
        routes, kinds = self._archive.routes, classify(self._archive.values)
        # In this order, any first few are spread along the front.
        spread = sorted(range(len(routes)), key=lambda at: (kinds[at] != "extreme", at * _GOLDEN % 1))
        front = [routes[at] for at in (*spread[:1], *range(len(routes))[-1:], *spread)]
        rest = [path for path, values in self.paths.items() if not values or values[2] <= self._slowest]
        return list(dict.fromkeys([*(route for route in front if not isinstance(route, Decisions)), *rest]))

    def offer_walk(self, arcs: Path) -> tuple[float, float] | None:
        """Evaluate a walk with its loops cut out. Return its values, if it is a feasible route."""
        network, trip, (path, _) = self._roads.network, self._roads.trip, cut_loops(self._roads, arcs)
        if path and (network.tails[arcs[0]], network.heads[arcs[-1]]) == (trip.origin, trip.destination):
            self.offer([path])
        values = self.paths.get(path)
        return values and values[:2]

    def _measure(self, aim: Criterion, until: int) -> PathSum:
        roads = self._roads
        weights = roads.least(aim, until)
        # An arc that opens only later may still serve a route that takes longer than expected.
        distances = roads.distances(np.where(np.isfinite(weights), weights, roads.all_day(aim).weights))
        if aim.cost is None:
            return PathSum.of(roads, distances, labels.TIME, roads.legs_with(roads.steps_for(aim)))
        if roads.is_constant(aim, self._roads.trip.departure + self.span):
            return PathSum.of(roads, distances)
        return PathSum.of(roads, distances, labels.PRICE, first_row=roads.first_cost_row(aim))

    def _values(self, path: Path) -> tuple[float, float, float]:
        trip = self._roads.trip
        averages = not any(own.worst_case or own.kind == "LATE" for own in self._criteria)
        is_safe = averages and self._roads.is_open(path)
        outcome = self._evaluator.outcome(path, _NEGLIGIBLE if is_safe else 0.0)
        steps = (outcome.times - trip.departure).astype(float)
        mean = float(steps @ outcome.probabilities)
        self._mean_span = max(self._mean_span, mean)
        self.deviation = max(self.deviation, float(np.sqrt((steps - mean) ** 2 @ outcome.probabilities)))

        def value(criterion: Criterion) -> float:
            total = mean if criterion == MET else outcome.value(trip, criterion)
            if np.isnan(total):
                return Strategy.from_path(trip.network, path, departure=trip.departure).value(criterion)
            return total

        return value(self._criteria[0]), value(self._criteria[1]), mean
