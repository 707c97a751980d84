"""A lower bound on all strategies with a worst-case cost, from a dense table over whole budgets.

Like a staircase, a state's row says how low the other criterion can get for each budget. But here the
worst-case costs are rounded down to whole units, so a row is a plain array and its loops vectorise.
Rounding down makes no strategy dearer, so the origin's row is still a lower bound.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Longs
from engine.jit.decorators import inline, inline_slice, kernel, unsigned
from engine.results.pareto import FAR
from engine.solvers.hypergraph import Hypergraph, outcomes
from engine.solvers.strategies.policies import periods, root_state
from engine.solvers.strategies.subproblem import Search

_MOST_CELLS = 2**26
_MOST_UNITS = 2**14
_UNITS_PER_SWEEP = 32


class _Table(NamedTuple):
    """Only the times that one leg can span are kept, so each node reuses a few rows in turn."""

    budget: int
    """Which criterion is the budget."""
    unit: float
    units: int
    """The greatest budget, in units."""
    first_row: Longs
    """[node] → its first row. Its rows end where the next node's begin."""
    cells: Floats
    """[row, budget] → the least value of the other criterion."""
    low: Longs
    """[row] → the least budget that will do; more than `units` if none that is left will."""
    high: Longs
    """[row] → the last budget that is filled in. No history leaves a greater one that does better."""
    leg: Floats
    """[budget] → the same as `cells`, for one leg."""


