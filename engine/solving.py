"""The entry points to the solvers."""

import functools
import math
import numbers
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.model.builder import NetworkBuilder
from engine.model.checks import quoted
from engine.model.criteria import MET, Criterion, criterion_pair
from engine.model.network import Network
from engine.model.trip import Trip, Waiting
from engine.results.front import Front, Routing
from engine.results.strategy import Strategy
from engine.solvers import bounds, dense, hypergraph
from engine.solvers.archive import Archive, strategy_of
from engine.solvers.bound_set import length_bounds
from engine.solvers.dispatch import CITY, backend_for, check_request
from engine.solvers.effort import Effort
from engine.solvers.front_assembly import assemble
from engine.solvers.infeasible import no_path
from engine.solvers.reliability.search import by_thresholds
from engine.solvers.request import DEFAULT_SLOWDOWN, Request
from engine.solvers.room import room_for
from engine.solvers.run import Run, StoppedError, cores
from engine.solvers.strategies.warm_up import compile_worst_case_kernels


def solve(
    network: Network,
    criteria: Sequence[str | Criterion] | None = None,
    routing: Routing = "a-priori",
    waiting: bool | Waiting = False,
    method: str = "auto",
    epsilon: float | None = None,
    time_limit: float | None = None,
    *,
    origin: str | None = None,
    destination: str | None = None,
    departure: int | None = None,
    slowdown: float = DEFAULT_SLOWDOWN,
    progress: Callable[[Front], object] | None = None,
    cancel: Callable[[], bool] | None = None,
    threads: int | None = None,
) -> Front:
    """Find the nondominated routes under two criteria.

    Args:
        network: the network to route in.
        criteria: any two of "MET", "MMT", "MEC:<cost name>", "MMC:<cost name>" and "LATE:<deadline>",
            or one of them with "PCT:<percent>" or "CVAR:<percent>". See `Criterion`. By default
            expected travel time and the network's last cost.
        routing: "a-priori" for one path fixed before leaving, "adaptive" for any strategy.
        waiting: False for none, True for the network's own waits, or a `Waiting`.
        method: "auto", "two-phase" (a priori only; records `Front.steps`) or "label-correcting"
            (a priori, two expected criteria, no waiting).
        epsilon: stop once this ε is proven. 0 asks for the exact front. None gives the exact
            front where that is cheap, and else aims at 0.01; adapting or waiting then get 60 s
            by default, or 10 s with a worst-case criterion.
        time_limit: seconds after which the front so far is returned, with the ε proven by then.
        origin, destination, departure: by default the network's own.
        slowdown: in a town where a cost changes with the hour, only routes with at most this many times
            the least expected time are searched, and a note says so. `math.inf` asks for all.
        progress: gets the front so far, a few times a second, in the calling thread.
        cancel: is asked many times a second; once it says True, the front so far is returned.
        threads: how many cores to use, by default all. The result does not depend on it.

    Raises:
        InputError: an option is not valid.
        NoRouteError: no route is sure to arrive within the horizon.
    """

    def room(trip: Trip) -> int:
        return room_for(trip, criterion_pair(network, criteria), adaptive=routing == "adaptive")

    trip = Trip.of(network, origin, destination, departure, waiting, room)
    request = Request(
        trip, criterion_pair(network, criteria), routing, method, Effort.of(epsilon, time_limit), slowdown
    )
    check_request(request)
    _check_hook("progress", progress)
    run = start_run(
        request, time_limit, cancel, threads, bounds_by_strategies=by_thresholds(request.criteria)
    )
    archive = Archive()
    if progress:
        run.report = lambda: progress(assemble(request, archive, run, "running"))
    try:
        backend_for(trip, request).front(request, archive, run)
    except StoppedError as stop:
        return assemble(request, archive, run, stop.reason)
    finally:
        run.close()
    if not archive.routes:
        raise no_path(trip)
    return assemble(request, archive, run, None)


