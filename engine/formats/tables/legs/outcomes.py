"""The base form: one row for each outcome of a leg."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats, Longs
from engine.formats.tables.columns.amounts import Durations, Times, read_times, time_between
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.columns.vocabulary import cost_name
from engine.formats.tables.legs import shapes
from engine.formats.tables.legs.costs import read_costs, report_blanks
from engine.formats.tables.legs.legs import Arcs, Legs, note_shared, read_travel_times
from engine.formats.tables.legs.periods import always, cut, open_periods, stated_periods
from engine.formats.tables.legs.timeline import OwnedPeriods, Timeline, exact_step, modelled_step, snapped
from engine.formats.tables.problems import MOST_PER_RULE

_MOST_ROUNDING = 0.05
_HOURS = ("hour", "hourofday", "hod")


class _Groups:
    """The rows of each leg: leg `g` has the rows `rows[start[g]:start[g + 1]]`."""

    def __init__(self, table: Table, arcs: Arcs, timeline: Timeline, periods: OwnedPeriods) -> None:
        self._keys, self._timeline = arcs.keys, timeline
        self.periods, self.start, self.rows = cut(table, periods, arcs.of_row)
        self.sizes = np.diff(self.start)

    def reduce(self, function: np.ufunc, by_row: Floats) -> Floats:
        """One value for each leg, from those of its rows."""
        return np.asarray(function.reduceat(by_row[self.rows], self.start[:-1]), float)

    def rows_of(self, legs: Flags) -> Longs:
        """The rows of these legs."""
        return self.rows[np.repeat(legs, self.sizes)]

    def complain(
        self, table: Table, broken: Flags, message: str, kind: str = "invalid", **values: Floats
    ) -> None:
        """Report the broken legs, each set of rows once. `message` is formatted with the leg's `values`."""
        seen: set[bytes] = set()
        legs = np.flatnonzero(broken)
        for leg in legs[: 10 * MOST_PER_RULE]:
            rows = self.rows[self.start[leg] : self.start[leg + 1]]
            key, time = self._keys[self.periods.owner[leg]], self._timeline.label(self.periods.first[leg])
            if key.tail and key.head and rows.tobytes() not in seen and len(seen) < MOST_PER_RULE:
                seen.add(rows.tobytes())
                own = {name: float(value[leg]) for name, value in values.items()}
                table.complain(rows, f"for {key} at {time}, {message.format(**own)}", kind, **own)

    def leg_costs(self, table: Table, column: Column, given: Floats) -> Floats:
        """A leg has one value for each cost. It may stand in all of its rows, or in just one."""
        least, most = self.reduce(np.fmin, given), self.reduce(np.fmax, given)
        name = cost_name(column.header).replace("{", "{{").replace("}", "}}")
        message = f'"{name}" is both {{least:.12g}} and {{most:.12g}}. A cost cannot depend on the outcome.'
        self.complain(table, most - least > 1e-12 * most, message, least=least, most=most)
        report_blanks(
            table, column, self.rows_of(self.reduce(np.minimum, column.cells.missing.astype(float)) > 0)
        )
        return least


def read_outcomes(
    table: Table,
    arcs: Arcs,
    step: float | None,
    start: float | None,
    cycle: range | None = None,
    *,
    is_timetable: bool = True,
) -> Legs:
    """The legs of a table in the base form. `step` and `start` are in seconds, if they are stated.

    A `cycle` is stated to repeat. Unless it `is_timetable`, clock times with no "until" may start periods.
    """
    departs = read_times(table, "depart")
    if "travel_time" in table:
        given = read_travel_times(table, "travel_time", in_minutes=bool(departs.timed.any()), whole=True)
    else:
        given = _until_arrival(table, departs)
    if step is None and given.timed.any():
        step = exact_step([departs, given]) if departs.timed.any() else 60.0
        if (given.values[given.timed] < step).any() and (departs.timed.any() or "depart" not in table):
            step = math.gcd(int(step), int(modelled_step(given.values[given.values > 0])))
    timeline = replace(Timeline.fitted(departs, step and float(step), start), cycle=cycle)
    steps = timeline.lengths(table, given)
    _check_travel_times(table, timeline, steps, given.timed)
    may_be_open = departs.timed.all() and "travel_time" in table and "until" not in table
    may_be_open = may_be_open and (not is_timetable or table.options.leaving_times == "periods")
    if "depart" not in table:
        periods = always(table, arcs)
    elif may_be_open and _starts_periods(table, arcs, timeline, timeline.steps(table, departs), steps):
        timeline, periods = open_periods(table, arcs, timeline, departs)
    else:
        timeline, periods = stated_periods(table, arcs, timeline, departs, steps)
    groups = _Groups(table, arcs, timeline, periods)
    probabilities = _probabilities(table, groups)
    costs = read_costs(table, groups.leg_costs)
    legs = np.repeat(np.arange(len(groups.sizes)), groups.sizes)
    outcomes = (np.nan_to_num(each).clip(0)[groups.rows] for each in (steps, probabilities))
    indices, distributions = shapes.pooled(shapes.OwnedOutcomes(legs, *outcomes), len(groups.sizes))
    return Legs(timeline, groups.periods, indices, distributions, costs)


