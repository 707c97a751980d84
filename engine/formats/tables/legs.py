"""What every form of the main table comes to: arcs, and their legs."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Longs
from engine.formats.tables import cells
from engine.formats.tables.cells import CellError
from engine.formats.tables.problems import MOST_PER_RULE
from engine.formats.tables.table import Table
from engine.formats.tables.timeline import Amounts, Periods, Timeline
from engine.model.distributions import Distributions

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


def report_lookalikes(table: Table, arcs: Arcs, listed: Collection[str]) -> None:
    """Report node names that are probably one node, unless a table of nodes has `listed` both."""
    seen: dict[str, tuple[str, int]] = {}
    for row in np.unique(arcs.of_row, return_index=True)[1].tolist():
        for name in arcs.keys[arcs.of_row[row]][:2]:
            other, first = seen.setdefault(_as_seen(name).casefold().rstrip("."), (name, row))
            if other == name or (other in listed and name in listed):
                continue
            if _as_seen(other) == _as_seen(name):
                table.complain(
                    [first, row],
                    f'the nodes "{other}" and "{name}" look alike but are typed with other characters. '
                    "Copy one over the other, or list both in a table of nodes.",
                )
            else:
                table.findings.note(
                    "similar-names", f'"{other}" and "{name}" are taken as two different nodes.'
                )


def _as_seen(name: str) -> str:
    words = unicodedata.normalize("NFKC", name).split()
    return "".join(filter(str.isprintable, " ".join(words)))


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


def always(table: Table, arcs: Arcs, longest: Floats) -> Periods:
    """For a table with no leaving times: every row holds for as long as a trip can take."""
    shares = np.nan_to_num(table.numbers("probability", 1.0)) if "probability" in table else None
    sums = np.bincount(arcs.of_row, shares)
    if ((sums > 1.5) & (np.abs(sums - 100) > 5)).any():  # several times, in a column that was not recognised
        table.require("depart")
        table.findings.check()
    end = run_out(arcs, longest)
    table.findings.note(
        "no-leaving-times", "There are no leaving times, so every row holds for as long as a trip can take."
    )
    return Periods(np.zeros(len(table), np.int64), np.full(len(table), end, np.int64))


def open_periods(table: Table, arcs: Arcs, timeline: Timeline, departs: Amounts, longest: Floats) -> Periods:
    """With no "until", a row holds until the arc's next leaving time, and the last until any trip ends."""
    exact = timeline.steps(table, departs)
    first = np.nan_to_num(np.ceil(exact)).clip(0).astype(np.int64)
    starts, of_row = np.unique(np.column_stack([arcs.of_row, first]), axis=0, return_inverse=True)
    following = np.append(np.where(np.diff(starts[:, 0]) == 0, starts[1:, 1], np.nan), np.nan)[of_row]
    usual = np.nan_to_num(following - first).max()
    end = int(first.max() + usual + run_out(arcs, longest))
    table.findings.note(
        "open-periods", f"Each row holds until the arc's next one, and the last until {timeline.label(end)}."
    )
    last = np.maximum(np.nan_to_num(following - 1, nan=end), first).astype(np.int64)
    return Periods(first, np.where(np.isnan(exact), -1, last))


def whole_steps(steps: Floats, weights: Floats) -> list[tuple[int, float]]:
    """Outcomes in whole steps. One between two steps is shared between them, which keeps the mean."""
    lower = np.floor(steps)
    above = (steps - lower) * weights
    both = np.concatenate([lower, lower + 1]).astype(int).tolist()
    return list(zip(both, np.concatenate([weights - above, above]).tolist(), strict=True))


def note_shared(table: Table, timeline: Timeline, between: Flags) -> None:
    """Tell the user of the rows whose travel time `whole_steps` shares."""
    if between.any():
        table.findings.note(
            "shared-steps",
            f"Travel times that fall between two steps{timeline.of_length} are shared between them, which "
            f"keeps their mean ({between.sum():,} of {len(between):,} rows).",
        )
