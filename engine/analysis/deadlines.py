"""The last departure that keeps a deadline with a given chance.

Leaving later can be better than leaving earlier, say once a bridge has opened again. So no departure is
skipped without a proof: either a bound rules it out, or an exact search does.
"""

import dataclasses
import functools
import math
import numbers
from collections.abc import Callable, Iterable, Iterator

from engine.errors import InputError, UndecidedError
from engine.model.checks import is_whole_in, quoted
from engine.model.clock import Clock
from engine.model.criteria import CHANCE_TOLERANCE, MET, Criterion
from engine.model.deadline import deadline_step
from engine.model.endless import daily
from engine.model.network import Network
from engine.model.trip import Trip, Waiting
from engine.results.front import Routing
from engine.results.pareto import FAR, TOLERANCE
from engine.results.strategy import Strategy
from engine.solvers.aims import OnTimeAims
from engine.solvers.dispatch import backend_for, check_request
from engine.solvers.effort import Effort
from engine.solvers.request import Request
from engine.solvers.room import room_for
from engine.solvers.run import StoppedError
from engine.solving import start_run

_FIRST_BLOCK = 256
"""So many departures are bounded at once at first, and then twice as many each time."""


def latest_departure(
    network: Network,
    deadline: int | str,
    chance: float = 0.95,
    routing: Routing = "a-priori",
    waiting: bool | Waiting = False,
    *,
    budget: tuple[str | Criterion, float] | None = None,
    origin: str | None = None,
    destination: str | None = None,
    departures: Iterable[int] | None = None,
    time_limit: float | None = 60.0,
    cancel: Callable[[], bool] | None = None,
    threads: int | None = None,
) -> Strategy | None:
    """A route that leaves as late as any can, and still arrives by the deadline with this chance.

    Its `departure` is that step. None if no departure will do. Earlier departures need not all work.

    In a city, a later departure may do as well, but none that is more than the route's `leeway` steps
    later. That is at most 1% of the time allowed. On a smaller network it is 0.

    Args:
        network, routing, waiting, origin, destination, cancel, threads: as for `solve`.
        deadline: the last step that is in time, or a time of day such as "08:30".
        chance: above 0 and at most 1, which asks for certainty.
        budget: a criterion and the most that it may be, such as ("MEC:toll", 4).
        departures: the steps to choose from; by default all.
        time_limit: seconds, or None for no limit.

    Raises:
        InputError: an option is not valid.
        UndecidedError: the search was cut short. No later departure than the error's will do.
    """
    trip = Trip.of(network, origin, destination, 0, waiting, lambda _trip: 0)
    aims = OnTimeAims(
        deadline_step(network, deadline), _checked_chance(chance), *_checked_budget(network, budget)
    )
    times = _checked_departures(network, departures, aims.deadline)
    room = functools.partial(room_for, criteria=(aims.limited, aims.lateness), adaptive=routing == "adaptive")
    if network.repeats and times:
        trip = Trip.of(network, origin, destination, times[0], waiting, room)
    request = Request(trip, (aims.limited, aims.lateness), routing, "auto", Effort(0.0))
    check_request(request)
    run = start_run(request, time_limit, cancel, threads, bounds_by_strategies=True)
    current, backend = 0, backend_for(trip)
    try:
        for block in _blocks(times, backend.widest_block):
            current = block[0]
            for current in backend.promising_departures(request, aims, block, run):
                leaving = request._replace(trip=dataclasses.replace(trip, departure=current))
                if found := backend.route_within(leaving, aims, times[times.index(current) + 1 :], run):
                    found.leeway = current - found.departure
                    return found
    except StoppedError as stop:
        raise UndecidedError(
            f"The search stopped ({stop.reason}) before it could tell whether leaving at time "
            f"{network.time_of_day(current)} will do. No later departure does.",
            current,
        ) from None
    finally:
        run.close()
    if departures is not None or Clock.parse(str(deadline)) is None or not (day := _repeated_day(network)):
        return None
    # Step 0 is no beginning. A long trip, or one that meets a closure, must leave on an earlier day.
    steps, varies = room(trip), len(network.repeats or ()) > 1 or bool(trip.layout and trip.layout.closed)
    last = min(max(steps, day * varies) + day, network.last_step)
    for later in range(aims.deadline + day, last, day) if aims.deadline < day else ():
        if found := latest_departure(
            network,
            later,
            chance,
            routing,
            waiting,
            budget=budget,
            origin=origin,
            destination=destination,
            departures=range(0 if varies else max(later - steps, 0), day),
            time_limit=time_limit,
            cancel=cancel,
            threads=threads,
        ):
            return found
    return None


def _repeated_day(network: Network) -> int:
    """The steps of a day, if every day is like the first; and else 0."""
    day, repeats = len(daily(network.clock) or ()), network.repeats
    return day if repeats and repeats.start == 0 and day % len(repeats) == 0 else 0


def _blocks(times: list[int], widest: int) -> Iterator[list[int]]:
    """The falling times, in runs that each span twice as many steps as the one before, up to the widest."""
    width = _FIRST_BLOCK
    while times:
        block = [time for time in times if time > times[0] - width]
        yield block
        times, width = times[len(block) :], min(2 * width, widest)


def _checked_chance(chance: object) -> float:
    if not (isinstance(chance, numbers.Real) and 0 < float(chance) <= 1):
        raise InputError(f"The chance must be above 0 and at most 1 (0.95 means 95%), not {quoted(chance)}.")
    return max(float(chance), 3 * CHANCE_TOLERANCE)  # or a route that is sure to be late would do


def _checked_budget(network: Network, budget: object) -> tuple[Criterion, float]:
    if budget is None:
        return MET, FAR
    if not (isinstance(budget, tuple | list) and len(budget) == 2):
        raise InputError(f'A budget is a criterion and a number, such as ("MMT", 40), not {quoted(budget)}.')
    criterion, most = Criterion.parse(budget[0]).fitted(network), budget[1]
    if not isinstance(most, numbers.Real) or math.isnan(most) or most < 0:
        raise InputError(f"The budget must be a number, 0 or more, not {quoted(most)}.")
    slack = CHANCE_TOLERANCE if criterion.kind == "LATE" else float(most) * TOLERANCE
    return criterion, min(float(most) + slack, FAR)


def _checked_departures(network: Network, departures: Iterable[int] | None, deadline: int) -> list[int]:
    """The distinct departures before the deadline, the latest first."""
    if departures is None:
        return list(range(min(deadline, network.last_step + 1)))[::-1]
    if not isinstance(departures, Iterable):
        raise InputError(f"`departures` must list steps, as range(60) does, not be {quoted(departures)}.")
    times = list(departures)
    for time in times:
        if not is_whole_in(time, 0, network.last_step):
            raise InputError(
                f"A departure must be a whole step from 0 to {network.last_step}, not {quoted(time)}."
            )
    return sorted({int(time) for time in times if time < deadline}, reverse=True)
