"""Whether some route that leaves at one departure keeps a deadline and a budget."""

import contextlib
import dataclasses
import itertools
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.errors import InputError, NoRouteError
from engine.model.criteria import CHANCE_TOLERANCE, Criterion
from engine.model.trip import Trip
from engine.results.strategy import Strategy
from engine.solvers import hypergraph
from engine.solvers.archive import Archive, Route, strategy_of
from engine.solvers.city.proposals import Proposals
from engine.solvers.city.roads import Roads
from engine.solvers.dispatch import fill_archive, search_graph
from engine.solvers.reliability.box import Box
from engine.solvers.request import DEFAULT_EPSILON, Request
from engine.solvers.run import Run, StoppedError

_TIE_BREAK = CHANCE_TOLERANCE / 10
"""Added to the chance of being late, by travel time, so that no strategy strays once its fate is settled."""
_NEARLY_SUREST = 0.01
_CITY_TOLERANCE = 0.01
"""In a city, a departure may be this share of the time allowed earlier than the last one that could do."""
_SMALL_CITY_LEGS = 100_000
"""Up to so many arcs × steps allowed, the tolerance is used only if the full search fails."""
_PATHS_TRIED = 3


class Aims(NamedTuple):
    """Arrive by `deadline` with at least this `chance`, and keep `limited` to at `most` so much."""

    deadline: int
    chance: float
    limited: Criterion
    most: float

    @property
    def lateness(self) -> Criterion:
        return Criterion(False, kind="LATE", deadline=self.deadline)

    @property
    def criteria(self) -> tuple[Criterion, Criterion]:
        """A tiny chance of being late is not none, so the worst case decides on certainty."""
        return self.limited, Criterion(True) if self.chance == 1 else self.lateness

    def limits(self, departure: int) -> tuple[float, float]:
        """The most that `criteria` may be."""
        return (
            self.most,
            self.deadline - departure if self.chance == 1 else 1 - self.chance + CHANCE_TOLERANCE,
        )


def route_within(request: Request, aims: Aims, run: Run) -> Strategy | None:
    """A route that meets the aims from the request's departure, or None if there is provably none."""
    trip, request = request.trip, request._replace(criteria=aims.criteria)
    try:
        graph = hypergraph.build(trip, request.criteria, run)
    except NoRouteError:
        return None
    if aims.chance < 1:
        graph.penalty[1, trip.departure :] += np.linspace(
            0, _TIE_BREAK, trip.network.horizon - trip.departure
        )
    among_paths = request.routing == "a-priori" and not hypergraph.has_waits(graph)
    box = Box(aims.limits(trip.departure), _NEARLY_SUREST if among_paths else 1.0)
    search_graph(graph, request, box, run, seed=False)
    return strategy_of(trip, box.finds[-1][1]) if box.finds else None


def route_in_city(request: Request, aims: Aims, earlier: list[int], run: Run) -> Strategy | None:
    """As `route_within`, but it may settle for one of the earlier departures, if that is nearly as late."""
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
                fill_archive(request._replace(epsilon=epsilon), archive, run)
        except NoRouteError:
            return None
        except (InputError, StoppedError):  # The trip is too large, or the search has stalled.
            run.check()
        if _is_settled(trip, archive, aims):
            return _best_within(trip, archive, aims)
    if fallback:
        return fallback
    raise StoppedError("stalled")


def _best_within(trip: Trip, archive: Archive, aims: Aims) -> Strategy | None:
    within = np.flatnonzero((archive.values <= aims.limits(trip.departure)).all(axis=1))
    return strategy_of(trip, archive.routes[within[-1]]) if len(within) else None


def _is_settled(trip: Trip, archive: Archive, aims: Aims) -> bool:
    """Whether the archive has a route that meets the aims, or proves that there is none."""
    limits, floor = aims.limits(trip.departure), archive.lower_bound()
    if (archive.values <= limits).all(axis=1).any():
        return True
    return floor is not None and not (floor <= limits).all(axis=1).any()


def _leaving_earlier(
    trip: Trip, paths: list[Route], departures: list[int], aims: Aims, run: Run
) -> Strategy | None:
    """The first of the departures at which one of the paths meets the aims."""
    for departure, path in itertools.product(departures, paths):
        run.check()
        with contextlib.suppress(NoRouteError):
            route = strategy_of(dataclasses.replace(trip, departure=departure), path)
            if np.all(np.array([route.value(own) for own in aims.criteria]) <= aims.limits(departure)):
                return route
    return None
