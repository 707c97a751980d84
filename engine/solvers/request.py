"""What a solver is asked for."""

from typing import NamedTuple

from engine.errors import InputError
from engine.model.criteria import Criterion
from engine.model.trip import Trip
from engine.results.front import Routing
from engine.solvers.effort import Effort

METHODS = ("auto", "two-phase", "label-correcting")


class Request(NamedTuple):
    """The arguments of `solve` that decide the result."""

    trip: Trip
    criteria: tuple[Criterion, Criterion]
    routing: Routing
    method: str
    effort: Effort


def check_request(request: Request) -> None:
    """Raise InputError unless some solver can serve the request."""
    trip, criteria, routing, method = request.trip, request.criteria, request.routing, request.method
    if routing not in ("a-priori", "adaptive"):
        raise InputError(f'The routing must be "a-priori" or "adaptive", not "{routing}".')
    if method not in METHODS:
        raise InputError(f'The method must be one of {", ".join(METHODS)}; found "{method}".')
    if method != "auto" and routing == "adaptive":
        raise InputError(f'The {method} method finds a priori routes only. Use the method "auto".')
    by_threshold = [criterion.code for criterion in criteria if criterion.level is not None]
    if len(by_threshold) == 2:
        raise InputError(
            f"{by_threshold[0]} cannot be paired with {by_threshold[1]}. "
            "Pair it with MET, MMT, LATE or a cost."
        )
    if by_threshold and method != "auto":
        raise InputError(
            f"The {method} method cannot serve {by_threshold[0]}, which is neither an expectation nor a "
            'worst case. Use the method "auto", or the criterion LATE.'
        )
    if method == "label-correcting" and (trip.waiting or any(criterion.worst_case for criterion in criteria)):
        raise InputError(
            'Label correcting needs two expected criteria and no waiting. Use the method "auto".'
        )
