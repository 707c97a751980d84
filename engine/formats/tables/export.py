"""A network as tables in the base form."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.arrays import Floats, Ints, Longs
from engine.errors import InputError
from engine.formats.tables.cells.sheet import MAX_CELLS, MAX_ROWS
from engine.formats.tables.columns.vocabulary import VOCABULARIES, cost_header
from engine.formats.tables.guard import guard_spaces, guarded
from engine.formats.tables.legs.timeline import DAILY_TEXT, NO_END_TEXT
from engine.formats.tables.network.places import points_text
from engine.formats.tables.network.settings import FORMAT_VERSION, UNIT_PREFIX
from engine.model.clock import Clock
from engine.model.distributions import Distributions
from engine.model.endless import daily, data_tables
from engine.model.network import Network
from engine.model.periods import PeriodTable, Timetable, spans

Columns = dict[str, Any]
KEPT_FIELDS = (
    *("name", "description", "clock", "repeats", "cost_units", "terminals", "positions", "geographic"),
    *("arc_names", "arc_shapes", "landmarks"),
)


class Notation:
    """How times are written: as clock times and minutes where labels are exact, and else as steps.

    If `endless`, the last step of a table holds for ever.
    """

    def __init__(self, clock: Clock | None, *, endless: bool = False) -> None:
        self.endless = endless
        self.clock = clock if clock and not (clock.step_seconds % 1 or clock.start_seconds % 1) else None

    def times(self, steps: Longs) -> NDArray[Any]:
        """Steps as times."""
        if self.clock is None:
            return steps
        distinct, codes = np.unique(steps, return_inverse=True)
        return np.array([self.clock.label(step) for step in distinct.tolist()], object)[codes]

    def untils(self, steps: Longs, horizon: int) -> NDArray[Any]:
        """The last steps of periods as times."""
        if not (self.endless and (steps == horizon - 1).any()):
            return self.times(steps)
        return np.where(steps == horizon - 1, NO_END_TEXT, self.times(steps).astype(object))

    def lengths(self, steps: Ints) -> NDArray[Any]:
        """Numbers of steps as durations."""
        return _tidy(steps * self.clock.step_seconds / 60) if self.clock else steps


def to_tables(network: Network) -> dict[str, pd.DataFrame]:
    """The network as DataFrames that `load` takes back: "legs", "nodes" and so on."""
    return {kind: guarded(frame, guard_spaces) for kind, frame in export(network).items()}


def export(
    network: Network, most_rows: int = MAX_ROWS, most_cells: int = MAX_CELLS
) -> dict[str, pd.DataFrame]:
    """Kind → table, with the main table first. A table that would say nothing is left out."""
    is_steady = network.repeats is not None and len(network.repeats) == 1
    if network.repeats and not is_steady and network.repeats != daily(network.clock):
        raise InputError(
            "A table can repeat a day, but not another cycle of steps. Save the network as JSON."
        )
    own = data_tables(network)
    notation = Notation(network.clock, endless=is_steady)
    nodes = np.array(network.nodes, object)
    names = list(network.arc_names) or [""] * network.arc_count
    labels = arc_labels([(*network.arc_ends(arc), name) for arc, name in enumerate(names)])
    arcs: Columns = {"from": nodes[network.tails], "to": nodes[network.heads]}
    if any(labels):
        arcs["arc"] = np.array(labels, object)
    owners, legs = leg_columns(own["legs"], own["costs"], network.distributions, notation, most_rows)
    if (legs["depart"] == legs["until"]).all():
        del legs["until"]
    base = {name: values[owners] for name, values in arcs.items()} | legs
    tables = {
        "legs": cost_frame(base, "legs", network.cost_names),
        "nodes": pd.DataFrame(_node_columns(network)),
    }
    if network.has_waits:
        owners, waits = stop_columns(own["wait_steps"], own["wait_costs"], notation)
        tables["waits"] = cost_frame({"node": nodes[owners], **waits}, "waits", network.cost_names)
    if network.has_penalties:
        owners, penalties = stop_columns(None, own["penalties"], notation)
        tables["penalties"] = cost_frame(
            {"node": nodes[owners], **penalties}, "penalties", network.cost_names
        )
    if any(network.arc_shapes) or labels != names or own["legs"].max(axis=1).min() < 0:
        bends = [points_text(shape) for shape in network.arc_shapes] or ""
        tables["arcs"] = pd.DataFrame({**arcs, "name": names, "bends": bends})
    if network.landmarks:
        marks = [(mark.name, mark.kind, points_text(mark.points)) for mark in network.landmarks]
        tables["landmarks"] = pd.DataFrame(marks, columns=["name", "kind", "points"])
    tables["settings"] = pd.DataFrame(
        _settings(network, notation), columns=["setting", "value"], dtype=object
    )
    # In a text file, all tables are rows of one sheet.
    rows = sum(len(table) + 3 for table in tables.values())
    _check_rows(rows, min(most_rows, most_cells // max(len(table.columns) for table in tables.values())))
    return tables


def leg_columns(
    legs: Ints, costs: Floats, distributions: Distributions, notation: Notation, most_rows: int = MAX_ROWS
) -> tuple[Longs, Columns]:
    """One row for each outcome and period: its arc, and the columns. "costs" is [cost, row]."""
    periods, counts = PeriodTable.of(legs), np.diff(distributions.start)
    by_profile = np.add.reduceat(np.append(counts, 0)[periods.values], periods.start[:-1])
    _check_rows(int(by_profile[periods.profile].sum()), most_rows)  # before the periods are listed
    arcs, first, last, indices, amounts = _runs(periods, costs, 0)
    sizes = counts[indices]
    _check_rows(int(sizes.sum()), most_rows)
    run = np.repeat(np.arange(len(arcs)), sizes)
    outcomes = spans(distributions.start[indices], sizes)
    return arcs[run], {
        "depart": notation.times(first)[run],
        "until": notation.untils(last, costs.shape[-1])[run],
        "travel_time": notation.lengths(distributions.steps[outcomes]),
        "probability": _probabilities(distributions)[outcomes],
        "costs": amounts[:, run],
    }


def stop_columns(steps: Ints | None, costs: Floats, notation: Notation) -> tuple[Longs, Columns]:
    """One row for each period of waits (or of penalties, with no `steps`): its node, and the columns."""
    nodes, first, last, lengths, amounts = _runs(steps, costs, 1)
    columns = {
        "arrival" if steps is None else "start": notation.times(first),
        "until": notation.untils(last, costs.shape[-1]),
    }
    if steps is not None:
        columns["duration"] = notation.lengths(lengths)
    return nodes, {**columns, "costs": amounts}


def _check_rows(rows: int, most: int) -> None:
    if rows >= most:
        raise InputError(
            f"This network needs {rows:,} rows or more, and such a table holds {most:,}. Save it as JSON."
        )


def _runs(values: Ints | None, costs: Floats, least: int) -> tuple[Longs, Longs, Longs, Ints, Floats]:
    """The owner, first step, last step, value and costs of each period in which something is on offer."""
    joint = Timetable.of(values, costs)
    sizes = np.diff(joint.start)[joint.profile]
    owners, periods = np.repeat(np.arange(len(sizes)), sizes), spans(joint.start[joint.profile], sizes)
    present = joint.values[periods] >= least
    owners, periods = owners[present], periods[present]
    first, last = joint.first[periods].astype(np.int64), joint.end[periods].astype(np.int64) - 1
    return owners, first, last, joint.values[periods], joint.costs[:, periods]


def _probabilities(distributions: Distributions) -> Floats:
    """Weights that already sum to 1 are written as they are, so that a typed 0.3 stays 0.3."""
    if not len(distributions):
        return distributions.weights
    sums = np.repeat(
        np.add.reduceat(distributions.weights, distributions.start[:-1]), np.diff(distributions.start)
    )
    return np.where(np.abs(sums - 1) < 1e-12, distributions.weights, distributions.probabilities)


def cost_frame(columns: Columns, kind: str, cost_names: Sequence[str]) -> pd.DataFrame:
    """The columns as a table of this kind, with one for each cost in place of "costs"."""
    headers = [cost_header(name, VOCABULARIES[kind]) for name in cost_names]
    fixed = {name: values for name, values in columns.items() if name != "costs"}
    return pd.DataFrame(fixed | dict(zip(headers, map(_tidy, columns["costs"]), strict=True)))


def _tidy(values: Floats) -> NDArray[Any]:
    """Whole numbers without their ".0"."""
    return values.astype(np.int64) if ((values % 1 == 0) & (values < 2**53)).all() else values


def arc_labels(arcs: Sequence[tuple[str, str, str]]) -> list[str]:
    """The name in each (tail, head, name), with a number added where parallel arcs need it to differ."""
    labels, taken, repeats = [], set(), Counter[tuple[str, str]]()
    for tail, head, name in arcs:
        label = name
        while (tail, head, label) in taken:
            repeats[tail, head] += 1
            label = f"{name} #{repeats[tail, head] + 1}".lstrip()
        taken.add((tail, head, label))
        labels.append(label)
    return labels


def _node_columns(network: Network) -> Columns:
    columns: Columns = {"node": list(network.nodes)}
    if network.positions is not None:
        headers = ("longitude", "latitude") if network.geographic else ("x", "y")
        columns |= dict(zip(headers, network.positions.T, strict=True))
    return columns | {
        "pass_through": ["no" if node in network.terminals else "yes" for node in network.nodes]
    }


def _settings(network: Network, notation: Notation) -> list[tuple[str, object]]:
    settings: dict[str, object] = {
        "version": FORMAT_VERSION,
        "name": network.name,
        "description": network.description,
        "origin": network.origin,
        "destination": network.destination,
        "departure": notation.clock.label(network.departure) if notation.clock else network.departure,
        "horizon": NO_END_TEXT if notation.endless else DAILY_TEXT if network.repeats else network.horizon,
    }
    if network.clock:
        settings["step_seconds"] = network.clock.step_seconds
        settings |= (
            {"start": network.clock.label(0)}
            if notation.clock
            else {"start_seconds": network.clock.start_seconds}
        )
    settings |= {UNIT_PREFIX + name: network.cost_unit(name) for name in network.cost_names}
    return [(name, value) for name, value in settings.items() if value != ""]
