"""From the times and durations in a table to time steps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Longs
from engine.formats.tables.cells.times import DAY
from engine.formats.tables.columns.amounts import Durations, Times
from engine.formats.tables.columns.table import Table
from engine.model.clock import Clock
from engine.model.limits import MAX_HORIZON_BY_PERIOD
from engine.model.periods import PeriodTable

ROUND_STEPS = (60.0, 30.0, 20.0, 15.0, 10.0, 5.0, 2.0, 1.0)
NO_END = MAX_HORIZON_BY_PERIOD
"""The last step of a period that goes on for ever."""
NO_END_TEXT, DAILY_TEXT = "no end", "repeats daily"
_MOST_BIAS = 0.002
_STEPS_PER_ROAD = 50
"""Where some roads take no time but must take a step, the typical road takes at least so many."""


class OwnedPeriods(NamedTuple):
    """Runs of steps, from `first` to `last`, both included. Each belongs to a row, an arc or a node."""

    owner: Longs
    first: Longs
    last: Longs

    def table(self, owners: int, values: NDArray[Any], blank: int = 0) -> PeriodTable:
        """The table [owner, time] or [cost, owner, time] that has these values in the periods.

        Its last step lies past every period that ends, so it tells what holds for ever.
        """
        shape = owners, int(np.append(self.first, self.last[self.last < NO_END] + 1).max(initial=0)) + 1
        if values.ndim > 1 and not len(values):
            return PeriodTable.filled((0, *shape), 0.0)
        return PeriodTable.from_periods(shape, self.owner, self.first, self.last + 1, values, blank)


def snapped(steps: Floats) -> Floats:
    """Steps, made whole where they miss that only by floating-point error."""
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(steps - np.round(steps)) < 1e-6, np.round(steps), steps)


def exact_step(amounts: Sequence[Times | Durations]) -> float:
    """A minute, or a shorter step of at least 5 s if that makes every time and duration whole."""
    seconds = np.concatenate([each.values[each.timed] for each in amounts])
    seconds = snapped(seconds[np.isfinite(seconds)] % DAY)
    if (seconds != np.round(seconds)).any():
        return 60.0
    common = math.gcd(60, *np.unique(seconds).astype(int).tolist())
    return float(common) if common >= 5 else 60.0


def modelled_step(typical_seconds: Floats) -> float:
    """The longest round step, from a second to a minute, that is no longer than any of these travel times.

    It is half a second if a whole one would slow the roads noticeably, as it does a town's streets.
    """
    proper = typical_seconds[typical_seconds > 0]
    shortest = proper.min(initial=60.0)
    if len(proper) and (typical_seconds == 0).any():
        shortest = min(shortest, np.median(proper) / _STEPS_PER_ROAD)
    least = 0.5 if (1 - proper).clip(0).sum() > _MOST_BIAS * proper.sum() else 1.0
    return next((step for step in ROUND_STEPS if step <= shortest), least)


@dataclass(frozen=True)
class Timeline:
    """Turns times into steps.

    Attributes:
        in_minutes: whether the main table has clock times, so that bare durations are minutes.
        day, offset: the date of step 0, and how far its clock is ahead of UTC. NaN if they are not stated.
        cycle: the steps of one day, if the table's day repeats.
    """

    clock: Clock | None
    in_minutes: bool = False
    day: float = math.nan
    offset: float = math.nan
    cycle: range | None = None

    @classmethod
    def fitted(cls, departs: Times, step: float | None, start: float | None) -> "Timeline":
        """The timeline of a main table. Unless `start` is given, step 0 is its first clock time."""
        if not departs.timed.any():
            return cls(Clock(step, start or 0.0) if step else None)
        first = np.where(departs.timed, departs.since(0.0, 0.0), np.inf).argmin()
        day, offset = float(np.fmin.reduce(departs.day)), float(departs.offset[first])
        earliest = float(departs.since(day, offset)[departs.timed].min())
        if not 0 <= earliest < math.inf:
            day, earliest = day - 1, min(max(earliest + DAY, 0), DAY)
        return cls(Clock(step or 60.0, earliest if start is None else start), True, day, offset)

    @property
    def steps_per_day(self) -> float:
        """How many steps a day has, which need not be whole."""
        return DAY / self.clock.step_seconds if self.clock else math.inf

    def lengths(self, table: Table, durations: Durations) -> Floats:
        """Durations in steps, which need not be whole."""
        steps = self._in_steps(table, durations, 0.0)
        too_long = steps > MAX_HORIZON_BY_PERIOD
        table.complain(too_long, f"this lasts longer than the limit of {MAX_HORIZON_BY_PERIOD:,} steps.")
        return np.where(too_long, np.nan, steps)

    def steps(self, table: Table, times: Times) -> Floats:
        """Times as steps, which need not be whole."""
        seconds = Durations(times.since(self.day, self.offset), times.timed)
        steps = self._in_steps(table, seconds, self.clock.start_seconds if self.clock else 0.0)
        late = steps >= MAX_HORIZON_BY_PERIOD
        table.complain(late, f"this time is past the limit of {MAX_HORIZON_BY_PERIOD:,} steps.")
        steps = np.where(late, np.nan, steps)
        broken = ~times.timed & (steps % 1 > 0)
        table.complain(broken, "a time step must be a whole number. Write a clock time as 08:30.")
        return np.where(broken, np.nan, steps)

    @property
    def of_length(self) -> str:
        """What follows the word "step" in a message: " of 5 min", or nothing without a clock."""
        return f" of {self.clock.minutes(1):.3g} min" if self.clock else ""

    def label(self, step: int) -> str:
        """A step as the user wrote it."""
        return self.clock.label(step) if self.clock and self.in_minutes else f"step {step}"

    def _in_steps(self, table: Table, amounts: Durations, zero: float) -> Floats:
        if self.clock is None:
            table.complain(amounts.timed, "this needs a step length, but the main table counts in steps.")
            return np.where(amounts.timed, np.nan, snapped(amounts.values))
        with np.errstate(over="ignore"):
            converted = (amounts.values - zero) / self.clock.step_seconds
        return snapped(np.where(amounts.timed, converted, amounts.values))
