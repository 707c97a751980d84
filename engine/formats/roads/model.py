"""The rush-hour model: what a road map does not say about travel times."""

import math
import numbers
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.positions import Coordinates
from engine.formats.speeds import METRES

DAYS = ("sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "holiday")
DAY_SECONDS = 86_400
_LEVELS = 20
"""A ramp is a staircase of so many levels, so that an arc has few distinct distributions."""
_LARGEST = 1e6


@dataclass(frozen=True, kw_only=True)
class RoadModel:
    """How to give a road network travel times that are uncertain and change over the day.

    A road's mean travel time is `free-flow time × (1 + congestion × delay × intensity)`. The delay
    comes from a TNTP flow file, or else from the class of road. The intensity is 1 in a peak.

    Attributes:
        peaks: the daily periods of full intensity, as clock times. Empty for no rush hour.
        ramp_minutes: how long the intensity takes to rise before a peak, and to fall after it.
        congestion: scales every road's delay: 0 for no rush hour, 2 for twice the delay.
        spread: a travel time is triangular within ± this share of its mean. 0 for no variance.
        departure: the clock time at which a trip leaves by default.
        window_minutes: the range of departures on offer, centred on `departure`. By default the whole day.
        step_seconds: the length of a time step. By default short enough for little rounding bias.
        trip_minutes: the time left after the last departure. By default enough to cross the network.
        speed_kmh: the speed on roads for which the graph gives none. By default it goes by class.
        time_unit_seconds: the unit of the times in the file. By default seconds for a graph's
            `travel_time`, and minutes for all others.
        costs: the numeric arc attributes to keep as costs. By default those that add up along a route.
        length_unit: the unit of the file's lengths: "m", "km", "mi" or "ft". By default as the file says.
        coordinates: whether positions are "degrees" or lie in a "plane". By default as the file says.
        two_way: whether to add the way back to every road that lacks one.
        footways: whether to keep footways, steps and cycleways, at their own pace.
        day: the day whose restrictions in a GMNS link_tod table apply, such as "sunday" or "holiday".
        encoding: that of the file's text, such as "cp1250". By default UTF-8, or else a guess.
    """

    peaks: Sequence[tuple[str, str]] = (("07:30", "08:30"), ("16:30", "18:00"))
    ramp_minutes: float = 60.0
    congestion: float = 1.0
    spread: float = 0.3
    departure: str = "07:30"
    window_minutes: float | None = None
    step_seconds: float | None = None
    trip_minutes: float | None = None
    speed_kmh: float | None = None
    time_unit_seconds: float | None = None
    costs: Sequence[str] | None = None
    length_unit: str | None = None
    coordinates: Coordinates | None = None
    two_way: bool = False
    footways: bool = False
    day: str = "tuesday"
    encoding: str | None = None

    def __post_init__(self) -> None:
        if problems := [*self._number_problems(), *self._time_problems(), *self._choice_problems()]:
            raise InputError(problems)
        object.__setattr__(self, "peaks", tuple(map(tuple, self.peaks)))
        if self.costs is not None:
            names = [self.costs] if isinstance(self.costs, str) else self.costs
            object.__setattr__(self, "costs", tuple(dict.fromkeys(names)))

    @property
    def has_peaks(self) -> bool:
        """Whether travel times change over the day."""
        return bool(self.peaks) and self.congestion > 0

    def intensity(self, seconds: Floats) -> Floats:
        """The strength of the rush hour, from 0 to 1, at these seconds after midnight."""
        result = np.zeros(np.shape(seconds))
        for start, end in self.peaks if self.has_peaks else ():
            length = (seconds_of(end) - seconds_of(start)) % DAY_SECONDS or DAY_SECONDS
            since = (seconds - seconds_of(start)) % DAY_SECONDS
            distance = np.clip(np.minimum(since - length, DAY_SECONDS - since), 0, None)
            result = np.maximum(result, 1 - distance / max(self.ramp_minutes * 60, 1e-9))
        return np.round(result * _LEVELS) / _LEVELS

    def _number_problems(self) -> Iterator[str]:
        # name, least, most, whether it may be left to the default
        for name, least, most, optional in (
            ("ramp_minutes", 0, 720, False),
            ("congestion", 0, 100, False),
            ("spread", 0, 1, False),
            ("window_minutes", 0, 2880, True),
            ("step_seconds", 0.01, DAY_SECONDS, True),
            ("trip_minutes", 0.01, _LARGEST, True),
            ("speed_kmh", 0.01, 2000, True),
            ("time_unit_seconds", 0.001, DAY_SECONDS, True),
        ):
            value = getattr(self, name)
            is_number = isinstance(value, numbers.Real) and math.isfinite(value)
            if not (optional if value is None else is_number and least <= value <= most):
                yield f"The road model's {name} must be a number from {least:g} to {most:,.0f}, not {value}."

    def _choice_problems(self) -> Iterator[str]:
        for name, choices in (
            ("length_unit", (None, *METRES)),
            ("coordinates", (None, "degrees", "plane")),
            ("day", DAYS),
        ):
            if (value := getattr(self, name)) not in choices:
                listed = ", ".join(choice for choice in choices if choice)
                yield f'The road model\'s {name} must be one of {listed}, not "{value}".'

    def _time_problems(self) -> Iterator[str]:
        times = [self.departure]
        for peak in self.peaks:
            if isinstance(peak, tuple | list) and len(peak) == 2:
                times.extend(peak)
            else:
                yield f'A peak needs a start and an end, such as ("07:30", "08:30"); found {peak!r}.'
        for time in times:
            try:
                seconds_of(time)
            except InputError as error:
                yield str(error)


def seconds_of(clock_time: str) -> int:
    """Seconds after midnight, from "7:30" or "07:30:15"."""
    if match := re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", str(clock_time).strip()):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        if (total := hours * 3600 + minutes * 60 + seconds) <= DAY_SECONDS:
            return total
    raise InputError(f'"{clock_time}" is no time of day. Write it as 07:30.')
