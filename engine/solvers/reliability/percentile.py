"""The front of PCT. A route's PCT is at most a threshold just if it is unlikely enough to take longer."""

import math

import numpy as np

from engine.arrays import Floats
from engine.model.criteria import CHANCE_TOLERANCE
from engine.results.pareto import FAR
from engine.solvers.reliability.box import Box
from engine.solvers.reliability.thresholds import ThresholdSearch


class PercentileSearch(ThresholdSearch):
    """Finds the best route within a threshold, sets the next threshold just under its PCT, and so on."""

    def prove(self, epsilon: float) -> None:
        """Walk down the front, with one search for each point."""
        shrink, threshold = 1 - epsilon * (1 - 1e-6), self._longest
        self._rule_out(self._shortest, FAR)
        while threshold >= self._shortest:
            self._improve(threshold, shrink)
            percentile, other = self._best_within(threshold)
            self._rule_out(threshold + 1 if threshold < self._longest else FAR, other * shrink)
            threshold = math.ceil(percentile * shrink) - 1
        self._archive.complete = epsilon == 0

    def _improve(self, threshold: int, shrink: float) -> None:
        known = self._best_within(threshold)[1]
        if known == 0:
            return
        box = Box((self._tail + CHANCE_TOLERANCE, known * shrink if known < FAR else FAR), 1 - shrink)
        try:
            self._solve(threshold, threshold, box, 0.0, like=self._lateness(threshold))
        finally:
            for (_, other), route in box.finds:
                self._offer(route, other)

    def _penalty(self, first: int, last: int) -> Floats:
        return self._lateness(last)

    def _below(self, first: int, last: int) -> Floats:
        return self._lateness(last)

    def _best_within(self, threshold: int) -> tuple[float, float]:
        """The archive's last point whose PCT is at most the threshold, or else (0, FAR)."""
        points = self._ordered(self._archive.values)
        within = points[points[:, 0] <= threshold]
        return (float(within[-1, 0]), float(within[-1, 1])) if len(within) else (0.0, FAR)

    def _rule_out(self, percentile: float, other: float) -> None:
        self._archive.rule_out(self._ordered(np.array([[percentile, other]], float)))
