"""From the engine's steps to the minutes and clock times that the user knows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from engine import Criterion, Front, Network
from explorer import text


@dataclass(frozen=True)
class Measure:
    """A criterion as it is shown. An engine value times `scale` is in `unit`; `title` heads an axis."""

    criterion: Criterion
    scale: float
    unit: str
    title: str

    @classmethod
    def of(cls, network: Network, criterion: str | Criterion) -> Self:
        """The measure of a criterion in a network."""
        criterion = Criterion.parse(criterion)
        return cls(criterion, *criterion.unit_in(network), criterion.title_in(network))

    @property
    def is_chance(self) -> bool:
        """Whether its values are chances, whose differences are told in percentage points."""
        return self.criterion.kind == "LATE"

    @property
    def subject(self) -> str:
        """What is measured, in few words: "travel time", "95% time", or the cost's name."""
        criterion = self.criterion
        if criterion.kind == "PCT":
            return f"{criterion.level:.10g}% time"
        if criterion.kind == "LATE":
            return "chance of being late"
        if criterion.kind == "CVAR":
            return "tail mean"
        return criterion.cost or "travel time"

    @property
    def name(self) -> str:
        """For the middle of a sentence: "expected travel time"."""
        words = self.criterion.label.removesuffix(f" ({self.criterion.code})")
        return words[0].lower() + words[1:]

    def show(self, value: float, digits: int = 4) -> str:
        """An engine value with its unit: "12.5 min"."""
        if self.criterion.kind == "LATE":
            return text.percent(value, digits - 1)
        amount = text.number(value * self.scale, digits)
        return f"{amount} {'step' if (amount, self.unit) == ('1', 'steps') else self.unit}".rstrip()

    def difference(self, old: float, new: float) -> str:
        """How far apart two engine values are: "12 min (8%)"; in seconds if under a minute."""
        gap = abs(new - old)
        if self.criterion.kind == "LATE":
            amount = text.percent(gap).removesuffix("%")
            return f"{amount} point{'' if amount == '1' else 's'}"
        brief = self.criterion.cost is None and self.unit == "min" and gap * self.scale < 1
        amount = f"{text.number(60 * gap * self.scale, 2)} s" if brief else self.show(gap, 2)
        return amount + (f" ({text.number(100 * gap / old, 2)}%)" if old else "")


def measures(front: Front) -> tuple[Measure, Measure]:
    """The measures of a front's two criteria."""
    return Measure.of(front.network, front.criteria[0]), Measure.of(front.network, front.criteria[1])


def values_in_words(front: Front, values: Iterable[float]) -> str:
    """A value for each of the front's criteria: "expected travel time = 25 min, expected risk = 8"."""
    pairs = zip(measures(front), values, strict=True)
    return ", ".join(f"{unit.name} = {unit.show(value)}" for unit, value in pairs)


def short_names(front: Front) -> tuple[str, str]:
    """The fewest words that tell a front's criteria apart: "travel time" and "risk", say."""
    first, second = measures(front)
    return (first.name, second.name) if first.subject == second.subject else (first.subject, second.subject)


def units_differ(front: Front) -> bool:
    """Whether a value's unit is enough to say which of the front's criteria it is of."""
    first, second = measures(front)
    return bool(first.unit and second.unit) and first.unit != second.unit


def moment(network: Network, time: float) -> str:
    """A time for the middle of a sentence: "08:20", or "time 7" where there is no clock."""
    if network.clock is None:
        return f"time {time:g}"
    return re.sub(r"(:\d\d):00\b", r"\1", network.time_label(time))  # Seconds are told only if there are any.
