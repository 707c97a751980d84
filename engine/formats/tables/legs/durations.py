"""Travel times in steps, and what is said about rounding them."""

import numpy as np

from engine.arrays import Flags, Floats
from engine.formats.tables.columns.amounts import Durations, read_durations
from engine.formats.tables.columns.table import Table
from engine.formats.tables.legs.legs import Arcs, most_by_arc
from engine.formats.tables.legs.timeline import Timeline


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
    added = most_by_arc(arcs, 1 - steps)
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
