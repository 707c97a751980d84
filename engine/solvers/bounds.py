"""Lower bounds on every way to finish a path, for many weightings at once.

A backward sweep gives each leg a bound on the weighted cost of taking it and then following any
path. The next arc may depend on when the leg was entered, but not on how long it took, and may not
turn back. A fixed path obeys both rules, so this is a bound, and a tighter one than the
time-adaptive optimum. docs/algorithms-paths.md gives the argument for each pair of criteria.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats
from engine.jit.decorators import inline, kernel, unsigned
from engine.jit.simd import WIDTH, Pack, greater, lesser, load, repeat, store
from engine.results.evaluation import WAIT
from engine.results.pareto import FAR, TOLERANCE
from engine.solvers.hypergraph import Hypergraph, first_legs, most_outcomes, outcomes
from engine.solvers.run import Run

BLOCKED = 1e180
"""The bound of a leg that no path can use. It is finite, so that 0 × BLOCKED is 0."""
_PROHIBITIVE = 1000
"""A cost of so many times the median is one that routes avoid, so it says nothing of their values."""
_LEAST_WEIGHT = 1e-100
_MOST_BYTES = 2**31


class Bounds(NamedTuple):
    """`table[part, group]` holds a pack of weightings for each leg, node by node.

    Within a node the order is [time, arc, weighting] as swept, and [arc, weighting, time] once
    turned. With two parts, each criterion has its own, and the bound is their sum.
    """

    weights: Floats
    """[weighting, criterion]"""
    table: Floats


class BoundSweep(NamedTuple):
    """One part and group of the bounds, with what it takes to sweep it."""

    weights: Floats
    """A pack for each criterion."""
    prices: Floats
    """A pack for each arc, added to the cost of its legs."""
    worst: bool
    table: Floats


def scales(graph: Hypergraph) -> Floats:
    """A positive size for each criterion, which makes the two comparable."""
    size = np.zeros(2)
    for criterion, penalty in enumerate(arrival_penalties(graph)):
        costs = _sample(graph.cost[criterion])
        size[criterion] = costs[_is_ordinary(costs)].mean()
        size[criterion] += np.ptp(penalty[_is_ordinary(penalty)]) / np.sqrt(len(graph.head))
    return np.where(size > 0, size, 1.0)


def spread_weights(graph: Hypergraph, groups: int, spare: int = 0) -> Floats:
    """Weightings from the first criterion alone to the second alone; fewer if memory is short.

    So many places of the last pack are left `spare`.
    """
    affordable = _MOST_BYTES // (8 * WIDTH * len(graph.distribution) * _parts(graph))
    share = np.linspace(0, 1, WIDTH * max(1, min(groups, affordable)) - spare)
    return np.column_stack([1 - share, share]) * balanced(scales(graph))


def balanced(sizes: Floats) -> Floats:
    """The weighting under which two positive sizes weigh the same, or as nearly so as is safe."""
    return np.asarray(np.maximum(sizes.min() / sizes, _LEAST_WEIGHT))


def sweep(graph: Hypergraph, weights: Floats, run: Run) -> tuple[Bounds, list[BoundSweep]]:
    """The bounds of all legs for these weightings, which are repeated to fill the last pack."""
    run.stats.sweeps += len(weights)
    weights = np.resize(weights, (-(-len(weights) // WIDTH) * WIDTH, 2))
    parts = _parts(graph)
    table = _aligned((parts, len(weights) // WIDTH, len(graph.distribution) * WIDTH))
    prices = _prices(graph, weights) if parts == 2 else np.zeros((len(graph.head), len(weights)))
    sheets = []
    for part, group in np.ndindex(table.shape[:2]):
        chosen = slice(group * WIDTH, (group + 1) * WIDTH)
        own = weights[chosen] * (np.eye(2)[part] if parts == 2 else 1)
        # Prices cancel only up to rounding, so each part gives up more than rounding can add.
        paid = prices[:, chosen] * (-1.0 if part else 1.0) - np.abs(prices[:, chosen]) * (TOLERANCE / 10)
        sheets.append(BoundSweep(own.T.ravel(), paid.ravel(), bool(graph.worst[part]), table[part, group]))
    work = sweep_work(graph) * len(sheets)
    for start, end in run.pieces(graph.departure, int(graph.last.max()) + 1, work, backwards=True):
        run.each(partial(_sweep_times, graph, start, end), sheets)
    return Bounds(weights, table), sheets


def turned_bounds(graph: Hypergraph, weights: Floats, run: Run) -> Bounds:
    """Like `sweep`, but with time running fastest, so that one weighting can be read on its own."""
    bounds, sheets = sweep(graph, weights, run)
    widest = WIDTH * int((np.diff(graph.star) * (graph.last - graph.first + 1)).max())
    tables = [(sheet.table, np.empty(widest)) for sheet in sheets]
    for start, end in run.pieces(0, len(graph.first), bounds.table.size):
        run.each(partial(_turn, graph, start, end), tables)
    return bounds


def sweep_work(graph: Hypergraph) -> int:
    """About how many outcomes one sweep looks at: those of each leg, once for each arc that can follow."""
    following = int(np.diff(graph.star)[graph.head].sum()) // len(graph.head) + 1
    return len(graph.distribution) * following * most_outcomes(graph.start)


def _aligned(shape: tuple[int, int, int]) -> Floats:
    """An empty table whose packs each fill one cache line. A pack may be read past its end."""
    raw = np.empty(math.prod(shape) + 2 * WIDTH)
    raw[-2 * WIDTH :] = 0.0
    return raw[-raw.ctypes.data // 8 % WIDTH :][: math.prod(shape)].reshape(shape)


def _parts(graph: Hypergraph) -> int:
    return 2 if graph.worst[0] != graph.worst[1] else 1


def arrival_penalties(graph: Hypergraph) -> Floats:
    """[criterion, time] → the penalties, from the first possible arrival to the last."""
    return graph.penalty[:, graph.first[graph.destination] : graph.last[graph.destination] + 1]


def _sample(costs: Floats) -> Floats:
    return costs[:: len(costs) // 5000 | 1]


def _is_ordinary(costs: Floats) -> Flags:
    """Which of the costs are not prohibitive. The least one never is."""
    sample = _sample(costs)
    positive = sample[sample > 0]
    return costs <= (_PROHIBITIVE * np.median(positive) if len(positive) else FAR)


def typical_costs(graph: Hypergraph) -> Floats:
    """[criterion, arc] → a guess at what the arc adds to the criterion. Any guess keeps the bounds valid."""
    typical = np.zeros((2, len(graph.head)))
    starts, usable = first_legs(graph), graph.distribution >= 0
    for criterion, penalty in enumerate(arrival_penalties(graph)):
        counted = usable & _is_ordinary(graph.cost[criterion])
        counts = np.maximum(np.add.reduceat(counted, starts, dtype=np.int64), 1)
        typical[criterion] = np.add.reduceat(graph.cost[criterion] * counted, starts) / counts
        penalty = penalty[_is_ordinary(penalty)]
        if graph.worst[criterion] and penalty[-1] > penalty[0]:
            longest = np.append(graph.steps[graph.start[1:] - 1], 0)
            delay = np.add.reduceat(longest[graph.distribution] * counted, starts) / counts
            typical[criterion] += delay * (penalty[-1] - penalty[0]) / (len(penalty) - 1)
    return np.where(graph.network_arc == WAIT, 0.0, typical)


def _prices(graph: Hypergraph, weights: Floats) -> Floats:
    """[arc, weighting] → what the first criterion's part pays the second's for the arc.

    Along a path the payments cancel. They make each part prefer the arcs that suit both.
    """
    first, second = typical_costs(graph)[:, :, None] * weights.T[:, None, :]
    share = first.sum(axis=0) / np.maximum((first + second).sum(axis=0), 1 / BLOCKED)
    return np.asarray(np.clip(share * second - (1 - share) * first, -FAR, FAR) * (weights > 0).all(axis=1))


@inline
def first_pack(graph: Hypergraph, node: int) -> int:
    """Where a node's bounds begin in a sheet."""
    return int(graph.leg_offset[graph.star[node]] + graph.first[node])


