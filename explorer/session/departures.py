"""The fronts over a range of departure times, and which of their routes meet the user's aims."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from engine import TOLERANCE, Front, Network, NoRouteError, UndecidedError
from explorer.session.arrivals import FrontArrivals
from explorer.session.choice import Choice
from explorer.session.solve_settings import Settings
from explorer.text.units import moment

MOST_LISTED_TIMES = 600
_MOST_DEPARTURES = 25
_SECONDS_EACH = 2.0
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
    """A deadline to keep with this `chance`, and a `budget` for the criterion `limited`, if any."""

    deadline: int
    chance: float
    limited: int = 1
    budget: float | None = None

    @classmethod
    def of(cls, choice: Choice, deadline: int) -> Self:
        """The aims of a choice, which has a budget only if it chooses by one."""
        return cls(deadline, choice.chance, choice.limited, choice.budget if choice.by == "budget" else None)

    def met(self, found: Sweep, front: Front) -> NDArray[np.bool_]:
        """For each point of one of the sweep's fronts, whether it meets the aims."""
        most = math.inf if self.budget is None else self.budget
        least = 1 if self.chance == 1 else self.chance - TOLERANCE
        safe = found.arrivals[front].chances_by(self.deadline) >= least
        return safe & (front.values[:, self.limited] <= most * (1 + TOLERANCE))


def goal(network: Network, aims: Aims) -> str:
    """The aims in plain words: "arrive by 07:40 with a chance of at least 95%"."""
    sure = "for certain" if aims.chance == 1 else f"with a chance of at least {100 * aims.chance:.10g}%"
    arrive = f"arrive by {moment(network, aims.deadline)} {sure}"
    return arrive if aims.budget is None else f"keep the budget and {arrive}"


def leaving_times(network: Network, origin: str) -> range:
    """From step 0 to the last at which an arc leaves the origin; on an endless network, all that differ."""
    if network.repeats:
        return network.departures
    possible = (network.legs[network.tails == network.node_index(origin)] >= 0).any(axis=0)
    return range(int(np.flatnonzero(possible).max(initial=0)) + 1)


def spread_times(network: Network, times: range) -> list[int]:
    """The stops of a slider: all these times; or of very many, the two ends and round ones between."""
    if len(times) <= MOST_LISTED_TIMES:
        return list(times)
    stride = round_stride(network, math.ceil(len(times) / MOST_LISTED_TIMES))
    past_midnight = round(network.clock.start_seconds / network.clock.step_seconds) if network.clock else 0
    return sorted({times[0], *times[-(times[0] + past_midnight) % stride :: stride], times[-1]})


def usual_span(network: Network, times: range, departure: int) -> tuple[int, int]:
    """The departures to sweep at first: all; or of very many, those of the four hours around this one."""
    if len(times) <= MOST_LISTED_TIMES or not network.clock:
        return times[0], times[-1]
    hour, start = 3600 / network.clock.step_seconds, network.clock.start_seconds / network.clock.step_seconds
    middle = round((start + min(departure, times[-1])) / hour) * hour - start
    return max(round(middle - 2 * hour), times[0]), min(round(middle + 2 * hour), times[-1])


def sweep(
    network: Network,
    settings: Settings,
    span: tuple[int, int],
    report: Callable[[Sweep], None],
    stop: Callable[[], bool],
) -> Sweep:
    """Solve for evenly spaced departures in a span. Each gets the user's time limit, or two seconds."""
    settings = replace(settings, time_limit=settings.time_limit or _SECONDS_EACH)
    last = _last_feasible(network, settings, span, stop)
    stride = round_stride(network, math.ceil((last - span[0]) / (_MOST_DEPARTURES - 1)))
    times = range(span[0], last + 1, stride)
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
    if network.repeats or network.by_period:  # There is no horizon, or it cuts off next to nothing.
        return span[1]
    options = {"departures": range(span[0], span[1] + 1), "time_limit": settings.time_limit, "cancel": stop}
    try:
        # Any route that is feasible arrives within the horizon, whatever the chance that is asked for.
        last = settings.latest_departure(network, network.horizon, 0.5, **options)
    except UndecidedError as error:
        return error.departure
    return last.departure if last else span[1]


def round_stride(network: Network, least: int) -> int:
    """At least so many steps, and a round number of minutes if the clock allows."""
    if least <= 1:
        return 1
    strides = (60 * minutes / network.clock.step_seconds for minutes in _ROUND_MINUTES if network.clock)
    return next(
        (int(own) for own in strides if float(own).is_integer() and least <= own <= 2.5 * least), least
    )
