"""The link between time steps and the time of day."""

import math
import numbers
import re
from dataclasses import dataclass

from engine.errors import InputError

_DAY = 86_400
_LABEL = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?(?: \+(\d{1,6})d)?")


@dataclass(frozen=True)
class Clock:
    """Step 0 falls `start_seconds` after midnight, and every step lasts `step_seconds`."""

    step_seconds: float
    start_seconds: float = 0.0

    def __post_init__(self) -> None:
        if not (isinstance(self.step_seconds, numbers.Real) and 0 < self.step_seconds < math.inf):
            raise InputError(
                f"The step length must be a positive number of seconds, not {self.step_seconds!r}."
            )
        if not (isinstance(self.start_seconds, numbers.Real) and 0 <= self.start_seconds < math.inf):
            raise InputError(f"The clock must start at or after midnight, not at {self.start_seconds!r} s.")

    def minutes(self, steps: float) -> float:
        """The length of so many steps, in minutes."""
        return steps * self.step_seconds / 60

    def label(self, time: float) -> str:
        """A time step as "08:20"; with seconds if steps need them, and "+1d" on the next day."""
        with_seconds = bool(self.step_seconds % 60 or self.start_seconds % 60)
        unit = 1 if with_seconds else 60
        days, rest = divmod(round((self.start_seconds + time * self.step_seconds) / unit) * unit, _DAY)
        text = f"{rest // 3600:02}:{rest // 60 % 60:02}"
        return text + (f":{rest % 60:02}" if with_seconds else "") + (f" +{days}d" if days else "")

    def step_called(self, label: str) -> int | None:
        """The step that `label` calls so, or None. The leading zero and ":00" seconds may be left out."""
        match = _LABEL.fullmatch(label)
        if not match:
            return None
        hours, minutes, seconds, days = (int(part or 0) for part in match.groups())
        since_start = days * _DAY + hours * 3600 + minutes * 60 + seconds - self.start_seconds
        step = round(since_start / self.step_seconds)
        is_named = abs(step * self.step_seconds - since_start) <= 0.5
        return step if step >= 0 and is_named else None
