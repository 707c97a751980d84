"""The third form: observed trips, which become distributions by time of day."""

import math

import numpy as np
import pandas as pd

from engine.arrays import Floats, Longs
from engine.formats.tables.cells.times import DAY
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.legs import shapes
from engine.formats.tables.legs.costs import read_costs, report_blanks
from engine.formats.tables.legs.durations import at_least_one_step
from engine.formats.tables.legs.legs import Arcs, Legs, run_out
from engine.formats.tables.legs.periods import check_pieces
from engine.formats.tables.legs.timeline import Periods, Timeline, modelled_step
from engine.formats.tables.problems import listed
from engine.formats.tables.rows.observed import Trips
from engine.model.clock import Clock
from engine.model.limits import check_size
from engine.model.periods import spans
from engine.model.records import Records

_OUTLIER = 10
_RECORDED_DAYS = 100_000
"""Records hold dates within so many days of 1970."""


class _Groups:
    """The trips of each arc in each period of the day in which it has any.

    Attributes:
        keys: [group] → arc × periods per day + period, in rising order.
        start: arc a has the groups `start[a]` to `start[a + 1] - 1`.
    """

    def __init__(self, arcs: Arcs, periods: Longs, per_day: int) -> None:
        self.per_day = per_day
        self.keys, self.of_row = np.unique(arcs.of_row * per_day + periods, return_inverse=True)
        self.sizes = np.bincount(self.of_row)
        self.start = np.searchsorted(self.keys, np.arange(len(arcs.keys) + 1) * per_day)

    def nearest(self, arcs: Longs, periods: Longs, enough: int) -> tuple[Longs, Longs]:
        """For each arc and period, the nearest groups around the clock that hold enough trips, or all.

        Returns:
            The first such group, and how many there are. They go round from the arc's last to its first.
        """
        owners, own = np.divmod(self.keys, self.per_day)
        # With each group on three days, a window around the middle day needs no wrapping.
        laps = (owners * 3 * self.per_day + own + np.arange(3)[:, None] * self.per_day).ravel()
        order = np.argsort(laps, kind="stable")
        laps, groups = laps[order], order % len(self.keys)
        before = np.append(0, np.cumsum(self.sizes[groups]))
        middle = (arcs * 3 + 1) * self.per_day + periods

        def window(reach: Longs) -> tuple[Longs, Longs]:
            last = middle + np.minimum(reach, self.per_day - 1 - reach)
            return np.searchsorted(laps, middle - reach), np.searchsorted(laps, last, side="right")

        low, high = np.zeros(len(arcs), np.int64), np.full(len(arcs), self.per_day // 2)
        wanted = np.minimum(enough, np.add.reduceat(self.sizes, self.start[:-1]))[arcs]
        while (low < high).any():
            first, end = window(reach := (low + high) // 2)
            holds = before[end] - before[first] >= wanted
            low, high = np.where(holds, low, reach + 1), np.where(holds, reach, high)
        first, end = window(high)
        is_all = end - first == np.diff(self.start)[arcs]
        return np.where(is_all, self.start[arcs], groups[first]), end - first

    def members(self, first: Longs, counts: Longs) -> Longs:
        """The groups of these windows, one window after the other."""
        arcs = np.repeat(self.keys[first] // self.per_day, counts)
        start = self.start[arcs]
        return np.asarray(start + (spans(first, counts) - start) % np.diff(self.start)[arcs])


def read_trips(table: Table, arcs: Arcs, trips: Trips, step: float | None) -> Legs:
    """The legs that the trips show. `step` is in seconds, if it is stated.

    An arc's distribution in a period is that of its trips then, on whichever day, and its costs are
    their means. A period with too few trips takes in the periods on both sides until it has enough.
    """
    length, enough = table.options.period_minutes * 60, int(table.options.min_records)
    medians = np.asarray(pd.Series(trips.seconds).groupby(arcs.of_row).median(), np.float64)
    step = step or modelled_step(medians / 2)
    _warn_of_outliers(table, arcs, trips.seconds, medians)
    observed = (trips.entered // length).astype(np.int64)
    timeline = Timeline(clock := Clock(step, float(observed.min() * length)), in_minutes=True)
    steps, span = trips.seconds / step, int(observed.max() + 1 - observed.min())
    at_least_one_step(table, arcs, timeline, steps)
    count = math.ceil(span * length / step) + run_out(arcs, steps)
    check_size(0, len(arcs.keys), count, 0, by_period=True)
    period_at = ((clock.start_seconds + np.arange(count) * step) % DAY // length).astype(np.int64)
    firsts = np.flatnonzero(np.diff(period_at, prepend=-1))
    check_pieces(table.place, len(arcs.keys) * len(firsts))

    groups = _Groups(arcs, observed, math.ceil(DAY / length))
    leg_arcs, leg_runs = np.divmod(np.arange(len(arcs.keys) * len(firsts)), len(firsts))
    first, counts = groups.nearest(leg_arcs, period_at[firsts][leg_runs], enough)
    window_of_leg, windows = pd.factorize(first * (groups.per_day + 1) + counts)
    first, counts = np.divmod(windows, groups.per_day + 1)
    shapes.check_outcomes(counts.sum())
    members, window_of_member = groups.members(first, counts), np.repeat(np.arange(len(counts)), counts)

    def mean_costs(table: Table, column: Column, amounts: Floats) -> Floats:
        """Means over the trips that have the cost. Each is exact where they all agree."""
        known = ~np.isnan(amounts)
        base = np.full(len(arcs.keys), np.nan)
        np.fmin.at(base, arcs.of_row, amounts)
        report_blanks(table, column, np.isnan(base)[arcs.of_row] & column.cells.missing)
        by_group = (
            np.bincount(groups.of_row, each)
            for each in (np.where(known, amounts - base[arcs.of_row], 0), known)
        )
        excess, number = (
            (
                np.bincount(window_of_member, each[members])[window_of_leg],
                np.add.reduceat(each, groups.start[:-1]),
            )
            for each in by_group
        )
        usual = (excess[1] / np.maximum(number[1], 1))[leg_arcs]
        return np.asarray(
            base[leg_arcs] + np.where(number[0] > 0, excess[0] / np.maximum(number[0], 1), usual)
        )

    costs = read_costs(table, mean_costs)
    table.findings.check()
    by_group = shapes.on_whole_steps(shapes.Outcomes(groups.of_row, steps, np.ones(len(steps))))
    start = np.searchsorted(by_group.owner, np.arange(len(groups.keys) + 1))
    sizes = np.diff(start)[members]
    shapes.check_outcomes(sizes.sum())
    taken = spans(start[members], sizes)
    outcomes = shapes.Outcomes(
        np.repeat(window_of_member, sizes), by_group.steps[taken], by_group.weights[taken]
    )
    indices, distributions = shapes.pooled(outcomes, len(counts))
    _note_grouping(table, clock, len(arcs.keys) * span, int((groups.sizes >= enough).sum()), span * length)
    periods = Periods(leg_arcs, firsts[leg_runs], np.append(firsts[1:], count)[leg_runs] - 1)
    return Legs(timeline, periods, indices[window_of_leg], distributions, costs)


def _warn_of_outliers(table: Table, arcs: Arcs, seconds: Floats, medians: Floats) -> None:
    """Warn where a few very long trips, as of drivers who stopped on the way, make much of a road's mean."""
    long = seconds > _OUTLIER * medians[arcs.of_row]
    shares = np.bincount(arcs.of_row, seconds * long) / np.bincount(arcs.of_row, seconds)
    if (rows := long & (shares[arcs.of_row] > 0.2)).any():
        message = (
            f"Trips that take over {_OUTLIER} times as long as is usual on their road raise its mean by over "
            f"a quarter ({listed(table.rows[rows])}). Remove them if they are stops or errors."
        )
        table.warn("outliers", message, rows)


def _note_grouping(table: Table, clock: Clock, cases: int, full: int, covered: float) -> None:
    options = table.options
    table.note(
        "trips-grouped",
        f"The trips ({len(table):,}) are grouped by time of day in periods of "
        f"{options.period_minutes:g} min. Where an arc has fewer than {options.min_records} in a period, "
        "the periods on both sides are taken in until it has enough, or all its trips "
        f"({cases - full:,} of {cases:,} cases).",
    )
    if covered < DAY:
        table.note(
            "unobserved-times",
            f"No trip was observed after {clock.label(math.ceil(covered / clock.step_seconds))}. "
            "Later times are there so that a trip can end, and borrow from the nearest periods: "
            "do not plan to leave then.",
        )


def records_of(table: Table, arcs: Arcs, trips: Trips, names: list[str]) -> Records | None:
    """The trips that have a date. `names` are the arcs' names in the network."""
    dated = np.abs(trips.day) < _RECORDED_DAYS
    if dated.any() and not dated.all():
        table.note(
            "undated-trips",
            f"{(~dated).sum():,} trips have no date, so no day is replayed with them.",
            ~dated,
        )
    keys = [(key.tail, key.head, name) for key, name in zip(arcs.keys, names, strict=True)]
    if not dated.any() or len(set(keys)) < len(keys):
        return None
    arc, day = (each[dated].astype(np.int32) for each in (arcs.of_row, trips.day))
    return Records(tuple(keys), arc, day, trips.entered[dated], trips.seconds[dated])
