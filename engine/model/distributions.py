"""Travel-time distributions, each stored once however many legs share it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Floats, Ints
from engine.model.periods import OverTime, PeriodTable, mapped


@dataclass(frozen=True, eq=False)
class Distributions:
    """Distribution `d` has the outcomes `start[d]` to `start[d + 1] - 1`, by rising travel time.

    Weights are positive and kept as given, so that a saved network reads back the same.
    """

    start: Ints
    steps: Ints
    weights: Floats

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, index: int) -> dict[int, float]:
        """One distribution, as travel time → probability."""
        part = slice(self.start[index], self.start[index + 1])
        return dict(zip(self.steps[part].tolist(), self.probabilities[part].tolist(), strict=True))

    @cached_property
    def probabilities(self) -> Floats:
        """The weights, scaled to sum to 1 within each distribution."""
        sizes = np.diff(self.start)
        scaled = self.weights / np.repeat(np.maximum.reduceat(self.weights, self.start[:-1]), sizes)
        return np.asarray(scaled / np.repeat(np.add.reduceat(scaled, self.start[:-1]), sizes))

    @cached_property
    def mean(self) -> Floats:
        """The expected travel time of each distribution."""
        return np.add.reduceat(self.probabilities * self.steps, self.start[:-1])

    @cached_property
    def shortest(self) -> Ints:
        """The least possible travel time of each distribution."""
        return self.steps[self.start[:-1]]

    @cached_property
    def longest(self) -> Ints:
        """The greatest possible travel time of each distribution."""
        return self.steps[self.start[1:] - 1]


class DistributionPool:
    """Collects distributions, and gives equal ones the same index."""

    def __init__(self) -> None:
        self._index: dict[tuple[tuple[int, float], ...], int] = {}

    def add(self, outcomes: Mapping[int, float] | Iterable[tuple[int, float]]) -> int:
        """The index for these (travel time, weight) pairs. An outcome of weight 0 is dropped."""
        merged: dict[int, float] = {}
        for steps, weight in outcomes.items() if isinstance(outcomes, Mapping) else outcomes:
            if weight != 0:
                merged[steps] = merged.get(steps, 0.0) + weight
        return self._index.setdefault(tuple(sorted(merged.items())), len(self._index))

    def freeze(self) -> Distributions:
        """The distributions added so far."""
        return Distributions(
            start=np.cumsum([0, *map(len, self._index)]).astype(np.int32),
            steps=np.array([steps for key in self._index for steps, _ in key], np.int32),
            weights=np.array([weight for key in self._index for _, weight in key], np.float64),
        )


def joined(first: Distributions, second: Distributions) -> Distributions:
    """Both pools in one. The second one's distributions are numbered on from the last of the first."""
    return Distributions(
        np.concatenate([first.start, second.start[1:] + first.start[-1]]),
        np.concatenate([first.steps, second.steps]),
        np.concatenate([first.weights, second.weights]),
    )


def without_unused(legs: OverTime, pool: Distributions) -> tuple[Any, Distributions]:
    """The legs and the pool without the distributions that no leg has. The legs may be dense or by period."""
    if isinstance(legs, PeriodTable):
        legs = legs.compacted()
    used = np.zeros(len(pool) + 1, bool)
    used[legs.values if isinstance(legs, PeriodTable) else legs] = True
    used, sizes = used[:-1], np.diff(pool.start)
    renumbered = np.append(np.cumsum(used) - 1, -1).astype(np.int32)
    outcomes = np.repeat(used, sizes)
    start = np.append(0, np.cumsum(sizes[used])).astype(np.int32)
    return mapped(legs, renumbered.take), Distributions(start, pool.steps[outcomes], pool.weights[outcomes])
