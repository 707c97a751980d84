"""Tables over time as DataFrames in the base form, and back. The export and the editor share this."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.arrays import Floats, Longs
from engine.errors import InputError
from engine.formats.tables.cells.sheet import MAX_ROWS
from engine.formats.tables.columns.layout import frame_table
from engine.formats.tables.columns.vocabulary import VOCABULARIES, cost_header
from engine.formats.tables.legs.legs import ArcKey, read_arcs
from engine.formats.tables.legs.outcomes import read_outcomes
from engine.formats.tables.legs.stops import read_stops
from engine.formats.tables.legs.timeline import NO_END_TEXT, Timeline
from engine.model.clock import Clock
from engine.model.distributions import Distributions
from engine.model.periods import PeriodTable, Timetable, spans
from engine.model.records import ArcName

Columns = dict[str, Any]


@dataclass(frozen=True)
class Notation:
    """How a network's times and costs are written.

    Attributes:
        cycle: the steps that repeat, if they are several.
        endless: whether the last step of a table holds for ever.
    """

    clock: Clock | None
    cost_names: Sequence[str]
    cycle: range | None
    endless: bool

    @property
    def exact_clock(self) -> Clock | None:
        """The clock, if its labels are exact. Times are then clock times and minutes, and else steps."""
        clock = self.clock
        return clock if clock and not (clock.step_seconds % 1 or clock.start_seconds % 1) else None

    def legs_frame(
        self, arcs: Columns, legs: PeriodTable, costs: PeriodTable, pool: Distributions
    ) -> pd.DataFrame:
        """One row for each outcome and period. `arcs` are the columns that name each arc."""
        counts = np.diff(pool.start)
        by_profile = np.add.reduceat(np.append(counts, 0)[legs.values], legs.start[:-1])
        check_rows(int(by_profile[legs.profile].sum()))  # before the periods are listed
        owners, times, indices, amounts = self._periods(legs, costs, 0, "depart")
        check_rows(int(counts[indices].sum()))
        period = np.repeat(np.arange(len(owners)), counts[indices])
        outcomes = spans(pool.start[indices], counts[indices])
        columns = _rows(arcs, owners[period]) | _rows(times, period)
        columns["travel_time"] = self._lengths(pool.steps[outcomes])
        columns["probability"] = _probabilities(pool)[outcomes]
        return self._frame("legs", columns, amounts[:, period])

    def stops_frame(self, nodes: Columns, steps: PeriodTable | None, costs: PeriodTable) -> pd.DataFrame:
        """One row for each period of waits, or with no `steps`, of penalties."""
        owners, times, lengths, amounts = self._periods(
            steps, costs, 1, "arrival" if steps is None else "start"
        )
        if steps is None:
            return self._frame("penalties", _rows(nodes, owners) | times, amounts)
        return self._frame(
            "waits", _rows(nodes, owners) | times | {"duration": self._lengths(lengths)}, amounts
        )

    def read_legs(
        self, frame: pd.DataFrame, place: str
    ) -> tuple[list[ArcKey], PeriodTable, PeriodTable, Distributions]:
        """The arcs that the rows name, their legs, their costs and their distributions."""
        table = frame_table(frame, "legs", place, self._headers("legs"))
        if not table.require("from", "to", "depart", "travel_time"):
            table.findings.check()
        arcs, clock = read_arcs(table), self.clock
        step, start = (clock.step_seconds, clock.start_seconds) if clock else (None, None)
        legs = read_outcomes(table, arcs, step, start, self.cycle)
        table.findings.check()
        amounts = {cost.name: cost.amounts for cost in legs.costs}
        costs = np.reshape(
            [amounts[name] for name in self.cost_names], (len(self.cost_names), len(legs.distribution))
        )
        table_of = partial(legs.periods.table, len(arcs.keys))
        return arcs.keys, table_of(legs.distribution, -1), table_of(costs), legs.distributions

    def read_stops(
        self, frame: pd.DataFrame, kind: str, nodes: Sequence[str]
    ) -> tuple[PeriodTable, PeriodTable]:
        """For each node, the lengths of its waits or -1, and the costs of its waits or penalties."""
        table = frame_table(frame, kind, kind.capitalize())
        timeline = Timeline(self.clock, in_minutes=self.exact_clock is not None, cycle=self.cycle)
        periods, steps, costs = read_stops(table, timeline, nodes, self.cost_names)
        table.findings.check()
        return periods.table(len(nodes), steps, -1), periods.table(len(nodes), costs)

    def _periods(
        self, values: PeriodTable | None, costs: PeriodTable, least: int, header: str
    ) -> tuple[Longs, Columns, Longs, Floats]:
        """The owner, times, value and costs of each period whose value is at least `least`."""
        joint = Timetable.of(values, costs)
        sizes = np.diff(joint.start)[joint.profile]
        owners, periods = np.repeat(np.arange(len(sizes)), sizes), spans(joint.start[joint.profile], sizes)
        present = joint.values[periods] >= least
        owners, periods = owners[present], periods[present]
        until, goes_on = self._times(joint.end[periods] - 1), joint.end[periods] == costs.horizon
        if self.endless and goes_on.any():
            until = np.where(goes_on, NO_END_TEXT, until.astype(object))
        times = {header: self._times(joint.first[periods]), "until": until}
        return owners, times, joint.values[periods], joint.costs[:, periods]

    def _times(self, steps: NDArray[Any]) -> NDArray[Any]:
        if (clock := self.exact_clock) is None:
            return steps.astype(np.int64)
        distinct, codes = np.unique(steps, return_inverse=True)
        return np.array([clock.label(step) for step in distinct.tolist()], object)[codes]

    def _lengths(self, steps: NDArray[Any]) -> NDArray[Any]:
        return _tidy(steps * self.exact_clock.step_seconds / 60) if self.exact_clock else steps

    def _headers(self, kind: str) -> list[str]:
        return [cost_header(name, VOCABULARIES[kind]) for name in self.cost_names]

    def _frame(self, kind: str, columns: Columns, costs: Floats) -> pd.DataFrame:
        return pd.DataFrame(columns | dict(zip(self._headers(kind), map(_tidy, costs), strict=True)))


def arc_keys(arcs: Iterable[ArcName]) -> list[ArcKey]:
    """The arcs as a table names them: with a number added to the name where parallel arcs need it."""
    keys: dict[ArcKey, None] = {}
    repeats = Counter[tuple[str, str]]()
    for tail, head, name in arcs:
        key = ArcKey(tail, head, name)
        while key in keys:
            repeats[tail, head] += 1
            key = ArcKey(tail, head, f"{name} #{repeats[tail, head] + 1}".lstrip())
        keys[key] = None
    return list(keys)


def arc_columns(keys: Sequence[ArcKey]) -> Columns:
    """The columns that name these arcs."""
    tails, heads, labels = np.array(keys, object).reshape(-1, 3).T
    return {"from": tails, "to": heads} | ({"arc": labels} if any(labels) else {})


def check_rows(rows: int, most: int = MAX_ROWS) -> None:
    """Raise InputError if a table is too long to be read."""
    if rows >= most:
        raise InputError(
            f"This network needs {rows:,} rows or more, and such a table holds {most:,}. Save it as JSON."
        )


def _rows(columns: Columns, rows: Longs) -> Columns:
    return {header: values[rows] for header, values in columns.items()}


def _probabilities(pool: Distributions) -> Floats:
    """Weights that already sum to 1 are written as they are, so that a typed 0.3 stays 0.3."""
    if not len(pool):
        return pool.weights
    sums = np.repeat(np.add.reduceat(pool.weights, pool.start[:-1]), np.diff(pool.start))
    return np.where(np.abs(sums - 1) < 1e-12, pool.weights, pool.probabilities)


def _tidy(values: Floats) -> NDArray[Any]:
    """Whole numbers without their ".0"."""
    return values.astype(np.int64) if ((values % 1 == 0) & (values < 2**53)).all() else values
