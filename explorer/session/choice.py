"""Picking one point of a front, and saying what the pick gains and gives up."""

import math
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from engine import Front, Strategy
from explorer import text
from explorer.session.view import Choice
from explorer.text.units import measures, short_names

_ROUNDING = 1e-9
_LIKELY = 0.9
_arrivals: WeakKeyDictionary[Front, list[NDArray[np.float64]]] = WeakKeyDictionary()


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


def keep_budget(front: Front, limited: int, most: float) -> NDArray[np.bool_]:
    """For each point, whether the criterion `limited` is at most so much."""
    return front.values[:, limited] <= most * (1 + _ROUNDING)


def within_budget(front: Front, limited: int, most: float) -> int | None:
    """The best point in one criterion among those where the other, `limited`, is at most so much."""
    allowed = np.flatnonzero(keep_budget(front, limited, most))
    return int(allowed[front.values[allowed, 1 - limited].argmin()]) if len(allowed) else None


def chance_by(strategy: Strategy, deadline: int) -> float:
    """The probability of arriving at this time step or earlier. It is 1 only if that is certain."""
    return _chance(_arrival_table(strategy), deadline)


def chances_by(front: Front, deadline: int) -> NDArray[np.float64]:
    """`chance_by` for each point. Only the first call for a front has to follow its routes."""
    if front not in _arrivals:
        _arrivals[front] = [_arrival_table(point.strategy) for point in front.points]
    return np.array([_chance(arrivals, deadline) for arrivals in _arrivals[front]])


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
                f"{units[axis].difference(other[axis], own[axis])} in {names[axis]}"
                for axis in (gain, 1 - gain)
            )
            clauses.append(f"against {noun(front)} {neighbour + 1} it saves {saved} and adds {added}")
    sentence = (
        "; ".join(clauses)
        or f"no other{'' if front.exact else ' that was found'} is better in either criterion"
    )
    return f"{sentence[0].upper()}{sentence[1:]}."


def against_before(front: Front, before: Front, choice: Choice) -> str:
    """What an edit costs or gains: within the budget if there is one, and else at the front's two ends."""
    units, names = measures(front), short_names(front)

    def effect(axis: int, old: float, new: float) -> str:
        if math.isclose(old, new, rel_tol=_ROUNDING):
            return ""
        verb = "raises" if new > old else "lowers"
        return f"{verb} the least {names[axis]} by {units[axis].difference(old, new)}"

    if choice.by == "budget":
        free, most = 1 - choice.limited, budget(front, choice)
        old, new = (within_budget(own, choice.limited, most) for own in (before, front))
        if old is not None and new is not None:
            change = effect(free, before.values[old, free], front.values[new, free])
            return f"Within the budget, the edit {change or f'leaves the least {names[free]} as it was'}."
        if old != new:
            return f"The edit puts the budget {'out of' if new is None else 'within'} reach."
    ends = [effect(axis, before.values[:, axis].min(), front.values[:, axis].min()) for axis in (0, 1)]
    if any(ends):
        return f"The edit {' and '.join(filter(None, ends))}."
    losses, gains = front.shortfalls(before), before.shortfalls(front)
    if lost := int((losses > _ROUNDING).sum()):
        return (
            f"The edit leaves both ends, but worsens {lost:,} of the {len(losses):,} earlier points "
            f"by up to {text.proven_percent(losses.max())}."
        )
    if gains.max() > _ROUNDING:
        return f"The edit leaves both ends, and between them gains up to {text.percent(gains.max())}."
    return "The edit leaves the front as it was."


def noun(front: Front) -> str:
    """What the front's points stand for: "route" or "strategy"."""
    return "route" if front.routing == "a-priori" else "strategy"


def _arrival_table(strategy: Strategy) -> NDArray[np.float64]:
    """A row of times over a row of their probabilities."""
    return np.array(list(strategy.arrivals().items())).T


def _chance(arrivals: NDArray[np.float64], deadline: int) -> float:
    in_time = arrivals[0] <= deadline
    return 1.0 if in_time.all() else min(float(arrivals[1, in_time].sum()), 1 - _ROUNDING)


def _spans(front: Front) -> NDArray[np.float64]:
    spans = np.ptp(front.values, axis=0)
    return np.where(spans > 0, spans, 1.0)
