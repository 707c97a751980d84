"""Notes and warnings on tables that can be read, but perhaps not as their author meant them."""

import numpy as np

from engine.arrays import Floats
from engine.formats.directions import one_way_warning
from engine.formats.speeds import speed_warning
from engine.formats.tables.columns.amounts import stated_unit
from engine.formats.tables.columns.roles import TRAVEL_ROLES
from engine.formats.tables.columns.table import Table
from engine.formats.tables.columns.vocabulary import cost_name
from engine.formats.tables.legs.costs import Cost
from engine.formats.tables.legs.legs import Arcs, Legs
from engine.formats.tables.network.places import Map
from engine.formats.tables.rows.directions import is_list
from engine.formats.tables.rows.lengths import stated_length_unit

_LONG_STEPS = 5
"""Leaving times one apart are probably hours if the typical road takes at least so many."""


def add_cautions(table: Table, arcs: Arcs, legs: Legs, graph: Map) -> None:
    """Check the legs against what is usual."""
    steps, clock = legs.distributions.mean[legs.distribution], legs.timeline.clock
    if clock or "depart" not in table:  # bare numbers in a list are most often minutes
        warn_of_speeds(table, steps * (clock.step_seconds if clock else 60), legs.costs)
    warn_of_one_ways(table, graph)
    if "depart" in table and not legs.timeline.in_minutes:
        _hint_at_hours(table, legs, float(np.median(steps)))
    if "until" not in table:
        _note_gaps(table, arcs, legs)


def warn_of_speeds(table: Table, seconds: Floats, costs: list[Cost]) -> None:
    """Warn if travel times and lengths give an absurd speed."""
    if "length" not in table or not (metres := stated_length_unit(table)):
        return
    lengths = next(cost.amounts for cost in costs if cost.name == cost_name(table["length"].header))
    role = table.first_role(*TRAVEL_ROLES)
    unit = (stated_unit(table, table[role]) or 60) if role and not table[role].derived else None
    table.findings.add(speed_warning(seconds, lengths * metres, unit, table.place))


def warn_of_one_ways(table: Table, graph: Map) -> None:
    """Warn if a list that says nothing of directions seems to name each two-way road once."""
    is_hourly = "depart" in table and table["depart"].derived
    if (is_list(table) or is_hourly) and not table.states_directions:
        table.findings.add(one_way_warning(graph.tails, graph.heads, table.place))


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
    tell = table.warn if times[0] > 0 or len(times) >= 23 else table.note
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
