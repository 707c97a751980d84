"""The fronts over a range of departure times, and the last departure that meets the user's aims."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine import TOLERANCE, Front, Network, NoRouteError
from explorer.session.arrivals import FrontArrivals
from explorer.session.solve_settings import Settings

_MOST_DEPARTURES = 25
_SECONDS_EACH = 2.0
SAFE = 0.95
_ROUND_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60, 120)


@dataclass(frozen=True)
class Sweep:
    """The result of solving for a range of departures, so far.

    Attributes:
        arrivals: each front that was found, with the arrivals of its routes.
        tried, planned: how many departures have been solved, and how many there are in all.
        timed_out: how many reached the time limit before any route was found, and so may still have one.
    """

    arrivals: Mapping[Front, FrontArrivals]
    tried: int
    planned: int
    timed_out: int = 0

    @property
    def fronts(self) -> tuple[Front, ...]:
        """The fronts, by departure."""
        return tuple(self.arrivals)

    @property
    def epsilon(self) -> float | None:
        """The ε that is proven for all of the fronts, or None if one has no proof."""
        proven = [front.epsilon for front in self.fronts if front.epsilon is not None]
        return max(proven) if proven and len(proven) == len(self.fronts) else None


@dataclass(frozen=True)
class Aims:
    """A deadline to keep with a chance of 95%, and a `budget` for the criterion `limited`, if any."""

    deadline: int
    limited: int = 1
    budget: float | None = None

    def met(self, found: Sweep, front: Front) -> NDArray[np.bool_]:
        """For each point of one of the sweep's fronts, whether it meets the aims."""
        most = math.inf if self.budget is None else self.budget
        safe = found.arrivals[front].chances_by(self.deadline) >= SAFE - 1e-12
        return safe & (front.values[:, self.limited] <= most * (1 + TOLERANCE))

    def latest(self, found: Sweep) -> tuple[Front, int] | None:
        """The last front that meets the aims, and the index of its best such point in the free criterion."""
        for front in reversed(found.fronts):
            if len(fitting := np.flatnonzero(self.met(found, front))):
                free = 1 - self.limited if self.budget is not None else 1
                return front, int(fitting[front.values[fitting, free].argmin()])
        return None


def leaving_times(network: Network, origin: str) -> range:
    """From step 0 to the last at which an arc leaves the origin."""
    possible = (network.legs[network.tails == network.node_index(origin)] >= 0).any(axis=0)
    return range(int(np.flatnonzero(possible).max(initial=0)) + 1)


def sweep(
    network: Network,
    settings: Settings,
    span: tuple[int, int],
    report: Callable[[Sweep], None],
    stop: Callable[[], bool],
) -> Sweep:
    """Solve for evenly spaced departures in a span. Each gets the user's time limit, or two seconds."""
    settings = replace(settings, time_limit=settings.time_limit or _SECONDS_EACH)
    times = _spaced(network, span[0], _last_feasible(network, settings, span, stop))
    found = Sweep({}, 0, len(times))
    for time in times:
        try:
            front = replace(settings, departure=time).solve(network, cancel=stop)
        except NoRouteError:
            front = None
        if stop():
            break
        found = replace(found, tried=found.tried + 1)
        if front and front.points:
            found = replace(found, arrivals={**found.arrivals, front: FrontArrivals(front)})
        elif front:
            found = replace(found, timed_out=found.timed_out + 1)
        report(found)
    return found


def _last_feasible(
    network: Network, settings: Settings, span: tuple[int, int], stop: Callable[[], bool]
) -> int:
    """Where the horizon cuts the span short, so that no departures are spent beyond that."""

    def feasible(time: int) -> bool:
        try:
            replace(settings, departure=time, epsilon=0.9, method="auto").solve(network, cancel=stop)
        except NoRouteError:
            return False
        return True

    early, late = span
    if feasible(late) or not feasible(early):
        return late
    while late - early > 1 and not stop():
        middle = (early + late) // 2
        early, late = (middle, late) if feasible(middle) else (early, middle)
    return early


def _spaced(network: Network, first: int, last: int) -> range:
    """Departures from `first` to `last`, a round number of minutes apart if the clock allows."""
    least = max(math.ceil((last - first) / (_MOST_DEPARTURES - 1)), 1)
    strides = (60 * minutes / network.clock.step_seconds for minutes in _ROUND_MINUTES if network.clock)
    stride = next((int(s) for s in strides if float(s).is_integer() and least <= s <= 2 * least), least)
    return range(first, last + 1, stride)
