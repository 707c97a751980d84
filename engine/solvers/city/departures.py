"""Which departures can keep a deadline, on a network that is stored by period."""

import bisect
import dataclasses

import numpy as np

from engine.model.criteria import CHANCE_TOLERANCE, Criterion
from engine.model.trip import Trip
from engine.solvers.archive import Archive
from engine.solvers.city import labels
from engine.solvers.city.labels import Measure
from engine.solvers.city.proposals import Proposals
from engine.solvers.city.rewards import RewardBounds
from engine.solvers.city.roads import Roads
from engine.solvers.city.scope import Scope
from engine.solvers.request import DEFAULT_EPSILON, Request
from engine.solvers.run import Run

Budget = tuple[Criterion, float]


def not_ruled_out(request: Request, departures: list[int], chance: float, most: float, run: Run) -> list[int]:
    """Those of the falling departures at which bounds leave room for a route that meets the aims.

    The request's first criterion may be at most `most`. Its second is LATE, and gives the deadline.
    """
    (limited, lateness), roads = request.criteria, _leaving_at(request.trip, departures[-1])
    deadline = int(lateness.deadline or 0)
    departures = [time for time in departures if time + roads.all_day(lateness).least <= deadline]
    if not departures or (limited.kind != "LATE" and roads.all_day(limited).least > most):
        return []
    scope = Scope.of(request)
    budget = (limited, most) if limited.cost is not None and scope <= Scope.of_budget(limited) else None
    if chance == 1:

        def can_be_sure(time: int) -> bool:
            return _can_be_sure(_leaving_at(request.trip, time), deadline, budget, run)

        return departures[bisect.bisect_left(departures, True, key=can_be_sure) :]
    quickest = Proposals(roads, (Criterion(False), Criterion(False)), Archive(), run)
    quickest.offer([roads.all_day(Criterion(False)).path])
    rewards = RewardBounds(roads, scope, quickest.deviation, DEFAULT_EPSILON, run)
    chances = rewards.punctuality(deadline, budget)
    return [time for time in departures if chances[time - roads.trip.departure] >= chance - CHANCE_TOLERANCE]


def _leaving_at(trip: Trip, departure: int) -> Roads:
    return Roads(dataclasses.replace(trip, departure=departure))


def _can_be_sure(roads: Roads, deadline: int, budget: Budget | None, run: Run) -> bool:
    """Whether a traveller who may wait for free can be sure to be on time. If not, no later one can."""
    time = Measure.worst_time(roads, roads.all_day(Criterion(True)))
    costs = roads.all_day(budget[0]) if budget else roads.distances(np.zeros(roads.network.arc_count))
    if not np.isfinite(costs.least):
        return False
    sums, _ = labels.search(roads, time, Measure.of(roads, costs), run)
    within = sums[:, 1] <= (budget[1] if budget else 0)
    return bool((roads.trip.departure + sums[within, 0] <= deadline).any())
