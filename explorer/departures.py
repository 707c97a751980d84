"""The fronts over a range of departure times."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine import Front, Network, NoRouteError
from explorer.settings import Settings

_MOST_DEPARTURES = 25
_SECONDS_EACH = 2.0
_ROUND_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60, 120)


@dataclass(frozen=True)
class Sweep:
    """The fronts found so far, by departure. `tried` of the `planned` departures have been solved."""

    fronts: tuple[Front, ...]
    tried: int
    planned: int

    @property
    def epsilon(self) -> float | None:
        """The ε that is proven for all of the fronts, or None if one has no proof."""
        proven = [front.epsilon for front in self.fronts if front.epsilon is not None]
        return max(proven) if proven and len(proven) == len(self.fronts) else None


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
    found = Sweep((), 0, len(times))
    for time in times:
        fronts = found.fronts
        with contextlib.suppress(NoRouteError):
            front = replace(settings, departure=time).solve(network, cancel=stop)
            fronts += (front,) if front.points else ()
        if stop():
            break
        found = Sweep(fronts, found.tried + 1, found.planned)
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
