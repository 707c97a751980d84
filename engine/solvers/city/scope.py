"""Which routes a lower bound holds for."""

import enum

from engine.model.criteria import Criterion
from engine.solvers.request import Request


class Scope(enum.IntEnum):
    """A set of routes. Each contains the one before, so a bound for a wider one holds for it too.

    QUICK_PATHS are those within the limit of the narrowed question.
    PATHS_WITH_WAITS also holds the fixed routes that pass time by driving in circles.
    """

    QUICK_PATHS = 0
    PATHS = 1
    PATHS_WITH_WAITS = 2
    STRATEGIES = 3

    @classmethod
    def of(cls, request: Request) -> "Scope":
        """The routes that a request asks about."""
        if request.routing == "adaptive":
            pool = request.trip.network.distributions
            # Where nothing is left to chance, all trips of a strategy take the same arcs.
            return cls.STRATEGIES if (pool.shortest < pool.longest).any() else cls.PATHS_WITH_WAITS
        return cls.PATHS_WITH_WAITS if request.trip.waiting and request.trip.network.has_waits else cls.PATHS

    @classmethod
    def of_budget(cls, cost: Criterion) -> "Scope":
        """The routes for which a limit on this cost is a limit on the cost of every single trip.

        All trips along a path take the same arcs. A strategy can keep an expected cost though some of its
        trips exceed it, but not a worst-case cost.
        """
        return cls.STRATEGIES if cost.worst_case else cls.PATHS_WITH_WAITS


class OutOfScopeError(AssertionError):
    """A bound was applied to routes or criteria for which it does not hold. That is a fault in the solver."""
