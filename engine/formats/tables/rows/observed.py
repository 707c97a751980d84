"""The rows of a table of observed trips: which of them count, when they began and how long they took."""

import datetime as dt
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats
from engine.formats.tables.cells import values
from engine.formats.tables.cells.times import DAY
from engine.formats.tables.columns.amounts import (
    EPOCH,
    Times,
    chooses_days,
    read_dates,
    read_durations,
    read_times,
    time_between,
)
from engine.formats.tables.columns.table import Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.options import date_range
from engine.formats.tables.problems import listed
from engine.formats.tables.rows.selection import chosen_days, day_column

_MOST_IMPOSSIBLE = 0.05
"""Any log has some trips that end before they start. More than this share is a fault of the table."""
_VALIDITY = ("valid", "isvalid", "validity", "matchvalidity")


class Trips(NamedTuple):
    """Each row's date in days since 1970 (or NaN), its time of day and its duration, both in seconds."""

    day: Floats
    entered: Floats
    seconds: Floats


def select_trips(table: Table) -> Trips:
    """Keep the rows that are complete, possible and of the chosen days, and read them."""
    timing = "travel_time" if "travel_time" in table else "arrival"
    blank = [table[role].cells.blank for role in ("from", "to")]
    blank += [table[role].cells.missing for role in ("depart", timing)]
    _leave_out(table, np.logical_or.reduce(blank), "lack an end, a time or a duration")
    for column in table.with_role("ignore", "cost"):
        if plain(column.header) in _VALIDITY:
            invalid = column.cells.where(lambda cell: cell.lower() in ("invalid", *values.NO))
            _leave_out(table, invalid, f'are not valid by "{column.header}"')
            column.role = "ignore"
    departs = _clock_times(table, "depart")
    days, entered = np.divmod(_on_one_clock(table, departs), DAY)
    days += np.where(np.isnan(departs.day), _dates(table), departs.day)
    trips = Trips(days, entered, _durations(table, departs))
    if not trips.entered.any() and len(np.unique(days)) > 1:
        message = f'"{table["depart"].header}" has dates but no times, so each road is the same all day.'
        table.note("dates-only", message)
        table.options = replace(table.options, period_minutes=DAY / 60)
    impossible = (trips.seconds <= 0) | (trips.seconds > DAY)
    if impossible.mean() > _MOST_IMPOSSIBLE:
        table.complain(impossible, "a trip must last more than no time and at most a day.")
    table.findings.check()
    chosen = _of_chosen_days(table, days)
    if not chosen.all():
        table.keep(chosen)
    _leave_out(table, impossible[chosen], "last no time, or more than a day")
    return Trips(*(each[chosen & ~impossible] for each in trips))


def _leave_out(table: Table, rows: Flags, reason: str) -> None:
    if rows.all():
        table.complain(rows, f"all trips {reason}.")
        table.findings.check()
    if rows.any():
        tell = table.warn if rows.mean() > 0.25 else table.note
        tell("trips-left-out", f"Trips that {reason} are left out ({listed(table.rows[rows])}).", rows)
        table.keep(~rows)


def _clock_times(table: Table, role: str) -> Times:
    read = read_times(table, role, observed=True)
    table.complain(
        ~read.timed & ~np.isnan(read.values),
        f'"{table[role].header}" must be a time such as 08:30 or 2025-03-01 08:30. '
        "If a spreadsheet shows it as a number, format the column as a time.",
    )
    return read


def _durations(table: Table, departs: Times) -> Floats:
    if "travel_time" not in table:
        return time_between(departs, _clock_times(table, "arrival"))
    seconds, timed = read_durations(table, "travel_time", in_minutes=True)
    table.complain(~timed & (seconds >= 0), "a trip's duration cannot be in steps.")
    return seconds


def _dates(table: Table) -> Floats:
    """The column "date" in days since 1970, with NaN for what is no date."""
    if "date" not in table:
        return np.full(len(table), np.nan)
    dates = table["date"].cells.mapped(lambda cell: values.text(cell).removesuffix(" 00:00:00"))
    return read_dates(table, dates, order_matters=chooses_days(table))


def _on_one_clock(table: Table, departs: Times) -> Floats:
    """The times as they are shown, unless their offsets from UTC differ by more than summer time does."""
    offsets = pd.unique(departs.offset[~np.isnan(departs.offset)])
    if offsets.tolist() == [0]:
        table.note("utc", "The timestamps are in UTC, so all times of day are UTC too.")
    if not len(offsets) or np.ptp(offsets) <= 3600:
        return departs.values
    local = offsets[offsets != 0][0]
    table.note(
        "time-zones", f"The timestamps are of several time zones. All are put in UTC{local / 3600:+g}."
    )
    return departs.since(departs.day, local)


def _of_chosen_days(table: Table, days: Floats) -> Flags:
    options = table.options
    on_weekdays = (days + 3) % 7 < 5  # 1970 began on a Thursday
    if not chooses_days(table):
        if on_weekdays.any() and not on_weekdays[~np.isnan(days)].all():
            table.note("pooled-days", "Weekdays and weekends are pooled.", option="days")
        return np.ones(len(days), bool)
    words = None if options.first_date or options.last_date else day_column(table)
    if words and np.isnan(days).all():
        return chosen_days(table, words)
    table.complain(np.isnan(days), "days can be chosen only if every trip has a date.")
    table.findings.check()
    first_day, last_day = (date.toordinal() - EPOCH for date in date_range(options))
    chosen = (days >= first_day) & (days <= last_day)
    if options.days:
        chosen &= on_weekdays == (options.days == "weekdays")
    if not chosen.any():
        span = " to ".join(_date(day) for day in (days.min(), days.max()))
        table.refuse(f"no trip is of the chosen days. The trips are from {span}.")
    table.note(
        "chosen-days",
        f"{chosen.sum():,} of {len(days):,} trips are kept: those of {options.days or 'all days'} "
        f"from {_date(days[chosen].min())} to {_date(days[chosen].max())}.",
    )
    return chosen


def _date(day: float) -> str:
    return dt.date.fromordinal(min(int(day) + EPOCH, dt.date.max.toordinal())).isoformat()
