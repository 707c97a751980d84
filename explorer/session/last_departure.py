"""When to leave: the last departure that meets the user's aims, and the earlier ones that do not."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from engine import Network, NoRouteError, Strategy, UndecidedError
from explorer.session.departures import Aims, round_stride
from explorer.session.solve_settings import Settings

_SECONDS = 20.0
_SECONDS_FOR_EARLIER = 5.0
_MOST_EARLIER = 1500


@dataclass(frozen=True)
class LastDeparture:
    """The answer so far.

    Attributes:
        route: one that leaves last and meets the aims, or None.
        undecided: None if no later departure does. Else the last one that the search could not rule out.
        earlier: the earlier departures to check, the latest first: all, or evenly spaced ones.
        checked: how many of them have been checked.
        failing: those of them at which no route meets the aims.
    """

    route: Strategy | None
    undecided: int | None = None
    earlier: range = range(0)
    checked: int = 0
    failing: frozenset[int] = frozenset()

    def gaps(self) -> list[tuple[int, int]]:
        """The first and the last departure of each run of failing ones, the latest run first."""
        stride = -self.earlier.step
        firsts = sorted((own for own in self.failing if own - stride not in self.failing), reverse=True)
        lasts = sorted((own for own in self.failing if own + stride not in self.failing), reverse=True)
        return list(zip(firsts, lasts, strict=True))


def last_departure(
    network: Network,
    settings: Settings,
    aims: Aims,
    report: Callable[[LastDeparture], None],
    stop: Callable[[], bool],
) -> LastDeparture:
    """Find the last departure, and then check the earlier ones for as long as a user will wait."""
    budget = None if aims.budget is None else (settings.criteria[aims.limited], aims.budget)

    def latest(own: Settings, departures: range | None, seconds: float) -> Strategy | None:
        options = {"budget": budget, "departures": departures, "time_limit": seconds, "cancel": stop}
        return own.latest_departure(network, aims.deadline, aims.chance, **options)

    seconds = settings.time_limit or _SECONDS
    try:
        route = latest(settings, None, seconds)
    except UndecidedError as error:
        route, fixed = None, replace(settings, routing="a-priori", waiting="off")
        if fixed != settings:  # A fixed path is a strategy too, and far easier to find.
            with contextlib.suppress(UndecidedError):
                route = latest(fixed, None, seconds)
        return LastDeparture(route, None if route and route.departure == error.departure else error.departure)
    if route is None:
        return LastDeparture(None)

    found = LastDeparture(route, earlier=_earlier(network, route.departure))
    report(found)
    end, known = time.monotonic() + _SECONDS_FOR_EARLIER, route
    with contextlib.suppress(UndecidedError):
        while (rest := found.earlier[found.checked :]) and not stop() and time.monotonic() < end:
            if _still_works(known, rest[0], aims, budget):
                found = replace(found, checked=found.checked + 1)
                continue
            before = latest(settings, rest, max(end - time.monotonic(), 0))
            failing = rest[: rest.index(before.departure)] if before else rest
            checked = min(found.checked + len(failing) + 1, len(found.earlier))
            found, known = (
                replace(found, checked=checked, failing=found.failing | set(failing)),
                before or known,
            )
    return found


def _earlier(network: Network, last: int) -> range:
    stride = round_stride(network, math.ceil(last / _MOST_EARLIER))
    return range((last - 1) // stride * stride, -1, -stride)


def _still_works(known: Strategy, departure: int, aims: Aims, budget: tuple[str, float] | None) -> bool:
    """Whether the same path meets the aims at another departure. That is far quicker than a search."""
    if known.arcs is None:
        return False
    try:
        route = Strategy.from_path(known.network, known.arcs, departure=departure)
    except NoRouteError:
        return False
    return route.chance_by(aims.deadline) >= aims.chance and (
        not budget or route.value(budget[0]) <= budget[1]
    )
