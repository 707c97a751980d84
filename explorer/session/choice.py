"""The user's rule for picking one point of a front, and the budget and deadline that go with it."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from engine import TOLERANCE, Front
from explorer.session.pins import Pin
from explorer.text.units import measures, rounded_up

_LIKELY = 0.9


@dataclass(frozen=True)
class Choice:
    """How a route is picked from a front. The rule outlives the front, so it holds no index.

    Attributes:
        by: "knee"; "weight", the trade-off; "budget"; "point", one that was clicked; or "none".
        weight: the share of the second criterion in the trade-off, from 0 to 1.
        limited, budget: which criterion (0 or 1) may be at most how much; None for the knee's value.
        values: the values of the clicked point.
        deadline: the time step by which the user wants to arrive; None for a likely one.
        suggested: whether the deadline is a likely one that was carried over, and not the user's own.
        chance: how sure of the deadline the user wants to be, in asking when to leave.
        held: a route that is chosen whatever the rule picks, and need not be on the front: one that was
            advised or saved. It lasts until the user chooses anew, or changes the settings or the network.
        advised: whether the held route is the last to leave that keeps the deadline with that chance.

    The budget and the values are in the engine's units.
    """

    by: Literal["knee", "weight", "budget", "point", "none"] = "knee"
    weight: float = 0.5
    limited: int = 1
    budget: float | None = None
    values: tuple[float, float] | None = None
    deadline: int | None = None
    suggested: bool = False
    chance: float = 0.95
    held: Pin | None = None
    advised: bool = False

    def released(self) -> Self:
        """The choice by its rule alone."""
        return replace(self, held=None, advised=False)

    def changed(self, **changes: Any) -> Self:
        """The choice with other fields. Another deadline or chance keeps a held route, but not as advice."""
        keeps_route = changes.keys() <= {"deadline", "suggested", "chance"}
        return replace(self if keeps_route else self.released(), advised=False, **changes)

    def pick(self, front: Front) -> int | None:
        """The index of the point that this rule picks. None for no choice, or a budget that none keeps."""
        if self.by == "none" or not front.points:
            return None
        if self.by == "point" and self.values:
            return int(np.hypot(*((front.values - self.values) / _spans(front)).T).argmin())
        if self.by == "budget":
            point = front.within_budget(self.limited, self.budget_on(front))
        elif self.by == "weight":
            point = front.best_for(self.weight)
        else:
            point = front.knee()
        return front.points.index(point) if point else None

    def weights_on(self, front: Front) -> NDArray[np.float64]:
        """What one engine unit of each criterion weighs in the trade-off."""
        return np.asarray(np.array([1 - self.weight, self.weight]) / _spans(front))

    def budget_on(self, front: Front) -> float:
        """The budget that was set, or else a round one that the knee keeps. The front must have points."""
        if self.budget is not None:
            return self.budget
        knee = front.knee()
        assert knee
        scale, step = measures(front)[self.limited].scale, self.budget_step(front)
        return math.ceil(knee.values[self.limited] * scale / step - TOLERANCE) * step / scale

    def budget_step(self, front: Front) -> float:
        """A power of ten, in the units shown, that crosses the front in ten to a hundred steps."""
        span = _spans(front)[self.limited] * measures(front)[self.limited].scale
        return float(10.0 ** math.floor(math.log10(span / 10)))

    def deadline_on(self, front: Front) -> int:
        """The deadline that was set, or else the step by which the knee's route arrives nine times in ten."""
        if self.deadline is not None:
            return self.deadline
        knee = front.knee()
        assert knee
        arrivals = knee.strategy.arrivals()
        step = list(arrivals)[int(np.argmax(np.cumsum(list(arrivals.values())) >= _LIKELY))]
        return rounded_up(front.network, step)


def _spans(front: Front) -> NDArray[np.float64]:
    """The range of each criterion on the front, or 1 where it has none."""
    spans = np.ptp(front.values, axis=0)
    return np.where(spans > 0, spans, 1.0)
