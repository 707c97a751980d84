"""How many steps a trip needs on an endless network, so that the horizon removes no route that matters.

Take a path Q that is always open and has the least value of a cost that never changes. A path whose travel
time is no better than Q's is dominated. So on a path that matters, a sum of lower bounds on its arcs' times
stays under an upper bound for Q, and a fractional knapsack of that size bounds its worst case. Where that
argument fails, a trip needs room for every loopless path. A large network gets less, and its front says so.
"""

import math
from collections.abc import Sequence

import numpy as np

from engine.arrays import Flags, Floats
from engine.kernels.shortest_paths import Star, shortest_paths
from engine.model.criteria import Criterion
from engine.model.endless import Extremes, daily
from engine.model.limits import MAX_HORIZON_BY_PERIOD, dense_cells
from engine.model.trip import Trip
from engine.notes import Note

_SHORT = 256
"""If every path is this short, a tighter bound is not worth finding."""
_LONG_ARC = 0.1
_CHEAP_WAITING_CELLS = 500_000


def room_for(
    trip: Trip, criteria: Sequence[Criterion] | None = None, *, adaptive: bool = False, capped: bool = True
) -> int:
    """The steps that the nondominated routes under these criteria may take; with none, that any route may.

    If `capped`, the room on a large network that changes over the day is limited to what unrolls cheaply, or
    to `_least_room` if that is more.
    """
    network, extremes = trip.network, trip.network.extremes
    may_idle, cycles = adaptive or trip.waiting, _cheap_cycles(trip) if capped else len(network.nodes) + 1
    idle = _idle_steps(trip, cycles) if may_idle else 0

    def with_waits(steps: int) -> int:
        waits = _steps_for_quicker_hours(trip, steps, cycles) if may_idle else 0
        return steps + max(idle, min(waits, _steps_left(trip) - steps) if capped else waits)

    room = extremes.longest_path
    if room > _SHORT:
        names = network.cost_names if criteria is None else [each.cost for each in criteria if each.cost]
        costs, paths = [network.cost_index(name) for name in names], _Paths(trip)
        if criteria and len(costs) < 2 and not (adaptive or idle):
            path = paths.lightest(extremes.most_costs[costs[0]] if costs else extremes.slowest)
            if _is_steady(trip, path, costs):
                timed = (each for each in criteria if each.cost is None)
                rivals = (_worst_of_rivals(extremes, each, path) for each in timed)
                room = min(room, max(extremes.worst_of(path), *rivals))
        if capped and with_waits(room) > (cheap := extremes.cheap_horizon - trip.departure - 1):
            return max(cheap, with_waits(min(room, _least_room(trip, paths, costs, idle))))
    return with_waits(room)


def room_notes(trip: Trip, criteria: Sequence[Criterion], *, adaptive: bool) -> list[Note]:
    """Which routes ε covers, if the trip got less room than would provably do."""
    network, steps = trip.network, trip.network.horizon - 1 - trip.departure
    if network.repeats is None or room_for(trip, criteria, adaptive=adaptive, capped=False) <= steps:
        return []
    hours = network.clock.minutes(steps) / 60 if network.clock else 0
    within = f"{math.floor(hours):,} h" if hours >= 1 else f"{steps:,} steps"
    message = f"The front and its ε cover the routes that arrive within {within} even in their worst case."
    return [Note("unrolled", message, values={"steps": steps, "within": within})]


def _least_room(trip: Trip, paths: "_Paths", costs: list[int], idle: int) -> int:
    """The room that a trip gets whatever it takes to unroll.

    That is twice the worst case of each path that is best in one criterion, at its best or its worst hours,
    and a quarter of a cycle. If every path closes at some time, it is a whole cycle. On top come the arcs
    that can hold a trip up for a large share of that, as many as fit into the mean time of such a path.
    """
    extremes, cycle = trip.network.extremes, _cycle(trip)
    weightings = [extremes.least_mean, *extremes.most_costs[costs]]
    weightings += [
        extremes.least_costs[at] for at in costs if _changes(extremes, at)[extremes.always_open].any()
    ]
    worst, mean, share = 0, 0.0, cycle // 4
    for weights in weightings:
        path = paths.lightest(weights)
        worst, mean = max(worst, extremes.worst_of(path)), max(mean, extremes.most_mean[path].sum())
        if not extremes.always_open[path].all():
            path = paths.lightest(np.where(extremes.always_open, weights, np.inf))
            worst, share = max(worst, extremes.worst_of(path)), share if path else cycle - idle
    room = max(2 * worst + extremes.longest_move, min(share, _steps_left(trip) - idle))
    is_long = (extremes.slowest > room * _LONG_ARC) & np.isfinite(extremes.slowest)
    sizes = extremes.least_mean[is_long]
    hold_ups = _knapsack(extremes.slowest[is_long] - sizes + 1, sizes, mean)
    return room + min(hold_ups, max(_steps_left(trip) - idle - room, 0))


