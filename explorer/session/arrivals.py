"""The chance of keeping a deadline, for all points of a front at once."""

import numpy as np
from numpy.typing import NDArray

from engine import TOLERANCE, Front, Strategy
from explorer.session.cache import kept_with_owner


class FrontArrivals:
    """When each point's route arrives.

    Following a route is slow, and a whole strategy is large. This keeps just enough of each to give
    `Strategy.chance_by` for any deadline.
    """

    def __init__(self, front: Front) -> None:
        self._tables = [arrival_table(point.strategy) for point in front.points]

    def chances_by(self, deadline: int) -> NDArray[np.float64]:
        """For each point, the probability of arriving at this step or earlier."""
        return np.array([chance_by(table, deadline) for table in self._tables])


def arrival_table(strategy: Strategy) -> NDArray[np.float64]:
    """A row of the steps at which a strategy can arrive, over a row of their probabilities."""
    arrivals = strategy.arrivals()
    return np.array([list(arrivals), list(arrivals.values())])


def chance_by(table: NDArray[np.float64], deadline: int) -> float:
    """`Strategy.chance_by`, from an `arrival_table`."""
    times, shares = table
    return 1.0 if times[-1] <= deadline else min(float(shares[times <= deadline].sum()), 1 - TOLERANCE)


@kept_with_owner
def arrivals_of(front: Front) -> FrontArrivals:
    """The front's arrivals. Only the first call for a front has to follow its routes."""
    return FrontArrivals(front)
