"""The options for reading roads, and the rush-hour model: what a file does not say about travel times."""

import numbers
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.model.clock import DAY, Clock
from engine.roads.access import VEHICLES, Vehicle
from engine.roads.units import METRES

Coordinates = Literal["degrees", "plane"]
DAYS = ("sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "holiday")
_LEVELS = 20
"""A ramp is a staircase of so many levels, so that an arc has few distinct distributions."""


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """The fields that `RoadModel` and `TableOptions` share. Those left out are worked out from the file.

    Attributes:
        encoding: that of the file's text, such as "cp1250".
        time_unit_seconds: the unit of travel times that are bare numbers: 1 for seconds, 3600 for hours.
        length_unit: the unit of lengths that are bare numbers: "m", "km", "mi" or "ft".
        speed_kmh: the speed on roads that have a length, but neither a travel time nor a speed.
        two_way: whether a road can be driven both ways where the file says nothing of its direction.
        footways: whether to keep footways, steps and cycleways, at their own pace.
        vehicle: "car", "truck", or "hazmat" for a truck with dangerous goods.
        height_m, weight_t: the vehicle's size in metres and tonnes. By default the usual one of its kind.
        avoid: the names or numbers of roads to leave out.
        radius_m: exposure counts the people within this distance of a route.
        people_column: the column of a layer that counts them; or two, by day and by night, as "jobs,homes".
        people_crs, people_layer: that layer's coordinate reference system, and its name in a GeoPackage.
    """

    encoding: str | None = None
    time_unit_seconds: float | None = None
    length_unit: str | None = None
    speed_kmh: float | None = None
    two_way: bool = False
    footways: bool = False
    vehicle: str = "car"
    height_m: float | None = None
    weight_t: float | None = None
    avoid: Sequence[str] = ()
    radius_m: float = 300.0
    people_column: str | None = None
    people_crs: str | None = None
    people_layer: str | None = None

    _RANGES: ClassVar[dict[str, tuple[float, float]]] = {
        "time_unit_seconds": (0.001, DAY),
        "speed_kmh": (0.01, 2000),
        "height_m": (0.5, 10),
        "weight_t": (0.1, 1000),
        "radius_m": (10, 10_000),
    }
    _CHOICES: ClassVar[dict[str, Sequence[str]]] = {"length_unit": tuple(METRES), "vehicle": VEHICLES}

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(problems)
        object.__setattr__(self, "avoid", _names(self.avoid))

    def _problems(self) -> Iterator[str]:
        """A field may be None if that is its default."""
        given = {
            name: value
            for name in (*self._RANGES, *self._CHOICES)
            if (value := getattr(self, name)) is not None or getattr(type(self), name) is not None
        }
        for name, value in given.items():
            if name in self._RANGES:
                least, most = self._RANGES[name]
                if not (isinstance(value, numbers.Real) and least <= float(value) <= most):
                    yield f"{name} must be a number from {least:g} to {most:,.0f}, not {value}."
            elif value not in self._CHOICES[name]:
                yield f'{name} must be one of {", ".join(self._CHOICES[name])}, not "{value}".'


@dataclass(frozen=True, kw_only=True)
class RoadModel(ReadingOptions):
    """How to read a road network, and give it travel times that are uncertain and change over the day.

    A road's mean travel time is `free-flow time × (1 + congestion × delay × intensity)`. The delay
    comes from a TNTP flow file, or else from the class of road. The intensity is 1 in a peak.
    It also has the fields of `ReadingOptions`.

    Attributes:
        peaks: the daily periods of full intensity, as clock times. Empty for no rush hour.
        ramp_minutes: how long the intensity takes to rise before a peak, and to fall after it.
        congestion: scales every road's delay: 0 for no rush hour, 2 for twice the delay.
        spread: three standard deviations of a 15-minute trip in a peak, as a share of its mean. 0 for none.
        departure: the clock time at which a trip leaves by default.
        window_minutes: the range of departures, centred on `departure`. Only `trip_minutes` ends it.
        step_seconds: the length of a time step. By default short enough for little rounding bias.
        trip_minutes: the time left after the last departure. By default time has no end.
        costs: the numeric arc attributes to keep as costs. By default those that add up along a route.
        coordinates: whether positions are "degrees" or lie in a "plane". By default as the file says.
        day: the day whose timed bans and GMNS periods apply, such as "sunday" or "holiday".
        box: the part of an OpenStreetMap file to keep: west, south, east and north, in degrees.
        around, within_km: or else the part up to this far from a named place or "latitude,longitude".
    """

    peaks: Sequence[tuple[str, str]] = (("07:30", "08:30"), ("16:30", "18:00"))
    ramp_minutes: float = 60.0
    congestion: float = 1.0
    spread: float = 0.3
    departure: str = "07:30"
    window_minutes: float | None = None
    step_seconds: float | None = None
    trip_minutes: float | None = None
    costs: Sequence[str] | None = None
    coordinates: Coordinates | None = None
    day: str = "tuesday"
    box: tuple[float, float, float, float] | None = None
    around: str | None = None
    within_km: float = 5.0

    _RANGES = ReadingOptions._RANGES | {
        "ramp_minutes": (0, 720),
        "congestion": (0, 100),
        "spread": (0, 1),
        "window_minutes": (0, 2880),
        "step_seconds": (0.01, DAY),
        "trip_minutes": (0.01, 1e6),
        "within_km": (0.05, 500),
    }
    _CHOICES = ReadingOptions._CHOICES | {"coordinates": ("degrees", "plane"), "day": DAYS}

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "peaks", tuple(map(tuple, self.peaks)))
        if self.box is not None:
            object.__setattr__(self, "box", tuple(map(float, self.box)))
        if self.costs is not None:
            object.__setattr__(self, "costs", _names(self.costs))

    @property
    def driven(self) -> Vehicle:
        """Internal: the vehicle with its size and its day, as the access rules take it."""
        return Vehicle(self.vehicle, self.height_m, self.weight_t, self.day)

    @property
    def has_peaks(self) -> bool:
        """Whether travel times change over the day."""
        return bool(self.peaks) and self.congestion > 0

    def intensity(self, seconds: Floats) -> Floats:
        """The strength of the rush hour, from 0 to 1, at these seconds after midnight."""
        result = np.zeros(np.shape(seconds))
        for start, end in self.peaks if self.has_peaks else ():
            length = (seconds_of(end) - seconds_of(start)) % DAY or DAY
            since = (seconds - seconds_of(start)) % DAY
            distance = np.clip(np.minimum(since - length, DAY - since), 0, None)
            result = np.maximum(result, 1 - distance / max(self.ramp_minutes * 60, 1e-9))
        return np.round(result * _LEVELS) / _LEVELS

    def _problems(self) -> Iterator[str]:
        yield from super()._problems()
        if self.box is not None and not _is_box(self.box):
            yield f"box must be west, south, east and north, in degrees; found {self.box!r:.60}."
        if self.around is not None and not (isinstance(self.around, str) and self.box is None):
            yield 'around must be the name of a place or "latitude,longitude", and cannot go with a box.'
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
    """Seconds after midnight, for a time from 00:00 to 24:00."""
    seconds = Clock.parse(str(clock_time))
    if seconds is None or seconds > DAY:
        raise InputError(f'"{clock_time}" is no time of day. Write it as 07:30.')
    return round(seconds)


def _is_box(box: Sequence[float]) -> bool:
    try:
        west, south, east, north = map(float, box)
    except (TypeError, ValueError):
        return False
    return -180 <= west < east <= 180 and -90 <= south < north <= 90


def _names(given: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([given] if isinstance(given, str) else map(str, given)))
