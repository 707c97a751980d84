"""From the times and durations in a table to time steps."""

import datetime as dt
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Longs
from engine.errors import InputError
from engine.formats.tables import cells
from engine.formats.tables.cells import DAY, UNIT_SECONDS, CellError
from engine.formats.tables.headers import plain, unit_of
from engine.formats.tables.table import Table
from engine.model.clock import Clock
from engine.model.limits import MAX_HORIZON

MAX_EXPANDED = 50_000_000
"""Most (row, step) pairs that a table's periods may cover."""
_DATED = 100_000 * DAY  # a time past this includes a date


class Amounts(NamedTuple):
    """A column of times or durations: in seconds where `timed`, and else bare numbers."""

    values: Floats
    timed: Flags


class Periods(NamedTuple):
    """The first and last step of each row. A row that could not be read covers no step."""

    first: Longs
    last: Longs

    def expand(self, place: str) -> tuple[Longs, Longs]:
        """Every (row, step) pair."""
        lengths = np.maximum(self.last - self.first + 1, 0)
        if lengths.sum() > MAX_EXPANDED:
            raise InputError(
                f"{place}: its rows cover {lengths.sum():,} steps together, and the limit is "
                f"{MAX_EXPANDED:,}. Use a longer step or shorter periods."
            )
        rows = np.repeat(np.arange(len(lengths)), lengths)
        return rows, self.first[rows] + np.arange(len(rows)) - (np.cumsum(lengths) - lengths)[rows]


def read_times(table: Table, role: str, *, optional: bool = False, dates: bool = True) -> Amounts:
    """Steps or clock times; all 0 without the column. Without `dates`, only the time of day counts."""
    if role not in table:
        return Amounts(np.zeros(len(table)), np.zeros(len(table), bool))
    header = table.header(role)
    unit = UNIT_SECONDS.get("h" if plain(header) in ("hod", "hourofday") else unit_of(header) or "")
    unclear_dates: list[str] = []

    def parse(cell: object) -> tuple[float, bool]:
        if not (clock := cells.clock_time(cell)):
            value = _number(table, cell, "is neither a step such as 12 nor a clock time such as 08:30")
            return (value * unit, True) if unit else (value, False)
        date, seconds = clock
        if dates and isinstance(date, str):
            unclear_dates.append(date)
            if date != unclear_dates[0]:
                raise CellError("has a date whose day and month are ambiguous. Write it as 2025-03-01")
        return seconds + (date.toordinal() * DAY if dates and isinstance(date, dt.date) else 0), True

    return _amounts(table, role, parse, optional)


def read_durations(table: Table, role: str, *, in_minutes: bool, like: str | None = None) -> Amounts:
    """A column of durations.

    A bare number has the unit in its header or in that of the column `like`; else it is minutes or steps.
    """
    stated = unit_of(table.header(role)) or unit_of(table.header(like or role))
    unit = UNIT_SECONDS.get(stated or ("m" if in_minutes else "steps"))

    def parse(cell: object) -> tuple[float, bool]:
        if (seconds := cells.duration_seconds(cell, table.decimal)) is None:
            value = _number(table, cell, "is not a duration such as 12, 12 min or 0:12:00")
            return (value * unit, True) if unit else (value, False)
        if seconds < 0:
            raise CellError("is negative")
        return seconds, True

    return _amounts(table, role, parse, optional=False)


def _number(table: Table, cell: object, otherwise: str) -> float:
    try:
        value = cells.number(cell, table.decimal)
    except CellError as error:
        raise CellError(otherwise if str(error) == "is not a number" else str(error)) from None
    if value < 0:
        raise CellError("is negative")
    return value


def _amounts(
    table: Table, role: str, parse: Callable[[object], tuple[float, bool]], optional: bool
) -> Amounts:
    def packed(cell: object) -> complex:
        return complex(*parse(cell))

    both = table.read(role, packed, math.nan if optional else None).astype(complex)
    return Amounts(both.real, both.imag > 0)


def snapped(steps: Floats) -> Floats:
    """Steps, made whole where they miss that only by floating-point error."""
    return np.where(np.abs(steps - np.round(steps)) < 1e-6, np.round(steps), steps)


def exact_step(amounts: Sequence[Amounts]) -> float:
    """A minute, or a shorter step of at least 5 s if that makes every time and duration whole."""
    seconds = snapped(np.concatenate([each.values[each.timed] % DAY for each in amounts]))
    if (seconds != np.round(seconds)).any():
        return 60.0
    common = math.gcd(60, *np.unique(seconds).astype(int).tolist())
    return float(common) if common >= 5 else 60.0


