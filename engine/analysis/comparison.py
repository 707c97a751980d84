"""What a restriction costs: two fronts of one trip, compared at each budget.

A *budget* is the most that one criterion may be. Within it, each front has a least value of the other
criterion, and the *saving* is the share by which that value falls when the restriction is lifted.

*Mixing* sends some trips by one restricted route and the rest by another. That needs no new freedom, yet
it reaches every point of the restricted front's hull if both criteria are expectations.
"""

import dataclasses
import functools
import itertools
import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.errors import InputError
from engine.model.checks import is_whole_in, quoted
from engine.results.front import Front, slack_of
from engine.results.pareto import TOLERANCE, classify, shortfalls, staircase_of

_EXPECTATIONS = ("MET", "MEC", "LATE")
_SLICES = 4096
"""The mean of what mixing saves is taken over so many equal slices of the span, cut again at each point."""


class SavingSummary(NamedTuple):
    """The savings over the budgets that the restricted front spans, from its first point to its last.

    Attributes:
        span: the least and the greatest of those budgets.
        typical: the mean saving over them.
        typical_range: where that mean lies between the exact fronts.
        typical_mixing: the part of `typical` that mixing gives too; None where that is not known.
        greatest: the greatest saving.
        greatest_at: the least budget that gives it.
    """

    span: tuple[float, float]
    typical: float
    typical_range: tuple[float, float]
    typical_mixing: float | None
    greatest: float
    greatest_at: float


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two fronts of one trip. Get one from `compare`. Travel times are in steps.

    Attributes:
        restricted: the front under the restriction.
        free: the front without it. If that is not exact, it gains the restricted points that it missed.
    """

    restricted: Front
    free: Front

    @property
    def epsilon(self) -> float:
        """The least ε with which the restricted front ε-dominates the free one (section 4.7).

        It is not the greatest saving, since it lets the budget grow by ε too.
        """
        return self.restricted.epsilon_to(self.free)

    @property
    def epsilon_range(self) -> tuple[float, float]:
        """The least and the most that `epsilon` can be between the exact fronts."""
        slack = slack_of(self.free.criteria)
        least = shortfalls(_floor(self.restricted), self.free.values + slack).max()
        most = shortfalls(self.restricted.values, _floor(self.free) + slack).max()
        return float(least), float(most)

    def saving(self, criterion: int, most: float) -> float | None:
        """The share by which the other criterion falls, if criterion 0 or 1 may be at most so much.

        None if no restricted point keeps the budget.
        """
        return _known(self._columns(criterion, [most])["saving"][0])

    def beyond_mixing(self, criterion: int, most: float) -> float | None:
        """The same share, against the best mix of restricted routes. It is never below 0.

        A mix has the worse of two worst cases, so with a worst-case criterion mixing saves nothing.
        Percentiles and tail means of a mix do not follow from the front, so with those this is None.
        """
        return _known(self._columns(criterion, [most])["beyond_mixing"][0])

    def profile(
        self, criterion: int, budgets: Iterable[float] | None = None, *, relative: bool = True
    ) -> pd.DataFrame:
        """A row for each budget; by default for each value at which either front has a point.

        The columns, with NaN for what is not defined:
            budget: the most that criterion 0 or 1 may be.
            restricted, mixed, free: the least value of the other criterion within it.
            saving, beyond_mixing: as the methods of those names give them.
            mixing: the part of `saving` that mixing gives too.
            least, most: the range in which the saving between the exact fronts lies.

        Unless they are `relative`, savings are differences and not shares, which suits a chance.
        """
        return pd.DataFrame(self._columns(criterion, budgets, relative))

    def summary(self, criterion: int, *, relative: bool = True) -> SavingSummary:
        """The typical and the greatest saving, with the budget on criterion 0 or 1. See `profile`."""
        own = self.restricted.values[:, _checked(criterion)]
        low, high = float(own.min()), float(own.max())
        fronts = (self.restricted, self.free)
        staircases = [*(front.values for front in fronts), *map(_floor, fronts)]
        changes = np.unique(np.concatenate(staircases)[:, criterion].clip(low, high))
        savings = self._columns(criterion, changes, relative)["saving"]
        greatest = int(np.argmax(savings >= np.nan_to_num(savings, nan=-np.inf).max() - TOLERANCE))

        edges = np.union1d(changes, np.linspace(low, high, _SLICES + 1))
        middles, widths = ((edges[1:] + edges[:-1]) / 2, np.diff(edges)) if high > low else (edges, None)
        slices = self._columns(criterion, middles, relative)
        typical, least, most, mixing = (
            float(np.average(slices[name], weights=widths)) for name in ("saving", "least", "most", "mixing")
        )
        return SavingSummary(
            (low, high),
            typical,
            (least, most),
            _known(mixing),
            float(savings[greatest]),
            float(changes[greatest]),
        )

    def _columns(
        self, criterion: int, budgets: Iterable[float] | None, relative: bool = True
    ) -> dict[str, Floats]:
        criterion = _checked(criterion)
        if budgets is None:
            limits = np.union1d(self.restricted.values[:, criterion], self.free.values[:, criterion])
        else:
            limits = _as_budgets(budgets)
        slack = slack_of(self.free.criteria)
        drop = functools.partial(_drop, slack=slack[1 - criterion], relative=relative)
        restricted, free, restricted_floor, free_floor = (
            _least_within(points, criterion, limits + slack[criterion])
            for points in (
                self.restricted.values,
                self.free.values,
                _floor(self.restricted),
                _floor(self.free),
            )
        )
        mixed, saving = self._mixed(criterion, limits, restricted), drop(restricted, free)
        least = drop(restricted_floor, free)
        if _is_restriction(self.restricted, self.free):
            least = np.maximum(least, np.minimum(saving, 0))
        return {
            "budget": limits,
            "restricted": restricted,
            "mixed": mixed,
            "free": free,
            "saving": saving,
            "mixing": np.minimum(drop(restricted, mixed), np.maximum(saving, 0)),
            "beyond_mixing": np.maximum(drop(mixed, free), 0),
            "least": np.minimum(least, saving),
            "most": np.maximum(drop(restricted, free_floor), saving),
        }

    def _mixed(self, criterion: int, limits: Floats, unmixed: Floats) -> Floats:
        """The least value of the other criterion that a mix of restricted routes has within each budget."""
        criteria = self.restricted.criteria
        if len(self.restricted.points) == 1 or any(one.code in ("MMT", "MMC") for one in criteria):
            return unmixed
        if not all(one.code in _EXPECTATIONS for one in criteria):
            return np.full(len(limits), np.nan)
        hull = np.array([point.values for point in self.restricted.hull])
        hull = hull[np.argsort(hull[:, criterion])]
        return np.asarray(np.minimum(np.interp(limits, hull[:, criterion], hull[:, 1 - criterion]), unmixed))


def compare(restricted: Front, free: Front) -> Comparison:
    """Compare two fronts of one trip: a priori with time-adaptive, say, or no waiting with waiting.

    Every route of the first should be open to the second. Where one is not, a saving may be negative.

    Raises:
        InputError: the fronts differ in their criteria, trip or step length, or one has no points.
    """
    for name, front in (("first", restricted), ("second", free)):
        if not isinstance(front, Front):
            raise InputError(f"Two fronts from engine.solve() are needed; the {name} is {quoted(front)}.")
        if not front.points:
            raise InputError(f"The {name} front has no points. Solve it with a longer time limit.")
    for (what, first), second in zip(_question(restricted).items(), _question(free).values(), strict=True):
        if first != second:
            raise InputError(
                f"Only fronts of one trip can be compared. They differ in {what}: {first} and {second}."
            )
    if not free.exact and _is_restriction(restricted, free):
        free = _pooled(free, restricted)
    return Comparison(restricted, free)


def _question(front: Front) -> dict[str, str]:
    clock = front.network.clock
    return {
        "the criteria": "({}, {})".format(*front.criteria),
        "the origin": f'"{front.origin}"',
        "the destination": f'"{front.destination}"',
        "the step length": f"{clock.step_seconds:g} s" if clock else "none",
        "the departure": f"step {front.departure}",
    }


def _is_restriction(restricted: Front, free: Front) -> bool:
    """Whether the free front has every freedom of routing and waiting that the restricted one has."""
    adapts = free.routing == "adaptive" or restricted.routing == "a-priori"
    return adapts and (free.waiting or not restricted.waiting)


def _pooled(free: Front, restricted: Front) -> Front:
    """The free front, with the restricted points that none of its own matches."""
    missed = list(itertools.compress(restricted.points, free.shortfalls(restricted) > 0))
    if not missed:
        return free
    points = sorted([*missed, *free.points], key=lambda point: point.values)
    values = np.array([point.values for point in points])
    kept = np.append(True, values[1:, 1] < np.minimum.accumulate(values[:-1, 1]))
    kinds = zip(itertools.compress(points, kept), classify(values[kept]), strict=True)
    return dataclasses.replace(
        free, points=tuple(dataclasses.replace(point, kind=kind) for point, kind in kinds)
    )


def _floor(front: Front) -> Floats:
    """A staircase that no route beats: the front itself if it is exact, and (0, 0) if nothing is proven."""
    if front.exact:
        return front.values
    bound = np.array(front.lower_bound or [(0.0, 0.0)], float)
    return staircase_of((bound - slack_of(front.criteria)).clip(min=0))


def _least_within(staircase: Floats, criterion: int, limits: Floats) -> Floats:
    """For each budget, the least value of the other criterion; NaN where no point keeps the budget."""
    ordered = staircase[::-1] if criterion else staircase
    kept = np.searchsorted(ordered[:, criterion], limits * (1 + TOLERANCE), side="right")
    return np.asarray(np.append(np.nan, ordered[:, 1 - criterion])[kept])


def _drop(before: Floats, after: Floats, slack: float, relative: bool) -> Floats:
    """The share or amount by which each value falls. What differs only by rounding has not fallen."""
    with np.errstate(divide="ignore", invalid="ignore"):
        share = 1 - after / before if relative else before - after
    return np.where(np.abs(before - after) <= TOLERANCE * before + slack, 0.0, share)


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _checked(criterion: int) -> int:
    if not is_whole_in(criterion, 0, 1):
        raise InputError(f"The criterion with the budget must be 0 or 1, not {quoted(criterion)}.")
    return int(criterion)


def _as_budgets(budgets: Iterable[float]) -> Floats:
    if not isinstance(budgets, Iterable):
        raise InputError(f"The budgets must be a list of numbers, not {quoted(budgets)}.")
    limits = list(budgets)
    for most in limits:
        if not isinstance(most, numbers.Real) or math.isnan(most):
            raise InputError(f"The budget must be a number, not {quoted(most)}.")
    return np.array(limits, float)