def _cycle(trip: Trip) -> int:
    """The steps after which all is as before. Timed turn bans repeat daily, even if no road changes."""
    bans = daily(trip.network.clock) if trip.layout and trip.layout.closed else None
    return max(len(trip.network.repeats or range(1)), len(bans or ()))


def _steps_left(trip: Trip) -> int:
    return MAX_HORIZON_BY_PERIOD - trip.departure - 1


def _changes(extremes: Extremes, costs: int | slice = slice(None)) -> Flags:
    return np.asarray(extremes.least_costs[costs] < extremes.most_costs[costs])


def _cheap_cycles(trip: Trip) -> int:
    """How many cycles may be spent idly. A large network gets one."""
    network = trip.network
    cells = dense_cells(len(network.nodes), network.arc_count, _cycle(trip), len(network.cost_names))
    return max(_CHEAP_WAITING_CELLS // cells, 1)


def _idle_steps(trip: Trip, cycles: int) -> int:
    """Time to wait or to circle: until the cycle begins, and a cycle at each node where that can pay.

    That is where an arc closes or its cost changes, and before a penalty.
    """
    network, extremes, repeats = trip.network, trip.network.extremes, trip.network.repeats or range(1)
    changing = _changes(extremes).any(axis=0) | ~extremes.always_open
    places = len(np.unique(network.tails[changing & np.isfinite(extremes.slowest)])) + network.has_penalties
    idle = max(repeats.start - trip.departure, 0) + min(places, cycles) * (_cycle(trip) - 1)
    return idle and idle + extremes.longest_move


def _steps_for_quicker_hours(trip: Trip, room: int, cycles: int) -> int:
    """Time to wait for travel times to fall. No such wait outlasts a cycle, or the trip without it."""
    network, extremes, wait = trip.network, trip.network.extremes, _cycle(trip) - 1
    places = max(len(np.unique(network.tails[extremes.least_mean < extremes.most_mean])), 1)
    return min(places, cycles) * min(wait, room)


class _Paths:
    """A trip's shortest paths, under weights that do not change."""

    def __init__(self, trip: Trip) -> None:
        network = trip.network
        self._trip, self._slowest = trip, network.extremes.slowest
        self._dead_ends: Flags = np.zeros(len(network.nodes), bool)
        self._dead_ends[[network.node_index(name) for name in network.terminals]] = True
        self._star = Star.of(len(network.nodes), network.tails, network.heads, np.isfinite(self._slowest))
        self._known: dict[bytes, list[int]] = {}

    def lightest(self, weights: Floats) -> list[int]:
        """The path of least weight, and of those the one with the best worst case. Empty if there is none."""
        trip, network = self._trip, self._trip.network
        if (key := weights.tobytes()) not in self._known:
            tree = shortest_paths(self._star, weights, trip.origin, self._dead_ends)
            tight = tree.distance[network.tails] + weights <= tree.distance[network.heads] * (1 + 1e-12)
            slowest = np.where(tight & np.isfinite(weights), self._slowest, np.inf)
            tree = shortest_paths(self._star, slowest, trip.origin, self._dead_ends)
            self._known[key] = list(tree.path(trip.destination))
        return self._known[key]


def _is_steady(trip: Trip, path: list[int], costs: list[int]) -> bool:
    """Whether the path is always open, and these costs never change."""
    extremes = trip.network.extremes
    constant = not any(_changes(extremes, cost).any() for cost in costs)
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
