"""What every form of the main table comes to: arcs, and their legs."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import Floats, Longs
from engine.distributions import Distributions
from engine.formats.tables import cells
from engine.formats.tables.cells import CellError
from engine.formats.tables.problems import MOST_PER_RULE
from engine.formats.tables.table import Table
from engine.formats.tables.timeline import Timeline

_MOST_RUN_OUT = 500


class ArcKey(NamedTuple):
    """An arc as a table names it. The label tells parallel arcs apart."""

    tail: str
    head: str
    label: str

    def __str__(self) -> str:
        return f'"{self.tail}" → "{self.head}"' + (f" ({self.label})" if self.label else "")


class Arcs(NamedTuple):
    """The arcs in order of first mention, and the index of each row's arc."""

    keys: list[ArcKey]
    of_row: Longs


@dataclass(frozen=True)
class Legs:
    """One entry for each arc and leaving time. `costs` is [cost, leg]."""

    timeline: Timeline
    arcs: Longs
    times: Longs
    distribution: Longs
    distributions: Distributions
    costs: Floats


def read_arcs(table: Table) -> Arcs:
    """The arcs from the columns "from" and "to", or from an "arc" column with cells such as a->b."""
    if "from" in table or "to" in table or "arc" not in table:
        columns = [table.names("from"), table.names("to"), table.names("arc", optional=True)]
    else:
        ends = [pair if isinstance(pair, tuple) else ("", "") for pair in table.read("arc", _ends)]
        columns = [*np.array(ends, object).reshape(-1, 2).T, np.full(len(table), "", object)]
    of_row, keys = pd.MultiIndex.from_arrays(columns).factorize()
    return Arcs([ArcKey(*key) for key in keys], of_row.astype(np.int64))


def _ends(cell: object) -> tuple[str, str]:
    for separator in ("-+>|→|=>", r"\s(?:[-–]|to)\s", "[-–>,]"):
        parts = [part.strip() for part in re.split(separator, cells.text(cell).strip("()"))]
        if len(parts) == 2 and all(parts):
            return parts[0], parts[1]
    raise CellError('does not name two nodes, as a->b does. Add the columns "from" and "to"')


def read_costs(table: Table) -> Floats:
    """The costs as [cost, row]. None may be blank."""
    columns = [table.numbers(at) for at in table.cost_columns.values()]
    return np.array(columns).reshape(len(columns), len(table))


def report_overlaps(table: Table, rows: Longs, owners: Longs, times: Longs, what: str) -> None:
    """Report rows that cover the same owner at the same step."""
    order = np.lexsort((times, owners))
    again = np.flatnonzero((np.diff(owners[order]) == 0) & (np.diff(times[order]) == 0))
    pairs = np.unique(np.column_stack([rows[order][again], rows[order][again + 1]]), axis=0)
    for pair in pairs[:MOST_PER_RULE]:
        table.complain(
            pair, f'these rows both give {what} at one time. A period includes its last step, "until".'
        )


def run_out(arcs: Arcs, longest: Floats) -> int:
    """How many steps an open-ended table goes on for, so that a trip that has begun can end.

    `longest` is each row's greatest travel time in steps.
    """
    worst = np.zeros(len(arcs.keys))
    np.fmax.at(worst, arcs.of_row, longest)
    nodes = len({name for key in arcs.keys for name in key[:2]})
    return int(min(np.ceil(np.sort(worst)[::-1][: nodes - 1].sum()), max(_MOST_RUN_OUT, 3 * worst.max())))


def whole_steps(steps: Floats, weights: Floats) -> list[tuple[int, float]]:
    """Outcomes in whole steps. One between two steps is shared between them, which keeps the mean."""
    lower = np.floor(steps)
    above = (steps - lower) * weights
    both = np.concatenate([lower, lower + 1]).astype(int).tolist()
    return list(zip(both, np.concatenate([weights - above, above]).tolist(), strict=True))
