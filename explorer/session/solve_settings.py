"""What the user asks of a network. The app, shared links and saved views all hold this one record."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import engine
from engine import Criterion, Front, Network, Routing

WaitingMode = Literal["off", "network", "all", "chosen"]

TIME_LIMITS = (1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 300.0)
"""The time limits that the app offers, in seconds."""
SLOWDOWNS = (1.5, 2.0, 3.0, 5.0, math.inf)
"""The limits that it offers for a narrowed question, as multiples of the least expected travel time."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of one solve, in a form that can be compared and hashed.

    `wait_costs` pairs cost names with the cost of waiting for one step. It counts when `waiting` is
    "all" or "chosen", and `wait_nodes` only when it is "chosen".
    """

    criteria: tuple[str, str]
    origin: str
    destination: str
    departure: int
    routing: Routing = "a-priori"
    waiting: WaitingMode = "off"
    wait_nodes: tuple[str, ...] = ()
    wait_costs: tuple[tuple[str, float], ...] = ()
    epsilon: float | None = None
    time_limit: float | None = None
    method: str = "auto"
    slowdown: float | None = None

    @classmethod
    def default(cls, network: Network, criteria: tuple[str, str] | None = None) -> Self:
        """The network's own trip; by default with its default criteria."""
        first, second = map(str, Criterion.defaults_for(network))
        return cls(
            criteria=criteria or (first, second),
            origin=network.origin,
            destination=network.destination,
            departure=network.departure,
        )

    def fitted(self, network: Network) -> Self:
        """These settings, with the default in place of whatever the network does not have."""
        default, nodes = self.default(network), set(network.nodes)
        costs = (None, *network.cost_names)
        criteria = _mended(self.criteria, default.criteria, lambda own: Criterion.parse(own).cost in costs)
        ends = _mended(
            (self.origin, self.destination), (default.origin, default.destination), nodes.__contains__
        )
        return replace(
            self,
            criteria=criteria,
            origin=ends[0],
            destination=ends[1],
            departure=self.departure if 0 <= self.departure <= network.last_step else default.departure,
            waiting="off" if self.waiting == "network" and not network.has_waits else self.waiting,
            wait_nodes=tuple(node for node in self.wait_nodes if node in nodes),
            wait_costs=tuple(pair for pair in self.wait_costs if pair[0] in network.cost_names),
        )

    @property
    def question(self) -> tuple[object, ...]:
        """The criteria and the trip. Fronts for the same question can be compared."""
        return self.criteria, self.origin, self.destination, self.departure

    @property
    def deadline(self) -> int | None:
        """The step after which the first LATE criterion counts a trip as late, if there is one."""
        deadlines = (Criterion.parse(criterion).deadline for criterion in self.criteria)
        return next((deadline for deadline in deadlines if isinstance(deadline, int)), None)

    def with_criterion(self, axis: int, new: str) -> Self:
        """These settings with another first (0) or second (1) criterion."""
        old = self.criteria
        # Picking the other axis's criterion swaps the two. PCT and CVAR cannot be paired, so they swap too.
        swaps = new == old[1 - axis] or all(Criterion.parse(own).level for own in (new, old[1 - axis]))
        other = old[axis] if swaps else old[1 - axis]
        return replace(self, criteria=(other, new) if axis else (new, other))

    def with_deadline(self, deadline: int) -> Self:
        """These settings with another deadline for LATE, if that is a criterion."""
        first, second = (
            f"LATE:{deadline}" if own == f"LATE:{self.deadline}" else own for own in self.criteria
        )
        return replace(self, criteria=(first, second))

    @property
    def waits(self) -> bool | engine.Waiting:
        """The `waiting` argument of `engine.solve`."""
        if self.waiting in ("off", "network"):
            return self.waiting == "network"
        return engine.Waiting(dict(self.wait_costs), self.wait_nodes if self.waiting == "chosen" else None)

    @property
    def trip(self) -> dict[str, Any]:
        """The arguments that `engine.solve` and `engine.latest_departure` share."""
        return {
            "routing": self.routing,
            "waiting": self.waits,
            "origin": self.origin,
            "destination": self.destination,
        }

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of `engine.solve`, but for the criteria and the departure."""
        return self.trip | self.effort | {"method": self.method}

    @property
    def effort(self) -> dict[str, float]:
        """The accuracy and the limits that are set, as arguments of `engine.solve` and `solve_many`."""
        given = {"epsilon": self.epsilon, "time_limit": self.time_limit, "slowdown": self.slowdown}
        return {name: value for name, value in given.items() if value is not None}

    def solve(self, network: Network, **hooks: Any) -> Front:
        """Solve here and now. `hooks` are `progress`, `cancel` and `threads` of `engine.solve`."""
        return engine.solve(network, self.criteria, departure=self.departure, **self.options, **hooks)


def _mended(pair: tuple[str, str], usual: tuple[str, str], fits: Callable[[str], bool]) -> tuple[str, str]:
    """The pair with a usual value for each that does not fit, chosen so that the two differ."""
    first, second = pair
    if not fits(first):
        first = usual[1] if usual[0] == second else usual[0]
    if not fits(second):
        second = usual[0] if usual[1] == first else usual[1]
    return first, second


def longer_limit(seconds: float) -> float:
    """A time limit worth trying after a search of so many seconds ran out of time."""
    return next((limit for limit in TIME_LIMITS if limit > 2 * seconds), 60.0 * round(seconds / 20))
