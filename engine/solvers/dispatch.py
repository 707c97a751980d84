"""Which solvers serve a trip. No other solver code asks how a network is stored."""

import numbers
import sys
from collections.abc import Callable
from typing import NamedTuple

from engine.errors import InputError
from engine.model.checks import quoted
from engine.model.criteria import Criterion
from engine.model.trip import Trip
from engine.results.strategy import Strategy
from engine.solvers import dense
from engine.solvers.aims import OnTimeAims
from engine.solvers.archive import Archive, Route
from engine.solvers.city import departures, ranking, search
from engine.solvers.request import Request
from engine.solvers.run import Run

_LONG_PATH = 500
METHODS = ("auto", "two-phase", "label-correcting")


class Backend(NamedTuple):
    """The solvers for one kind of storage. All but `best_paths` raise StoppedError if cut short.

    Attributes:
        front: fills an archive.
        best_paths: so many paths, by the weighted sum of two criteria.
        promising_departures: those of a block of falling departures that bounds do not rule out.
        widest_block: the most steps that such a block may span.
        route_within: a route that meets the aims from the request's departure, or None if there is provably
            none. It may settle for one of the earlier departures that are listed, if that is nearly as late.
        compile: compiles the kernels that only this backend needs, for a request or for any.
    """

    front: Callable[[Request, Archive, Run], None]
    best_paths: Callable[[Trip, tuple[Criterion, Criterion], tuple[float, float], int], list[Route]]
    promising_departures: Callable[[Request, OnTimeAims, list[int], Run], list[int]]
    widest_block: int
    route_within: Callable[[Request, OnTimeAims, list[int], Run], Strategy | None]
    compile: Callable[[Request | None], None]


DENSE = Backend(
    dense.fill_archive,
    dense.best_routes,
    dense.promising_departures,
    sys.maxsize,
    dense.route_within,
    lambda _request: None,
)
CITY = Backend(
    search.fill_archive,
    ranking.best_routes,
    departures.promising_departures,
    departures.WIDEST_BLOCK,
    departures.route_within,
    search.compile_kernels,
)


def backend_for(trip: Trip, request: Request | None = None) -> Backend:
    """The solvers that suit the trip's network, and the front that is requested of it.

    Adapting on an endless network needs a long horizon. If arriving early is a gain, the city solver proves
    that most of it does not matter, which is quicker than searching it.
    """
    network = trip.network
    if request and request.routing == "adaptive" and network.repeats and not trip.waiting:
        is_timed = any(criterion.cost is None for criterion in request.criteria)
        if is_timed and len(network.repeats) == 1 and network.extremes.longest_path > _LONG_PATH:
            return CITY
    return CITY if network.by_period else DENSE


def check_request(request: Request) -> None:
    """Raise InputError unless some solver can serve the request."""
    trip, criteria, routing, method = request.trip, request.criteria, request.routing, request.method
    if routing not in ("a-priori", "adaptive"):
        raise InputError(f'The routing must be "a-priori" or "adaptive", not "{routing}".')
    if method not in METHODS:
        raise InputError(f'The method must be one of {", ".join(METHODS)}; found "{method}".')
    if not (isinstance(request.slowdown, numbers.Real) and request.slowdown >= 1):
        raise InputError(f"The slowdown must be a number, 1 or more, not {quoted(request.slowdown)}.")
    if method != "auto" and routing == "adaptive":
        raise InputError(f'The {method} method finds a priori routes only. Use the method "auto".')
    by_threshold = [criterion.code for criterion in criteria if criterion.level is not None]
    if len(by_threshold) == 2:
        raise InputError(
            f"{by_threshold[0]} cannot be paired with {by_threshold[1]}. "
            "Pair it with MET, MMT, LATE or a cost."
        )
    if by_threshold and method != "auto":
        raise InputError(
            f"The {method} method cannot serve {by_threshold[0]}, which is neither an expectation nor a "
            'worst case. Use the method "auto", or the criterion LATE.'
        )
    if method == "label-correcting" and (trip.waiting or any(criterion.worst_case for criterion in criteria)):
        raise InputError(
            'Label correcting needs two expected criteria and no waiting. Use the method "auto".'
        )
