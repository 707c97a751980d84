"""Reading a column as times or as durations, in the unit that its header or the options give."""

import datetime as dt
import math
import re
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats
from engine.formats.tables.cells import times, values
from engine.formats.tables.cells.sheet import Cells, Objects
from engine.formats.tables.cells.times import DAY
from engine.formats.tables.cells.values import CellError
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.columns.vocabulary import DURATION_ROLES, TIME_ROLES

EPOCH = dt.date(1970, 1, 1).toordinal()
_NUMERIC_DATE = re.compile(r"(?<![\d/.-])(\d\d?)([-/.])(\d\d?)\2\d\d")
_SECONDS_SINCE_1970 = (1e8, 1e10)


class Durations(NamedTuple):
    """A column of durations: in seconds where `timed`, and else in steps."""

    values: Floats
    timed: Flags


class Times(NamedTuple):
    """A column of times: in seconds after midnight where `timed`, and else in steps.

    Attributes:
        day: the date in days since 1970, or NaN if there is none.
        offset: the seconds by which the clock is ahead of UTC, or NaN if that is not stated.
    """

    values: Floats
    timed: Flags
    day: Floats
    offset: Floats

    def since(self, day: Floats | float, offset: Floats | float) -> Floats:
        """Seconds after the midnight that starts `day`, on a clock that is `offset` ahead of UTC."""
        return self.values + np.nan_to_num((self.day - day) * DAY) - np.nan_to_num(self.offset - offset)


def time_between(departs: Times, arrivals: Times) -> Floats:
    """The time from each departure to its arrival, which may be on the next day."""
    ends = arrivals.since(departs.day, departs.offset)
    overnight = arrivals.timed & np.isnan(arrivals.day + departs.day) & is_next_day(departs.values, ends)
    return ends + overnight * DAY - departs.values


def is_next_day(start: Floats, end: Floats) -> Flags:
    """Whether an end that the clock puts before its start is meant for the next day, and is no slip."""
    noon = DAY / 2
    return np.asarray((end <= start - noon) | ((end < noon) & (start >= noon)) | ((end == 0) & (start > 0)))


def read_dates(table: Table, dates: Cells, *, order_matters: bool) -> Floats:
    """Each row's date in days since 1970, or NaN.

    Whether 01/02/2025 starts with the day shows in the table's other dates. If it does not, and the
    `order_matters`, the user is asked. Otherwise the order is taken that puts the dates closest together.
    """
    texts = dates.texts
    orders = [table.options.date_order] if table.options.date_order else _possible_orders(table, texts)
    ways = [times.days_of(texts, day_first=order == "day-first") for order in orders]
    if not np.array_equal(ways[0], ways[-1], equal_nan=True):
        example = texts[np.nan_to_num(ways[0] - ways[-1]).nonzero()[0][0]]
        if order_matters:
            choices = {"day-first": "The day", "month-first": "The month"}
            message = f'Does the date "{example}" start with the day or the month?'
            table.ask("date-order", message, "date_order", choices)
        if np.nanmax(ways[1]) - np.nanmin(ways[1]) < np.nanmax(ways[0]) - np.nanmin(ways[0]):
            orders, ways = orders[::-1], ways[::-1]
        message = f"Dates such as 01/02 are taken to start with the {orders[0].removesuffix('-first')}."
        table.note("date-order", message, option="date_order")
    return ways[0][dates.codes]


def _possible_orders(table: Table, dates: Objects) -> list[str]:
    others = [text for column in table.with_role(*TIME_ROLES, "date") for text in column.cells.texts[-50:]]
    found = [match for date in (*dates, *others) if (match := _NUMERIC_DATE.search(date[:40]))]
    by_day = any(match[2] == "." or int(match[1]) > 12 for match in found)
    by_month = any(int(match[3]) > 12 for match in found)
    if by_day and by_month and any(int(match[1]) > 12 for match in found):
        table.refuse("some dates start with the day, and others with the month. Write them as 2025-03-01.")
    return ["month-first"] if by_month else ["day-first"] if by_day else ["day-first", "month-first"]


def chooses_days(table: Table) -> bool:
    """Whether the options keep only the trips of some days."""
    return bool(table.options.days or table.options.first_date or table.options.last_date)


