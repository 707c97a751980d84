"""The best few paths on a network that is stored by period."""

import contextlib
import heapq
from functools import partial

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError, NoRouteError
from engine.model.criteria import MET
from engine.model.trip import Trip
from engine.results.path_evaluation import PathEvaluator
from engine.solvers import dense
from engine.solvers.archive import Archive, Route, strategy_of
from engine.solvers.city import regions
from engine.solvers.city.losses import LossBounds
from engine.solvers.city.proposals import Path, Proposals
from engine.solvers.city.roads import Roads
from engine.solvers.city.scope import Scope
from engine.solvers.city.windows import Criteria
from engine.solvers.infeasible import no_route
from engine.solvers.run import Run

_GROWTH = 1.3
_TRIES = 12
_MOST_PREFIXES, _PREFIXES_PER_PATH = 20_000, 2000
_SHARP = 1e-5
"""What the bound on expected time may give away. Every path within this share of the best is looked at."""


def best_routes(trip: Trip, criteria: Criteria, shares: tuple[float, float], count: int) -> list[Route]:
    """Rank the paths of ever wider corridors, until one holds all that are as good as the last one found."""
    roads = Roads(trip)
    if not np.isfinite(roads.all_day(MET).least):
        raise no_route(trip)
    level = float(np.dot(shares, [roads.all_day(criterion).least for criterion in criteria]))
    lightest = [roads.all_day(criterion).path for criterion in criteria]
    for tries_left in reversed(range(_TRIES)):
        is_last = not tries_left or (trip.waiting and trip.network.has_waits)
        if is_last:
            region = regions.everything(roads)
        else:
            region = regions.for_paths(roads, criteria, partial(_above, shares, level), lightest)
        if not region.fits:
            if (trip.waiting and trip.network.has_waits) or any(criterion.kind for criterion in criteria):
                raise region.too_large("ranking paths", "Use solve(). ")
            return _by_prefixes(roads, criteria, shares, count)
        corridor = region.corridor()
        try:
            found = dense.best_routes(corridor.trip, corridor.criteria(criteria), shares, count)
        except NoRouteError:
            found = []
        routes = [route for route in map(corridor.route, found) if route is not None]
        if is_last:
            break
        if len(routes) < count:
            level *= _GROWTH
            continue
        last = strategy_of(trip, routes[-1])
        needed = float(np.dot(shares, [last.value(criterion) for criterion in criteria]))
        if needed <= level:
            break
        level = needed
    return routes


def _by_prefixes(roads: Roads, criteria: Criteria, shares: tuple[float, float], count: int) -> list[Route]:
    """A* over the beginnings of paths, for a trip whose corridor is too large.

    Expected time is bounded by following a prefix exactly, and then the envelope of its last node. Any other
    criterion is bounded by its least weights.
    """
    trip, star, run = roads.trip, roads.leaving, Run()
    exact, evaluator = Proposals(roads, criteria, Archive(), run), PathEvaluator(trip, roads.tables)
    exact.offer([roads.all_day(MET).path])
    on_time = sum(share for share, criterion in zip(shares, criteria, strict=True) if criterion == MET)
    others = np.zeros(roads.network.arc_count)
    for share, criterion in zip(shares, criteria, strict=True):
        others += share * roads.all_day(criterion).weights if share and criterion != MET else 0
    ahead = roads.distances(np.where(np.isfinite(roads.shortest), others, np.inf)).after.distance
    if on_time:
        about = exact.quickest + 4 * exact.deviation
        travel_times = LossBounds(roads, Scope.PATHS, exact.deviation, _SHARP, run).travel_times(about)

    def bound(path: Path, node: int) -> float:
        if node == trip.destination:
            exact.offer([path])
            values = exact.paths[path]
            return float(np.dot(shares, values[:2])) if values else np.inf
        total = float(others[list(path)].sum() + ahead[node])
        if on_time and total < np.inf:
            outcome = evaluator.outcome(path, 1e-15)
            total += on_time * float(np.dot(outcome.probabilities, travel_times(node, outcome.times)))
        return total

    # Of equal bounds the longest prefix comes first, so that ties cost nothing.
    queue: list[tuple[float, int, Path, int]] = [(0.0, 0, (), trip.origin)]
    found: list[Route] = []
    for _ in range(_MOST_PREFIXES + _PREFIXES_PER_PATH * count):
        if not queue or len(found) == count:
            return found
        _, _, path, node = heapq.heappop(queue)
        if node == trip.destination:
            found.append(path)
            continue
        passed = {trip.origin, *roads.network.heads[list(path)].tolist()}
        for place in range(star.start[node], star.start[node + 1]):
            head, longer = int(star.other_end[place]), (*path, int(star.arc[place]))
            with contextlib.suppress(NoRouteError):
                if head not in passed and (least := bound(longer, head)) < np.inf:
                    heapq.heappush(queue, (least, -len(longer), longer, head))
    raise InputError(
        f"Too many paths of this trip come close to the best to rank them by {criteria[0]}. "
        "Use solve(), which proves how near its routes are."
    )


def _above(shares: tuple[float, float], level: float, points: Floats) -> Flags:
    return np.asarray(points @ shares > level * (1 + 1e-9))
