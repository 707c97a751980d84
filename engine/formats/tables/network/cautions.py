"""Notes and warnings on tables that can be read, but perhaps not as their author meant them."""

import re

import numpy as np

from engine.formats.tables.columns.table import Table
from engine.formats.tables.legs.legs import Arcs, Legs
from engine.formats.tables.network.places import Map

_FIRST_BUSY_HOUR = 7
_LONG_STEPS = 5
"""Leaving times one apart are probably hours if the typical road takes at least so many."""


def add_cautions(table: Table, arcs: Arcs, legs: Legs, graph: Map) -> None:
    """Check the legs against what is usual."""
    steps, clock = legs.distributions.mean[legs.distribution], legs.timeline.clock
    if "depart" in table and not legs.timeline.in_minutes:
        _hint_at_hours(table, legs, float(np.median(steps)))
    elif "depart" in table:
        _hint_at_afternoons(table)
    if "until" not in table:
        _note_gaps(table, arcs, legs)
    if clock and not np.isnan(legs.timeline.day) and legs.periods.first.max() >= legs.timeline.steps_per_day:
        table.note("dated-rows", "Each row holds on its own date. To pool the days, use --form trips.")


def _hint_at_hours(table: Table, legs: Legs, typical_steps: float) -> None:
    """Point out leaving times such as 7 and 8, or 700 and 730, that are read as steps."""
    column = table["depart"]
    times = np.unique(table.on_trial().numbers(column, np.nan))
    times = times[~np.isnan(times)].astype(int)
    if column.unit or not len(times) or "step" in column.header.lower():
        return
    if (
        times[-1] <= 24
        and times[-1] > 0
        and (typical_steps >= _LONG_STEPS or (legs.timeline.clock and times[0] > 0))
    ):
        example = f"{times[-1]:02}:00"
    elif times[0] >= 400 and times[-1] <= 2400 and ((times % 100 < 60) & (times % 5 == 0)).all():
        example = f"{times[-1] // 100:02}:{times[-1] % 100:02}"
    else:
        return
    spans_a_day = legs.periods.last.max() in (23, 24) and (legs.timeline.clock or len(times) >= 23)
    tell = table.warn if times[0] > 0 or spans_a_day else table.note
    tell(
        "steps-or-hours",
        f'The numbers in "{column.header}" are read as time steps, not as hours. If {times[-1]} means '
        f"{example}, write it so.",
    )


def _note_gaps(table: Table, arcs: Arcs, legs: Legs) -> None:
    """Point out leaving times that lie far apart, and so were probably meant to start periods."""
    owner, first, last = legs.periods
    same = np.flatnonzero(np.diff(owner) == 0)
    gaps = first[same + 1] - last[same]
    if len(gaps) and np.median(gaps) > 2:
        leg = same[gaps.argmax()]
        before, after = (legs.timeline.label(int(time)) for time in (last[leg], first[leg + 1]))
        table.note(
            "gaps",
            f"A row holds for its own leaving time only, so {arcs.keys[owner[leg]]} cannot be entered "
            f'between {before} and {after}. Add a column "until" to let a row cover a period.',
        )


def _hint_at_afternoons(table: Table) -> None:
    """Point out leaving times such as 11:00, 12:00, 1:00, which lack their am and pm.

    A typed 01:00 shows a 24-hour clock. A workbook's 01:00:00 does not.
    """
    written = table["depart"].cells.texts
    found = [re.fullmatch(r"(?:0(?=.*:.*:))?([1-9]|1[0-2]):\d\d(:00)?", time) for time in written[:200]]
    if not all(found):
        return
    hours = [int(each[1]) for each in found if each]
    falls = [at for at in range(1, len(hours)) if hours[at] < hours[at - 1]]
    if len(falls) == 1 and hours[falls[0]] < min(hours[0], _FIRST_BUSY_HOUR):
        time = written[falls[0]]
        table.warn("afternoon", f'"{time}" is read as early morning. For the afternoon, write "{time} pm".')
