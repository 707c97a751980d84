"""Finding strategies with a worst-case cost, by a smoothed descent.

A strategy cannot tell apart the histories that meet at a state, so the dearest of them uses up the
budget for all. The descent turns the budget into a steep penalty, and sweeps forwards and backwards
while the penalty sharpens. docs/algorithms-strategies.md has the formula.

A descent ends in a local optimum, so the search makes many short ones, with random starts and settings.
Each *lane* of a pack holds one strategy, and a *team* is the tables of one pack.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.arrays import Floats, Longs
from engine.jit.simd import WIDTH
from engine.results.evaluation import WAIT, Decisions
from engine.results.pareto import FAR
from engine.solvers.archive import Route
from engine.solvers.hypergraph import Hypergraph, state_count, tails
from engine.solvers.strategies.descent_sweeps import Sweeps, backwards, forwards, new_sweeps
from engine.solvers.strategies.policies import chosen_policy, leg_count, periods, root_state
from engine.solvers.strategies.subproblem import Search

_ROUNDS = 8
_FIRST_SHARPNESS, _LAST_SHARPNESS = (10, 200), 1000
_PRICE = (0.002, 0.2)
"""The range of κ × θB, as a share of the other criterion's value."""
_WARM_STARTS = 0.9
"""The share of lanes that start from a point found before. The others start from a weighted sweep."""
_SCATTER = 0.07
"""By about this share a lane's start, and its first budget, differ from its aim."""
_AT_THE_WIDEST_GAP = 0.15
"""The share of lanes that aim at the gap which decides ε. The others improve the whole front."""
_LEAST_GAIN = 0.001
_MOST_STATES = 4_000_000
_LEGS_FOR_TWO_TEAMS = 20_000
_SWEEPS_PER_ROUND = 3
_TINY = 1 / FAR


