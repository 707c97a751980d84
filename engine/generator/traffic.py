"""How peaks shape travel times over the day."""

import math

import numpy as np

from engine.arrays import Floats, Ints
from engine.generator.spec import GridSpec
from engine.model.distributions import DistributionPool

_TOTAL_WEIGHT = 1_000_000
"""Probabilities are kept as whole millionths, as in TEGP's files, and so are the same on every machine."""


def peak_levels(spec: GridSpec, horizon: int) -> Floats:
    """For each time, how far a peak has risen: 0 off-peak and 1 at the top."""
    if not spec.peaks:
        return np.zeros(horizon)
    starts = spec.first_peak + np.arange(spec.peaks) * (spec.cycle - spec.first_peak) // spec.peaks
    times = np.arange(horizon) % spec.cycle
    # Peaks do not overlap, so only the one that started last counts. Index -1 is that of the cycle before.
    since = (times - starts[np.searchsorted(starts, times, side="right") - 1]) % spec.cycle
    length = 2 * spec.peak_ramp + spec.peak_hold
    shape = np.minimum(since, length - since) / spec.peak_ramp if spec.peak_ramp else since < length
    return np.asarray(np.clip(shape, 0.0, 1.0))


def default_horizon(spec: GridSpec) -> int:
    """(base + height) × the longest travel time, averaged over arcs and a cycle; and the slack."""
    levels, counts = np.unique(peak_levels(spec, spec.cycle), return_counts=True)
    off_peak = range(spec.off_peak_times[0], spec.off_peak_times[1] + 1)
    total = sum(
        int(count) * _support(spec, mean, level)[2]
        for level, count in zip(levels, counts, strict=True)
        for mean in off_peak
    )
    return round((spec.base + spec.height) * total / (spec.cycle * len(off_peak)) * (1 + spec.slack))


def day_of_legs(spec: GridSpec, off_peak: int, levels: Floats, pool: DistributionPool) -> Ints:
    """For each time, the distribution of an arc with this off-peak mean; -1 if it overruns the horizon."""
    legs = np.full(len(levels), -1, np.int32)
    for level in np.unique(levels):
        shortest, mean, longest = _support(spec, off_peak, level)
        times = np.flatnonzero(levels[: max(len(levels) - longest, 0)] == level)
        if len(times):
            legs[times] = pool.add(_binomial(shortest, mean, longest))
    return legs


def _support(spec: GridSpec, off_peak: int, level: float) -> tuple[int, float, int]:
    """The shortest, mean and longest travel time."""
    mean = round(off_peak * (1 + spec.peak_increase * float(level)), 9)
    if spec.certain_times:
        steps = math.floor(mean + 0.5)
        return steps, steps, steps
    spread = 0 if spec.steady_off_peak and not level else spec.spread
    # Rounded first, so that 1.25 × 5.6 is 7 and not a hair more.
    return max(1, math.floor(round(mean * (1 - spread), 9))), mean, math.ceil(round(mean * (1 + spread), 9))


def _binomial(shortest: int, mean: float, longest: int) -> dict[int, float]:
    """shortest + Binomial(longest − shortest, p), with the p that gives this mean."""
    trials = longest - shortest
    chance = (mean - shortest) / trials if trials else 0.0
    if chance == 0:
        return {shortest: float(_TOTAL_WEIGHT)}
    logs = [
        math.lgamma(trials + 1)
        - math.lgamma(hits + 1)
        - math.lgamma(trials - hits + 1)
        + hits * math.log(chance)
        + (trials - hits) * math.log1p(-chance)
        for hits in range(trials + 1)
    ]
    weights = [round(round(_TOTAL_WEIGHT * math.exp(log), 4)) for log in logs]
    return {shortest + hits: float(max(1, weight)) for hits, weight in enumerate(weights)}
