"""Spelling out what people abbreviate: repeated cells, and a column for each hour."""

from dataclasses import replace

import numpy as np

from engine.arrays import Flags
from engine.formats.tables.cells import times
from engine.formats.tables.cells.sheet import MAX_ROWS, Cells, objects
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.options import Form
from engine.formats.tables.problems import listed


def fill_repeats(table: Table, form: Form) -> None:
    """Let blank cells at the start of a row, as under merged cells, repeat the row above."""
    if not (names := [role for role in ("from", "to", "arc") if role in table]):
        return
    # A blank "from" beside a "to" may be a slip. It is a habit if no name is ever written twice in a row.
    tails = table.names("from", optional=True)
    written = tails[tails != ""]
    is_habit = len(written) and not (written[1:] == written[:-1]).any()
    if form == "outcomes":
        _fill_down(table, [*names, *(role for role in ("depart", "until") if role in table)])
    _fill_down(table, names)
    if is_habit:
        _fill_down(table, ["from"])


def _fill_down(table: Table, roles: list[str]) -> None:
    continues: Flags = np.logical_and.reduce([table[role].cells.blank for role in roles])
    if continues[1:].any():
        above = np.maximum.accumulate(np.where(continues, 0, np.arange(len(table))))
        for role in roles:
            table[role].cells = table[role].cells.take(above)
        table.note(
            "filled-down", f'Where "{table[roles[0]].header}" is blank, the row above goes on.', continues
        )


def unpivot(table: Table) -> None:
    """Turn a column for each period into a row for each period."""
    varying = [column for column in table.columns if column.period]
    if not varying:
        return
    periods, count = list(dict.fromkeys(column.period for column in varying)), len(table)
    if count * len(periods) > MAX_ROWS:
        table.findings.problem(table.place, [], f"its rows times its periods can be at most {MAX_ROWS:,}.")
        table.findings.check()
    span = f'"{varying[0].header}" to "{varying[len(periods) - 1].header}"'
    table.note("period-columns", f"The columns {span} are read as times of day.", periods=periods)
    table.columns = [column for column in table.columns if not column.period]
    table.keep(np.tile(np.arange(count), len(periods)))
    departs = Cells.of(objects(periods), np.repeat(np.arange(len(periods)), count))
    table.columns.append(Column("the header", "depart", departs, derived=True))
    for stem in dict.fromkeys(column.stem for column in varying):
        parts = {column.period: column for column in varying if column.stem == stem}
        cells = Cells.joined([parts[period].cells for period in periods])
        first = parts[periods[0]]
        header = stem if first.role == "cost" or first.unit else first.role.replace("_", " ")
        table.columns.append(replace(first, header=header, cells=cells, period="", stem=""))
    role = table.first_role("mean", "travel_time", "speed")
    if role and (blank := table[role].cells.missing).any() and not blank.all():
        effect = "the arc is closed then" if times.period(periods[0]) else "the period before it goes on"
        table.note(
            "blank-periods", f"Where a period is blank, {effect} ({listed(table.rows[blank])}).", blank
        )
        table.keep(~blank)


def add_midnights(table: Table) -> None:
    """Give readings that have only a date a time of day."""
    if not any(column.period for column in table.columns):
        cells = Cells.of(objects(["00:00"]), np.zeros(len(table), int))
        table.columns.append(Column(table["date"].header, "depart", cells, derived=True))
