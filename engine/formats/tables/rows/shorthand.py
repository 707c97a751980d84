"""Spelling out what people abbreviate: repeated cells, periods in one cell, and a column for each hour."""

import re
from dataclasses import replace

import numpy as np

from engine.arrays import Flags
from engine.formats.tables.cells import times
from engine.formats.tables.cells.sheet import MAX_ROWS, Cells, objects
from engine.formats.tables.cells.values import text
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.vocabulary import TIME_ROLES
from engine.formats.tables.options import Form
from engine.formats.tables.problems import listed

_BARE_CLOCK = re.compile(r"([01]\d|2[0-4])\.?([0-5]\d)")


def fill_repeats(table: Table, form: Form) -> None:
    """Let blank cells at the start of a row, as under merged cells, repeat the row above."""
    names = [role for role in ("from", "to", "arc") if role in table]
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


def split_periods(table: Table) -> None:
    """Turn leaving times such as 07:00-09:00 into "depart" and "until"."""
    if "depart" not in table or "until" in table:
        return
    column = table["depart"]
    if any(map(times.period, column.cells.values[:2000])):
        ends = column.cells.mapped(lambda cell: (times.period(cell) or (cell, None))[1])
        column.cells = column.cells.mapped(lambda cell: (times.period(cell) or (cell,))[0])
        table.columns.append(Column(column.header, "until", ends))


def add_colons(table: Table) -> None:
    """Read 0830 and 08.30 as clock times, if all times are written so and some start with a zero."""
    columns = table.with_role(*TIME_ROLES)
    written = {cell for column in columns for cell in column.cells.texts[:2000]} - {""}
    if all(map(_BARE_CLOCK.fullmatch, written)) and any(re.match("0[1-9]", time) for time in written):
        for column in columns:
            column.cells = column.cells.mapped(lambda cell: _BARE_CLOCK.sub(r"\1:\2", text(cell)))
