"""What a user can say about a table, where the table itself leaves it open."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from engine.errors import InputError

Form = Literal["outcomes", "mean-sd", "trips"]
FORMS: tuple[Form, ...] = ("outcomes", "mean-sd", "trips")


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """How to read a table. Whatever is left out is worked out from the table.

    Attributes:
        columns: header → role, for the columns of the main table that need correcting. See `ROLES`.
        form: "outcomes" (the base form), "mean-sd" or "trips".
        step_minutes: the length of a time step.
        decimal: the decimal mark, which settles what "1,234" and "1.234" mean.
        period_minutes: observed trips are grouped in periods of this length, from midnight.
        min_records: a period with fewer trips on an arc borrows from the periods around it.
    """

    ROLES: ClassVar[tuple[str, ...]] = (
        *("from", "to", "arc", "depart", "until", "travel_time", "arrival", "probability", "mean", "sd"),
        *("two_way", "from_x", "from_y", "to_x", "to_y", "cost", "ignore"),
    )

    columns: Mapping[str, str] = field(default_factory=dict)
    form: Form | None = None
    step_minutes: float | None = None
    decimal: Literal[".", ","] | None = None
    period_minutes: float = 60.0
    min_records: int = 5

    def __post_init__(self) -> None:
        problems = [
            f'Column "{header}" cannot be "{role}". The roles are {", ".join(self.ROLES)}.'
            for header, role in self.columns.items()
            if role not in self.ROLES
        ]
        if self.form not in (None, *FORMS):
            problems.append(f'There is no form "{self.form}". The forms are {", ".join(FORMS)}.')
        if self.decimal not in (None, ".", ","):
            problems.append(f'The decimal mark must be "." or ",", not "{self.decimal}".')
        if self.step_minutes is not None and not (math.isfinite(self.step_minutes) and self.step_minutes > 0):
            problems.append(f"A step must last a positive number of minutes, not {self.step_minutes}.")
        if not 1 <= self.period_minutes <= 1440:
            problems.append(f"A period must last from 1 to 1440 minutes, not {self.period_minutes}.")
        if not self.min_records >= 1:
            problems.append(f"A period needs at least 1 record, not {self.min_records}.")
        if problems:
            raise InputError(problems)
