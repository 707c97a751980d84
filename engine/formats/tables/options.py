"""What a user can say about a table, where the table itself leaves it open."""

import datetime as dt
import math
import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from engine.errors import InputError
from engine.formats.roads.model import RoadModel

Form = Literal["outcomes", "mean-sd", "trips"]
FORMS: tuple[Form, ...] = ("outcomes", "mean-sd", "trips")
_CHOICES = {
    "form": FORMS,
    "clock": ("steps", "24-hour", "12-hour"),
    "date_order": ("day-first", "month-first"),
    "similar_names": ("same", "different"),
    "decimal": (".", ","),
    "days": ("weekdays", "weekends"),
}


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to read a table. Whatever is left out is worked out from the table.

    Attributes:
        columns: header → role, for the columns of the main table that need correcting. See `ROLES`.
        sheet: the sheet of a workbook, or the file of several, that holds the main table.
        where: header → text. Only the rows that have it are kept. "*" keeps all, as parallel roads.
        clock: what leaving times such as 7, 730 or 1:00 are: "steps", "24-hour" or "12-hour".
        date_order: whether 01/02/2025 is "day-first" or "month-first".
        similar_names: whether names such as "Bridge" and "bridge" are the "same" node or "different" ones.
        form: "outcomes" (the base form), "mean-sd" or "trips".
        step_minutes: the length of a time step.
        decimal: the decimal mark, which settles what "1,234" and "1.234" mean.
        encoding: the encoding of a text file, such as "cp1250".
        two_way: whether every road can be driven both ways, unless the table says otherwise.
        time_unit_seconds: the unit of travel times that are bare numbers: 1 for seconds, 3600 for hours.
        length_unit: the unit of lengths that are bare numbers.
        speed_kmh: the speed on roads that have a length, but neither a travel time nor a speed.
        footways: whether to keep the footways and cycleways that a column such as "highway" names.
        road_model: the rush hour and the spread to give a plain list of roads.
        period_minutes: observed trips are grouped in periods of this length, from midnight.
        min_records: a period with fewer trips on an arc borrows from the periods around it.
        days: keep only the rows of "weekdays" (Monday to Friday) or of "weekends".
        first_date, last_date: keep only the trips of these dates and those between, as in "2025-03-01".
    """

    ROLES: ClassVar[tuple[str, ...]] = (
        *("from", "to", "arc", "depart", "until", "travel_time", "arrival", "probability", "mean", "sd"),
        *("least", "likeliest", "greatest", "length", "speed", "reverse_time", "date"),
        *("two_way", "from_x", "from_y", "to_x", "to_y", "cost", "ignore"),
    )

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    clock: Literal["steps", "24-hour", "12-hour"] | None = None
    date_order: Literal["day-first", "month-first"] | None = None
    similar_names: Literal["same", "different"] | None = None
    form: Form | None = None
    step_minutes: float | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    two_way: bool = False
    time_unit_seconds: float | None = None
    length_unit: Literal["km", "m", "mi", "ft"] | None = None
    speed_kmh: float | None = None
    footways: bool = False
    road_model: RoadModel | None = None
    period_minutes: float = 60.0
    min_records: int = 5
    days: Literal["weekdays", "weekends"] | None = None
    first_date: dt.date | str | None = None
    last_date: dt.date | str | None = None

    def __post_init__(self) -> None:
        if problems := [*self._choice_problems(), *self._number_problems(), *self._date_problems()]:
            raise InputError(problems)

    def _choice_problems(self) -> Iterator[str]:
        for header, role in self.columns.items():
            if role not in self.ROLES:
                yield f'Column "{header}" cannot be "{role}". The roles are {", ".join(self.ROLES)}.'
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                listed = " or ".join(f'"{choice}"' for choice in choices)
                yield f'The option {name} must be {listed}, not "{value}".'
        if self.length_unit not in (None, "km", "m", "mi", "ft"):
            yield f'The unit of length must be km, m, mi or ft, not "{self.length_unit}".'
        if not isinstance(self.road_model, RoadModel | None):
            yield f"road_model must be a RoadModel, not {type(self.road_model).__name__}."

    def _number_problems(self) -> Iterator[str]:
        for value, rule in (
            (self.step_minutes, "A step must last a positive number of minutes"),
            (self.time_unit_seconds, "The unit of time must be a positive number of seconds"),
            (self.speed_kmh, "The speed must be a positive number of km/h"),
        ):
            if value is not None and not (isinstance(value, numbers.Real) and 0 < value < math.inf):
                yield f"{rule}, not {value}."
        if not 1 <= self.period_minutes <= 1440:
            yield f"A period must last from 1 to 1440 minutes, not {self.period_minutes}."
        if not self.min_records >= 1:
            yield f"A period needs at least 1 record, not {self.min_records}."

    def _date_problems(self) -> Iterator[str]:
        try:
            first, last = date_range(self)
        except ValueError:
            given = " and ".join(f'"{date}"' for date in (self.first_date, self.last_date) if date)
            yield f"A date must be written as 2025-03-01; found {given}."
        else:
            if first > last:
                yield f"The first date, {first}, is after the last, {last}."


def date_range(options: TableOptions) -> tuple[dt.date, dt.date]:
    """The first and the last date of the trips to keep."""

    def parsed(date: dt.date | str) -> dt.date:
        return dt.datetime.fromisoformat(str(date)).date()

    return parsed(options.first_date or dt.date.min), parsed(options.last_date or dt.date.max)
