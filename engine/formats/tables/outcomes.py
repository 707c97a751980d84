"""The base form: one row for each outcome of a leg."""

import math

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Longs
from engine.formats.tables.headers import plain
from engine.formats.tables.legs import Arcs, Legs, always, note_shared, open_periods, whole_steps
from engine.formats.tables.problems import MOST_PER_RULE
from engine.formats.tables.table import Table
from engine.formats.tables.timeline import Timeline, exact_step, read_durations, read_times, snapped
from engine.model.distributions import DistributionPool, Distributions

_MOST_ROUNDING = 0.05
_FEW_CONNECT = 0.25


class _Groups:
    """The rows of each leg: leg `g` has the rows `rows[start[g]:start[g + 1]]`."""

    def __init__(self, table: Table, arcs: Arcs, timeline: Timeline, rows: Longs, times: Longs) -> None:
        self._table, self._keys, self._timeline = table, arcs.keys, timeline
        order = np.lexsort((times, arcs.of_row[rows]))
        self.rows, times = rows[order], times[order]
        owners = arcs.of_row[self.rows]
        changes = (np.diff(owners, prepend=-1) != 0) | (np.diff(times, prepend=-1) != 0)
        self.start = np.append(np.flatnonzero(changes), len(rows))
        self.arcs, self.times = owners[changes], times[changes]

    def reduce(self, function: np.ufunc, by_row: Floats) -> Floats:
        """One value for each leg, from those of its rows."""
        return np.asarray(function.reduceat(by_row[self.rows], self.start[:-1]), float)

    def complain(self, broken: Flags, message: str, kind: str = "invalid", **values: Floats) -> None:
        """Report the broken legs, each set of rows once. `message` is formatted with the leg's `values`."""
        seen: set[bytes] = set()
        for leg in np.flatnonzero(broken):
            rows = self.rows[self.start[leg] : self.start[leg + 1]]
            key = self._keys[self.arcs[leg]]
            if key.tail and key.head and rows.tobytes() not in seen:
                seen.add(rows.tobytes())
                own = {name: float(value[leg]) for name, value in values.items()}
                detail = message.format(**own)
                self._table.complain(
                    rows, f"for {key} at {self._timeline.label(self.times[leg])}, {detail}", kind, **own
                )
            if len(seen) == MOST_PER_RULE:
                break


def read_outcomes(
    table: Table, arcs: Arcs, step: float | None, start: float | None, *, literal: bool = True
) -> Legs:
    """The legs of a table in the base form. `step` and `start` are in seconds, if they are stated.

    Unless `literal` is set, clock times that do not connect with each other are taken to start periods.
    """
    departs = read_times(table, "depart")
    if "travel_time" in table:
        lengths = read_durations(table, "travel_time", in_minutes=bool(departs.timed.any()))
    else:
        lengths = read_times(table, "arrival")
    if step is None and (departs.timed.any() or lengths.timed.any()):
        step = exact_step([departs, lengths]) if departs.timed.any() else 60.0
    timeline = Timeline.fitted(departs, step, start)
    if "travel_time" in table:
        steps = timeline.lengths(table, lengths)
    else:
        steps = snapped(timeline.steps(table, lengths) - timeline.steps(table, departs))
    _check_travel_times(table, timeline, steps, lengths.timed)
    periods = (
        timeline.periods(table, departs, arcs.of_row) if "depart" in table else always(table, arcs, steps)
    )
    is_open = departs.timed.all() and "travel_time" in table and "until" not in table and not literal
    if is_open and _mostly_strands(arcs, periods.first, steps):
        periods = open_periods(table, arcs, timeline, departs, steps)
        table.findings.note(
            "timetable", 'For a timetable with these leaving times only, add an empty column "until".'
        )
    groups = _Groups(table, arcs, timeline, *periods.expand(table.place))
    probabilities = _probabilities(table, groups)
    costs = [_leg_costs(table, groups, name, at) for name, at in table.cost_columns.items()]
    indices, distributions = _distributions(groups, np.nan_to_num(steps), np.nan_to_num(probabilities))
    by_leg = np.array(costs).reshape(len(costs), len(indices))
    return Legs(timeline, groups.arcs, groups.times, indices, distributions, by_leg)


