"""Leaving out the rows of other days."""

import numpy as np

from engine.arrays import Flags
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS = {
    **{name: "weekdays" for day in _WEEK[:5] for name in (day, day[:3])},
    **{name: "weekends" for day in _WEEK[5:] for name in (day, day[:3])},
    **dict.fromkeys(("weekday", "weekdays", "workday", "workdays", "workingday", "monfri"), "weekdays"),
    **dict.fromkeys(("weekend", "weekends", "satsun"), "weekends"),
}


def day_column(table: Table) -> Column | None:
    """The column of words such as "weekday" or "Sat", if there is one."""
    for column in table.with_role("ignore"):
        if len(column.cells.texts) <= len(_DAYS) and all(plain(day) in _DAYS for day in column.cells.texts):
            return column
    return None


def keep_chosen_days(table: Table) -> None:
    """Of rows for weekdays and rows for weekends, keep one kind. Trips are chosen in `observed` instead."""
    options, column = table.options, day_column(table)
    if options.first_date or options.last_date or (options.days and column is None):
        message = 'days can be chosen only among observed trips, or by a column of words such as "weekday".'
        table.refuse(message)
    if column and (options.days or _some_road_has_both(table, column)):
        table.keep(chosen_days(table, column))
        column.explained = len(column.cells.texts) == 1


def _some_road_has_both(table: Table, column: Column) -> bool:
    """Whether a road has rows for weekdays and for weekends. If none has, the days are those of a survey."""
    roads = table.groups("from", "to", "arc")
    on_weekdays = column.cells.where(lambda day: _DAYS[plain(day)] == "weekdays")
    return bool(np.isin(roads[on_weekdays], roads[~on_weekdays]).any())


def chosen_days(table: Table, column: Column) -> Flags:
    """The rows that a `day_column` gives to the chosen days, or else to weekdays."""
    days = table.options.days or "weekdays"
    if not (chosen := column.cells.where(lambda day: _DAYS[plain(day)] == days)).any():
        table.refuse(f'no "{column.header}" is of {days}.')
    message = f'Only the rows for {days} are kept, going by "{column.header}".'
    table.note("chosen-days", message, option="days")
    return chosen
