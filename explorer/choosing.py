"""Picking one point of a front, and saying what the pick gains and gives up."""

import math

import numpy as np
from numpy.typing import NDArray

from engine import Front, Strategy
from explorer import text
from explorer.units import Measure, measures, short_names
from explorer.view import Choice

_ROUNDING = 1e-9
_LIKELY = 0.9


def pick(front: Front, choice: Choice) -> int | None:
    """The index of the point that a choice picks. None for no choice, or a budget that none keeps."""
    if choice.by == "none" or not front.points:
        return None
    if choice.by == "budget":
        return within_budget(front, choice.limited, budget(front, choice))
    if choice.by == "point" and choice.values:
        return int(np.hypot(*((front.values - choice.values) / _spans(front)).T).argmin())
    return best_for(front, choice.weight) if choice.by == "weight" else knee(front)


def weights(front: Front, share: float) -> NDArray[np.float64]:
    """The weights of the two criteria, if the second gets this share once both span the same range."""
    return np.asarray(np.array([1 - share, share]) / _spans(front))


def best_for(front: Front, share: float) -> int:
    """The point with the least weighted sum. Of points that tie, the middle one."""
    sums = (front.values - front.values.min(axis=0)) @ weights(front, share)
    ties = np.flatnonzero(sums <= sums.min() + _ROUNDING)
    return int(ties[(len(ties) - 1) // 2])


def knee(front: Front) -> int:
    """The point furthest below the line between the front's two ends."""
    return best_for(front, 0.5)


def budget(front: Front, choice: Choice) -> float:
    """The budget that was set, or else a round one that the knee keeps."""
    if choice.budget is not None:
        return choice.budget
    scale = measures(front)[choice.limited].scale
    step = budget_step(front, choice.limited)
    return (
        math.ceil(front.points[knee(front)].values[choice.limited] * scale / step - _ROUNDING) * step / scale
    )


def budget_step(front: Front, limited: int) -> float:
    """A power of ten, in the units shown, that crosses the front in ten to a hundred steps."""
    return float(10.0 ** math.floor(math.log10(_spans(front)[limited] * measures(front)[limited].scale / 10)))


def within_budget(front: Front, limited: int, most: float) -> int | None:
    """The best point in one criterion among those where the other, `limited`, is at most so much."""
    allowed = np.flatnonzero(front.values[:, limited] <= most * (1 + _ROUNDING))
    return int(allowed[front.values[allowed, 1 - limited].argmin()]) if len(allowed) else None


def chance_by(strategy: Strategy, deadline: int) -> float:
    """The probability of arriving at this time step or earlier. It is 1 only if that is certain."""
    arrivals = strategy.arrivals()
    if max(arrivals) <= deadline:
        return 1.0
    return min(sum(share for time, share in arrivals.items() if time <= deadline), 1 - _ROUNDING)


def likely_deadline(front: Front) -> int:
    """The time by which the knee's route arrives nine times in ten."""
    arrivals = front.points[knee(front)].strategy.arrivals()
    return list(arrivals)[int(np.argmax(np.cumsum(list(arrivals.values())) >= _LIKELY))]


def against_neighbours(front: Front, index: int) -> str:
    """One plain sentence on what a point gains and gives up against the points beside it."""
    own, units = front.points[index].values, measures(front)
    names, clauses = short_names(front), []
    for neighbour, gain in ((index - 1, 1), (index + 1, 0)):
        if 0 <= neighbour < len(front.points):
            other = front.points[neighbour].values
            saved, added = (
                f"{_change(units[axis], other[axis], own[axis])} in {names[axis]}"
                for axis in (gain, 1 - gain)
            )
            clauses.append(f"against {noun(front)} {neighbour + 1} it saves {saved} and adds {added}")
    sentence = (
        "; ".join(clauses)
        or f"no other{'' if front.exact else ' that was found'} is better in either criterion"
    )
    return f"{sentence[0].upper()}{sentence[1:]}."


def noun(front: Front) -> str:
    """What the front's points stand for: "route" or "strategy"."""
    return "route" if front.routing == "a-priori" else "strategy"


def _change(measure: Measure, old: float, new: float) -> str:
    share = f" ({text.number(100 * abs(new - old) / old, 2)}%)" if old else ""
    return f"{measure.show(abs(new - old), 2)}{share}"


def _spans(front: Front) -> NDArray[np.float64]:
    spans = np.ptp(front.values, axis=0)
    return np.where(spans > 0, spans, 1.0)