def read_times(table: Table, role: str, *, optional: bool = False, observed: bool = False) -> Times:
    """Steps or clock times; all step 0 without the column. `observed` trips may have Unix times."""
    if role not in table:
        unknown = np.full(len(table), np.nan)
        return Times(np.zeros(len(table)), np.zeros(len(table), bool), unknown, unknown)
    column = table[role]
    unit = 3600.0 if plain(column.header) in ("hod", "hourofday") else _seconds_in(column)
    dates, amounts, offset = times.moments(column.cells.texts)
    order_matters = chooses_days(table) if observed else (dates.texts != "").sum() > 1
    day = read_dates(table, dates, order_matters=bool(order_matters))
    # The name of a month in another language leaves an observed trip without a date.
    no_date = np.isnan(day) & dates.where(lambda date: date and not (observed and re.search("[a-z]", date)))
    amounts[no_date] = np.nan
    timed = ~np.isnan(amounts)
    amounts[~timed] = column.cells.plain_numbers(table.decimal, ~timed)
    others = ~(amounts >= 0)
    complaint = "is neither a step such as 12 nor a time such as 08:30 or 2025-03-01 08:30"
    parse = partial(table.number, otherwise=complaint)
    amounts[others] = np.array(table.parse(column, parse, math.nan if optional else None, others), float)
    rows = column.cells.codes
    amounts, timed, day, offset = amounts[rows], timed[rows], day[rows], offset[rows]
    bare = ~timed & ~np.isnan(amounts)
    if observed:
        seconds = np.where(amounts >= _SECONDS_SINCE_1970[0] * 1000, amounts / 1000, amounts)
        unix = bare & (seconds >= _SECONDS_SINCE_1970[0]) & (seconds < _SECONDS_SINCE_1970[1])
        day[unix], amounts[unix], offset[unix], timed[unix] = *np.divmod(seconds[unix], DAY), 0, 1
        bare &= ~unix
    if unit:
        amounts[bare], timed[bare] = amounts[bare] * unit, 1
    return Times(amounts, timed, day, offset)


def stated_unit(table: Table, column: Column) -> float | None:
    """The seconds in a bare number of a duration: from the options, its header or another duration's.

    It is 0 for steps, and None if nothing states it.
    """
    if column.role == "duration":
        return _seconds_in(column)
    if table.options.time_unit_seconds:
        return table.options.time_unit_seconds
    columns = [column, *(each for role in DURATION_ROLES for each in table.with_role(role))]
    # In "time_min" beside "time_max", "min" is no unit.
    columns = [
        each for each in columns if not (each.role == "least" and plain(each.header).count("min") == 1)
    ]
    return next((unit for unit in map(_seconds_in, columns) if unit is not None), None)


def _seconds_in(column: Column) -> float | None:
    unit = column.unit
    return {"time": unit.size, "steps": 0.0}.get(unit.measure) if unit else None


def read_durations(table: Table, role: str, *, in_minutes: bool, optional: bool = False) -> Durations:
    """A column of durations. Without a stated unit, bare numbers are steps unless `in_minutes`.

    They are minutes too if other cells of the column name a unit. A blank is NaN if it is `optional`.
    """
    column = table[role]
    unit = stated_unit(table, column)

    with_unit: list[object] = []

    def parse(cell: object) -> float:
        if (seconds := times.duration_seconds(cell, table.decimal, colon_unit=unit or 3600)) is not None:
            with_unit.append(cell)
            return table.number(seconds)
        if values.text(cell).endswith("%"):
            raise CellError("is a percentage, not a duration")
        return table.number(cell, "is not a duration such as 12, 12 min or 0:12:00")

    amounts = table.amounts(column, parse, math.nan if optional else None)
    timed = column.cells.where(set(map(values.text, with_unit)).__contains__)
    if unit is None and (in_minutes or timed.any()):
        unit = 60.0
        if (~timed & (amounts > 0)).any() and role in ("travel_time", "mean", "least") and not table.literal:
            message = "Travel times with no unit are read as minutes."
            table.note("duration-unit", message, option="time_unit_seconds")
    if timed.any() and not table.literal:
        amounts[timed] /= _colon_divisor(table, column, amounts[timed])
    if unit:
        with np.errstate(over="ignore"):
            amounts, timed = np.where(timed, amounts, amounts * unit), ~np.isnan(amounts)
    return Durations(amounts, timed)


def _colon_divisor(table: Table, column: Column, seconds: Floats) -> int:
    """60 if 4:35:00 stands for 4:35 minutes: a spreadsheet makes it so as it is typed. Else 1."""
    first = next((cell for cell in column.cells.texts if ":" in cell), "")
    subject, parts = f'"{first}" in "{column.header}"', {60: "Minutes and seconds", 3600: "Hours and minutes"}
    if re.fullmatch(r"\d+:\d\d", first):
        reading = parts[60 if 0 < (stated_unit(table, column) or 0) < 3600 else 3600].lower()
        table.note("duration-unit", f"{subject} is read as {reading}.", option="time_unit_seconds")
        return 1
    is_short = 0 < (_seconds_in(column) or 0) < 3600
    if not (first and is_short) or (seconds % 60).any() or np.median(seconds) < 3600:
        return 1
    if not (unit := table.options.time_unit_seconds):
        table.ask("time-unit", f"What does {subject} mean?", "time_unit_seconds", parts)
    return 60 if unit < 3600 else 1
