"""How a road's travel time varies: its variance is proportional to its mean, so cutting it changes nothing.

Most of the mean is a fixed time. The rest comes from a binomial number of hold-ups, so a short arc is
mostly quick and sometimes held up, and a long one has a nearly symmetric spread.
"""

from math import comb

import numpy as np

from engine.arrays import Floats
from engine.model.distributions import Distributions

USUAL_SPREAD = 0.3
_HELD_SHARE = 0.25
"""The share of the mean that is spent in hold-ups, in a peak at the usual spread."""
_HOLD_UP_SECONDS = 36
"""The typical hold-up then. The variance is 0.25 × 36 s × the mean, so 15 minutes vary by 90 s."""
_CHANCE_EVERY_SECONDS = 72
"""An arc has one chance of a hold-up for each so many seconds of its mean."""
_MOST_HOLD_UPS = 8
_SPLIT = 0.24
"""A time with hold-ups is split into two, this share of a hold-up to either side, to blur their multiples."""
_LEVELS = 4
_BINOMIALS = np.array([[comb(n, k) for k in range(_MOST_HOLD_UPS + 1)] for n in range(_MOST_HOLD_UPS + 1)])
_NOISE = 1e-11


def scale_of(spread: float, intensity: Floats) -> Floats:
    """The standard deviation, relative to that in a peak at the usual spread. Off peak it is half."""
    return np.asarray(spread / USUAL_SPREAD * (1 + np.round(intensity * _LEVELS) / _LEVELS) / 2)


def deviation(seconds: float, scale: float) -> float:
    """The standard deviation of a trip with this mean, in seconds."""
    return float(scale * np.sqrt(_HELD_SHARE * _HOLD_UP_SECONDS * seconds))


def _hold_ups(means: Floats, scales: Floats, step: float) -> tuple[Floats, Floats, Floats]:
    """In steps: the number of chances of a hold-up, the mean time in hold-ups, and the variance."""
    chances = np.clip(np.ceil(means * step / _CHANCE_EVERY_SECONDS), 1, _MOST_HOLD_UPS)
    held = np.minimum(_HELD_SHARE * scales * means, means - 1)  # no outcome is under one step
    variance = held * _HOLD_UP_SECONDS * scales / step
    return chances, np.minimum(held, np.sqrt(variance * chances / 2)), variance


def distributions(means: Floats, scales: Floats, step: float) -> Distributions:
    """For each mean of at least one step, a distribution on whole steps with exactly that mean.

    A time between two steps is split between them in proportion. That adds variance, which the hold-ups
    then leave out.
    """
    chances, held, variance = _hold_ups(means, scales, step)
    sizes = np.where(held > _NOISE, chances, 0).astype(np.int64) + 1
    owner = np.repeat(np.arange(len(means)), sizes)
    count, most = np.arange(len(owner)) - (np.cumsum(sizes) - sizes)[owner], sizes[owner] - 1
    held, added = np.maximum(held, _NOISE), np.zeros(len(means))
    for _ in range(3):
        size = np.maximum(variance - added, variance / 10) / held + held / chances
        chance = (held / chances / size)[owner]
        weights = _BINOMIALS[most, count] * chance**count * (1 - chance) ** (most - count)
        times = means[owner] + size[owner] * (count - most * chance)
        apart = np.where(count > 0, _SPLIT * size[owner], 0)
        low = np.floor(times - apart).clip(1)
        high = np.maximum(np.floor(times + apart), low + 1)
        high += high < times
        added = np.add.reduceat(weights * (times - low) * (high - times), np.cumsum(sizes) - sizes)
    upper = weights * (times - low) / (high - low)
    keys, outcome = np.unique(
        np.tile(owner, 2) << 32 | np.append(low, high).astype(np.int64), return_inverse=True
    )
    weights = np.bincount(outcome, np.append(weights - upper, upper))
    keys, weights = keys[weights > _NOISE], weights[weights > _NOISE]
    start = np.searchsorted(keys >> 32, np.arange(len(means) + 1))
    return Distributions(start.astype(np.int32), (keys & (2**32 - 1)).astype(np.int32), weights.astype(float))
