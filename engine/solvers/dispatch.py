"""Which solver serves a request, and how hard it tries."""

import dataclasses
import math
import numbers
from functools import partial

from engine.errors import InputError, NoRouteError
from engine.model.checks import quoted
from engine.solvers import hypergraph, stalls, two_phase
from engine.solvers.archive import Archive
from engine.solvers.bound_set import passes
from engine.solvers.city.search import CitySearch
from engine.solvers.label_correcting import search as label_search
from engine.solvers.reliability.search import by_thresholds, prove_by_stages, threshold_search
from engine.solvers.request import DEFAULT_EPSILON, Request
from engine.solvers.run import Run
from engine.solvers.strategies.search import StrategySearch

METHODS = ("auto", "two-phase", "label-correcting")
# What "cheap" means when no ε is asked for. Counts, not seconds, so that results can be repeated.
_CHEAP_PREFIXES = 50_000_000
_CHEAP_TURNS = 2000
_CHEAP_LEGS = 3_000_000
_SEED_PREFIXES = 2_000_000
_WORST_CASE_SECONDS, _EXPECTED_SECONDS = 10.0, 60.0


def check_request(request: Request) -> None:
    """Raise InputError unless some solver can serve the request."""
    trip, criteria, routing, method, epsilon = request
    if routing not in ("a-priori", "adaptive"):
        raise InputError(f'The routing must be "a-priori" or "adaptive", not "{routing}".')
    if method not in METHODS:
        raise InputError(f'The method must be one of {", ".join(METHODS)}; found "{method}".')
    if epsilon is not None and not (isinstance(epsilon, numbers.Real) and 0 <= epsilon < 1):
        raise InputError(f"Epsilon must be at least 0 and under 1 (0.01 means 1%), not {quoted(epsilon)}.")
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


def fill_archive(request: Request, archive: Archive, run: Run, *, seed: bool = True) -> None:
    """Run the solver. Raises StoppedError if it is cut short."""
    if request.trip.network.by_period:
        CitySearch(request, archive, run, partial(fill_archive, seed=False)).solve()
        return
    graph = hypergraph.build(request.trip, request.criteria, run)
    search_graph(graph, request, archive, run, seed=seed)


def search_graph(
    graph: hypergraph.Hypergraph, request: Request, archive: Archive, run: Run, *, seed: bool
) -> None:
    """Run the request's solver on a hypergraph. The archive may hold points already."""
    adaptive, epsilon = request.routing == "adaptive", request.epsilon
    unlimited = epsilon is None and run.time_limit == math.inf
    if not adaptive and not hypergraph.has_waits(graph):
        goal = max(epsilon or 0.0, DEFAULT_EPSILON)
        with stalls.watch(request.trip.network, graph, archive, run, goal, may_end=unlimited):
            _search_paths(graph, request, archive, run)
        return
    if unlimited:
        run.time_limit = _WORST_CASE_SECONDS if graph.worst.any() else _EXPECTED_SECONDS
    if request.method == "two-phase":
        two_phase.solve(graph, archive, run, epsilon or 0.0)
        return
    if seed:
        _seed_with_paths(request, archive, run)
    if by_thresholds(request.criteria):
        _search_thresholds(graph, request, archive, run)
    else:
        search = StrategySearch(graph, archive, run, adaptive=adaptive)
        search.prove(DEFAULT_EPSILON if epsilon is None else epsilon, may_stall=unlimited)
        turns = min(_CHEAP_TURNS, _CHEAP_LEGS // len(graph.distribution))
        if epsilon is None and archive.epsilon() > 0 and search.turns <= turns:
            search.prove(0.0, turns)


def _search_paths(graph: hypergraph.Hypergraph, request: Request, archive: Archive, run: Run) -> None:
    """A priori routing without waits."""
    epsilon = request.epsilon

    def enough() -> bool:
        dear = epsilon is None and run.effort > _CHEAP_PREFIXES
        return dear and archive.epsilon() <= DEFAULT_EPSILON

    if request.method == "two-phase":
        two_phase.solve(graph, archive, run, epsilon or 0.0)
    elif request.method == "label-correcting":
        label_search.solve(graph, archive, run)
    elif by_thresholds(request.criteria):
        _search_thresholds(graph, request, archive, run)
    else:
        with run.until(enough):
            passes.solve(graph, archive, run, epsilon or 0.0)


def _search_thresholds(graph: hypergraph.Hypergraph, request: Request, archive: Archive, run: Run) -> None:
    adaptive, epsilon = request.routing == "adaptive", request.epsilon
    thresholds = threshold_search(graph, request.trip, request.criteria, archive, run, adaptive=adaptive)
    aim = DEFAULT_EPSILON if epsilon is None else epsilon
    prove_by_stages(thresholds, archive, aim, exact_if_cheap=epsilon is None)


def _seed_with_paths(request: Request, archive: Archive, run: Run) -> None:
    """Start from the paths without waits, which are strategies too, as far as they come cheaply."""
    stats = dataclasses.replace(run.stats)
    try:
        graph = hypergraph.build(dataclasses.replace(request.trip, waiting=False), request.criteria, run)
    except NoRouteError:
        return
    finally:
        run.stats = stats  # they tell the size of the hypergraph with its waits
    paths = Archive()
    try:
        with run.until(lambda: run.effort > _SEED_PREFIXES):
            search_graph(graph, request._replace(routing="a-priori", epsilon=0.0), paths, run, seed=False)
    finally:
        archive.adopt(paths)
