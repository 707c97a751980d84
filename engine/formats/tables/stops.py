"""The optional tables of waits and arrival penalties."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Longs
from engine.formats.tables.legs import report_overlaps
from engine.formats.tables.table import Table
from engine.formats.tables.timeline import Timeline, read_durations, read_times


class Stops(NamedTuple):
    """One entry for each node and time. `costs` is [cost, entry]; `steps` is a wait's length."""

    nodes: Longs
    times: Longs
    steps: Longs
    costs: Floats


def read_stops(
    table: Table | None, timeline: Timeline, nodes: Sequence[str], cost_names: Sequence[str]
) -> Stops:
    """Waits or penalties. A cost that is not given is 0, and a wait lasts one step by default."""
    if table is None or not len(table) or not table.require("node", "depart"):
        nothing = np.zeros(0, np.int64)
        return Stops(nothing, nothing, nothing, np.zeros((len(cost_names), 0)))
    names, index = table.names("node"), {name: place for place, name in enumerate(nodes)}
    for name in set(names) - {"", *index}:
        table.complain(names == name, f'there is no node "{name}".')
    owners = np.array([index.get(name, -1 - row) for row, name in enumerate(names)], np.int64)
    steps = np.ones(len(table))
    if "duration" in table:
        steps = timeline.lengths(table, read_durations(table, "duration", in_minutes=timeline.in_minutes))
        table.complain(
            (steps < 1) | (steps % 1 > 0), "a wait must last a whole number of steps, at least one."
        )
    costs = np.zeros((len(cost_names), len(table)))
    for name, column in table.cost_columns.items():
        matches = [name] if name in cost_names else [c for c in cost_names if c.casefold() == name.casefold()]
        if matches:
            costs[cost_names.index(matches[0])] = table.numbers(column, 0.0)
        else:
            table.findings.problem(table.place, [table.header_row], f'the main table has no cost "{name}".')
    rows, times = timeline.periods(table, read_times(table, "depart"), owners).expand(table.place)
    report_overlaps(table, rows, owners[rows], times, "one node")
    return Stops(owners[rows], times, np.nan_to_num(steps).astype(np.int64)[rows], costs[:, rows])
