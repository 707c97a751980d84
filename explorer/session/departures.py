"""The fronts over a range of departure times, and the last departure that meets the user's aims."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from engine import Front, Network, NoRouteError
from explorer import text
from explorer.session import choice
from explorer.session.solve_settings import Settings
from explorer.text.units import moment, values_in_words

_MOST_DEPARTURES = 25
_SECONDS_EACH = 2.0
_SAFE = 0.95
_ROUND_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60, 120)


@dataclass(frozen=True)
class Sweep:
    """The fronts found so far, by departure. `tried` of the `planned` departures have been solved.

    `timed_out` of those reached the time limit before any route was found, so they may have one.
    """

    fronts: tuple[Front, ...]
    tried: int
    planned: int
    timed_out: int = 0

    @property
    def epsilon(self) -> float | None:
        """The ε that is proven for all of the fronts, or None if one has no proof."""
        proven = [front.epsilon for front in self.fronts if front.epsilon is not None]
        return max(proven) if proven and len(proven) == len(self.fronts) else None

    def description(self) -> str:
        """How far the search has come, and how good its fronts are."""
        epsilon, without = self.epsilon, self.tried - len(self.fronts) - self.timed_out
        quality = (
            "not all proven"
            if epsilon is None
            else f"within ε = {text.proven_percent(epsilon)}"
            if epsilon
            else "exact"
        )
        parts = [f"{len(self.fronts)} of {text.count(self.planned, 'departure')}"]
        parts[0] += f", {quality}" * bool(self.fronts)
        if without:
            parts.append(f"{without} {'has' if without == 1 else 'have'} no route")
        if self.timed_out:
            parts.append(f"{self.timed_out} ran out of time (see Advanced)")
        return "; ".join(parts) + "."


@dataclass(frozen=True)
class Aims:
    """A deadline to keep with a chance of 95%, and a `budget` for the criterion `limited`, if any."""

    deadline: int
    limited: int = 1
    budget: float | None = None

    def met(self, front: Front) -> NDArray[np.bool_]:
        """For each point, whether it meets them."""
        most = math.inf if self.budget is None else self.budget
        safe = choice.chances_by(front, self.deadline) >= _SAFE - 1e-12
        return safe & choice.keep_budget(front, self.limited, most)

    def latest(self, found: Sweep) -> tuple[Front, int] | None:
        """The last front that meets them, and its point that does so best in the criterion left free."""
        for front in reversed(found.fronts):
            if len(fitting := np.flatnonzero(self.met(front))):
                free = 1 - self.limited if self.budget is not None else 1
                return front, int(fitting[front.values[fitting, free].argmin()])
        return None

    def advice(self, found: Sweep) -> tuple[str, str]:
        """A headline and a sentence on when to leave, in plain text. The sweep must have a front."""
        network, noun = found.fronts[0].network, choice.noun(found.fronts[0])
        aims = "keep the budget and " * (self.budget is not None)
        aims += f"arrive by {moment(network, self.deadline)} with a chance of at least {_SAFE:.0%}"
        latest = self.latest(found)
        if latest is None:
            hint = "Try a later deadline" + " or a larger budget" * (self.budget is not None)
            return f"No {noun} shown can {aims}.", f"{hint}, or another range."
        front, index = latest
        earlier = all(self.met(own).any() for own in found.fronts if own.departure < front.departure)
        values = values_in_words(front, front.points[index].values)
        chance = text.percent(choice.chances_by(front, self.deadline)[index], 3)
        return (
            f"Leave {'by' if earlier else 'at'} {moment(network, front.departure)} to {aims}.",
            f"Of the points shown, the ringed one is the last to do so: {values}, chance {chance}. "
            "Pale points do not. Click a point to open it.",
        )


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
        try:
            front = replace(settings, departure=time).solve(network, cancel=stop)
        except NoRouteError:
            front = None
        if stop():
            break
        found = replace(found, tried=found.tried + 1)
        if front and front.points:
            choice.chances_by(front, time)  # Follows its routes here, so that the page need not.
            found = replace(found, fronts=(*found.fronts, front))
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
