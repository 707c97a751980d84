"""The budgets at which a dragged line can stop."""

import math

import numpy as np
from numpy.typing import NDArray

from engine import TOLERANCE
from explorer.text.units import Measure

_LEAST_STOPS = 100
_MOST_POINTS = 2000
_OVERHANG = 0.03


def budget_stops(values: NDArray[np.float64], unit: Measure, also: float | None = None) -> list[float]:
    """Rising budgets that are round in the unit shown, from just below these values to just above.

    Each value is the best within one of them, unless there are thousands. The budget `also` is among them.
    """
    scale = unit.scale
    shown = np.unique(values) * scale
    span = float(np.ptp(shown)) or float(shown[0]) / 10 or 1.0
    power = 10.0 ** math.floor(math.log10(span / _LEAST_STOPS))
    step = max(size * power for size in (1, 2, 5) if size == 1 or size * power * _LEAST_STOPS <= span)
    low, high = max(shown[0] - _OVERHANG * span, 0), shown[-1] + _OVERHANG * span
    high = min(high, 100) if unit.is_chance else high
    stops = {count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)}
    if len(shown) <= _MOST_POINTS:
        stops |= {
            round_budget(value, above, step)
            for value, above in zip(shown, [*shown[1:], math.inf], strict=True)
        }
    budgets = {float(f"{stop:.12g}") / scale for stop in stops}
    return sorted(budgets if also is None else budgets | {also})


def round_budget(value: float, above: float, step: float) -> float:
    """The roundest budget that admits a value and not the one above: a multiple of `step`, if one will do."""
    for _ in range(12):
        budget = math.ceil(value * (1 - TOLERANCE / 2) / step) * step
        if budget * (1 + 2 * TOLERANCE) < above:
            return budget
        step = 10.0 ** (math.ceil(math.log10(step)) - 1)
    return value
