"""Which departures can keep a deadline, on a network that is stored by period."""

import bisect
import contextlib
import dataclasses
import itertools
from functools import partial

import numpy as np

from engine.errors import InputError, NoRouteError
from engine.model.criteria import CHANCE_TOLERANCE, MET, MMT, Criterion
from engine.model.trip import Trip
from engine.results.strategy import Strategy
from engine.solvers.aims import OnTimeAims
from engine.solvers.archive import Archive, Route, strategy_of
from engine.solvers.city import labels
from engine.solvers.city.labels import PathSum
from engine.solvers.city.losses import LossBounds
from engine.solvers.city.proposals import Proposals
from engine.solvers.city.roads import Roads
from engine.solvers.city.scope import Scope
from engine.solvers.city.search import fill_archive
from engine.solvers.effort import DEFAULT_EPSILON, Effort
from engine.solvers.request import Request
from engine.solvers.run import Run, StoppedError

Budget = tuple[Criterion, float]

WIDEST_BLOCK = 512
"""The memory of a bound grows with the width of its block of departures."""
_CITY_TOLERANCE = 0.01
"""In a city, a departure may be this share of the time allowed earlier than the last one that could do."""
_SMALL_CITY_LEGS = 100_000
"""Up to so many arcs × steps allowed, the tolerance is used only if the full search fails."""
_PATHS_TRIED = 3


def promising_departures(request: Request, aims: OnTimeAims, departures: list[int], run: Run) -> list[int]:
    """Those of the falling departures at which bounds leave room for a route that meets the aims."""
    (deadline, chance, limited, most), lateness = aims, aims.lateness
    roads = _leaving_at(request.trip, departures[-1])
    departures = [time for time in departures if time + roads.all_day(lateness).least <= deadline]
    if not departures or (limited.kind != "LATE" and roads.all_day(limited).least > most):
        return []
    scope = Scope.of(request)
    budget = (limited, most) if limited.cost is not None and scope <= Scope.of_budget(limited) else None
    if chance == 1:

        def can_be_sure(time: int) -> bool:
            return _can_be_sure(_leaving_at(request.trip, time), deadline, budget, run)

        return departures[bisect.bisect_left(departures, True, key=can_be_sure) :]
    quickest = Proposals(roads, (MET, MET), Archive(), run)
    quickest.offer([roads.all_day(MET).path])
    losses = LossBounds(roads, scope, quickest.deviation, DEFAULT_EPSILON, run)
    late = losses.lateness_by_departure(deadline, min(chance, 1 - chance), budget)
    return [time for time in departures if late[time - roads.trip.departure] <= 1 - chance + CHANCE_TOLERANCE]


def _leaving_at(trip: Trip, departure: int) -> Roads:
    return Roads(dataclasses.replace(trip, departure=departure))


def _can_be_sure(roads: Roads, deadline: int, budget: Budget | None, run: Run) -> bool:
    """Whether a traveller who may wait for free can be sure to be on time. If not, no later one can."""
    time = PathSum.worst_time(roads, roads.all_day(MMT))
    costs = roads.all_day(budget[0]) if budget else roads.distances(np.zeros(roads.network.arc_count))
    if not np.isfinite(costs.least):
        return False
    sums, _ = labels.search(roads, time, PathSum.of(roads, costs), run)
    within = sums[:, 1] <= (budget[1] if budget else 0)
    return bool((roads.trip.departure + sums[within, 0] <= deadline).any())


def route_within(request: Request, aims: OnTimeAims, earlier: list[int], run: Run) -> Strategy | None:
    """A route that meets the aims, from this departure or an earlier one that is nearly as late; or None."""
    trip, request = request.trip, request._replace(criteria=aims.criteria)
    allowed, archive = aims.deadline - trip.departure, Archive()
    Proposals(Roads(trip), aims.criteria, archive, run).find()
    if found := _best_within(trip, archive, aims):
        return found
    nearly = [time for time in earlier if time >= trip.departure - _CITY_TOLERANCE * allowed]
    within_budget = [
        route for route, values in zip(archive.routes, archive.values, strict=True) if values[0] <= aims.most
    ]
    fallback = _leaving_earlier(trip, within_budget[-_PATHS_TRIED:], nearly, aims, run)
    if fallback and trip.network.arc_count * allowed > _SMALL_CITY_LEGS:
        return fallback
    for epsilon in (DEFAULT_EPSILON, 0.0):
        archive = Archive()
        try:
            with run.until(partial(_is_settled, trip, archive, aims)):
                fill_archive(request._replace(effort=Effort(epsilon)), archive, run)
            if not archive.routes:
                return None
        except NoRouteError:
            return None
        except (InputError, StoppedError):  # The trip is too large, or the search has stalled.
            run.check()
        if _is_settled(trip, archive, aims):
            return _best_within(trip, archive, aims)
    if fallback:
        return fallback
    raise StoppedError("stalled")


def _best_within(trip: Trip, archive: Archive, aims: OnTimeAims) -> Strategy | None:
    within = np.flatnonzero((archive.values <= aims.limits(trip.departure)).all(axis=1))
    return strategy_of(trip, archive.routes[within[-1]]) if len(within) else None


def _is_settled(trip: Trip, archive: Archive, aims: OnTimeAims) -> bool:
    """Whether the archive has a route that meets the aims, or proves that there is none."""
    limits, floor = aims.limits(trip.departure), archive.lower_bound()
    if (archive.values <= limits).all(axis=1).any():
        return True
    return floor is not None and not (floor <= limits).all(axis=1).any()


def _leaving_earlier(
    trip: Trip, paths: list[Route], departures: list[int], aims: OnTimeAims, run: Run
) -> Strategy | None:
    """The first of the departures at which one of the paths meets the aims."""
    for departure, path in itertools.product(departures, paths):
        run.check()
        with contextlib.suppress(NoRouteError):
            route = strategy_of(dataclasses.replace(trip, departure=departure), path)
            if np.all(np.array([route.value(own) for own in aims.criteria]) <= aims.limits(departure)):
                return route
    return None
