"""The best few paths on a network that is stored by period."""

from functools import partial

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import NoRouteError
from engine.model.criteria import MET
from engine.model.trip import Trip
from engine.solvers import dense
from engine.solvers.archive import Route, strategy_of
from engine.solvers.city import regions
from engine.solvers.city.roads import Roads
from engine.solvers.city.windows import Criteria
from engine.solvers.infeasible import no_route

_GROWTH = 1.3
_TRIES = 12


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
            raise region.too_large("ranking paths", "Ask for fewer paths, or use solve(). ")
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


def _above(shares: tuple[float, float], level: float, points: Floats) -> Flags:
    return np.asarray(points @ shares > level * (1 + 1e-9))
