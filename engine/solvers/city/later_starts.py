"""Routes that wait at the origin until a cost has fallen, and then follow a path. Nothing here is a proof.

A corridor that is long enough for such a wait is too large to search in time.
"""

import contextlib
import dataclasses

import numpy as np

from engine.arrays import Ints
from engine.errors import NoRouteError
from engine.model.criteria import MET, Criterion
from engine.model.trip import Trip
from engine.results.evaluation import WAIT, Decisions, along_path
from engine.results.pareto import classify, shortfalls
from engine.results.path_evaluation import PathEvaluator
from engine.solvers.archive import Archive
from engine.solvers.city.roads import Roads
from engine.solvers.run import Run

_STARTS, _PATHS = 16, 6
_MOST_DECISIONS = 12_000_000
"""A route with a wait lists each node at each time. No more routes are added once they hold so many."""


def add_later_starts(
    roads: Roads, criteria: tuple[Criterion, Criterion], limit: float, aim: float, archive: Archive, run: Run
) -> None:
    """Add those that gain most, of the routes with an expected time of at most `limit` steps."""
    trip, kinds = roads.trip, classify(archive.values)
    routes = zip(archive.routes, kinds, strict=True)
    hull = [route for route, kind in routes if kind == "extreme" and not isinstance(route, Decisions)]
    paths = [np.array(path, np.int32) for path in dict.fromkeys(hull[:: len(hull) // _PATHS + 1] + hull[-1:])]
    waits = _waits(trip, limit - roads.all_day(MET).least)
    costs = np.cumsum(trip.network.wait_costs[:, trip.origin, waits[:-1]], axis=1)
    values, starts = [], []
    for count in np.unique(np.linspace(0, len(waits) - 1, _STARTS + 1).astype(int))[1:]:
        later = dataclasses.replace(trip, departure=int(waits[count]))
        evaluator, paid = PathEvaluator(later, roads.tables), costs[:, count - 1]
        for path in paths:
            run.check()
            with contextlib.suppress(NoRouteError):
                outcome = evaluator.outcome(path.tolist())
                outcome = outcome._replace(expected=outcome.expected + paid, worst=outcome.worst + paid)
                point = [outcome.value(trip, own) for own in criteria]
                if outcome.value(trip, MET) <= limit and np.isfinite(point).all():
                    values.append(point)
                    starts.append((later, waits[:count], path))
    decisions = 0
    while values and decisions < _MOST_DECISIONS:
        gains = shortfalls(archive.values, np.array(values))
        if gains.max() <= aim / 2:
            return
        best = int(gains.argmax())
        (first, second), route = values.pop(best), _route(*starts.pop(best))
        archive.add((first, second), lambda: route)  # noqa: B023 - it is called at once
        decisions += len(route.times)


def _waits(trip: Trip, steps: float) -> Ints:
    """The departure, and the times within so many steps that waits at the origin lead to."""
    last = min(trip.departure + int(steps), trip.network.horizon - 1)
    lengths, times = np.asarray(trip.network.wait_steps[trip.origin, : last + 1]).tolist(), [trip.departure]
    while times[-1] < last and 0 < lengths[times[-1]] <= last - times[-1]:
        times.append(times[-1] + lengths[times[-1]])
    return np.array(times, np.int32)


def _route(later: Trip, waits: Ints, path: Ints) -> Decisions:
    waiting = np.full_like(waits, later.origin), waits, np.full_like(waits, WAIT)
    nodes, times, choices = (
        np.append(*parts) for parts in zip(waiting, along_path(later, path), strict=True)
    )
    return Decisions(nodes, times, choices)
