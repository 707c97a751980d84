"""The chance of keeping a deadline, for all points of a front at once."""

import numpy as np
from numpy.typing import NDArray

from engine import TOLERANCE, Front
from explorer.session.cache import kept_with_owner


class FrontArrivals:
    """When each point's route arrives.

    Following a route is slow, and a whole strategy is large. This keeps just enough of each to give
    `Strategy.chance_by` for any deadline.
    """

    def __init__(self, front: Front) -> None:
        self._tables = [np.array(list(point.strategy.arrivals().items())).T for point in front.points]

    def chances_by(self, deadline: int) -> NDArray[np.float64]:
        """For each point, the probability of arriving at this step or earlier."""
        return np.array(
            [
                1.0 if times[-1] <= deadline else min(shares[times <= deadline].sum(), 1 - TOLERANCE)
                for times, shares in self._tables
            ]
        )


@kept_with_owner
def arrivals_of(front: Front) -> FrontArrivals:
    """The front's arrivals. Only the first call for a front has to follow its routes."""
    return FrontArrivals(front)
