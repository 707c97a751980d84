"""A network's legs and costs as kernels read them: flat arrays, by period."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints, Longs
from engine.jit.decorators import inline
from engine.model.network import Network
from engine.model.periods import OverTime, PeriodTable


class Periods(NamedTuple):
    """The arrays of a `PeriodTable`, with its rows in one dimension and the end of every period."""

    profile: Ints
    start: Longs
    first: Ints
    end: Ints
    values: NDArray[Any]

    @classmethod
    def of(cls, table: OverTime) -> "Periods":
        """The periods of a table, dense or not."""
        own = PeriodTable.of(table)
        return cls(own.profile.ravel(), own.start, own.times, own.ends, own.values)


class LegTables(NamedTuple):
    """The legs, their distributions, and their costs. Cost c of arc a is in row `c × arcs + a`."""

    legs: Periods
    costs: Periods
    start: Ints
    steps: Ints
    probabilities: Floats

    @classmethod
    def of(cls, network: Network) -> "LegTables":
        """The tables of a network. They share its arrays if it is stored by period."""
        pool = network.distributions
        start, steps = (np.ascontiguousarray(array, np.int32) for array in (pool.start, pool.steps))
        return cls(Periods.of(network.legs), Periods.of(network.costs), start, steps, pool.probabilities)


@inline
def period_at(table: Periods, row: int, time: int) -> int:
    """The period of a row that holds a time; the last one for a time past the horizon."""
    profile = table.profile[row]
    low, high = table.start[profile], table.start[profile + 1] - 1
    while low < high:
        middle = (low + high + 1) >> 1
        if table.first[middle] <= time:
            low = middle
        else:
            high = middle - 1
    return int(low)


@inline
def periods_within(table: Periods, row: int, first: int, last: int) -> range:
    """The periods of a row that hold any time from `first` to `last`."""
    begin, stop = period_at(table, row, first), table.start[table.profile[row] + 1]
    end = begin + 1
    while end < stop and table.first[end] <= last:
        end += 1
    return range(begin, end)