def _mostly_strands(arcs: Arcs, times: Longs, steps: Floats) -> bool:
    """Whether most arrivals at a node that has arcs onwards find no row that leaves just then."""
    tails, heads = np.array([key[:2] for key in arcs.keys], object)[arcs.of_row].T
    leaving = pd.MultiIndex.from_arrays([tails, times.astype(float)])
    connects = pd.MultiIndex.from_arrays([heads, times + steps]).isin(leaving)
    onward = pd.Index(heads).isin(tails)
    return bool(onward.any() and connects[onward].mean() < _FEW_CONNECT)


def _check_travel_times(table: Table, timeline: Timeline, steps: Floats, timed: Flags) -> None:
    table.complain(steps < 1, f"the travel time is under one step{timeline.of_length}.")
    between = (steps > 1) & (steps % 1 > 0)
    table.complain(
        between & ~timed,
        'a travel time in steps must be whole. If it is in minutes, head the column "travel_time (min)".',
    )
    note_shared(table, timeline, between & timed)


def _probabilities(table: Table, groups: _Groups) -> Floats:
    """Each row's probability. Those of a leg must sum to 1, but for rounding."""
    sizes = np.diff(groups.start).astype(float)
    if "probability" not in table:
        remedy = 'Add one, or for observed trips head the leaving time "timestamp".'
        groups.complain(
            sizes > 1, 'there are {count:g} rows, but no column "probability". ' + remedy, count=sizes
        )
        return np.ones(len(table))
    given, blank = table.numbers("probability", math.nan), table.is_blank("probability")
    header = table.header("probability")
    shared = np.zeros(len(table), bool)
    shared[groups.rows[np.repeat(sizes > 1, sizes.astype(int))]] = True
    table.complain(blank & shared, f'"{header}" is blank, but the leg has other outcomes too.')
    sums = groups.reduce(np.add, given)
    says_percent = "%" in header or "percent" in plain(header)
    stated = sums[~np.isnan(sums)]
    if len(stated) and np.mean(np.abs(stated - 100) < 5) > (0 if says_percent else 0.5):
        given = np.where(table.read("probability", lambda cell: "%" in str(cell), False), given, given / 100)
    given = np.where(blank & ~shared, 1.0, given)
    sums = groups.reduce(np.add, given)
    decimals = np.full(len(given), 6.0)
    for digits in range(5, 1, -1):
        decimals[np.abs(given - np.round(given, digits)) < 1e-12] = digits
    slack = np.minimum(sizes * 0.5 * 10 ** -groups.reduce(np.maximum, decimals), _MOST_ROUNDING)
    # Halves are rounded up, so a sum can exceed 1 by the whole slack, but not fall short by it.
    wrong = (sums > 1 + slack + 1e-12) | (sums < 1 - slack + 1e-12)
    groups.complain(wrong, "the probabilities sum to {sum:.6g}, not 1.", "probability-sum", sum=sums)
    if (~wrong & (np.abs(sums - 1) > 1e-9)).any():
        table.findings.note(
            "probabilities-scaled", "Probabilities that miss 1 by rounding alone are scaled to sum to 1."
        )
    return given


def _leg_costs(table: Table, groups: _Groups, name: str, column: int) -> Floats:
    """A leg has one value for each cost. It may stand in all of its rows, or in just one."""
    given = table.numbers(column, blank=math.nan)
    least, most = groups.reduce(np.fmin, given), groups.reduce(np.fmax, given)
    quoted = '"' + name.replace("{", "{{").replace("}", "}}") + '"'
    groups.complain(
        most - least > 1e-12 * most,
        f"{quoted} is both {{least:.12g}} and {{most:.12g}}. A cost cannot depend on the outcome.",
        least=least,
        most=most,
    )
    blank = groups.reduce(np.minimum, table.is_blank(column).astype(float)) > 0
    groups.complain(blank, f"{quoted} is blank. Write 0 if there is no cost.")
    return least


def _distributions(groups: _Groups, steps: Floats, weights: Floats) -> tuple[Longs, Distributions]:
    pool, known, indices = DistributionPool(), dict[bytes, int](), []
    outcomes = np.column_stack([steps, weights])[groups.rows]
    for first, end in zip(groups.start[:-1].tolist(), groups.start[1:].tolist(), strict=True):
        if (key := outcomes[first:end].tobytes()) not in known:
            known[key] = pool.add(whole_steps(outcomes[first:end, 0], outcomes[first:end, 1]))
        indices.append(known[key])
    return np.array(indices, np.int64), pool.freeze()