def new_teams(graph: Hypergraph, budget: int) -> list[Sweeps]:
    """Two teams, which can run on two threads; fewer, or none, if they would take too much memory."""
    return [new_sweeps(graph, budget) for _ in range(min(2, _MOST_STATES // state_count(graph)))]


def descend(graph: Hypergraph, search: Search, teams: list[Sweeps], gaps: Floats) -> bool:
    """Aim strategies at the archive's corners, which have these gaps. True if any finds a new point."""
    if not teams or len(search.archive.routes) < 2:
        return False
    if leg_count(graph) < _LEGS_FOR_TWO_TEAMS:
        teams = teams[:1]
    random = np.random.default_rng(search.work)
    points = np.maximum(search.archive.values[:, [teams[0].budget, 1 - teams[0].budget]], _TINY)
    aims = [_aims(points, gaps[1:-1], search.epsilon, random) for _ in teams]

    for team, own in zip(teams, aims, strict=True):
        team.aims[:] = np.concatenate([*own.T, np.zeros(WIDTH), _slopes(points, own[:, 0], random)])
    _sweep(backwards, graph, search, teams)
    for team, own in zip(teams, aims, strict=True):
        for lane in np.flatnonzero(random.random(WIDTH) < _WARM_STARTS).tolist():
            nearest = np.abs(np.log(points[:, 0] / own[lane, 0]) + random.normal(0, _SCATTER)).argmin()
            states, arcs = _choices(graph, search.archive.routes[nearest])
            team.choice[states * WIDTH + lane] = arcs
    gained = _follow(graph, search, teams)

    for settings in zip(*(_schedule(own, random) for own in aims), strict=True):
        for team, packs in zip(teams, settings, strict=True):
            team.aims[:] = packs
        _sweep(backwards, graph, search, teams)
        gained |= _follow(graph, search, teams)
    search.count_sweeps(graph, len(teams) * (_ROUNDS + 1) * _SWEEPS_PER_ROUND)
    return gained


def _aims(points: Floats, gaps: Floats, epsilon: float, random: np.random.Generator) -> Floats:
    """[lane] → (budget, other), a little below corners that are drawn by their gaps and sizes."""
    corners = np.maximum(points[1:], points[:-1])
    sizes = (1 - np.minimum(points[1:], points[:-1]) / corners).sum(axis=1)
    odds = sizes * np.maximum(gaps - epsilon / 2, 0) + _TINY
    drawn = random.choice(len(odds), WIDTH, p=odds / odds.sum())
    drawn[random.random(WIDTH) < _AT_THE_WIDEST_GAP] = gaps.argmax()
    return np.maximum(corners[drawn] * (1 - gaps[drawn] * random.random(WIDTH))[:, None], _TINY)


def _slopes(points: Floats, budgets: Floats, random: np.random.Generator) -> Floats:
    """About what a unit of budget is worth in the other criterion, near each of these budgets."""
    known = points[points[:, 0].argsort()].T
    low, high = 0.75 * budgets, 1.25 * budgets
    return (np.interp(low, *known) - np.interp(high, *known)) / (high - low) * _log_uniform(random, 0.5, 2)


def _schedule(aims: Floats, random: np.random.Generator) -> Floats:
    """[round] → a team's `aims`. The penalty sharpens while the budgets settle."""
    sharpness = np.geomspace(_log_uniform(random, *_FIRST_SHARPNESS), _LAST_SHARPNESS, _ROUNDS)
    shift = np.geomspace(np.exp(random.normal(0, _SCATTER, WIDTH)), 1, _ROUNDS)
    price = _log_uniform(random, *_PRICE) * aims[:, 1] / sharpness
    return np.hstack([aims[:, 0] * shift, aims[:, 1] / shift, sharpness, price])


def _log_uniform(random: np.random.Generator, low: float, high: float) -> Floats:
    return np.exp(random.uniform(np.log(low), np.log(high), WIDTH))


def _choices(graph: Hypergraph, route: Route) -> tuple[Longs, Longs]:
    """The states and arcs of those of a route's legs that the hypergraph has."""
    tail = tails(graph)
    if isinstance(route, Decisions):
        # A move is known by its arc in the network, and a wait by its node.
        keys = np.where(graph.network_arc == WAIT, -1 - graph.network_node[tail], graph.network_arc)
        wanted, by_key = np.where(route.choices == WAIT, -1 - route.nodes, route.choices), keys.argsort()
        arcs = by_key.take(np.searchsorted(keys, wanted, sorter=by_key), mode="clip")
        arcs, times = arcs[keys[arcs] == wanted], route.times[keys[arcs] == wanted]
    else:
        path, day = np.flatnonzero(np.isin(graph.network_arc, route)), np.arange(graph.last.max() + 1)
        arcs, times = np.repeat(path, len(day)), np.tile(day, len(path))
    inside = (graph.first[tail[arcs]] <= times) & (times <= graph.last[tail[arcs]])
    arcs, times = arcs[inside], times[inside]
    usable = graph.distribution[graph.leg_offset[arcs] + times] >= 0
    return (graph.state_offset[tail[arcs]] + times)[usable], arcs[usable]


def _sweep(
    kernel: Callable[[Hypergraph, int, int, Sweeps], None],
    graph: Hypergraph,
    search: Search,
    teams: list[Sweeps],
) -> None:
    for start, stop in periods(graph, search.space, search.run, backwards=kernel is backwards, effort=2):
        search.run.each(partial(kernel, graph, start, stop), teams)


def _follow(graph: Hypergraph, search: Search, teams: list[Sweeps]) -> bool:
    """Sweep forwards, and offer the strategies that are clearly new. True if there are any."""
    for team in teams:
        team.found[:] = 0.0
        team.past.reshape(-1, team.parts, WIDTH)[root_state(graph), 0] = 1.0
    _sweep(forwards, graph, search, teams)
    gained = False
    for team in teams:
        for lane, (budget, other) in enumerate(team.found.reshape(2, WIDTH).T.tolist()):
            values = (other, budget) if team.budget else (budget, other)
            if budget < FAR and not search.archive.covers(values, _LEAST_GAIN):
                search.space.choice[:] = team.choice[lane::WIDTH]
                search.offer(graph, chosen_policy(graph, search.space, search.run))
                gained = True
    return gained
