"""Spelling out what people abbreviate: repeated cells, a column for each hour, periods, and 730 for 07:30."""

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

_SAMPLE = 2000
_BARE = re.compile(r"([01]?\d|2[0-4])(?:\.?([0-5]\d))?")
_ON_12_HOUR_CLOCK = re.compile(r"(?:0(?=.*:.*:))?([1-9]|1[0-2])(:\d\d(?::00)?)?")
"""A typed 01:00 shows a 24-hour clock. A workbook's 01:00:00 does not."""
_DOTTED_UNIT = re.compile(r"\b(hh?[.,]mm|mm?[.,]ss)\b", re.IGNORECASE)
_FIRST_LIKELY_HOUR, _FIRST_BUSY_HOUR = 4, 7
_LONG_STEPS = 5
"""Leaving times one apart may be hours if the typical road takes at least so many steps."""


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
        table.refuse(f"its rows times its periods can be at most {MAX_ROWS:,}.")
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


def spell_out_times(table: Table) -> None:
    """Write the main table's times in full. Where they may be steps or hours, or lack a pm, ask."""
    for column in table.with_role(*DURATION_ROLES):
        if _DOTTED_UNIT.search(column.header):
            column.cells = column.cells.mapped(_with_colon)
    if "depart" not in table or table.literal:
        return
    departs = table["depart"]
    if "until" not in table and any(map(times.period, departs.cells.values[:_SAMPLE])):
        ends = departs.cells.mapped(lambda cell: (times.period(cell) or (cell, None))[1])
        departs.cells = departs.cells.mapped(lambda cell: (times.period(cell) or (cell,))[0])
        table.columns.append(Column(departs.header, "until", ends))
    if (clock := table.options.clock or _clock(table)) in ("24-hour", "12-hour"):
        noon_until = (
            int(re.split(r"\D", _full(departs.cells.texts[0], 0))[0] or 0) if clock == "12-hour" else 0
        )
        for column in table.with_role(*TIME_ROLES):
            column.cells = column.cells.mapped(lambda cell: _full(text(cell), noon_until))


def _with_colon(cell: object) -> object:
    found = re.fullmatch(r"(\d+)[.,](\d\d?)", text(cell))
    return f"{found[1]}:{found[2]:0<2}" if found else cell


def _full(time: str, first_hour: int) -> str:
    """A time with its colon. One that comes before the `first_hour` on a 12-hour clock is after noon."""
    if bare := _BARE.fullmatch(time):
        time = f"{bare[1]}:{bare[2] or '00'}"
    found = re.fullmatch(r"(\d\d?)(:\d\d(?::\d\d)?)", time)
    return f"{int(found[1]) + 12}{found[2]}" if found and 0 < int(found[1]) < first_hour <= 12 else time


def _clock(table: Table) -> str | None:
    """What the leaving times are, if they show it. None leaves them as they are written."""
    departs = table["depart"]
    written = {cell for each in table.with_role(*TIME_ROLES) for cell in each.cells.texts[:_SAMPLE]} - {""}
    if not (written and all(map(_BARE.fullmatch, written))):
        if time := _after_noon(departs):
            choices = {"12-hour": f"{time} pm", "24-hour": f"{time} am"}
            table.ask("clock", f'Is the leaving time "{time}" in the afternoon?', "clock", choices)
        return None
    if all(len(time) > 3 for time in written) and any(re.match("0[1-9]", time) for time in written):
        return "24-hour"
    says_which = departs.unit or re.search("step|hod|hour", departs.header.lower())
    if says_which or not _may_be_hours(table, written):
        return None
    clock = "12-hour" if _after_noon(departs) else "24-hour"
    if not _periods_touch(table):  # as steps those would overlap, for both ends count
        message = f'Are leaving times such as "{departs.cells.texts[-1]}" hours of the day, or time steps?'
        table.ask("clock", message, "clock", {clock: "Hours of the day", "steps": "Time steps"})
    table.note("clock", f'The numbers in "{departs.header}" are read as hours of the day.', option="clock")
    return clock


def _may_be_hours(table: Table, written: set[str]) -> bool:
    """Whether bare numbers look more like times of day than like steps, which mostly start at 0 or 1."""
    numbers = np.array([float(time) for time in written])
    if any("." in time for time in written) or numbers.max() > 24:
        return bool(
            (numbers % 1).any() or (numbers.min() >= 100 * _FIRST_LIKELY_HOUR and not (numbers % 5).any())
        )
    role = table.first_role(*TRAVEL_ROLES)
    if role is None:
        return "arrival" not in table and bool(numbers.max())
    is_timed = bool(stated_unit(table, table[role]))
    is_long = (table.peek(table[role]) < _LONG_STEPS).mean() <= 0.5
    if is_timed:
        return bool(
            numbers.min() > 0 or numbers.max() >= 23 or (is_long and len(table["depart"].cells.texts) > 1)
        )
    return bool(is_long and (numbers.min() >= _FIRST_LIKELY_HOUR or len(numbers) >= 23))


def _periods_touch(table: Table) -> bool:
    """Whether a period of some arc ends just when another starts."""
    if "until" not in table:
        return False
    arcs, starts, ends = (
        table.groups("from", "to", "arc"),
        table["depart"].cells.names,
        table["until"].cells.names,
    )
    lasting = starts != ends
    return not set(zip(arcs, starts, strict=True)).isdisjoint(zip(arcs[lasting], ends[lasting], strict=True))


def _after_noon(departs: Column) -> str:
    """The 1:00 of leaving times such as 11:00, 12:00, 1:00, or "" if they do not run so."""
    found = [_ON_12_HOUR_CLOCK.fullmatch(time) for time in departs.cells.texts[:200]]
    hours = [int(each[1]) for each in found if each] if all(found) else []
    falls = [at for at in range(1, len(hours)) if hours[at] < hours[at - 1]]
    is_late = len(falls) == 1 and hours[falls[0]] < min(hours[0], _FIRST_BUSY_HOUR)
    return str(departs.cells.texts[falls[0]]) if is_late else ""
