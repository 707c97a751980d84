"""What a user can say about a table, where the table itself leaves it open."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import ClassVar, Literal

from engine.roads.model import ReadingOptions, RoadModel

Form = Literal["outcomes", "mean-sd", "trips"]
FORMS: tuple[Form, ...] = ("outcomes", "mean-sd", "trips")


@dataclass(frozen=True, kw_only=True)
class TableOptions(ReadingOptions):
    """How to read a table. Whatever is left out is worked out from the table.

    It also has the fields of `ReadingOptions`, which `road_model` may set as well.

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
        road_model: the rush hour and the spread to give a plain list of roads.
        period_minutes: observed trips are grouped in periods of this length, from midnight.
        min_records: a period with fewer trips on an arc borrows from the periods around it.
        reach_minutes: an observed trip counts only within so many minutes of its time of day.
        leaving_times: with no column "until", whether a row holds at its "exact" time, as in a timetable, or
            the rows start "periods".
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
    road_model: RoadModel | None = None
    period_minutes: float = 60.0
    min_records: int = 5
    reach_minutes: float = 180.0
    leaving_times: Literal["exact", "periods"] | None = None
    days: Literal["weekdays", "weekends"] | None = None
    first_date: dt.date | str | None = None
    last_date: dt.date | str | None = None

    _RANGES = ReadingOptions._RANGES | {
        "step_minutes": (1e-4, 1e6),
        "period_minutes": (1, 1440),
        "min_records": (1, 1e9),
        "reach_minutes": (1, 1e6),
    }
    _CHOICES = ReadingOptions._CHOICES | {
        "form": FORMS,
        "leaving_times": ("exact", "periods"),
        "clock": ("steps", "24-hour", "12-hour"),
        "date_order": ("day-first", "month-first"),
        "similar_names": ("same", "different"),
        "decimal": (".", ","),
        "days": ("weekdays", "weekends"),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        for own in fields(ReadingOptions) if self.road_model else ():
            if getattr(self, own.name) == own.default:
                object.__setattr__(self, own.name, getattr(self.road_model, own.name))

    @property
    def model(self) -> RoadModel:
        """The road model, or else the default one, with the fields that it shares with these options."""
        shared = {own.name: getattr(self, own.name) for own in fields(ReadingOptions)}
        if self.step_minutes and self.road_model:
            shared["step_seconds"] = self.step_minutes * 60
        return replace(self.road_model or RoadModel(), **shared)

    def _problems(self) -> Iterator[str]:
        yield from super()._problems()
        for header, role in self.columns.items():
            if role not in self.ROLES:
                yield f'Column "{header}" cannot be "{role}". The roles are {", ".join(self.ROLES)}.'
        if not isinstance(self.road_model, RoadModel | None):
            yield f"road_model must be a RoadModel, not {type(self.road_model).__name__}."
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
