"""Rules that pick one point of a front. Each takes the points' values, and returns an index."""

import numpy as np

from engine.arrays import Floats
from engine.results.pareto import TOLERANCE


def best_for(values: Floats, share: float) -> int:
    """The point with the least weighted sum. Of points that tie, the middle one.

    Both criteria are first scaled to the same range. The second then gets this share of the weight.
    Of two middle points, the one with the smaller product wins: it gains more, in percent, than it gives up.
    """
    spans = np.ptp(values, axis=0)
    scaled = (values - values.min(axis=0)) / np.where(spans > 0, spans, 1.0)
    sums = scaled @ [1 - share, share]
    if share in (0, 1):  # one criterion alone has one best point, however near the next one lies
        return int(sums.argmin())
    ties = np.flatnonzero(sums <= sums.min() + TOLERANCE)
    early, late = int(ties[(len(ties) - 1) // 2]), int(ties[len(ties) // 2])
    is_gain = values[late].prod() < values[early].prod() * (1 - TOLERANCE)
    return late if is_gain and (values[[early, late]] > 0).all() else early


def within_budget(values: Floats, criterion: int, most: float) -> int | None:
    """The best point in the other criterion, among those where this criterion is at most so much."""
    allowed = np.flatnonzero(values[:, criterion] <= most * (1 + TOLERANCE))
    return int(allowed[values[allowed, 1 - criterion].argmin()]) if len(allowed) else None
