"""Which solvers serve a trip. No other solver code asks how a network is stored."""

import sys
from collections.abc import Callable
from typing import NamedTuple

from engine.model.criteria import Criterion
from engine.model.trip import Trip
from engine.results.strategy import Strategy
from engine.solvers import dense
from engine.solvers.aims import Aims
from engine.solvers.archive import Archive, Route
from engine.solvers.city import departures, ranking, search
from engine.solvers.request import Request
from engine.solvers.run import Run


class Backend(NamedTuple):
    """The solvers for one kind of storage. All but `best_paths` raise StoppedError if cut short.

    Attributes:
        front: fills an archive.
        best_paths: so many paths, by the weighted sum of two criteria.
        promising_departures: those of a block of falling departures that bounds do not rule out.
        widest_block: the most steps that such a block may span.
        route_within: a route that meets the aims from the request's departure, or None if there is provably
            none. It may settle for one of the earlier departures that are listed, if that is nearly as late.
        compile: compiles the kernels that only this backend needs.
    """

    front: Callable[[Request, Archive, Run], None]
    best_paths: Callable[[Trip, tuple[Criterion, Criterion], tuple[float, float], int], list[Route]]
    promising_departures: Callable[[Request, Aims, list[int], Run], list[int]]
    widest_block: int
    route_within: Callable[[Request, Aims, list[int], Run], Strategy | None]
    compile: Callable[[], None]


DENSE = Backend(
    dense.fill_archive,
    dense.best_routes,
    dense.promising_departures,
    sys.maxsize,
    dense.route_within,
    lambda: None,
)
CITY = Backend(
    search.fill_archive,
    ranking.best_routes,
    departures.promising_departures,
    departures.WIDEST_BLOCK,
    departures.route_within,
    search.compile_kernels,
)


def backend_for(trip: Trip) -> Backend:
    """The solvers that suit the trip's network."""
    return CITY if trip.network.by_period else DENSE
