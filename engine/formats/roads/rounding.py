"""From a continuous travel time to whole steps, with the mean kept."""

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.model.distributions import Distributions

_MOST_OUTCOMES = 20_000_000
_NARROW = 0.01
"""A triangle whose half-width is under so many steps counts as a single value."""
_NOISE = 1e-11


def rounded_triangles(means: Floats, spread: float) -> Distributions:
    """For each mean of at least one step, a distribution on whole steps with that mean.

    The time X is triangular within ± `spread` of its mean, narrowed so as not to fall under one step.
    A value between two steps is split between them in proportion, which keeps the mean. Step k thus
    gets E[max(0, 1 - |X - k|)], the second difference at k of E[max(0, k - X)].
    """
    widths = np.minimum(spread * means, means - 1)
    widths[widths < _NARROW] = 0
    first = np.maximum(np.floor(means - widths), 1).astype(np.int64)
    sizes = np.ceil(means + widths).astype(np.int64) - first + 1
    if sizes.sum() > _MOST_OUTCOMES:
        raise InputError(
            f"The travel times would have {sizes.sum():,} outcomes; the limit is {_MOST_OUTCOMES:,}. "
            "Use a longer step or a smaller spread."
        )
    owner = np.repeat(np.arange(len(means)), sizes)
    steps = first[owner] + np.arange(len(owner)) - (np.cumsum(sizes) - sizes)[owner]
    # By symmetry, work left of the mean, where the terms are small and do not cancel.
    offset, width = -np.abs(steps - means[owner]), widths[owner]
    weights = _shortfall(offset + 1, width) - 2 * _shortfall(offset, width) + _shortfall(offset - 1, width)
    possible = weights > _NOISE
    return Distributions(
        start=np.cumsum([0, *np.bincount(owner[possible], minlength=len(means))]).astype(np.int32),
        steps=steps[possible].astype(np.int32),
        weights=weights[possible],
    )


def _shortfall(x: Floats, width: Floats) -> Floats:
    """E[max(0, x - X)] for X triangular on [-width, width]."""
    tail = np.maximum(width - np.abs(x), 0) ** 3 / (6 * np.maximum(width, _NARROW) ** 2)
    return np.asarray(np.maximum(x, 0) + tail)
