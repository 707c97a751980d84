"""From the engine's steps to the minutes and clock times that the user knows."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from engine import Criterion, Front, Network
from explorer import text


@dataclass(frozen=True)
class Measure:
    """A criterion as it is shown. An engine value times `scale` is in `unit`; `title` heads an axis.

    A time that `is_modelled` is told to a tenth of a minute at best.
    """

    criterion: Criterion
    scale: float
    unit: str
    title: str
    label: str = ""
    is_modelled: bool = False

    @classmethod
    def of(cls, network: Network, criterion: str | Criterion) -> Self:
        """The measure of a criterion in a network."""
        criterion = Criterion.parse(criterion)
        scale, unit = criterion.unit_in(network)
        is_modelled = network.modelled and criterion.cost is None and unit == "min"
        return cls(
            criterion, scale, unit, criterion.title_in(network), criterion.label_in(network), is_modelled
        )

    @property
    def is_chance(self) -> bool:
        """Whether its values are chances, whose differences are told in percentage points."""
        return self.criterion.kind == "LATE"

    @property
    def subject(self) -> str:
        """What is measured, in few words: "travel time", "95th percentile", or the cost's name."""
        criterion = self.criterion
        if criterion.kind == "PCT":
            return self.name.replace("-percentile travel time", " percentile")
        if criterion.kind == "LATE":
            return "chance of being late"
        if criterion.kind == "CVAR":
            return "tail mean"
        estimated = "estimated " * (self.label != criterion.label)
        return f"{estimated}{criterion.cost}" if criterion.cost else "travel time"

    @property
    def name(self) -> str:
        """For the middle of a sentence: "expected travel time"."""
        words = self.label.removesuffix(f" ({self.criterion.code})")
        return words[0].lower() + words[1:]

    def show(self, value: float, digits: int = 4) -> str:
        """An engine value with its unit: "12.5 min"."""
        if self.is_chance:
            return text.chance(value)
        if self.is_modelled:
            return f"{value * self.scale:,.1f} min" if value * self.scale >= 0.05 else "under 0.1 min"
        if self.unit == "people" and value >= 10:
            return f"{value:,.0f} people"
        return self.exactly(value, digits)

    def column(self, values: Sequence[float], digits: int = 4, *, apart: bool = False) -> list[str]:
        """Values that are in `unit` already, all with the same decimals."""
        return (
            [f"{value:,.1f}" for value in values]
            if self.is_modelled
            else text.column(values, digits, apart=apart)
        )

    def exactly(self, value: float, digits: int = 8) -> str:
        """A value that was set, such as a budget, with its unit and no words for what is very small."""
        amount = text.number(value * self.scale, digits)
        unit = "step" if (amount, self.unit) == ("1", "steps") else self.unit
        return f"{amount}%" if self.is_chance else f"{amount} {unit}".rstrip()

    def difference(self, old: float, new: float) -> str:
        """How far apart two engine values are: "12 min (8%)". Short measured times are in seconds."""
        gap = abs(new - old)
        if self.is_chance:
            return text.points(gap)
        amount, seconds = self.show(gap, 2), 60 * gap * self.scale
        if self.criterion.cost is None and self.unit == "min" and seconds < 59.5 and not self.is_modelled:
            amount = f"{seconds:.0f} s" if seconds > 0.5 else "under 1 s"
        return amount + (f" ({text.number(100 * gap / old, 2)}%)" if gap >= 0.005 * old > 0 else "")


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


def rounded_up(network: Network, step: int) -> int:
    """The step itself; or on modelled roads, whose times are told to the minute, the next whole minute."""
    if not (network.modelled and (clock := network.clock)):
        return step
    minute = math.ceil(60 / clock.step_seconds)
    return clock.round_times(range(step, step + 3 * minute), minute)[0]


def moment(network: Network, time: float) -> str:
    """A time for the middle of a sentence: "08:20", or "time 7" where there is no clock."""
    return network.time_of_day(time) if network.clock else f"time {time:g}"
