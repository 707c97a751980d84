"""The third form: observed trips, which become distributions by time of day."""

import math

import numpy as np

from engine.arrays import Floats, Longs
from engine.formats.tables.cells import DAY
from engine.formats.tables.legs import Arcs, Legs, read_costs, run_out, whole_steps
from engine.formats.tables.options import TableOptions
from engine.formats.tables.table import Table
from engine.formats.tables.timeline import Timeline, modelled_step, read_durations, read_times
from engine.model.clock import Clock
from engine.model.distributions import DistributionPool
from engine.model.limits import check_size

_UNIX_SECONDS = (1e8, 1e10)


def read_trips(table: Table, arcs: Arcs, step: float | None, options: TableOptions) -> Legs:
    """The legs that the trips show. `step` is in seconds, if it is stated.

    An arc's distribution in a period is that of its trips then, on whichever day, and its costs are
    their means. A period with too few trips takes in the periods on both sides until it has enough.
    """
    entered = _times_of_day(table, "depart")
    if "travel_time" in table:
        durations = read_durations(table, "travel_time", in_minutes=True)
        table.complain(~durations.timed & (durations.values >= 0), "a trip's duration cannot be in steps.")
        seconds = durations.values
    else:
        seconds = (_times_of_day(table, "arrival") - entered) % DAY
    table.complain((seconds == 0) | (seconds > DAY), "a trip must last more than no time and at most a day.")
    costs = read_costs(table)
    table.findings.check()

    records = np.split(np.argsort(arcs.of_row, kind="stable"), np.cumsum(np.bincount(arcs.of_row))[:-1])
    step = step or modelled_step(np.array([np.median(seconds[rows]) / 2 for rows in records]))
    length = options.period_minutes * 60
    per_day = math.ceil(DAY / length)
    observed = (entered // length).astype(np.int64)
    clock = Clock(step, float(observed.min() * length))
    steps = np.maximum(seconds / step, 1)
    count = math.ceil((observed.max() + 1 - observed.min()) * length / step) + run_out(arcs, steps)
    check_size(0, len(arcs.keys), count, len(costs))
    period_at = (clock.start_seconds + np.arange(count) * step) % DAY // length
    periods, of_time = np.unique(period_at.astype(np.int64), return_inverse=True)

    pool, thin, span = DistributionPool(), 0, range(observed.min(), observed.max() + 1)
    indices = np.empty((len(records), len(periods)), np.int64)
    mean_costs = np.empty((len(costs), *indices.shape))
    for arc, rows in enumerate(records):
        for place, period in enumerate(periods.tolist()):
            used = rows[_nearest(observed[rows], period, per_day, options.min_records)]
            thin += int(period in span and (observed[rows] == period).sum() < options.min_records)
            indices[arc, place] = pool.add(whole_steps(steps[used], np.ones(len(used))))
            mean_costs[:, arc, place] = costs[:, used].mean(axis=1)
    table.findings.note(
        "trips-grouped",
        f"{len(table):,} trips are grouped by time of day in periods of {options.period_minutes:g} min. "
        f"Where an arc has fewer than {options.min_records} in a period, the periods on both sides are "
        f"taken in until it has enough, or all its trips ({thin:,} of {len(records) * len(span):,} cases).",
    )
    if (covered := len(span) * length) < DAY:
        table.findings.note(
            "unobserved-times",
            f"No trip was observed after {clock.label(math.ceil(covered / step))}. Later times are there so "
            "that a trip can end, and borrow from the nearest periods: do not plan to leave then.",
        )
    if short := int((seconds < step).sum()):
        table.findings.note(
            "short-trips", f"Trips shorter than one step count as one step ({short:,} of them)."
        )
    arc_of, time_of = np.divmod(np.arange(len(records) * count), count)
    places = of_time[time_of]
    return Legs(
        Timeline(clock, in_minutes=True),
        arc_of,
        time_of,
        indices[arc_of, places],
        pool.freeze(),
        mean_costs[:, arc_of, places],
    )


def _times_of_day(table: Table, role: str) -> Floats:
    times = read_times(table, role, dates=False)
    unix = ~times.timed & (times.values >= _UNIX_SECONDS[0]) & (times.values < _UNIX_SECONDS[1])
    if unix.any():
        table.findings.note("unix-times", "Timestamps in seconds since 1970 are read as UTC.")
    table.complain(
        ~times.timed & ~unix & ~np.isnan(times.values),
        f'"{table.header(role)}" must be a time such as 08:30 or 2025-03-01 08:30. '
        "If a spreadsheet shows it as a number, format the column as a time.",
    )
    return times.values % DAY


def _nearest(observed: Longs, period: int, per_day: int, enough: int) -> Longs:
    """The trips within the least distance of the period, around the clock, that holds enough of them."""
    apart = np.abs(observed - period)
    apart = np.minimum(apart, per_day - apart)
    return np.flatnonzero(apart <= np.sort(apart)[min(int(enough), len(apart)) - 1])
