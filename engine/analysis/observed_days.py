"""A route on the days that were observed, and whether those days contradict the model."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.analysis.replay import replay
from engine.arrays import Floats
from engine.results.pareto import TOLERANCE
from engine.results.strategy import Strategy

_BY_CHANCE = 0.025
"""A count is beyond chance if its two-sided p-value is under this. Two counts are tested, so 5% in all."""


@dataclass(frozen=True, eq=False)
class ObservedDays:
    """What `replay` gives for a route, in steps.

    Attributes:
        dates, arrivals: each day that could be replayed, and when the route arrived on it.
        left_out: how many days lack a record of some arc.
        far_apart: on how many of the replayed days a record was more than two hours from its time.
    """

    strategy: Strategy
    dates: tuple[str, ...]
    arrivals: Floats
    left_out: int
    far_apart: int

    @classmethod
    def of(cls, strategy: Strategy) -> Self | None:
        """The route's days, or None if its network does not come from dated trips."""
        network = strategy.network
        if network.records is None or network.clock is None:
            return None
        minutes = replay(strategy)
        arrivals = strategy.departure + minutes.to_numpy(float) / network.clock.minutes(1)
        dates = tuple(f"{date:%a %Y-%m-%d}" for date in minutes.index)
        return cls(strategy, dates, arrivals, len(minutes.attrs["left_out"]), len(minutes.attrs["far_apart"]))

    def on_time(self, deadline: float) -> int:
        """On how many days the route arrived at this step or earlier."""
        return int(np.count_nonzero(self.arrivals <= deadline * (1 + TOLERANCE)))

    def percentile(self, level: float) -> float:
        """The percentile of the days' travel times, as the criterion PCT defines it. There must be days."""
        return float(np.quantile(self.arrivals, level / 100, method="inverted_cdf")) - self.strategy.departure

    def contradiction(self, deadline: int) -> int | None:
        """The step by which more or fewer days arrive than the model's chance can explain, or None.

        A binomial test is made at the deadline, and then at the model's own 95th percentile.
        """
        strategy, days = self.strategy, len(self.dates)
        for time in (deadline, strategy.departure + round(strategy.value("PCT:95"))):
            # The model counts in whole steps, so an arrival within half a step may belong to either side.
            fewest, most, chance = self.on_time(time), self.on_time(time + 0.5), strategy.chance_by(time)
            if 2 * min(_at_most(most, days, chance), _at_most(days - fewest, days, 1 - chance)) < _BY_CHANCE:
                return time
        return None


def _at_most(successes: int, trials: int, chance: float) -> float:
    """The binomial distribution function."""
    if successes >= trials or chance <= 0:
        return 1.0
    if chance >= 1:
        return 0.0
    counts = np.arange(successes + 1)
    log_ways = np.append(0.0, np.cumsum(np.log((trials - counts[:-1]) / counts[1:])))
    return float(np.exp(log_ways + counts * math.log(chance) + (trials - counts) * math.log1p(-chance)).sum())
