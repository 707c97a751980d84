"""A route on the days that were observed, beside what the model promises. All text is plain, unescaped."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

import engine
from engine import TOLERANCE, Strategy
from explorer import text
from explorer.text.units import Measure, moment

_LEVEL = 95
_BY_CHANCE = 0.025
"""A count is beyond chance if its two-sided p-value is under this. Two counts are tested, so 5% in all."""


@dataclass(frozen=True)
class ObservedDays:
    """What `engine.replay` gives for a route.

    Attributes:
        dates, arrivals: each day that could be replayed, and when the route arrived on it, in steps.
        left_out: how many days lack a record of some arc.
        far_apart: on how many of the replayed days a record was more than two hours from its time.
    """

    strategy: Strategy
    dates: tuple[str, ...]
    arrivals: NDArray[np.float64]
    left_out: int
    far_apart: int

    @classmethod
    def of(cls, strategy: Strategy) -> Self | None:
        """The route's days, or None if its network does not come from dated trips."""
        network = strategy.network
        if network.records is None or network.clock is None:
            return None
        minutes = engine.replay(strategy)
        arrivals = strategy.departure + minutes.to_numpy(float) / network.clock.minutes(1)
        dates = tuple(f"{date:%a %Y-%m-%d}" for date in minutes.index)
        return cls(strategy, dates, arrivals, len(minutes.attrs["left_out"]), len(minutes.attrs["far_apart"]))

    def on_time(self, deadline: float) -> int:
        """On how many days the route arrived at this step or earlier."""
        return int(np.count_nonzero(self.arrivals <= deadline * (1 + TOLERANCE)))

    def count(self, deadline: int) -> str:
        """In a few words: "148 of 166 days"."""
        return f"{self.on_time(deadline):,} of {text.count(len(self.dates), 'day')}"

    def sentences(self, deadline: int) -> str:
        """How often the route was on time, and the time that most days kept, each beside the model's."""
        strategy, days = self.strategy, len(self.dates)
        if not days:
            return "No observed day has a record of every arc of this route, so none can be replayed."
        kept = np.sort(self.arrivals)[math.ceil(days * _LEVEL / 100) - 1] - strategy.departure
        unit, share = Measure.of(strategy.network, "MET"), self.on_time(deadline) / days
        return (
            f"It was on time on {self.on_time(deadline):,} of your {text.count(days, 'day')} "
            f"({text.percent(share, 3)}); the model gives {text.percent(strategy.chance_by(deadline), 3)}. "
            f"{_LEVEL}% of those days took at most {unit.show(kept, 3)}; "
            f"the model gives {unit.show(strategy.value(f'PCT:{_LEVEL}'), 3)}."
        )

    def rule(self) -> str:
        """How a day is replayed, and how many days lacked a record."""
        words = (
            "Each arc takes its record of that date that is nearest in time. A day on which an arc of the "
            f"route has no record is left out: {self.left_out:,} {'was' if self.left_out == 1 else 'were'}."
        )
        if self.far_apart:
            words += f" On {text.count(self.far_apart, 'day')}, a record was more than two hours away."
        return words

    def warning(self, deadline: int) -> str:
        """Why to distrust the model, if the days differ from it at the deadline or its 95% time; or ""."""
        strategy, days = self.strategy, len(self.dates)
        for time in (deadline, strategy.departure + round(strategy.value(f"PCT:{_LEVEL}"))):
            # The model counts in whole steps, so an arrival within half a step may belong to either side.
            fewest, most = self.on_time(time), self.on_time(time + 0.5)
            chance = strategy.chance_by(time)
            too_sure = 2 * _at_most(most, days, chance) < _BY_CHANCE
            if too_sure or 2 * _at_most(days - fewest, days, 1 - chance) < _BY_CHANCE:
                cause = "It takes arcs as independent, but a jam covers many at once. " if too_sure else ""
                return (
                    f"The model is {'surer' if too_sure else 'less sure'} than your days, by more than "
                    f"chance: it gives {text.percent(chance, 3)} for arriving by "
                    f"{moment(strategy.network, time)}, and this route did so on {self.count(time)}. "
                    f"{cause}Plan with the observed days."
                )
        return ""


def _at_most(successes: int, trials: int, chance: float) -> float:
    """The binomial distribution function."""
    if successes >= trials or chance <= 0:
        return 1.0
    if chance >= 1:
        return 0.0
    counts = np.arange(successes + 1)
    log_ways = np.append(0.0, np.cumsum(np.log((trials - counts[:-1]) / counts[1:])))
    return float(np.exp(log_ways + counts * math.log(chance) + (trials - counts) * math.log1p(-chance)).sum())