@inline
def state_pack(graph: Hypergraph, node: int, time: int) -> int:
    """Where a state's bounds begin in a sheet as swept. They are one pack for each arc."""
    return int(
        first_pack(graph, node) + (time - graph.first[node]) * (graph.star[node + 1] - graph.star[node])
    )


@inline
def weighted(sheet: BoundSweep, costs: Floats, index: int) -> Pack:
    """The weighted sums of `costs[:, index]`."""
    place = unsigned(index)
    pack: Pack = costs[0, place] * load(sheet.weights, 0) + costs[1, place] * load(sheet.weights, 1)
    return pack


@inline
def after_leg(
    graph: Hypergraph, distribution: int, worst: bool, table: Floats, now: int, stride: int
) -> Pack:
    """The expected or the worst of the packs at `now + stride × travel time`."""
    total = repeat(-BLOCKED if worst else 0.0)
    for outcome in outcomes(graph.start, distribution):
        later = load(table, now + stride * graph.steps[outcome])
        total = greater(total, later) if worst else total + graph.probability[outcome] * later
    return total


@kernel
def _sweep_times(graph: Hypergraph, start: int, end: int, sheet: BoundSweep) -> None:
    for time in range(end - 1, start - 1, -1):
        for node in range(len(graph.first)):
            if node == graph.destination or not graph.first[node] <= time <= graph.last[node]:
                continue
            row, first_arc = state_pack(graph, node, time), graph.star[node]
            for arc in range(first_arc, graph.star[node + 1]):
                leg, bound = graph.leg_offset[arc] + time, repeat(BLOCKED)
                distribution = graph.distribution[leg]
                if distribution >= 0 and graph.head[arc] != node:
                    bound = _onward(graph, sheet, node, graph.head[arc], time, distribution)
                    bound = bound + weighted(sheet, graph.cost, leg) + load(sheet.prices, arc)
                store(sheet.table, row + arc - first_arc, bound)
                if distribution >= 0 and graph.network_arc[arc] == WAIT:  # it may precede any arc
                    later = state_pack(graph, node, time + graph.steps[graph.start[distribution]])
                    for slot in range(arc - first_arc):
                        waited = load(sheet.table, later + slot) + weighted(sheet, graph.cost, leg)
                        store(sheet.table, row + slot, lesser(load(sheet.table, row + slot), waited))


