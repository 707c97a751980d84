"""The second form: a mean and a standard deviation for each arc and period."""

import math
import re

import numpy as np

from engine.formats.tables.headers import plain
from engine.formats.tables.legs import (
    Arcs,
    Legs,
    always,
    note_shared,
    open_periods,
    read_costs,
    report_overlaps,
    whole_steps,
)
from engine.formats.tables.table import Table
from engine.formats.tables.timeline import (
    Amounts,
    Timeline,
    exact_step,
    modelled_step,
    read_durations,
    read_times,
)
from engine.model.distributions import DistributionPool

_REACH = 3
"""How many standard deviations the possible travel times reach from the mean."""
_MOST_SD = 1000


def read_moments(table: Table, arcs: Arcs, step: float | None, start: float | None) -> Legs:
    """The legs of a table of means. `step` and `start` are in seconds, if they are stated."""
    departs = read_times(table, "depart")
    in_minutes = bool(departs.timed.any())
    role = "mean" if "mean" in table else "travel_time"
    given = read_durations(table, role, in_minutes=in_minutes)
    if step is None and given.timed.any():
        step = modelled_step(given.values[given.timed]) if in_minutes or "depart" not in table else 60.0
        if "sd" not in table:  # certain times stay certain if they are whole steps
            step = min(step, exact_step([given]))
    timeline = Timeline.fitted(departs, step, start)
    means, sds = timeline.lengths(table, given), np.zeros(len(table))
    if "sd" in table:
        sds = timeline.lengths(table, _deviations(table, role, in_minutes))
    else:
        table.findings.note("certain-times", 'There is no column "sd", so travel times are taken as certain.')
    remedy = (
        "Choose a shorter step."
        if given.timed.any()
        else f'For minutes, head it "{table.header(role)} (min)".'
    )
    table.complain(means < 1, f"the mean travel time is under one step. {remedy}")
    table.complain(sds > _MOST_SD, f"the standard deviation is over {_MOST_SD} steps. Use a longer step.")
    if "depart" not in table:
        periods = always(table, arcs, means + _REACH * sds)
    elif "until" in table:
        periods = timeline.periods(table, departs, arcs.of_row)
    else:
        periods = open_periods(table, arcs, timeline, departs, means + _REACH * sds)
    rows, times = periods.expand(table.place)
    report_overlaps(table, rows, arcs.of_row[rows], times, "one arc's travel time")
    costs = read_costs(table)
    table.findings.check()

    pool = DistributionPool()
    moments, of_row = np.unique(np.column_stack([means, sds]), axis=0, return_inverse=True)
    fitted = [bell(mean, sd) for mean, sd in moments.tolist()]
    indices = np.array([pool.add(outcomes) for outcomes in fitted], np.int64)[of_row]
    misses = np.abs(np.array([_sd(outcomes) for outcomes in fitted]) - moments[:, 1])[of_row]
    if sds.any():
        table.findings.note(
            "bell-shape",
            f"Travel times are bell-shaped, within {_REACH} standard deviations, and keep the mean.",
        )
    if not sds.any():
        note_shared(table, timeline, means % 1 > 0)
    elif count := int((misses > 0.01).sum()):
        table.findings.note(
            "sd-missed",
            f"Whole steps cannot give the standard deviation in {count:,} of {len(table):,} rows, and "
            f"miss it by up to {misses.max():.2f} steps. A shorter step comes closer.",
        )
    return Legs(timeline, arcs.of_row[rows], times, indices[rows], pool.freeze(), costs[:, rows])


def _deviations(table: Table, mean: str, in_minutes: bool) -> Amounts:
    """The column "sd", which may hold variances in the square of its unit."""
    given = read_durations(table, "sd", in_minutes=in_minutes, like=mean)
    if not re.search("^var|var$|variance", plain(table.header("sd"))):
        return given
    table.findings.note("variance", f'"{table.header("sd")}" is read as a variance.')
    # `given` is variance × unit, and the deviation is √variance × unit.
    bare = table.numbers("sd")
    return given._replace(
        values=np.divide(given.values, np.sqrt(bare), out=np.zeros(len(bare)), where=bare > 0)
    )


def bell(mean: float, sd: float) -> list[tuple[int, float]]:
    """A discrete normal distribution on whole steps from 1 up, with this mean and, if it can, this sd.

    Its weights are exp(a·z + b·z²) in the standardised travel time z. Newton's method finds the a
    and b that give both moments, by minimising a convex function whose gradient is their error.
    """
    steps = np.arange(max(1, math.floor(mean - _REACH * sd)), math.ceil(mean + _REACH * sd) + 1)
    least_variance = (mean % 1) * (1 - mean % 1)
    variance = min(sd**2, 0.6 * (mean - steps[0]) * (steps[-1] - mean))
    if variance <= least_variance + 1e-6:
        return whole_steps(np.array([mean]), np.ones(1))
    z = (steps - mean) / math.sqrt(variance)
    features = np.stack([z, z**2 - 1])
    shape = np.array([0.0, -0.5 * min(variance, 1.0)])
    for _ in range(100):
        weights = np.exp(shape @ features)
        total = weights.sum()
        weights /= total
        error = features @ weights
        if np.abs(error).max() < 1e-12:
            break
        curvature = (features * weights) @ features.T - np.outer(error, error)
        move = np.linalg.lstsq(curvature, error)[0]
        with np.errstate(over="ignore"):
            while np.exp((shape - move) @ features).sum() > total * (1 + 1e-12):
                move /= 2
        shape -= move
    return list(zip(steps.tolist(), weights.tolist(), strict=True))


def _sd(outcomes: list[tuple[int, float]]) -> float:
    steps, weights = np.array(outcomes).T
    return math.sqrt(weights @ (steps - weights @ steps) ** 2)
