"""Spelling out what people abbreviate: repeated cells, periods in one cell, and a column for each hour."""

import re
from dataclasses import replace

import numpy as np

from engine.arrays import Flags
from engine.formats.tables.cells import times
from engine.formats.tables.cells.sheet import MAX_ROWS, Cells, objects
from engine.formats.tables.cells.values import text
from engine.formats.tables.columns.amounts import stated_unit
from engine.formats.tables.columns.roles import TRAVEL_ROLES
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.vocabulary import DURATION_ROLES, TIME_ROLES
from engine.formats.tables.options import Form
from engine.formats.tables.problems import listed

_BARE_CLOCK = re.compile(r"([01]\d|2[0-4])\.?([0-5]\d)")
_DOTTED_UNIT = re.compile(r"\b(hh?[.,]mm|mm?[.,]ss)\b", re.IGNORECASE)
_FIRST_LIKELY_HOUR = 4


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
    """Read 1.30 under "h.mm" as 1:30, and 0830 or 08.30 as 08:30 if all times are so and some are padded."""
    columns = table.with_role(*TIME_ROLES)
    written = {cell for column in columns for cell in column.cells.texts[:2000]} - {""}
    for column in table.with_role(*DURATION_ROLES):
        if _DOTTED_UNIT.search(column.header):
            column.cells = column.cells.mapped(_with_colon)
    if all(map(_BARE_CLOCK.fullmatch, written)) and any(re.match("0[1-9]", time) for time in written):
        for column in columns:
            column.cells = column.cells.mapped(lambda cell: _BARE_CLOCK.sub(r"\1:\2", text(cell)))


def _with_colon(cell: object) -> object:
    found = re.fullmatch(r"(\d+)[.,](\d\d?)", text(cell))
    return f"{found[1]}:{found[2]:0<2}" if found else cell


def spell_out_hours(table: Table) -> None:
    """Read periods such as 7-9 and 9-16 as hours. As steps they would overlap, for both ends count."""
    if table.literal or "until" not in table or "depart" not in table:
        return
    columns = [table["depart"], table["until"]]
    written = {cell for column in columns for cell in column.cells.texts}
    if any(column.unit for column in columns) or not written <= set(map(str, range(25))):
        return
    role = table.first_role(*TRAVEL_ROLES)
    hours = set(map(int, written))
    is_timed = bool(stated_unit(table, table[role])) if role else True
    if not (is_timed and (min(hours) >= _FIRST_LIKELY_HOUR or 24 in hours)):
        return
    arcs = [column.cells.names for column in table.with_role("from", "to", "arc")]
    lasting = columns[0].cells.names != columns[1].cells.names
    starts = set(zip(*arcs, columns[0].cells.names, strict=True))
    if starts.isdisjoint(zip(*(each[lasting] for each in (*arcs, columns[1].cells.names)), strict=True)):
        return
    for column in columns:
        column.cells = column.cells.mapped(lambda cell: f"{text(cell)}:00")
    table.note("steps-or-hours", f'The numbers in "{columns[0].header}" are read as hours of the day.')


def add_midnights(table: Table) -> None:
    """Give readings that have only a date a time of day."""
    if not any(column.period for column in table.columns):
        cells = Cells.of(objects(["00:00"]), np.zeros(len(table), int))
        table.columns.append(Column(table["date"].header, "depart", cells, derived=True))
