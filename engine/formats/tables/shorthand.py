"""Spelling out what people abbreviate in a main table, before it is read."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from engine.arrays import Flags
from engine.formats.tables import cells
from engine.formats.tables.headers import plain
from engine.formats.tables.options import Form
from engine.formats.tables.table import Table, Texts

_DASHES = ("-", "–", "—", '"', "〃")
_OTHER_END = {
    f"{end}{axis}": f"{other}{axis}"
    for end, other in (("from", "to"), ("to", "from"))
    for axis in ("", "_x", "_y")
}
_BARE_CLOCK = re.compile(r"([01]\d|2[0-4])\.?([0-5]\d)")


def spell_out(table: Table, form: Form) -> dict[str, str]:
    """Rewrite the cells in full. Returns cost → the unit that stood after its numbers."""
    if form != "trips":
        _fill_repeats(table, form)
        _split_periods(table)
    _add_colons(table)
    _add_ways_back(table)
    return {name: _take_unit(table, column) for name, column in table.cost_columns.items()}


def _mapped(table: Table, column: int, change: Callable[[object], object]) -> Texts:
    codes, values = table.distinct(column)
    return np.fromiter(map(change, values), object, len(values))[codes]


def _fill_repeats(table: Table, form: Form) -> None:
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
    continues: Flags = np.logical_and.reduce([table.is_blank(role) for role in roles])
    if continues[1:].any():
        above = np.maximum.accumulate(np.where(continues, 0, np.arange(len(table))))
        for column in map(table.roles.index, roles):
            table.set_column(column, table.cells[above, column])
        table.findings.note(
            "filled-down", f'Where "{table.header(roles[0])}" is blank, the row above goes on.'
        )


def _split_periods(table: Table) -> None:
    """Turn leaving times such as 07:00-09:00 into "depart" and "until"."""
    if "depart" not in table or "until" in table:
        return
    column = table.roles.index("depart")
    if any(cells.period(cell) for cell in table.distinct(column)[1] if isinstance(cell, str)):
        ends = _mapped(table, column, lambda cell: (cells.period(cell) or (cell, None))[1])
        table.set_column(column, _mapped(table, column, lambda cell: (cells.period(cell) or (cell,))[0]))
        table.add_column("until", table.headers[column], ends)


def _add_colons(table: Table) -> None:
    """Read 0830 and 08.30 as clock times, if all times are written so and some start with a zero."""
    columns = [table.roles.index(role) for role in ("depart", "until", "arrival") if role in table]
    times = {cells.text(cell) for column in columns for cell in table.distinct(column)[1][:2000]} - {""}
    if all(map(_BARE_CLOCK.fullmatch, times)) and any(re.match("0[1-9]", time) for time in times):
        for column in columns:
            table.set_column(
                column, _mapped(table, column, lambda cell: _BARE_CLOCK.sub(r"\1:\2", cells.text(cell)))
            )


def _add_ways_back(table: Table) -> None:
    """Repeat the rows of a two-way arc with its ends swapped, unless the way back has rows of its own."""
    if "two_way" not in table or not table.require("from", "to"):
        return
    says_one_way = "oneway" in plain(table.header("two_way"))
    marked = table.read("two_way", lambda cell: cells.answer(cell) != says_one_way, False).astype(bool)
    tails, heads, labels = (table.names(role, optional=True) for role in ("from", "to", "arc"))
    arcs = pd.MultiIndex.from_arrays([tails, heads, labels])
    has_way_back = pd.MultiIndex.from_arrays([heads, tails, labels]).isin(arcs)
    rows = np.flatnonzero(arcs.isin(arcs[marked]) & ~has_way_back)
    columns = [
        table.roles.index(_OTHER_END[role]) if _OTHER_END.get(role, "") in table else at
        for at, role in enumerate(table.roles)
    ]
    table.add_rows(rows, table.cells[rows][:, columns])


def _take_unit(table: Table, column: int) -> str:
    """Leave just the numbers in a cost's column. Mixed units stay, and are then reported."""
    written = [cell for cell in table.distinct(column)[1] if isinstance(cell, str)]
    if any(cell.strip() in _DASHES for cell in written):
        table.set_column(
            column, _mapped(table, column, lambda cell: None if cells.text(cell) in _DASHES else cell)
        )
    found = [quantity for quantity in map(cells.quantity, written) if quantity]
    units = {unit for _, unit in found}
    # One number with letters after it, among bare ones, is more likely a slip than a unit.
    if len(units) != 1 or any(any(cells.readings(cell).values()) for cell in written):
        return ""
    table.set_column(column, _mapped(table, column, lambda cell: (cells.quantity(cell) or (cell,))[0]))
    return units.pop()
