"""Which rows count: those of the chosen days and scenario. Others with the same ends are parallel roads."""

import re

import numpy as np
import pandas as pd

from engine.arrays import Flags, Longs
from engine.formats.tables.cells.sheet import Cells, objects
from engine.formats.tables.columns.roles import unused_columns
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.problems import listed
from engine.formats.tables.rows.directions import STREET_NAMES
from engine.model.limits import check_size

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS = {
    **{name: "weekdays" for day in _WEEK[:5] for name in (day, day[:3])},
    **{name: "weekends" for day in _WEEK[5:] for name in (day, day[:3])},
    **dict.fromkeys(("weekday", "weekdays", "workday", "workdays", "workingday", "monfri"), "weekdays"),
    **dict.fromkeys(("weekend", "weekends", "satsun"), "weekends"),
}
ALL = "*"
_MOST_KINDS = 31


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


def keep_chosen_rows(table: Table) -> None:
    """Apply the option `where`."""
    for header, wanted in table.options.where.items():
        if (column := next((each for each in table.columns if each.header == header), None)) is None:
            table.refuse(f'there is no column "{header}".', option="where")
        column.role, column.explained = "ignore" if column.role == "cost" else column.role, True
        if wanted != ALL:
            if not (kept := column.cells.names == str(wanted)).any():
                table.refuse(f'no row has "{wanted}" under "{header}".', option="where")
            table.note(
                "chosen-rows", f'Only the rows whose "{header}" is "{wanted}" are kept.', option="where"
            )
            table.keep(kept)


def label_parallel_roads(table: Table) -> None:
    """In a list, let rows with the same ends be parallel arcs, each named by its street or its row."""
    arcs = table.groups("from", "to", "arc")
    counts = np.bincount(arcs)
    if not (repeated := counts[arcs] > 1).any():
        return
    streets = [each for each in table.with_role("ignore") if plain(each.header) in STREET_NAMES]
    streets += [each for each in table.columns if table.options.where.get(each.header) == ALL]
    if repeated.mean() > 0.5 and ALL not in table.options.where.values():
        has_times = any(re.search(r"\d:\d\d", column.cells.texts[0]) for column in table.with_role("ignore"))
        if not (has_times or streets):
            _ask_for_kind(table, arcs, {ALL: "All, as parallel roads"})
        if has_times or (len(counts) > 1 and np.median(counts) >= 3):
            advice = (
                'Most roads have several rows. If these are parallel roads, name each in a column "arc". '
            )
            table.require("depart", advice=advice)
            table.findings.check()
    check_size(0, len(table), 1, 0)
    labels = table.names("arc", optional=True).copy()
    if streets:
        labels = np.where(repeated & (labels == ""), streets[0].cells.names, labels)
    for row in np.flatnonzero(pd.DataFrame({"arc": arcs, "label": labels}).duplicated(keep=False)).tolist():
        labels[row] = f"{labels[row]}, row {table.rows[row]}".removeprefix(", ")
    table.columns = [column for column in table.columns if column.role != "arc"]
    table.columns.append(Column("arc", "arc", Cells.of(objects(labels))))
    message = f"Roads with the same two ends are taken as parallel ({listed(table.rows[repeated])})."
    table.note("parallel-roads", message, repeated)


def check_kinds_of_rows(table: Table) -> None:
    """Ask which to keep of means or certain times that are given once for each weather or the like."""
    if "probability" not in table and unused_columns(table):
        legs = table.groups("from", "to", "arc", "depart")
        if legs.max() + 1 < len(table):
            _ask_for_kind(table, legs, {})


def _ask_for_kind(table: Table, groups: Longs, others: dict[str, str]) -> None:
    """Ask if an unused column has a few words, such as "dry" and "wet", that never repeat within a group."""
    for column in unused_columns(table):
        kinds = column.cells.texts
        is_kind = 1 < len(kinds) <= min(_MOST_KINDS, len(table) // 2 + 1)
        if is_kind and len(np.unique(groups * len(kinds) + column.cells.codes)) == len(table):
            labels = {kind: kind[:40] or "(blank)" for kind in kinds} | others
            choices = [({column.header: kind}, label) for kind, label in labels.items()]
            message = f'A road has a row for each "{column.header}". Which rows count?'
            table.ask("kinds-of-rows", message, "where", choices)