def modelled_step(typical_seconds: Floats) -> float:
    """The longest round step, up to a minute, that is no longer than any of these travel times."""
    shortest = typical_seconds[typical_seconds > 0].min(initial=60.0)
    return next((step for step in (60.0, 30.0, 20.0, 15.0, 10.0, 5.0, 2.0) if step <= shortest), 1.0)


@dataclass(frozen=True)
class Timeline:
    """Turns times into steps.

    Attributes:
        in_minutes: whether the main table has clock times, so that bare durations are minutes.
        midnight: the start of the first day, for times that include a date.
    """

    clock: Clock | None
    in_minutes: bool = False
    midnight: float = 0.0

    @classmethod
    def fitted(cls, departs: Amounts, step: float | None, start: float | None) -> "Timeline":
        """The timeline of a main table. Unless `start` is given, step 0 is its first clock time."""
        if not departs.timed.any():
            return cls(Clock(step, start or 0.0) if step else None)
        earliest = float(departs.values[departs.timed].min())
        midnight = earliest // DAY * DAY if earliest > _DATED else 0.0
        return cls(Clock(step or 60.0, earliest - midnight if start is None else start), True, midnight)

    def lengths(self, table: Table, durations: Amounts) -> Floats:
        """Durations in steps, which need not be whole."""
        steps = self._in_steps(table, durations, 0.0)
        table.complain(steps > MAX_HORIZON, f"this lasts longer than the limit of {MAX_HORIZON:,} steps.")
        return np.where(steps > MAX_HORIZON, np.nan, steps)

    def steps(self, table: Table, times: Amounts) -> Floats:
        """Times as steps, which need not be whole."""
        undated = times._replace(values=times.values - (times.values > _DATED) * times.timed * self.midnight)
        steps = self._in_steps(table, undated, self.clock.start_seconds if self.clock else 0.0)
        late = steps >= MAX_HORIZON
        table.complain(late, f"this time is past the limit of {MAX_HORIZON:,} steps.")
        broken = ~times.timed & (steps % 1 > 0)
        table.complain(broken, "a time step must be a whole number. Write a clock time as 08:30.")
        return np.where(late | broken, np.nan, steps)

    def periods(self, table: Table, departs: Amounts, owners: Longs) -> Periods:
        """The steps from "depart" to "until", both included.

        With clock times, a period that ends just when another of the same owner starts gives way to it.
        """
        if departs.timed.any():
            mixed = ~departs.timed & ~np.isnan(departs.values)
            table.complain(mixed, f'"{table.header("depart")}" has clock times in other rows, but not here.')
            departs = departs._replace(values=np.where(mixed, np.nan, departs.values))
        first = last = self.steps(table, departs)
        if "until" in table:
            untils = read_times(table, "until", optional=True)
            overnight = untils.timed & (untils.values <= departs.values - DAY / 2)
            overnight |= untils.timed & (untils.values == 0) & (departs.values > 0)
            ends = self.steps(table, untils._replace(values=untils.values + overnight * DAY))
            last = np.where(table.is_blank("until"), first, ends)
            table.complain(last < first, "the period ends before it starts.")
            if untils.timed.any():
                starts = pd.MultiIndex.from_arrays([owners, first])
                touches = pd.MultiIndex.from_arrays([owners, last]).isin(starts) & (last > first)
                last = np.where(touches, np.ceil(last) - 1, last)
        if self.clock:
            table.complain(last < 0, f"this is before the first step, at {self.clock.label(0)}.")
            table.complain(
                (last >= first) & (np.floor(last) < np.ceil(first)),
                f"no step falls on this time. Steps last {self.clock.minutes(1):g} min "
                f"from {self.clock.label(0)}; choose a shorter step.",
            )
        unread = np.isnan(first + last)
        return Periods(
            np.where(unread, 0, np.maximum(np.ceil(first), 0)).astype(np.int64),
            np.where(unread, -1, np.maximum(np.floor(last), -1)).astype(np.int64),
        )

    @property
    def of_length(self) -> str:
        """What follows the word "step" in a message: " of 5 min", or nothing without a clock."""
        return f" of {self.clock.minutes(1):g} min" if self.clock else ""

    def label(self, step: int) -> str:
        """A step as the user wrote it."""
        return self.clock.label(step) if self.clock and self.in_minutes else f"step {step}"

    def _in_steps(self, table: Table, amounts: Amounts, zero: float) -> Floats:
        if self.clock is None:
            table.complain(amounts.timed, "this needs a step length, but the main table counts in steps.")
            return np.where(amounts.timed, np.nan, snapped(amounts.values))
        converted = (amounts.values - zero) / self.clock.step_seconds
        return snapped(np.where(amounts.timed, converted, amounts.values))
