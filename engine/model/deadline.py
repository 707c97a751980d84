"""A deadline, given as a step or as a time of day."""

import math
import re

from engine.errors import InputError
from engine.model.checks import is_whole_in, quoted
from engine.model.clock import DAY, Clock
from engine.model.network import Network

_LAST_STEP = 10**9


def checked_deadline(deadline: object) -> int | str:
    """The deadline as a whole step, or as a time of day that still needs a network's clock."""
    if isinstance(deadline, str):
        if Clock.parse(deadline) is not None:
            return deadline.strip()
        if re.fullmatch(r"[0-9]{1,9}", deadline.strip()):
            return int(deadline)
    elif is_whole_in(deadline, 0, _LAST_STEP):
        return int(deadline)  # type: ignore[call-overload, no-any-return]
    raise InputError(
        f'A deadline is a whole step from 0, or a time of day such as "08:30" or "00:15 +1d"; '
        f"found {quoted(deadline)}."
    )


def deadline_step(network: Network, deadline: object) -> int:
    """The last step that is not after the deadline. It may lie past the horizon.

    A time of day before the clock starts is of the next day, if the horizon reaches that far.
    """
    given, clock = checked_deadline(deadline), network.clock
    if isinstance(given, int):
        return given
    if clock is None:
        raise InputError(f'The network has no clock, so give the deadline as a step, not as "{given}".')
    elapsed = (Clock.parse(given) or 0) - clock.start_seconds
    if elapsed < 0 and (network.repeats or elapsed + DAY < network.horizon * clock.step_seconds):
        elapsed += DAY
    if elapsed < 0:
        raise InputError(f"The deadline {given} is before the network's first time, {clock.label(0)}.")
    return math.floor(elapsed / clock.step_seconds + 1e-9)
