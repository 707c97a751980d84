"""What a solver is asked for."""

import math
from typing import NamedTuple

from engine.model.criteria import Criterion
from engine.model.trip import Trip
from engine.results.front import Routing
from engine.solvers.effort import Effort

DEFAULT_SLOWDOWN = 2.0


class Request(NamedTuple):
    """The arguments of `solve` that decide the result."""

    trip: Trip
    criteria: tuple[Criterion, Criterion]
    routing: Routing
    method: str
    effort: Effort
    slowdown: float = math.inf
