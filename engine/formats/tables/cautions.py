"""Notes on tables that can be read, but perhaps not as their author meant them."""

import re

import numpy as np

from engine.formats.tables import cells
from engine.formats.tables.headers import unit_of
from engine.formats.tables.legs import Arcs, Legs
from engine.formats.tables.table import Table

_RANGE_END = re.compile(
    r"best|worst|m(in|ax)(imum)?[ _]|fastest|slowest|shortest|longest|(opti|pessi)mistic", re.IGNORECASE
)


def note_units(table: Table, legs: Legs) -> None:
    """Say how travel times were read, where neither the header nor the cells settle it."""
    role = "mean" if "mean" in table else "travel_time"
    if role not in table or unit_of(header := table.header(role)):
        return
    first = cells.text(table.cells[0, table.roles.index(role)])
    if first.count(":") == 1:
        table.findings.note("duration-unit", f'"{first}" in "{header}" is read as hours and minutes.')
    elif legs.timeline.in_minutes and cells.readings(first):
        table.findings.note(
            "duration-unit", f'"{header}" is read as minutes. For seconds, head it "{header} (s)".'
        )


def note_gaps(table: Table, arcs: Arcs, legs: Legs) -> None:
    """Point out leaving times that lie far apart, and so were probably meant to start periods."""
    if "until" in table or not len(legs.times):
        return
    gaps = np.diff(legs.times)[same := np.diff(legs.arcs) == 0]
    if len(gaps) and np.median(gaps) > 2:
        leg = np.flatnonzero(same)[gaps.argmax()]
        first, second = (legs.timeline.label(time) for time in legs.times[leg : leg + 2].tolist())
        table.findings.note(
            "gaps",
            f"A row holds for its own leaving time only, so {arcs.keys[legs.arcs[leg]]} cannot be entered "
            f'between {first} and {second}. Add a column "until" to let a row cover a period.',
        )


def note_ranges(table: Table) -> None:
    """Point out costs that were probably meant as the ends of a range of travel times."""
    if names := [f'"{name}"' for name in table.cost_columns if unit_of(name) and _RANGE_END.match(name)]:
        table.findings.note(
            "range-as-cost",
            f"A column like {' or '.join(names)} is read as a cost, and adds no uncertainty. "
            'For that, give a "mean" and an "sd", or a row with a "probability" for each travel time.',
        )
