"""What a solver is asked for."""

from typing import NamedTuple

from engine.model.criteria import Criterion
from engine.model.trip import Trip
from engine.results.front import Routing
from engine.solvers.effort import Effort


class Request(NamedTuple):
    """The arguments of `solve` that decide the result."""

    trip: Trip
    criteria: tuple[Criterion, Criterion]
    routing: Routing
    method: str
    effort: Effort