def most_units(graph: Hypergraph) -> int:
    """Into how many units a budget can be split, with the memory that a table may take."""
    return min(_MOST_UNITS, _MOST_CELLS // int(_rows(graph).sum()))


def table_floor(graph: Hypergraph, search: Search, budget: int, unit: float, units: int) -> Floats:
    """A staircase that weakly dominates every strategy. It tells nothing of budgets past so many units.

    `budget` is the index of a worst-case criterion. The unit must be a power of two, so that dividing
    by it is exact.
    """
    space, first_row = search.space, np.append(0, np.cumsum(_rows(graph)))
    rows = int(first_row[-1])
    table = _Table(
        budget=budget,
        unit=unit,
        units=units,
        first_row=first_row,
        cells=np.empty((rows, units + 1)),
        low=np.empty(rows, np.int64),
        high=np.empty(rows, np.int64),
        leg=np.empty(units + 1),
    )
    spent, effort = space.value, 1 + units // _UNITS_PER_SWEEP
    spent[:], spent[root_state(graph)] = units + 1, 0
    for start, stop in periods(graph, space, search.run, backwards=False):
        _least_spent(graph, table, spent, start, stop)
    for start, stop in periods(graph, space, search.run, backwards=True, effort=effort):
        _fill(graph, table, spent, start, stop)
    search.count_sweeps(graph, effort)

    row = first_row[graph.origin] + graph.departure % (first_row[graph.origin + 1] - first_row[graph.origin])
    budgets = np.arange(table.low[row], table.high[row] + 1)
    steps = np.vstack([np.column_stack([budgets * unit, table.cells[row, budgets]]), [(units + 1) * unit, 0]])
    steps = steps[np.diff(steps[:, 1], prepend=np.inf) < 0]
    return steps[::-1, ::-1] if budget else steps


def _rows(graph: Hypergraph) -> Longs:
    """How many rows each node needs."""
    return np.asarray(np.minimum(graph.last - graph.first + 1, graph.steps.max() + 1), np.int64)


@inline
def _row(table: _Table, node: int, time: int) -> int:
    return int(table.first_row[node] + time % (table.first_row[node + 1] - table.first_row[node]))


@inline
def _in_units(table: _Table, cost: float) -> int:
    return int(min(cost / table.unit, table.units + 1.0))


@inline_slice
def _cells(table: _Table, row: int, low: int, high: int) -> Floats:
    cells: Floats = table.cells[row][low : high + 1]
    return cells


@kernel
def _least_spent(graph: Hypergraph, table: _Table, spent: Floats, start: int, stop: int) -> None:
    """Find the fewest units with which each state can be reached."""
    for time in range(start, stop):
        for node in range(len(graph.first)):
            if not graph.first[node] <= time <= graph.last[node]:
                continue
            for arc in range(graph.star[node], graph.star[node + 1]):
                leg, now = graph.leg_offset[arc] + time, graph.state_offset[graph.head[arc]] + time
                if graph.distribution[leg] >= 0:
                    after = spent[graph.state_offset[node] + time] + _in_units(
                        table, graph.cost[table.budget, leg]
                    )
                    for outcome in outcomes(graph.start, graph.distribution[leg]):
                        later = unsigned(now + graph.steps[outcome])
                        spent[later] = min(spent[later], after)


@kernel
def _fill(graph: Hypergraph, table: _Table, spent: Floats, start: int, stop: int) -> None:
    """Fill the rows of these times, latest first."""
    for time in range(stop - 1, start - 1, -1):
        for node in range(len(graph.first)):
            if not graph.first[node] <= time <= graph.last[node]:
                continue
            row, left = _row(table, node, time), table.units - int(spent[graph.state_offset[node] + time])
            low, high = table.units + 1, -1
            if node == graph.destination:
                price = _in_units(table, graph.penalty[table.budget, time])
                if price <= left:
                    low = high = price
                    table.cells[row, low] = graph.penalty[1 - table.budget, time]
            for arc in range(graph.star[node], graph.star[node + 1]):
                leg_low, leg_high = _span(graph, table, arc, time)
                if leg_low <= left:
                    low, high = min(low, leg_low), max(high, min(leg_high, left))
            if node != graph.destination and low <= high:
                cells = _cells(table, row, low, high)
                for index in range(len(cells)):
                    cells[index] = FAR
                for arc in range(graph.star[node], graph.star[node + 1]):
                    _take_leg(graph, table, arc, time, row, high)
                while high > low and table.cells[row, high - 1] <= table.cells[row, high]:
                    high -= 1
            table.low[row], table.high[row] = low, high


@inline
def _span(graph: Hypergraph, table: _Table, arc: int, time: int) -> tuple[int, int]:
    """The least budget with which a leg can be taken, and the one past which more does not help."""
    leg, low, high = graph.leg_offset[arc] + time, 0, 0
    if graph.distribution[leg] < 0:
        return table.units + 1, 0
    for outcome in outcomes(graph.start, graph.distribution[leg]):
        later = _row(table, graph.head[arc], time + graph.steps[outcome])
        low, high = max(low, table.low[later]), max(high, table.high[later])
    price = _in_units(table, graph.cost[table.budget, leg])
    return low + price, high + price


@inline
def _take_leg(graph: Hypergraph, table: _Table, arc: int, time: int, row: int, high: int) -> None:
    """Lower a state's row wherever this leg does better."""
    low, leg = _span(graph, table, arc, time)[0], graph.leg_offset[arc] + time
    if low > high:
        return
    price, worst = _in_units(table, graph.cost[table.budget, leg]), graph.worst[1 - table.budget]
    onward = table.leg[: high - low + 1]
    for index in range(len(onward)):
        onward[index] = 0.0
    for outcome in outcomes(graph.start, graph.distribution[leg]):
        later, chance = _row(table, graph.head[arc], time + graph.steps[outcome]), graph.probability[outcome]
        filled = _cells(table, later, low - price, min(table.high[later], high - price))
        beyond, last = onward[len(filled) :], table.cells[later, table.high[later]]
        if worst:
            for index in range(len(filled)):
                onward[index] = max(onward[index], filled[index])
            for index in range(len(beyond)):
                beyond[index] = max(beyond[index], last)
        else:
            for index in range(len(filled)):
                onward[index] += chance * filled[index]
            for index in range(len(beyond)):
                beyond[index] += chance * last
    cells, cost = _cells(table, row, low, high), graph.cost[1 - table.budget, leg]
    for index in range(len(cells)):
        cells[index] = min(cells[index], onward[index] + cost)