def start_run(
    request: Request,
    time_limit: float | None,
    cancel: Callable[[], bool] | None,
    threads: int | None,
    *,
    bounds_by_strategies: bool,
) -> Run:
    """Check how a search is to be controlled, and compile its kernels before its clock starts."""
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and time_limit >= 0):
        raise InputError(f"The time limit must be 0 or more seconds, not {quoted(time_limit)}.")
    if threads is not None and not (isinstance(threads, numbers.Integral) and threads >= 1):
        raise InputError(f"The number of threads must be a whole number, 1 or more, not {quoted(threads)}.")
    _check_hook("cancel", cancel)
    _compile(request.method, request.routing, request.trip.waiting)
    if bounds_by_strategies:
        _compile("auto", "adaptive", False)
    backend_for(request.trip, request).compile(request)
    return Run(time_limit, cancel, threads or cores())


def best_paths(
    network: Network,
    count: int,
    criteria: str | Criterion | Sequence[str | Criterion],
    weights: tuple[float, float] | None = None,
    *,
    waiting: bool | Waiting = False,
    origin: str | None = None,
    destination: str | None = None,
    departure: int | None = None,
) -> list[Strategy]:
    """The `count` best loopless paths, best first; fewer if no more are feasible.

    Give one criterion, or two with `weights` to rank by their weighted sum. With waiting, each path
    comes once, with its best waits; a weighted sum must then be of two expected criteria.
    """
    if isinstance(criteria, str | Criterion):
        if weights is not None:
            raise InputError("Weights need two criteria.")
        criteria, weights = (criteria, criteria), (1.0, 0.0)
    trip = Trip.of(network, origin, destination, departure, waiting, room_for)
    pair = criterion_pair(network, criteria)
    if weights is None or not _are_weights(weights):
        raise InputError(f"Two criteria need two finite weights, 0 or more and not both 0; found {weights}.")
    if not (isinstance(count, numbers.Integral) and count >= 1):
        raise InputError(f"The number of paths must be a whole number, 1 or more, not {quoted(count)}.")
    if by_thresholds(pair):
        raise InputError("Paths cannot be ranked by PCT or CVAR. Rank them by LATE, or use solve().")
    if trip.waiting and pair[0] != pair[1] and any(criterion.worst_case for criterion in pair):
        raise InputError("With waiting, paths can be ranked by a weighted sum of expected criteria only.")
    shares = weights[0] / sum(weights), weights[1] / sum(weights)
    routes = backend_for(trip).best_paths(trip, pair, shares, count)
    if not routes:
        raise no_path(trip)
    return [strategy_of(trip, route) for route in routes]


def warm_up() -> None:
    """Compile the kernels now, or load them from the cache, so that later solves do not have to."""
    _compile("auto", "a-priori", False)
    _compile("two-phase", "a-priori", False)
    _compile("auto", "a-priori", True)
    CITY.compile(None)


@functools.cache
def _compile(method: str, routing: Routing, waiting: bool) -> None:
    """Solve a tiny network, which compiles every kernel that this kind of request needs."""
    builder = NetworkBuilder(["cost"])
    builder.leg("a", "b", range(2), {1: 1, 2: 1}, [1])
    builder.wait("a", 0, [1])
    trip = Trip.of(builder.build(origin="a", destination="b"), waiting=waiting)
    for worst in [False, True] if method == "auto" else [False]:
        archive, criteria = Archive(), (MET, Criterion(worst, "cost"))
        dense.fill_archive(Request(trip, criteria, routing, method, Effort(0.0)), archive, Run(), seed=False)
        strategy_of(trip, archive.routes[0])
    if method == "auto" and (waiting or routing == "adaptive"):
        _compile("auto", "a-priori", False)  # which seeds the search for strategies
        compile_worst_case_kernels()
    elif not waiting:  # A slow search needs these in its midst.
        run = Run()
        graph = hypergraph.build(trip, criteria, run)
        bounds.sweep(graph, np.ones((1, 2)), run)
        if method == "auto":
            length_bounds.build(graph, np.ones(2), run)


def _check_hook(name: str, hook: object) -> None:
    if hook is not None and not callable(hook):
        raise InputError(f"`{name}` must be a function or None, not {quoted(hook)}.")


def _are_weights(weights: Any) -> bool:
    if not (isinstance(weights, Collection) and all(isinstance(one, numbers.Real) for one in weights)):
        return False
    return len(weights) == 2 and min(weights) >= 0 and 0 < sum(weights) < math.inf
