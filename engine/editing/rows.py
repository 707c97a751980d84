"""What each arc or node offers over time, as a row of tables that many of them share."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.model.periods import PeriodTable


@dataclass(frozen=True, eq=False)
class Tables:
    """[row, time] → a leg's distribution or a wait's length, or -1 for none; and [cost, row, time].

    Past their horizon, they keep the values of their last step.
    """

    values: PeriodTable
    costs: PeriodTable

    @classmethod
    def of(cls, values: Ints, costs: Floats) -> Self:
        """Dense tables by period."""
        return cls(PeriodTable.of(values), PeriodTable.of(costs))

    def __iter__(self) -> Iterator[PeriodTable]:
        return iter((self.values, self.costs))

    @functools.cached_property
    def has_any(self) -> Flags:
        """[row] → whether it offers anything."""
        return np.asarray(self.values.max(axis=1) >= 0)

    def held(self, horizon: int) -> "Tables":
        """The tables with another horizon."""
        return Tables(self.values.held(horizon), self.costs.held(horizon))

    def with_costs(self, sources: list[int]) -> "Tables":
        """The tables with these of their costs, where -1 stands for a new cost that is 0 everywhere."""
        old = self.costs
        profile = np.vstack([old.profile, np.full(len(self.values), len(old.start) - 1)])[sources]
        start, times = np.append(old.start, old.start[-1] + 1), np.append(old.times, 0)
        return Tables(
            self.values, PeriodTable(profile, start, times, np.append(old.values, 0.0), old.horizon)
        )


class DenseRow(NamedTuple):
    """One row's values by time, and its costs as [cost, time]. The arrays are dense, and may be changed."""

    values: Ints
    costs: Floats


class Schedule(NamedTuple):
    """What an arc or a node offers."""

    tables: Tables
    place: int

    @classmethod
    def empty(cls, cost_count: int) -> Self:
        """Nothing at any time."""
        return cls(_empty_tables(cost_count), 0)

    @classmethod
    def of_row(cls, row: DenseRow) -> Self:
        """The schedule that has this row."""
        return cls(Tables.of(row.values[None], row.costs[:, None]), 0)

    @property
    def has_any(self) -> bool:
        """Whether it offers anything."""
        return bool(self.tables.has_any[self.place])

    def row(self, horizon: int) -> DenseRow:
        """A dense copy, up to a horizon."""
        values, costs = self.tables.held(horizon)
        return DenseRow(
            np.asarray(values.with_rows(self.place)), np.asarray(costs.with_rows((..., self.place)))
        )


def stacked(schedules: Sequence[Schedule], cost_count: int, cycle: range | None = None) -> Tables:
    """Tables with one row for each schedule, up to the end of the cycle or of the longest of them."""
    offsets, rows = {_empty_tables(cost_count): 0}, 1
    for schedule in schedules:
        if schedule.tables not in offsets:
            offsets[schedule.tables] = rows
            rows += len(schedule.tables.values)
    horizon = cycle.stop if cycle else max(tables.values.horizon for tables in offsets)
    values, costs = zip(*(tables.held(horizon) for tables in offsets), strict=True)
    places = np.array([offsets[schedule.tables] + schedule.place for schedule in schedules], np.int64)
    return Tables(
        PeriodTable.joined(values).with_rows(places).compacted(),
        PeriodTable.joined(costs).with_rows((..., places)).compacted(),
    )


@functools.cache
def _empty_tables(cost_count: int) -> Tables:
    return Tables.of(np.full((1, 1), -1, np.int32), np.zeros((cost_count, 1, 1)))
