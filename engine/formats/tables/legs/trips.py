"""The third form: observed trips, which become distributions by time of day."""

import math

import numpy as np
import pandas as pd

from engine.arrays import Floats, Longs
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.legs import shapes
from engine.formats.tables.legs.costs import read_costs, report_blanks
from engine.formats.tables.legs.legs import Arcs, Legs, at_least_one_step
from engine.formats.tables.legs.periods import check_pieces
from engine.formats.tables.legs.timeline import OwnedPeriods, Timeline, modelled_step, snapped
from engine.formats.tables.problems import listed
from engine.formats.tables.rows.observed import Trips
from engine.model.clock import DAY, Clock
from engine.model.limits import check_size
from engine.model.periods import spans
from engine.model.records import Records, nearest_in_reach

_OUTLIER = 10
_RECORDED_DAYS = 100_000
"""Records hold dates within so many days of 1970."""


class _Groups:
    """The trips of each arc in each period of the day in which it has any.

    Attributes:
        keys: [group] → arc × periods per day + period, in rising order.
        start: arc a has the groups `start[a]` to `start[a + 1] - 1`.
        earliest, latest: [group] → the times of day of its first and its last trip.
    """

    def __init__(self, arcs: Arcs, entered: Floats, length: float) -> None:
        self.per_day = math.ceil(DAY / length)
        keys = arcs.of_row * self.per_day + (entered // length).astype(np.int64)
        self.keys, self.of_row = np.unique(keys, return_inverse=True)
        self.sizes = np.bincount(self.of_row)
        self.start = np.searchsorted(self.keys, np.arange(len(arcs.keys) + 1) * self.per_day)
        self.earliest, self.latest = np.full(len(self.keys), np.inf), np.zeros(len(self.keys))
        np.minimum.at(self.earliest, self.of_row, entered)
        np.maximum.at(self.latest, self.of_row, entered)

    def cuts(self, length: float, reach: float) -> tuple[Longs, Floats]:
        """The arcs, and the times of day, at which other groups may begin to count."""
        owners, arcs = self.keys // self.per_day, np.arange(len(self.start) - 1)
        following = self.members(np.arange(len(owners)), np.full(len(owners), 2))[1::2]
        halfway = self.latest + (self.earliest[following] - self.latest) % DAY / 2
        own = halfway, self.earliest - reach, self.latest + reach
        has_gap = (self.keys[following] - self.keys) % self.per_day != 1
        needed = np.concatenate([has_gap, has_gap[np.argsort(following)], has_gap])
        return (
            np.append(np.repeat(arcs, self.per_day), np.tile(owners, 3)[needed]),
            np.append(np.tile(np.arange(self.per_day) * length, len(arcs)), np.concatenate(own)[needed]),
        )

    def nearest(
        self, arcs: Longs, times: Floats, length: float, reach: float, enough: int
    ) -> tuple[Longs, Longs]:
        """For each arc and time of day, the nearest groups in reach that hold enough trips, or all in reach.

        The group of the time's own period comes first.

        Returns:
            The first such group, and how many there are. They go round from the arc's last to its first.
        """
        # With each arc's groups on three days, and the arcs far apart, one search serves all times.
        lap = np.arange(-1, 2)[:, None, None] * DAY + self.keys // self.per_day * 6.0 * DAY
        edges = (lap + np.array([self.earliest, self.latest])).ravel()
        order = np.argsort(edges, kind="stable")
        edge = nearest_in_reach(edges[order], arcs * 6.0 * DAY + times, reach)
        keys = arcs * self.per_day + (times // length).astype(np.int64)
        own = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1)
        has_own = self.keys[own] == keys
        first = np.where(has_own, own, order[edge] % len(self.keys))
        counts = (has_own | (edge >= 0)).astype(np.int64)
        trips, start, groups = self.sizes[first], self.start[arcs], np.diff(self.start)[arcs]
        short = np.flatnonzero(counts)
        while len(short := short[(trips[short] < enough) & (counts[short] < groups[short])]):
            before, after = (
                start[short] + (first[short] + shift - start[short]) % groups[short]
                for shift in (-1, counts[short])
            )
            back, ahead = (
                (times[short] - self.latest[before]) % DAY,
                (self.earliest[after] - times[short]) % DAY,
            )
            near, goes_back = np.minimum(back, ahead) <= reach, back <= ahead
            first[short] = np.where(near & goes_back, before, first[short])
            trips[short] += self.sizes[np.where(goes_back, before, after)]
            counts[short] += near
            short = short[near]
        return np.where(counts == groups, start, first), counts

    def members(self, first: Longs, counts: Longs) -> Longs:
        """The groups of these windows, one window after the other."""
        arcs = np.repeat(self.keys[first] // self.per_day, counts)
        start = self.start[arcs]
        return np.asarray(start + (spans(first, counts) - start) % np.diff(self.start)[arcs])


def read_trips(table: Table, arcs: Arcs, trips: Trips, step: float | None) -> Legs:
    """The legs that the trips show. `step` is in seconds, if it is stated.

    An arc's distribution in a period is that of its trips then, on whichever day, and its costs are
    their means. A period with too few trips takes in the nearest periods in reach until it has enough.
    Where no trip is in reach, the arc is not offered.
    """
    length, enough = table.options.period_minutes * 60, int(table.options.min_records)
    medians = np.asarray(pd.Series(trips.seconds).groupby(arcs.of_row).median(), np.float64)
    step = step or modelled_step(medians / 2)
    _warn_of_outliers(table, arcs, trips.seconds, medians)
    clock = Clock(step, float(trips.entered.min() // length * length))
    day, reach, steps = max(round(DAY / step), 1), reach_of(table), trips.seconds / step
    timeline = Timeline(clock, in_minutes=True, cycle=range(day))
    at_least_one_step(table, arcs, timeline, steps)
    check_size(0, len(arcs.keys), day, 0, by_period=True)
    check_pieces(table.place, len(arcs.keys) * math.ceil(DAY / length))

    groups = _Groups(arcs, trips.entered, length)
    owners, cuts = groups.cuts(length, reach)
    begins = np.ceil(snapped((cuts - clock.start_seconds) % DAY / step)).astype(np.int64) % day
    keys = np.unique(np.append(owners * day + begins, np.arange(len(arcs.keys)) * day))
    periods = OwnedPeriods(keys // day, keys % day, (np.append(keys[1:], 0) - 1) % day)
    middles = (clock.start_seconds + (periods.first + periods.last) / 2 * step) % DAY
    first, counts = groups.nearest(periods.owner, middles, length, reach, enough)
    _note_grouping(table, groups, reach, len(np.unique(periods.owner[counts == 0])))
    offered = counts > 0
    periods, first, counts = OwnedPeriods(*(own[offered] for own in periods)), first[offered], counts[offered]
    leg_arcs = periods.owner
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
        excess, number = (
            np.bincount(groups.of_row, each) for each in (np.nan_to_num(amounts - base[arcs.of_row]), known)
        )
        sums, counts = (np.bincount(window_of_member, each[members]) for each in (excess, number))
        all_day = np.add.reduceat(excess, groups.start[:-1]) / np.add.reduceat(
            number, groups.start[:-1]
        ).clip(1)
        means = np.where(counts[window_of_leg], (sums / counts.clip(1))[window_of_leg], all_day[leg_arcs])
        return np.asarray(base[leg_arcs] + means)

    costs = read_costs(table, mean_costs)
    table.findings.check()
    by_group = shapes.on_whole_steps(shapes.OwnedOutcomes(groups.of_row, steps, np.ones(len(steps))))
    start = np.searchsorted(by_group.owner, np.arange(len(groups.keys) + 1))
    sizes = np.diff(start)[members]
    shapes.check_outcomes(sizes.sum())
    taken = spans(start[members], sizes)
    outcomes = shapes.OwnedOutcomes(
        np.repeat(window_of_member, sizes), by_group.steps[taken], by_group.weights[taken]
    )
    indices, distributions = shapes.pooled(outcomes, len(counts))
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


def _note_grouping(table: Table, groups: _Groups, reach: float, with_gaps: int) -> None:
    options = table.options
    sparse = np.count_nonzero(groups.sizes < options.min_records)
    table.note(
        "trips-grouped",
        f"The trips ({len(table):,}) are grouped by time of day in periods of "
        f"{options.period_minutes:g} min. Where an arc has fewer than {options.min_records} in a period, the "
        f"nearest periods within {reach / 60:g} min are taken in until it has enough. Of the "
        f"{len(groups.sizes):,} periods with trips, {sparse:,} have too few.",
    )
    if with_gaps:
        table.note(
            "unobserved-times",
            f"An arc is not offered at times that are over {reach / 60:g} min from all its trips "
            f"({with_gaps:,} of {len(groups.start) - 1:,} arcs have such times).",
            option="reach_minutes",
        )


def reach_of(table: Table) -> float:
    """How many seconds from its own time an observed trip counts. That is at least a period."""
    return 60 * min(max(table.options.reach_minutes, table.options.period_minutes), 720)


def records_of(table: Table, arcs: Arcs, trips: Trips, names: list[str]) -> Records | None:
    """The trips that have a date. `names` are the arcs' names in the network."""
    dated = np.abs(trips.day) < _RECORDED_DAYS
    if dated.any() and not dated.all():
        message = f"{(~dated).sum():,} trips have no date, so no day is replayed with them."
        table.note("undated-trips", message, ~dated)
    keys = [(key.tail, key.head, name) for key, name in zip(arcs.keys, names, strict=True)]
    if not dated.any() or len(set(keys)) < len(keys):
        return None
    arc, day = (each[dated].astype(np.int32) for each in (arcs.of_row, trips.day))
    return Records(tuple(keys), arc, day, trips.entered[dated], trips.seconds[dated])
