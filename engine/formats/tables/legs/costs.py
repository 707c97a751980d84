"""Which columns become costs, and their values."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Longs
from engine.formats.tables.cells import values
from engine.formats.tables.columns.table import COST_ROLES, Column, Table
from engine.formats.tables.columns.vocabulary import cost_name
from engine.formats.tables.problems import Findings, listed
from engine.model.cost_names import adds_up, surely_adds_up
from engine.model.limits import check_size


class Cost(NamedTuple):
    """A cost, with the unit that stood after its numbers, and its amount for each leg."""

    name: str
    unit: str
    amounts: Floats


ByLeg = Callable[[Table, Column, Floats], Floats]
"""Makes each leg's amount of a column from each row's, which is NaN if blank. It reports to the table."""


def read_costs(table: Table, by_leg: ByLeg) -> list[Cost]:
    """The costs. A column that cannot be read whole is left out, if it is unlikely to be missed.

    That is one which does not add up along a route, one whose name is not known as that of a cost, or one
    with blanks beside a cost that is complete. The last two get a warning.
    """
    columns = table.with_role(*COST_ROLES)
    check_size(0, 0, 1, sum(adds_up(column.header) for column in columns))
    read = []
    for column in columns:
        trial = table.on_trial()
        bare, unit = _without_unit(column)
        amounts = by_leg(trial, column, trial.numbers(bare, math.nan))
        read.append((column, Cost(cost_name(column.header), unit, amounts), trial.findings))
    has_complete = any(adds_up(cost.name) and not findings.problems for _, cost, findings in read)
    costs = []
    for column, cost, findings in read:
        only_blanks = all(problem.kind == "blank-cost" for problem in findings.problems)
        is_optional = only_blanks or has_complete
        if findings.problems and not (table.literal or column.chosen):
            if not adds_up(cost.name):
                column.role, column.explained = "ignore", column.role == "speed"
            elif (only_blanks and has_complete) or (is_optional and not surely_adds_up(cost.name)):
                _leave_out(table, column, findings, only_blanks=only_blanks)
        if column.role != "ignore":
            table.findings.adopt(findings)
            costs.append(cost)
    return costs


def _leave_out(table: Table, column: Column, faults: Findings, *, only_blanks: bool) -> None:
    rows = sorted(set().union(*faults.problems.values()))
    if only_blanks:
        reason = f", as it is blank in {listed(rows)}. Write 0 if there is no cost."
    else:
        fault, at = next(iter(faults.problems.items()))
        reason = f". In {listed(list(at))}, {fault}"
    message = f'"{cost_name(column.header)}" is no cost{reason}'
    kind = "blank-cost" if only_blanks else "bad-cost"
    table.warn(kind, message, np.isin(table.rows, rows), column=column.header)
    column.role, column.explained = "ignore", True


def of_rows(rows: Longs) -> ByLeg:
    """For legs that each come from one of these rows."""

    def by_leg(table: Table, column: Column, amounts: Floats) -> Floats:
        report_blanks(table, column, column.cells.missing)
        return amounts[rows]

    return by_leg


def report_blanks(table: Table, column: Column, rows: Flags | Longs) -> None:
    """Report rows whose leg is left without this cost."""
    message = f'"{cost_name(column.header)}" is blank. Write 0 if there is no cost.'
    table.complain(rows, message, "blank-cost", column=column.header)


def stacked(costs: list[Cost], legs: int) -> Floats:
    """The amounts as [cost, leg]."""
    return np.array([cost.amounts for cost in costs]).reshape(len(costs), legs)


def _without_unit(column: Column) -> tuple[Column, str]:
    """The column with just its numbers, and the unit after them. Mixed units stay, and are then reported."""
    written = [cell for cell in column.cells.values if isinstance(cell, str)]
    units = {found[1] for cell in written if not cell[-1:].isdigit() and (found := values.quantity(cell))}
    # One number with letters after it, among bare ones, is more likely a slip than a unit.
    if len(units) != 1 or any(any(values.readings(cell).values()) for cell in written):
        return column, ""
    bare = column.cells.mapped(lambda cell: (values.quantity(cell) or (cell,))[0])
    return replace(column, cells=bare), units.pop()
