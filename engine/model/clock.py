"""The link between time steps and the time of day."""

import math
import numbers
import re
from dataclasses import dataclass

from engine.errors import InputError

DAY = 86_400
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
_TIME = re.compile(
    r"(?P<hours>[0-9]{1,4})"
    r"(?:[:.h](?P<minutes>[0-5][0-9])(?::(?P<seconds>[0-5][0-9](?:[.,][0-9]+)?))?)?"
    r"\s*(?:(?P<half>[ap])(?:\.?\s?m\.?)?|(?P<word>h|o'clock|uhr))?"
    r"\s*(?:\+(?P<days>[0-9]{1,6})d)?"
)
_ROUND_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60, 120)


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

    @staticmethod
    def parse(text: str) -> float | None:
        """The seconds after midnight of a clock time, or None if the text is none.

        It reads 8:20, 08:20:15, 8.20, 8h20, 7am, 7 o'clock and noon. "25:30" and "01:30 +1d" are on the next
        day. A bare number is no clock time.
        """
        written = str(text).strip().lower()
        found = _TIME.fullmatch(_NAMED_TIMES.get(written, written))
        if not (found and (found["minutes"] or found["half"] or found["word"])):
            return None
        hours = int(found["hours"])
        if found["half"]:
            if hours > (23 if found["half"] == "p" else 12):
                return None
            hours = hours % 12 + (12 if found["half"] == "p" else 0)
        minutes = (int(found["days"] or 0) * 24 + hours) * 60 + int(found["minutes"] or 0)
        return minutes * 60 + float((found["seconds"] or "0").replace(",", "."))

    def minutes(self, steps: float) -> float:
        """The length of so many steps, in minutes."""
        return steps * self.step_seconds / 60

    def label(self, time: float) -> str:
        """A time step as "08:20"; with seconds if steps need them, and "+1d" on the next day."""
        with_seconds = bool(self.step_seconds % 60 or self.start_seconds % 60)
        unit = 1 if with_seconds else 60
        days, rest = divmod(round((self.start_seconds + time * self.step_seconds) / unit) * unit, DAY)
        text = f"{rest // 3600:02}:{rest // 60 % 60:02}"
        return text + (f":{rest % 60:02}" if with_seconds else "") + (f" +{days}d" if days else "")

    def round_times(self, times: range, least_gap: int) -> range:
        """Some of these steps, at least so many apart: at round times of day, if the steps allow that."""
        gaps = (60 * minutes / self.step_seconds for minutes in _ROUND_MINUTES if least_gap > 1)
        fitting = (int(gap) for gap in gaps if gap % 1 == 0 and least_gap <= gap <= 2.5 * least_gap)
        if (gap := next(fitting, None)) is None:
            return times[::least_gap]
        return times[-(times.start + round(self.start_seconds / self.step_seconds)) % gap :: gap]

    def step_called(self, label: str) -> int | None:
        """The step that `label` calls so, or None. It may be written in any way that `parse` reads."""
        if (seconds := self.parse(label)) is None:
            return None
        elapsed = seconds - self.start_seconds
        step = round(elapsed / self.step_seconds)
        return step if step >= 0 and abs(step * self.step_seconds - elapsed) <= 0.5 else None

    def step_at(self, seconds: float, after: int = 0) -> float:
        """The step, with its fraction, of a time from `parse`.

        A time of the first day that has passed by step `after` is that of the first day on which it has not.
        """
        elapsed = seconds - self.start_seconds
        if seconds < DAY:
            elapsed += DAY * max(math.ceil((after * self.step_seconds - 0.5 - elapsed) / DAY), 0)
        return elapsed / self.step_seconds
