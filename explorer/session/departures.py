"""When to leave: the user's aims, the times on offer, and the two searches as jobs."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from engine import TOLERANCE, DepartureAdvice, DepartureSweep, Front, Network
from explorer.session.choice import Choice
from explorer.session.solve_settings import Settings
from explorer.text.units import moment

T = TypeVar("T")
MOST_LISTED_TIMES = 600
_SECONDS_FOR_ADVICE = 20.0
_SECONDS_FOR_EACH_FRONT = 2.0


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

    def on_the_next_day(self, network: Network) -> Self | None:
        """The same aims a day later, if the deadline is a time of day on a network that has no end."""
        day = round(24 * 60 / network.clock.minutes(1)) if network.clock and network.repeats else 0
        return replace(self, deadline=self.deadline + day) if self.deadline < day else None

    def as_advised(self, network: Network, found: DepartureAdvice | None) -> Self:
        """These aims; or those of the next day, if the advice is to leave on the evening before."""
        is_next_day = found and found.route and found.route.departure >= self.deadline
        return (self.on_the_next_day(network) if is_next_day else None) or self

    def met(self, front: Front) -> NDArray[np.bool_]:
        """For each point of a front, whether it meets the aims."""
        most = math.inf if self.budget is None else self.budget
        least = 1 if self.chance == 1 else self.chance - TOLERANCE
        safe = [
            front.departure < self.deadline and own.chance_by(self.deadline) >= least for own in front.points
        ]
        return np.asarray(np.logical_and(safe, front.values[:, self.limited] <= most * (1 + TOLERANCE)))


def goal(network: Network, aims: Aims) -> str:
    """The aims in plain words: "arrive by 07:40 with a chance of at least 95%"."""
    sure = "for certain" if aims.chance == 1 else f"with a chance of at least {100 * aims.chance:.10g}%"
    arrive = f"arrive by {moment(network, aims.deadline)} {sure}"
    return arrive if aims.budget is None else f"keep the budget and {arrive}"


def leaving_times(network: Network, origin: str) -> range:
    """From step 0 to the last at which an arc leaves the origin; on an endless network, all that differ."""
    if network.repeats:
        return network.departures
    return range(int(network.open_times(network.tails == network.node_index(origin)).max(initial=0)) + 1)


def spread_times(network: Network, times: range) -> list[int]:
    """The stops of a slider: all these times; or of very many, the two ends and round ones between."""
    gap = math.ceil(len(times) / MOST_LISTED_TIMES)
    return sorted(
        {times[0], *(network.clock.round_times(times, gap) if network.clock else times[::gap]), times[-1]}
    )


def usual_span(network: Network, times: range, deadline: int) -> tuple[int, int]:
    """The departures to sweep at first: all; or of very many, those of the four hours around the deadline.

    Where people come and go, it is the whole day that tells.
    """
    if len(times) <= MOST_LISTED_TIMES or not network.clock or network.people:
        return times[0], times[-1]
    hour, start = 3600 / network.clock.step_seconds, network.clock.start_seconds / network.clock.step_seconds
    middle = round((start + min(deadline, times[-1])) / hour) * hour - start
    return max(round(middle - 2 * hour), times[0]), min(round(middle + 2 * hour), times[-1])


def advise(
    network: Network,
    settings: Settings,
    aims: Aims,
    report: Callable[[DepartureAdvice], None],
    stop: Callable[[], bool],
) -> DepartureAdvice:
    """Find the last departure, and then check the earlier ones for as long as a user will wait.

    Midnight is no beginning: if no departure of the same day will do, the deadline is that of the next.
    """
    budget = None if aims.budget is None else (settings.criteria[aims.limited], aims.budget)
    options = {"budget": budget, "time_limit": settings.time_limit or _SECONDS_FOR_ADVICE, "cancel": stop}

    def advice(own: Aims) -> Iterator[DepartureAdvice]:
        return DepartureAdvice.growing(network, own.deadline, own.chance, **settings.trip, **options)

    first = next(found := advice(aims))
    if not first.route and first.undecided is None and (later := aims.on_the_next_day(network)):
        first = next(found := advice(later))
    return _reported(itertools.chain([first], found), report, first)


def sweep(
    network: Network,
    settings: Settings,
    span: tuple[int, int],
    report: Callable[[DepartureSweep], None],
    stop: Callable[[], bool],
) -> DepartureSweep:
    """Solve for evenly spaced departures in a span. Each gets the user's time limit, or two seconds."""
    options = settings.options | {
        "time_limit": settings.time_limit or _SECONDS_FOR_EACH_FRONT,
        "cancel": stop,
    }
    found = DepartureSweep.growing(network, range(span[0], span[1] + 1), settings.criteria, **options)
    return _reported(found, report, DepartureSweep((), 0, 0))


def _reported(results: Iterable[T], report: Callable[[T], None], nothing: T) -> T:
    last = nothing
    for last in results:
        report(last)
    return last
