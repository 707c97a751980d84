"""The solvers for a network in dense tables: which one serves a request, and when it stops."""

import dataclasses
import math

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, NoRouteError
from engine.model.criteria import CHANCE_TOLERANCE, MMT, Criterion
from engine.model.trip import Trip
from engine.results.pareto import FAR, TOLERANCE
from engine.results.strategy import Strategy
from engine.solvers import hypergraph, stalls, two_phase
from engine.solvers.aims import OnTimeAims
from engine.solvers.archive import Archive, Route, strategy_of
from engine.solvers.bound_set import passes
from engine.solvers.effort import DEFAULT_EPSILON, Effort
from engine.solvers.label_correcting import search as label_search
from engine.solvers.ranking import PathRanking
from engine.solvers.reliability.box import Box
from engine.solvers.reliability.penalties import least_by_departure
from engine.solvers.reliability.search import by_thresholds, prove_by_stages, threshold_search
from engine.solvers.request import Request
from engine.solvers.run import Run, StoppedError
from engine.solvers.strategies.search import StrategySearch
from engine.solvers.strategies.wait_ranking import WaitRanking

_TIE_BREAK = CHANCE_TOLERANCE / 10
"""Added to the chance of being late, by travel time, so that no strategy strays once its fate is settled."""
_NEARLY_SUREST = 0.01


def fill_archive(request: Request, archive: Archive, run: Run, *, seed: bool = True) -> None:
    """Run the solver. Raises StoppedError if it is cut short."""
    graph = hypergraph.build(request.trip, request.criteria, run)
    search_graph(graph, request, archive, run, seed=seed)


def search_graph(
    graph: hypergraph.Hypergraph, request: Request, archive: Archive, run: Run, *, seed: bool
) -> None:
    """Run the request's solver on a hypergraph. The archive may hold points already."""
    adaptive, effort = request.routing == "adaptive", request.effort
    if not adaptive and not hypergraph.has_waits(graph):
        goal = max(effort.epsilon, DEFAULT_EPSILON)
        with stalls.watch(request.trip.network, graph, archive, run, goal, may_end=effort.may_give_up):
            _search_paths(graph, request, archive, run)
        return
    if effort.may_give_up and run.time_limit == math.inf:
        run.time_limit = effort.worst_case_seconds if graph.worst.any() else effort.expected_seconds
    if request.method == "two-phase":
        two_phase.solve(graph, archive, run, effort.final_epsilon)
        return
    if seed:
        _seed_with_paths(request, archive, run)
    if by_thresholds(request.criteria):
        _search_thresholds(graph, request, archive, run)
    else:
        search = StrategySearch(graph, archive, run, adaptive=adaptive)
        search.prove(effort.epsilon, may_stall=effort.may_give_up)
        turns = effort.sweeps_on(len(graph.distribution))
        if effort.exact_if_cheap and archive.epsilon() > 0 and search.turns <= turns:
            search.prove(0.0, turns)


def _search_paths(graph: hypergraph.Hypergraph, request: Request, archive: Archive, run: Run) -> None:
    """A priori routing without waits."""
    effort = request.effort

    def enough() -> bool:
        dear = effort.exact_if_cheap and run.effort > effort.cheap_prefixes
        return dear and archive.epsilon() <= effort.epsilon

    if request.method == "two-phase":
        two_phase.solve(graph, archive, run, effort.final_epsilon)
    elif request.method == "label-correcting":
        label_search.solve(graph, archive, run)
    elif by_thresholds(request.criteria):
        _search_thresholds(graph, request, archive, run)
    else:
        with run.until(enough):
            passes.solve(graph, archive, run, effort.final_epsilon)


def _search_thresholds(graph: hypergraph.Hypergraph, request: Request, archive: Archive, run: Run) -> None:
    adaptive = request.routing == "adaptive"
    thresholds = threshold_search(graph, request.trip, request.criteria, archive, run, adaptive=adaptive)
    prove_by_stages(thresholds, archive, request.effort)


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
        with run.until(lambda: run.effort > request.effort.seed_prefixes):
            search_graph(
                graph, request._replace(routing="a-priori", effort=Effort(0.0)), paths, run, seed=False
            )
    finally:
        archive.adopt(paths)


def best_routes(
    trip: Trip, criteria: tuple[Criterion, Criterion], shares: tuple[float, float], count: int
) -> list[Route]:
    """The best few paths by a weighted sum, each with its best waits."""
    run = Run()
    graph = hypergraph.build(trip, criteria, run)
    ranking = (WaitRanking if hypergraph.has_waits(graph) else PathRanking)(graph, shares, run)
    routes: list[Route] = []
    try:
        while len(routes) < count and (path := ranking.next_below()):
            routes.append(path.route())
    except StoppedError:
        raise InputError(f"Ranking ran out of memory after {len(routes):,} paths. Ask for fewer.") from None
    return routes


def promising_departures(request: Request, aims: OnTimeAims, block: list[int], run: Run) -> list[int]:
    """The departures at which each aim on its own is within reach of a time-adaptive strategy."""
    first, count = block[-1], block[0] - block[-1] + 1
    try:
        earliest = dataclasses.replace(request.trip, departure=first)
        graph = hypergraph.build(earliest, (aims.limited, aims.lateness), run, count)
    except NoRouteError:
        return []
    within = least_by_departure(graph, 1, count, run) <= 1 - aims.chance + 2 * CHANCE_TOLERANCE
    if aims.most < FAR:
        least: Floats = least_by_departure(graph, 0, count, run)
        if aims.limited == MMT:  # its penalty counts from the first departure
            least = least - np.arange(count)
        within &= least <= aims.most * (1 + 2 * TOLERANCE)
    return [time for time in block if within[time - first]]


def route_within(request: Request, aims: OnTimeAims, _earlier: list[int], run: Run) -> Strategy | None:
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