@inline
def _onward(graph: Hypergraph, sheet: BoundSweep, tail: int, head: int, time: int, distribution: int) -> Pack:
    """The bound on all that follows a leg."""
    if head == graph.destination:
        total = repeat(0.0)
        for outcome in outcomes(graph.start, distribution):
            penalty = weighted(sheet, graph.penalty, time + graph.steps[outcome])
            total = greater(total, penalty) if sheet.worst else total + graph.probability[outcome] * penalty
        return total
    heads, now = graph.head[graph.star[head] : graph.star[head + 1]], state_pack(graph, head, time)
    best = repeat(BLOCKED)
    for slot in range(len(heads)):
        if heads[slot] != tail and heads[slot] != head:
            best = lesser(
                best, after_leg(graph, distribution, sheet.worst, sheet.table, now + slot, len(heads))
            )
    return best


@kernel
def _turn(graph: Hypergraph, start: int, end: int, tables: tuple[Floats, Floats]) -> None:
    """Reorder these nodes' bounds in the first table, with the second as scratch."""
    for node in range(start, end):
        columns, times = (
            (graph.star[node + 1] - graph.star[node]) * WIDTH,
            graph.last[node] - graph.first[node] + 1,
        )
        if columns == 0:
            continue
        table, copy = tables[0][first_pack(graph, node) * WIDTH :], tables[1]
        for index in range(columns * times // WIDTH):
            store(copy, index, load(table, index))
        for tile in range(0, times, 32):
            for column in range(columns):
                for time in range(tile, min(tile + 32, times)):
                    table[unsigned(column * times + time)] = copy[unsigned(time * columns + column)]
