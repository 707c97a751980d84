"""Lower bounds on every way to finish a path, for many weightings at once.

A backward sweep gives each leg a bound on the weighted cost of taking it and then following any
path. The next arc may depend on when the leg was entered, but not on how long it took, and may not
turn back. A fixed path obeys both rules, so this is a bound, and a tighter one than the
time-adaptive optimum. docs/algorithms.md gives the argument for each pair of criteria.
"""

import os
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.compiled import inline, kernel, view
from engine.flow import WAIT
from engine.solvers.hypergraph import Hypergraph, first_legs, outcomes
from engine.solvers.run import Run

BLOCKED = 1e180
"""The bound of a leg that no path can use. It is finite, so that 0 × BLOCKED is 0."""
BLOCK = 16
"""Weightings that are swept together."""
_LEGS_PER_CALL = 200_000
_MOST_BYTES = 2**31
SPLIT = os.environ.get("SPLIT")


class Bounds(NamedTuple):
    """`table[part, group]` holds a block of weightings, node by node.

    Within a node the order is [time, arc, weighting] as swept, and [arc, weighting, time] once
    turned. With two parts, each criterion has its own, and the bound is their sum.
    """

    weights: Floats
    """[weighting, criterion]"""
    table: Floats
    block: int


class _Sweep(NamedTuple):
    weights: Floats
    """[criterion, weighting]"""
    prices: Floats
    """[arc, weighting] → added to the cost of each of the arc's legs."""
    worst: bool
    table: Floats
    scratch: Floats


