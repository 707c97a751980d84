"""The entry points to the solvers."""

import os
from functools import partial
from collections.abc import Callable, Sequence

from engine.criteria import Criterion, criterion_pair
from engine.errors import InputError
from engine.solvers import bound_set, hypergraph
from engine.solvers.archive import Archive
from engine.solvers.infeasible import no_path
from engine.solvers.results import assemble
from engine.solvers.run import Run, StoppedError
from engine.front import Front, Routing
from engine.network import Network
from engine.strategy import Strategy
from engine.trip import Trip, Waiting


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
    progress: Callable[[Front], object] | None = None,
    cancel: Callable[[], bool] | None = None,
    threads: int | None = None,
) -> Front:
    """Find the nondominated routes under two criteria.

    Args:
        network: the network to route in.
        criteria: any two of "MET", "MMT", "MEC:<cost name>" and "MMC:<cost name>". By default
            expected travel time and the network's last cost.
        routing: "a-priori" for one path fixed before leaving, "adaptive" for any strategy.
        waiting: False for none, True for the network's own waits, or a `Waiting`.
        method: "auto", "two-phase" (a priori only; records `Front.steps`) or "label-correcting"
            (a priori, two expected criteria, no waiting).
        epsilon: stop once this ε is proven. 0 asks for the exact front. None gives the exact
            front where that is cheap, and else aims at 0.01.
        time_limit: seconds after which the front so far is returned, with the ε proven by then.
        origin, destination, departure: by default the network's own.
        progress: gets the front so far, a few times a second, in the calling thread.
        cancel: is asked many times a second; once it says True, the front so far is returned.
        threads: how many cores to use, by default all. The result does not depend on it.

    Raises:
        InputError: an option is not valid.
        NoRouteError: no route is sure to arrive within the horizon.
    """
    pair = criterion_pair(network, criteria)
    trip = Trip.of(network, origin, destination, departure, waiting)
    if trip.waiting or routing != "a-priori" or method != "auto":
        raise InputError("This mode is not available yet.")
    run, archive = Run(time_limit, cancel, threads or os.cpu_count() or 1), Archive()
    result = partial(assemble, trip, pair, routing, method, archive, run)
    if progress:
        run.report = lambda: progress(result("running"))
    try:
        bound_set.solve(hypergraph.build(trip, pair, run.stats), archive, run, epsilon or 0.0)
    except StoppedError as stop:
        return result(stop.reason)
    finally:
        run.close()
    if not archive.routes:
        raise no_path(trip)
    return result(None)


def best_paths(
    network: Network,
    count: int,
    criteria: str | Criterion | Sequence[str | Criterion],
    weights: tuple[float, float] | None = None,
    *,
    origin: str | None = None,
    destination: str | None = None,
    departure: int | None = None,
) -> list[Strategy]:
    """The best loopless paths, best first, under one criterion or a weighted sum of two."""
    raise NotImplementedError


def warm_up() -> None:
    """Compile the kernels now, or load them from the cache, so that later solves do not have to."""