def _until_arrival(table: Table, departs: Times) -> Durations:
    """The time from each departure to its arrival, which may be on the next day."""
    arrivals = read_times(table, "arrival")
    mixed = (arrivals.timed != departs.timed) & ~np.isnan(arrivals.values + departs.values)
    table.complain(mixed, "the departure and the arrival must both be clock times, or both be steps.")
    passed = snapped(time_between(departs, arrivals))
    table.complain((passed < 0) & ~mixed, "the arrival is before the departure.")
    return Durations(np.where(mixed | (passed < 0), np.nan, passed), arrivals.timed & ~mixed)


def _starts_periods(table: Table, arcs: Arcs, timeline: Timeline, times: Floats, steps: Floats) -> bool:
    """Whether a row holds until the arc's next one, and not at its own leaving time only.

    A timetable is the sensible reading if arrivals meet rows that leave just then, and periods are if none
    does. If some do, and others fall between two rows, the user is asked.
    """
    if table.options.leaving_times or plain(table["depart"].header) in _HOURS:
        return table.options.leaving_times != "exact"
    ends = pd.factorize(np.array([key[:2] for key in arcs.keys], object).ravel())[0]
    tails, heads = ends.reshape(-1, 2)[arcs.of_row].T
    leaving, arriving = np.ceil(times), np.ceil(times) + steps
    rows = pd.MultiIndex.from_arrays([tails, leaving])
    connects = pd.MultiIndex.from_arrays([heads, arriving]).isin(rows)
    connects |= pd.MultiIndex.from_arrays([heads, arriving - timeline.steps_per_day]).isin(rows)
    span = pd.Series(leaving).groupby(tails).agg(["min", "max"]).reindex(heads)
    strands = ~connects & (span["min"].to_numpy() < arriving) & (arriving < span["max"].to_numpy())
    if connects.any() and strands.any():
        row = strands.argmax()
        message = (
            f'The trip of row {table.rows[row]} arrives at "{arcs.keys[arcs.of_row[row]].head}" at '
            f"{timeline.label(int(arriving[row]))}, and no row leaves just then. When does a row hold?"
        )
        choices = {"periods": "until the road's next row", "exact": "at its own time only, as in a timetable"}
        table.ask("timetable-or-periods", message, "leaving_times", choices)
    return bool(np.isin(heads, tails).any() and not connects.any())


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
    sizes = groups.sizes.astype(float)
    if "probability" not in table:
        message = (
            'there are {count:g} rows, but no column "probability". Add one, name parallel roads in a column '
            '"arc", or for observed trips head the leaving time "timestamp".'
        )
        groups.complain(table, sizes > 1, message, count=sizes)
        return np.ones(len(table))
    column = table["probability"]
    given, blank = table.numbers(column, math.nan), column.cells.missing
    shared = np.zeros(len(table), bool)
    shared[groups.rows_of(sizes > 1)] = True
    table.complain(blank & shared, f'"{column.header}" is blank, but the leg has other outcomes too.')
    sums = groups.reduce(np.add, given)
    says_percent = "%" in column.header or "percent" in plain(column.header)
    stated = sums[~np.isnan(sums)]
    if len(stated) and np.mean(np.abs(stated - 100) < 5) > (0 if says_percent else 0.5):
        given = np.where(column.cells.where(lambda cell: "%" in cell), given, given / 100)
    given = np.where(blank & ~shared, 1.0, given)
    sums = groups.reduce(np.add, given)
    decimals = np.full(len(given), 6.0)
    for digits in range(5, 1, -1):
        decimals[np.abs(given - np.round(given, digits)) < 1e-12] = digits
    slack = np.minimum(sizes * 0.5 * 10 ** -groups.reduce(np.maximum, decimals), _MOST_ROUNDING)
    # Halves are rounded up, so a sum can exceed 1 by the whole slack, but not fall short by it.
    wrong = (sums > 1 + slack + 1e-12) | (sums < 1 - slack + 1e-12)
    groups.complain(table, wrong, "the probabilities sum to {sum:.6g}, not 1.", "probability-sum", sum=sums)
    if (~wrong & (np.abs(sums - 1) > 1e-9)).any():
        table.note(
            "probabilities-scaled", "Probabilities that miss 1 by rounding alone are scaled to sum to 1."
        )
    return given