def scales(graph: Hypergraph) -> Floats:
    """A positive size for each criterion, which makes the two comparable."""
    sample = graph.cost[:, :: graph.cost.shape[1] // 5000 | 1]
    size = sample.mean(axis=1) + np.ptp(_arrival_penalties(graph), axis=1) / np.sqrt(len(graph.head))
    return np.where(size > 0, size, 1.0)


def spread_weights(graph: Hypergraph, blocks: int) -> Floats:
    """Weightings from the first criterion alone to the second alone; fewer if memory is short."""
    affordable = _MOST_BYTES // (8 * BLOCK * len(graph.distribution) * _parts(graph))
    share = np.linspace(0, 1, BLOCK * min(blocks, affordable) or 4)
    size = scales(graph)
    return np.asarray(np.column_stack([1 - share, share]) * size.min() / size)


def sweep(graph: Hypergraph, weights: Floats, run: Run, *, turned: bool) -> Bounds:
    """The bounds of all legs for these weightings."""
    block, parts, degree = min(BLOCK, len(weights)), _parts(graph), np.diff(graph.star)
    table = np.empty((parts, len(weights) // block, len(graph.distribution) * block))
    prices = _prices(graph, weights) if parts == 2 else np.zeros((len(graph.head), len(weights)))
    scratch = block * int((degree * (graph.last - graph.first + 1)).max())
    sweeps = []
    for part, group in np.ndindex(table.shape[:2]):
        chosen = slice(group * block, (group + 1) * block)
        own = np.ascontiguousarray((weights[chosen] * (np.eye(2)[part] if parts == 2 else 1)).T)
        paid = prices[:, chosen] * (-1.0 if part else 1.0)
        sweeps.append(_Sweep(own, paid, bool(graph.worst[part]), table[part, group], np.empty(scratch)))
    stride = max(1, 4 * _LEGS_PER_CALL // int((degree**2).sum()))
    for latest in range(int(graph.last.max()), graph.departure - 1, -stride):
        run.check()
        run.each(partial(_sweep_times, graph, latest, max(latest - stride, graph.departure - 1)), sweeps)
    stride = max(1, _LEGS_PER_CALL * len(degree) // len(graph.distribution))
    for node in range(0, len(degree) if turned else 0, stride):
        run.check()
        run.each(partial(_turn, graph, node, min(node + stride, len(degree))), sweeps)
    run.stats.sweeps += len(weights)
    return Bounds(weights, table, block)


def _parts(graph: Hypergraph) -> int:
    return 2 if graph.worst[0] != graph.worst[1] or (SPLIT and graph.worst[0]) else 1


def _arrival_penalties(graph: Hypergraph) -> Floats:
    return graph.penalty[:, graph.first[graph.destination] : graph.last[graph.destination] + 1]


def _typical_costs(graph: Hypergraph) -> Floats:
    """[criterion, arc] → a guess at what the arc adds to the criterion. Any guess keeps the bounds valid."""
    typical = np.zeros((2, len(graph.head)))
    starts, usable = first_legs(graph), graph.distribution >= 0
    counts = np.maximum(np.add.reduceat(usable, starts, dtype=np.int64), 1)
    for criterion, penalty in enumerate(_arrival_penalties(graph)):
        typical[criterion] = np.add.reduceat(graph.cost[criterion] * usable, starts) / counts
        if graph.worst[criterion] and penalty[-1] > penalty[0]:
            longest = np.append(graph.steps[graph.start[1:] - 1], 0)
            delay = np.add.reduceat(longest[graph.distribution], starts) / counts
            typical[criterion] += delay * (penalty[-1] - penalty[0]) / (len(penalty) - 1)
    return np.where(graph.network_arc == WAIT, 0.0, typical)


def _prices(graph: Hypergraph, weights: Floats) -> Floats:
    """[arc, weighting] → what the first criterion's part pays the second's for the arc.

    Along a path the payments cancel. They make each part prefer the arcs that suit both.
    """
    first, second = _typical_costs(graph)[:, :, None] * weights.T[:, None, :]
    share = first.sum(axis=0) / np.maximum((first + second).sum(axis=0), 1 / BLOCKED)
    return np.asarray((share * second - (1 - share) * first) * (weights > 0).all(axis=1))


@view
def node_table(graph: Hypergraph, table: Floats, block: int, node: int) -> Floats:
    """One block's table, from where this node's bounds begin."""
    return table[(graph.leg_offset[graph.star[node]] + graph.first[node]) * block :]


@view
def state_row(graph: Hypergraph, table: Floats, block: int, node: int, time: int) -> Floats:
    """A state's bounds as swept: [arc, weighting], flattened."""
    size = (graph.star[node + 1] - graph.star[node]) * block
    start = (graph.leg_offset[graph.star[node]] + graph.first[node]) * block + (
        time - graph.first[node]
    ) * size
    return table[start : start + size]


@inline
def accumulate(total: Floats, row: Floats, probability: float, worst: bool) -> None:
    """Take one outcome into an expectation or a maximum, for a whole row of values."""
    if worst:
        for index in range(len(total)):
            total[index] = max(total[index], row[index])
    else:
        for index in range(len(total)):
            total[index] += probability * row[index]


@inline
def fill(row: Floats, value: float) -> None:
    """`row[:] = value`, which compiles faster written out."""
    for index in range(len(row)):
        row[index] = value


@kernel
def _sweep_times(graph: Hypergraph, latest: int, stop: int, sweep: _Sweep) -> None:
    block = sweep.weights.shape[1]
    for time in range(latest, stop, -1):
        for node in range(len(graph.first)):
            if node == graph.destination or not graph.first[node] <= time <= graph.last[node]:
                continue
            row = state_row(graph, sweep.table, block, node, time)
            fill(row, BLOCKED)
            for arc in range(graph.star[node], graph.star[node + 1]):
                if graph.distribution[graph.leg_offset[arc] + time] < 0:
                    continue
                if graph.network_arc[arc] == WAIT:
                    _allow_wait(graph, sweep, node, arc, time, row)
                elif graph.head[arc] != node:
                    slot = (arc - graph.star[node]) * block
                    _bound_leg(graph, sweep, node, arc, time, row[slot : slot + block])


@inline
def _bound_leg(graph: Hypergraph, sweep: _Sweep, node: int, arc: int, time: int, bound: Floats) -> None:
    block, head, leg = len(bound), graph.head[arc], graph.leg_offset[arc] + time
    first_weight, second_weight, price = sweep.weights[0], sweep.weights[1], sweep.prices[arc]
    arriving = head == graph.destination
    options = 1 if arriving else graph.star[head + 1] - graph.star[head]
    onward = sweep.scratch[: block * options]
    fill(onward, -BLOCKED if sweep.worst else 0.0)
    for outcome in outcomes(graph.start, graph.distribution[leg]):
        arrival = time + graph.steps[outcome]
        if arriving:
            row = bound
            for k in range(block):
                row[k] = (
                    first_weight[k] * graph.penalty[0, arrival] + second_weight[k] * graph.penalty[1, arrival]
                )
        else:
            row = state_row(graph, sweep.table, block, head, arrival)
        accumulate(onward, row, graph.probability[outcome], sweep.worst)
    if arriving:
        fill(bound, BLOCKED)
    for slot in range(options):
        if arriving or graph.head[graph.star[head] + slot] != node:
            option = onward[slot * block :]
            for k in range(block):
                bound[k] = min(bound[k], option[k])
    first_cost, second_cost = graph.cost[0, leg], graph.cost[1, leg]
    for k in range(block):
        bound[k] += first_weight[k] * first_cost + second_weight[k] * second_cost + price[k]


@inline
def _allow_wait(graph: Hypergraph, sweep: _Sweep, node: int, arc: int, time: int, row: Floats) -> None:
    """The traveller may wait before taking any of the node's arcs."""
    block, leg = sweep.weights.shape[1], graph.leg_offset[arc] + time
    later = state_row(
        graph, sweep.table, block, node, time + graph.steps[graph.start[graph.distribution[leg]]]
    )
    for k in range(block):
        cost = sweep.weights[0, k] * graph.cost[0, leg] + sweep.weights[1, k] * graph.cost[1, leg]
        for index in range(k, len(row), block):
            row[index] = min(row[index], cost + later[index])


@kernel
def _turn(graph: Hypergraph, first_node: int, stop: int, sweep: _Sweep) -> None:
    """Reorder these nodes' bounds so that time runs fastest."""
    block = sweep.weights.shape[1]
    for node in range(first_node, stop):
        columns, times = (
            (graph.star[node + 1] - graph.star[node]) * block,
            graph.last[node] - graph.first[node] + 1,
        )
        if columns == 0:
            continue
        table, copy = node_table(graph, sweep.table, block, node), sweep.scratch
        for index in range(columns * times):
            copy[index] = table[index]
        for tile in range(0, times, 32):
            for column in range(columns):
                target = table[column * times + tile : column * times + min(tile + 32, times)]
                source = copy[tile * columns + column :]
                for index in range(len(target)):
                    target[index] = source[np.uint64(index * columns)]
