"""The optional tables of waits and arrival penalties."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Longs
from engine.formats.tables.columns.amounts import read_durations
from engine.formats.tables.columns.table import Table
from engine.formats.tables.columns.vocabulary import cost_name
from engine.formats.tables.legs.periods import in_order, node_periods
from engine.formats.tables.legs.timeline import OwnedPeriods, Timeline
from engine.formats.tables.problems import MOST_PER_RULE


class Stops(NamedTuple):
    """One entry for each node and period. `costs` is [cost, entry]; `steps` is a wait's length."""

    periods: OwnedPeriods
    steps: Longs
    costs: Floats


def read_stops(
    table: Table | None, timeline: Timeline, nodes: Sequence[str], cost_names: Sequence[str]
) -> Stops:
    """Waits or penalties. A cost that is not given is 0, and a wait lasts one step by default."""
    if table is None or not len(table) or not table.require("node", "depart"):
        nothing = np.zeros(0, np.int64)
        return Stops(OwnedPeriods(nothing, nothing, nothing), nothing, np.zeros((len(cost_names), 0)))
    names, index = table.names("node"), {name: place for place, name in enumerate(nodes)}
    for name in sorted(set(names) - {"", *index})[:MOST_PER_RULE]:
        table.complain(names == name, f'there is no node "{name}".')
    owners = np.array([index.get(name, -1 - row) for row, name in enumerate(names)], np.int64)
    steps = np.ones(len(table))
    if "duration" in table:
        steps = timeline.lengths(table, read_durations(table, "duration", in_minutes=timeline.in_minutes))
        table.complain(
            (steps < 1) | (steps % 1 > 0), "a wait must last a whole number of steps, at least one."
        )
    costs = np.zeros((len(cost_names), len(table)))
    for column in table.with_role("cost"):
        name = cost_name(column.header)
        matches = [name] if name in cost_names else [c for c in cost_names if c.casefold() == name.casefold()]
        if matches:
            costs[cost_names.index(matches[0])] = table.numbers(column, 0.0)
        else:
            table.fault(f'the main table has no cost "{name}".')
    periods = in_order(table, node_periods(table, timeline, owners), owners, "one node")
    rows = periods.owner
    return Stops(
        periods._replace(owner=owners[rows]), np.nan_to_num(steps).astype(np.int64)[rows], costs[:, rows]
    )
