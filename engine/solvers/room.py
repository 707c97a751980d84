"""How many steps a trip needs on an endless network, so that the horizon removes no route that matters.

Take a path Q that is always open and has the least value of a cost that never changes. A path whose travel
time is no better than Q's is dominated. So on a path that matters, a sum of lower bounds on its arcs' times
stays under an upper bound for Q, and a fractional knapsack of that size bounds its worst case. Where that
argument fails, a trip gets room for every loopless path.
"""

import math
from collections.abc import Sequence

import numpy as np

from engine.arrays import Flags, Floats
from engine.kernels.shortest_paths import Star, shortest_paths
from engine.model.criteria import Criterion
from engine.model.endless import Extremes
from engine.model.limits import dense_cells
from engine.model.trip import Trip

_SHORT = 256
"""If every path is this short, a tighter bound is not worth finding."""
_CHEAP_WAITING_CELLS = 500_000


def room_for(trip: Trip, criteria: Sequence[Criterion] | None = None, *, adaptive: bool = False) -> int:
    """The steps that the nondominated routes under these criteria may take; with none, that any route may.

    On a large network that changes over the day, the room is limited to what unrolls cheaply, but is at
    least twice the worst case of each route that is best in one criterion.
    """
    network, extremes = trip.network, trip.network.extremes
    idle = _idle_steps(trip) if adaptive or trip.waiting else 0
    room = extremes.longest_path
    if room > _SHORT:
        names = network.cost_names if criteria is None else [each.cost for each in criteria if each.cost]
        costs = [network.cost_index(name) for name in names]
        witnesses = [_cheapest_path(trip, extremes.most_costs[cost]) for cost in costs]
        witnesses = witnesses or [_cheapest_path(trip, extremes.slowest)]
        worst = max(map(extremes.worst_of, witnesses))
        if criteria and len(costs) < 2 and not (adaptive or idle) and _is_steady(trip, witnesses[0], costs):
            timed = (each for each in criteria if each.cost is None)
            room = min(room, max(worst, *(_worst_of_rivals(extremes, each, witnesses[0]) for each in timed)))
        least = 2 * worst + extremes.longest_move
        room = min(room, max(least, extremes.cheap_horizon - trip.departure - idle - 1))
    return room + idle


def _idle_steps(trip: Trip) -> int:
    """Time to wait or to circle: until the cycle begins, and a cycle at each node where that can pay.

    That is where an arc closes or its cost changes, and before a penalty. A large network gets one cycle.
    """
    network, extremes, repeats = trip.network, trip.network.extremes, trip.network.repeats or range(1)
    changing = (extremes.least_costs < extremes.most_costs).any(axis=0) | ~extremes.always_open
    places = len(np.unique(network.tails[changing & np.isfinite(extremes.slowest)])) + network.has_penalties
    cells = dense_cells(len(network.nodes), network.arc_count, len(repeats), len(network.cost_names))
    cycles = min(places, max(_CHEAP_WAITING_CELLS // cells, 1))
    idle = max(repeats.start - trip.departure, 0) + cycles * (len(repeats) - 1)
    return idle and idle + extremes.longest_move


def _cheapest_path(trip: Trip, weights: Floats) -> list[int]:
    """The path of least weight, and of those the one with the best worst case. Empty if there is none."""
    network, slowest = trip.network, trip.network.extremes.slowest
    dead_ends: Flags = np.zeros(len(network.nodes), bool)
    dead_ends[[network.node_index(name) for name in network.terminals]] = True
    star = Star.of(len(network.nodes), network.tails, network.heads, np.isfinite(slowest))
    least = shortest_paths(star, weights, trip.origin, dead_ends).distance
    is_tight = least[network.tails] + weights <= least[network.heads] * (1 + 1e-12)
    tree = shortest_paths(star, np.where(is_tight, slowest, np.inf), trip.origin, dead_ends)
    return list(tree.path(trip.destination))


def _is_steady(trip: Trip, path: list[int], costs: list[int]) -> bool:
    """Whether the path is always open, and these costs never change."""
    extremes = trip.network.extremes
    constant = (extremes.least_costs[costs] == extremes.most_costs[costs]).all()
    return bool(constant and extremes.always_open[path].all() and not trip.network.has_penalties)


def _worst_of_rivals(extremes: Extremes, criterion: Criterion, path: list[int]) -> int:
    """A bound on the worst case of the paths that may beat this one in a criterion of time."""
    slowest, worst = extremes.slowest, extremes.worst_of(path)
    if criterion.worst_case:
        return worst
    if criterion.kind is None:
        return _knapsack(slowest, extremes.least_mean, extremes.most_mean[path].sum())
    if criterion.kind == "CVAR":  # It lies between the mean and the worst case.
        return _knapsack(slowest, extremes.least_mean, worst)
    bound = _knapsack(slowest, extremes.quickest, worst)
    if criterion.level is None:
        return bound
    # With q as the level, mean ≤ q × percentile + (1 - q) × worst case.
    share, opens = criterion.level / 100, np.isfinite(slowest)
    sizes = (extremes.least_mean[opens] - (1 - share) * slowest[opens]) / share
    return min(bound, _knapsack(slowest[opens], sizes, worst)) if (sizes > 0).all() else bound


def _knapsack(gains: Floats, sizes: Floats, capacity: float) -> int:
    """The most that items of this total size can gain, if they may be split."""
    items = np.flatnonzero(sizes <= capacity)
    items = items[np.argsort(sizes[items] / gains[items])]
    size, gain = (np.append(0, np.cumsum(each[items])) for each in (sizes, gains))
    return math.ceil(float(np.interp(capacity, size, gain)))
