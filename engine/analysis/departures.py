"""One trip at many departures: its fronts, and which departures keep a deadline."""

import contextlib
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from engine.analysis.deadlines import latest_departure
from engine.errors import NoRouteError, UndecidedError
from engine.model.criteria import Criterion
from engine.model.network import Network
from engine.results.front import Front
from engine.results.strategy import Strategy
from engine.solving import solve

_MOST_FRONTS = 25
_MOST_EARLIER = 1500
_SECONDS_FOR_EARLIER = 5.0
_OF_THE_TRIP = ("routing", "waiting", "origin", "destination", "time_limit", "cancel", "threads")


@dataclass(frozen=True)
class DepartureSweep:
    """The fronts at evenly spaced departures, so far.

    Attributes:
        fronts: those that have points, by departure.
        tried, planned: how many departures have been solved, and how many there are in all.
        timed_out: how many reached the time limit before any route was found, and so may still have one.
    """

    fronts: tuple[Front, ...]
    tried: int
    planned: int
    timed_out: int = 0

    @classmethod
    def growing(
        cls,
        network: Network,
        departures: range,
        criteria: Sequence[str | Criterion] | None = None,
        **options: Any,
    ) -> Iterator[Self]:
        """The sweep after each of up to 25 of these departures. `options` are those of `solve`."""
        last = _last_feasible(network, departures, options)
        times = _spaced(network, range(departures[0], last + 1), _MOST_FRONTS)
        found, cancel = cls((), 0, len(times)), options.get("cancel")
        for departure in times:
            try:
                front = solve(network, criteria, departure=departure, **options)
            except NoRouteError:
                front = None
            if cancel and cancel():
                return
            found = replace(
                found,
                fronts=(*found.fronts, front) if front and front.points else found.fronts,
                tried=found.tried + 1,
                timed_out=found.timed_out + bool(front and not front.points),
            )
            yield found

    @property
    def epsilon(self) -> float | None:
        """The ε that is proven for all of the fronts, or None if one has no proof."""
        proven = [front.epsilon for front in self.fronts if front.epsilon is not None]
        return max(proven) if proven and len(proven) == len(self.fronts) else None


def _last_feasible(network: Network, departures: range, options: dict[str, Any]) -> int:
    """Where the horizon cuts the departures short, so that none are spent beyond that."""
    if network.repeats or network.by_period:  # There is no horizon, or it cuts off next to nothing.
        return departures[-1]
    trip = {name: options[name] for name in _OF_THE_TRIP if name in options}
    try:
        # Any route that is feasible arrives within the horizon, whatever the chance that is asked for.
        last = latest_departure(network, network.horizon, 0.5, departures=departures, **trip)
    except UndecidedError as error:
        return error.departure
    return last.departure if last else departures[-1]


@dataclass(frozen=True)
class DepartureAdvice:
    """The last departure that keeps a deadline, and the earlier ones that do not, so far.

    Attributes:
        route: one that leaves last and keeps the deadline, or None.
        undecided: None if no later departure does. Else the last one that the search could not rule out.
        earlier: the earlier departures to check, the latest first: all, or evenly spaced ones.
        checked: how many of them have been checked.
        failing: those of them at which no route will do.
    """

    route: Strategy | None
    undecided: int | None = None
    earlier: range = range(0)
    checked: int = 0
    failing: frozenset[int] = frozenset()

    @classmethod
    def growing(cls, network: Network, deadline: int, chance: float = 0.95, **options: Any) -> Iterator[Self]:
        """The advice once the last departure is known, and again after five seconds of checking earlier ones.

        `options` are those of `latest_departure`, but for `departures`. On modelled roads, only whole
        minutes are departures.
        """
        times = _spaced(network, range(min(deadline, network.last_step + 1)), deadline)

        def latest(departures: range, **changes: Any) -> Strategy | None:
            return latest_departure(network, deadline, chance, departures=departures, **options | changes)

        try:
            route = latest(times)
        except UndecidedError as error:
            route = None
            if options.get("routing") == "adaptive" or options.get("waiting"):
                with contextlib.suppress(UndecidedError):  # A fixed path will do too, and is easier to find.
                    route = latest(times, routing="a-priori", waiting=False)
            yield cls(route, None if route and route.departure == error.departure else error.departure)
            return
        found = cls(
            route, earlier=_spaced(network, range(route.departure if route else 0), _MOST_EARLIER)[::-1]
        )
        yield found
        if route is None:
            return
        end, known, cancel = time.monotonic() + _SECONDS_FOR_EARLIER, route, options.get("cancel") or bool
        with contextlib.suppress(UndecidedError):
            while (rest := found.earlier[found.checked :]) and not cancel() and time.monotonic() < end:
                if _still_works(known, rest[0], deadline, chance, options.get("budget")):
                    found = replace(found, checked=found.checked + 1)
                    continue
                before = latest(rest, time_limit=max(end - time.monotonic(), 0))
                failing = rest[: rest.index(before.departure)] if before else rest
                checked = min(found.checked + len(failing) + 1, len(found.earlier))
                found = replace(found, checked=checked, failing=found.failing | set(failing))
                known = before or known
        yield found

    def gaps(self) -> list[tuple[int, int]]:
        """The first and the last departure of each run of failing ones, the latest run first."""
        stride = -self.earlier.step
        firsts = sorted((own for own in self.failing if own - stride not in self.failing), reverse=True)
        lasts = sorted((own for own in self.failing if own + stride not in self.failing), reverse=True)
        return list(zip(firsts, lasts, strict=True))


def _still_works(
    known: Strategy,
    departure: int,
    deadline: int,
    chance: float,
    budget: tuple[str | Criterion, float] | None,
) -> bool:
    """Whether the same path will do at another departure. That is far quicker than a search."""
    if known.arcs is None:
        return False
    try:
        route = Strategy.from_path(known.network, known.arcs, departure=departure)
    except NoRouteError:
        return False
    return route.chance_by(deadline) >= chance and (not budget or route.value(budget[0]) <= budget[1])


def _spaced(network: Network, times: range, most: int) -> range:
    """All these times, or at most so many at even gaps. On modelled roads they are whole minutes."""
    clock, gap = network.clock, math.ceil((len(times) - 1) / max(most - 1, 1))
    if clock is None:
        return times[:: max(gap, 1)]
    return clock.round_times(times, max(gap, math.ceil(60 / clock.step_seconds) if network.modelled else 1))
