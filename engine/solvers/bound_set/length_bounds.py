"""Bounds by the length of the rest of the path, for fronts that half-planes cannot follow.

Each arc gets a whole *length*, which stands for what it adds to one criterion. For any k, the rest of a
path is either at least k long, which bounds that criterion, or shorter, which bounds the other. So
nothing lies below and left of the two bounds together. docs/algorithms-paths.md has the argument.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Longs
from engine.jit.decorators import inline, kernel, unsigned
from engine.jit.simd import WIDTH
from engine.solvers.bounds import BLOCKED, arrival_penalties, sweep_work, typical_costs
from engine.solvers.hypergraph import Hypergraph, first_legs, outcomes, tails
from engine.solvers.prefixes import Trail, value_with
from engine.solvers.run import Run

NO_TABLE = np.zeros((2, 0, 0))
_MOST_CELLS = 50_000_000
_FEWEST_ROWS, _MOST_ROWS = 32, 1024


class _Column(NamedTuple):
    """One criterion's share of the table, with what it takes to sweep it."""

    criterion: int
    at_least: bool
    """Whether row k bounds the paths of length k or more, not the shorter ones."""
    flipped: bool
    """Whether the rows are stored from the greatest k down."""
    lengths: Longs
    rows: Floats


def build(graph: Hypergraph, extent: Floats, run: Run) -> Floats:
    """[criterion, row, leg] → bound. The first criterion's bound rises with the row, and the second's falls.

    The rows serve a front that extends so far in each criterion. A large hypergraph gets none.
    """
    legs, typical = len(graph.distribution), typical_costs(graph)
    rows = min(_MOST_CELLS // (2 * legs), _MOST_ROWS)
    measured = _steadier_criterion(graph, typical)
    dearest_exits = np.zeros(len(graph.first))
    np.maximum.at(dearest_exits, tails(graph), typical[measured])
    reach = min(dearest_exits.sum(), 1.25 * extent[measured])
    if rows < _FEWEST_ROWS or reach / rows == 0:
        return NO_TABLE
    costs = np.minimum(typical[measured], reach)
    unit = _unit(costs, reach / rows)
    lengths = np.rint(costs / unit).astype(np.int64)
    table = np.zeros((2, round(reach / unit) + 1, legs + WIDTH))
    columns = [_Column(own, own == measured, measured == 1, lengths, table[own]) for own in range(2)]
    for start, stop in run.pieces(0, table.shape[1], 2 * table.shape[1] * sweep_work(graph)):
        run.each(partial(_sweep_rows, graph, start, stop), columns)
    return table


def _steadier_criterion(graph: Hypergraph, typical: Floats) -> int:
    """The criterion that depends least on the time, so that a path's length tells most about it."""
    starts, usable = first_legs(graph), graph.distribution >= 0
    highest = np.maximum.reduceat(np.where(usable, graph.cost, 0.0), starts, axis=1)
    lowest = np.minimum.reduceat(np.where(usable, graph.cost, np.inf), starts, axis=1)
    penalties = arrival_penalties(graph)
    fall = (np.maximum.accumulate(penalties, axis=1) - penalties).max(axis=1)
    change, size = (highest - lowest).sum(axis=1) + fall * np.sqrt(len(starts)), typical.sum(axis=1)
    return int(np.divide(size, size + change, out=np.zeros(2), where=size > 0).argmax())


def _unit(costs: Floats, finest: float) -> float:
    """The unit of length that rounds these costs least. Of equally good ones, the largest."""
    values = np.unique(costs[costs >= finest])
    if not len(values):
        return finest
    values = values[:: len(values) // 200 + 1]
    units = np.append(values[0] / np.arange(1, values[0] // finest + 1), finest)[:, None]
    errors = np.abs(values - np.rint(values / units) * units).mean(axis=1)
    return float(units[np.round(errors / finest, 6).argmin(), 0])


@kernel
def _sweep_rows(graph: Hypergraph, start: int, stop: int, column: _Column) -> None:
    costs = graph.cost[column.criterion]
    for length in range(start, stop):
        row = column.rows[_row(column, length)]
        for time in range(graph.last[graph.destination], graph.departure - 1, -1):
            for node in range(len(graph.first)):
                if not graph.first[node] <= time <= graph.last[node]:
                    continue
                for arc in range(graph.star[node], graph.star[node + 1]):
                    leg, bound = unsigned(graph.leg_offset[arc] + time), BLOCKED
                    if graph.distribution[leg] >= 0 and graph.head[arc] != node:
                        rest = max(length - column.lengths[arc], 0)
                        onward = _onward(graph, column, rest, node, graph.head[arc], time, leg)
                        bound = costs[leg] + onward
                    row[leg] = bound


@inline
def _row(column: _Column, length: int) -> int:
    return len(column.rows) - 1 - length if column.flipped else length


@inline
def _onward(
    graph: Hypergraph, column: _Column, rest: int, tail: int, head: int, time: int, leg: int
) -> float:
    """The bound on all that follows a leg and is at least `rest` long, or shorter than that."""
    worst, distribution, best = graph.worst[column.criterion], graph.distribution[leg], BLOCKED
    if rest == 0 and not column.at_least:
        return best
    if head == graph.destination and (rest == 0) == column.at_least:
        return _after_leg(graph, distribution, worst, graph.penalty[column.criterion], time)
    row = column.rows[_row(column, rest)]
    for arc in range(graph.star[head], graph.star[head + 1]):
        if graph.head[arc] != tail:
            best = min(best, _after_leg(graph, distribution, worst, row, graph.leg_offset[arc] + time))
    return best


@inline
def _after_leg(graph: Hypergraph, distribution: int, worst: bool, values: Floats, now: int) -> float:
    """The expected or the worst of the values at `now + travel time`."""
    total = 0.0
    for outcome in outcomes(graph.start, distribution):
        later = values[unsigned(now + graph.steps[outcome])]
        total = max(total, later) if worst else total + graph.probability[outcome] * later
    return total


@inline
def bound_within(
    graph: Hypergraph, table: Floats, trail: Trail, depth: int, arc: int, held: int, limit: float
) -> float:
    """Of the paths along the trail and the arc with criterion `held` under the limit, bound the other one."""
    leg = graph.leg_offset[arc] + trail.span[depth, 0]
    # Rows up to `sure` are known to reach the limit, and rows from `unsure` on to miss it.
    sure, unsure = (-1, table.shape[1]) if held else (table.shape[1], -1)
    while abs(sure - unsure) > 1:
        row = (sure + unsure) >> 1
        if value_with(graph, trail, depth, held, table[held, row][leg:]) >= limit:
            sure = row
        else:
            unsure = row
    if not 0 <= sure < table.shape[1]:
        return 0.0
    return value_with(graph, trail, depth, 1 - held, table[1 - held, sure][leg:])
