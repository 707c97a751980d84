"""Times as the user types and reads them."""

import re

from engine import Clock, InputError, Network


def find_time(network: Network, typed: str, times: range) -> int:
    """The step among `times` that is nearest to a typed time. A time of day is the first such among them."""
    given, clock = typed.strip(), network.clock
    if clock:
        step = _step_at(clock, given, times[0])
    else:
        step = int(given) if re.fullmatch("[0-9]{1,9}", given) else None
    if step is None or step not in times:
        first, last = network.time_of_day(times[0]), network.time_of_day(times[-1])
        raise InputError(f'"{given}" is no time from {first} to {last}.')
    return step


def _step_at(clock: Clock, given: str, first: int) -> int | None:
    seconds = Clock.parse(f"{given}:00" if re.fullmatch("[01]?[0-9]|2[0-4]", given) else given)
    return None if seconds is None else round(clock.step_at(seconds, after=first))
