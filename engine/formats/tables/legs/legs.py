"""What every form of the main table comes to: arcs and their legs, with travel times in steps."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Longs
from engine.formats.tables.columns.amounts import Durations, read_durations
from engine.formats.tables.columns.table import Table
from engine.formats.tables.legs.costs import Cost
from engine.formats.tables.legs.timeline import OwnedPeriods, Timeline
from engine.model.distributions import Distributions
from engine.model.limits import check_size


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
    """One entry for each arc and period, by arc and then by time.

    Attributes:
        periods: whose `owner` is the arc.
        added: [arc] → the most that rounding up to one step has added to a travel time, if anything.
    """

    timeline: Timeline
    periods: OwnedPeriods
    distribution: Longs
    distributions: Distributions
    costs: list[Cost]
    added: Floats | None = None


def read_arcs(table: Table) -> Arcs:
    """The arcs that the columns "from", "to" and "arc" name."""
    columns = [table.names("from"), table.names("to"), table.names("arc", optional=True)]
    of_row = table.groups("from", "to", "arc")
    firsts = np.unique(of_row, return_index=True)[1]
    check_size(0, len(firsts), 1, 0)
    return Arcs(list(map(ArcKey, *(names[firsts] for names in columns))), of_row)


def read_travel_times(table: Table, role: str, *, in_minutes: bool, whole: bool) -> Durations:
    """The travel times. In a table with no leaving times, bare numbers that cannot be steps are minutes.

    Steps are at least 1, and must be `whole` in some forms.
    """
    given = read_durations(table, role, in_minutes=in_minutes)
    bare = given.values[~given.timed]
    if "depart" not in table and ((bare < 1) | (whole & (bare % 1 > 0))).any():
        return read_durations(table, role, in_minutes=True)
    return given


def at_least_one_step(table: Table, arcs: Arcs, timeline: Timeline, steps: Floats) -> Floats | None:
    """Raise the travel times that are under one step, in place. Returns what that adds to each arc."""
    if not (short := steps < 1).any():
        return None
    added = np.zeros(len(arcs.keys))
    np.fmax.at(added, arcs.of_row, 1 - steps)
    steps[short] = 1
    message = f"Travel times under one step{timeline.of_length} count as one step ({short.sum():,} of them)."
    table.note("short-times", message, short, option="step_minutes")
    return added


def note_shared(table: Table, timeline: Timeline, between: Flags) -> None:
    """Tell the user of the rows whose travel time is shared between two steps."""
    if between.any():
        table.note(
            "shared-steps",
            f"Travel times that fall between two steps{timeline.of_length} are shared between them, which "
            f"keeps their mean ({np.count_nonzero(between):,} of {len(between):,} rows).",
        )
