"""Notes and warnings on tables that can be read, but perhaps not as their author meant them."""

import numpy as np

from engine.formats.tables.columns.table import Table
from engine.formats.tables.legs.legs import Arcs, Legs
from engine.formats.tables.network.places import Map


def add_cautions(table: Table, arcs: Arcs, legs: Legs, graph: Map) -> None:
    """Check the legs against what is usual."""
    clock = legs.timeline.clock
    if "until" not in table:
        _note_gaps(table, arcs, legs)
    if clock and not np.isnan(legs.timeline.day) and legs.periods.first.max() >= legs.timeline.steps_per_day:
        message = "Each row holds on its own date. To pool the days, read the rows as observed trips."
        table.note("dated-rows", message, option="form")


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
