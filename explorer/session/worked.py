"""A trip that is small enough to be worked by hand, and the exercises that the generator makes."""

import contextlib
import secrets
from dataclasses import dataclass, replace
from typing import Any

import engine
from engine import Criterion, GridSpec, InputError, Network, StateValue
from explorer.session.sample_views import grid_view
from explorer.session.solve_settings import Settings
from explorer.session.view import View

MOST_STATES = 60
"""As many as a picture of the hypergraph can hold."""
_MOST_ARCS = 1000
State = tuple[str, int]
"""A node at a time."""


@dataclass(frozen=True, eq=False)
class Worked:
    """The backward recursion for one criterion. `states` are in the order of the work, the origin last.

    If it is `loopless`, the hyperarcs that only lead back to a passed node are left out.
    """

    network: Network
    criterion: Criterion
    states: dict[State, StateValue]
    loopless: bool

    @property
    def start(self) -> State:
        """The origin, at the time of departure."""
        return next(reversed(self.states))

    @property
    def ends(self) -> list[State]:
        """The destination at each time of arrival, from the earliest on."""
        return sorted(state for state, own in self.states.items() if not own.moves)

    @property
    def inner(self) -> list[State]:
        """The states that have moves."""
        return [state for state, own in self.states.items() if own.moves]

    def best_strategy(self) -> list[State]:
        """The states with moves that the best ones lead through, from the origin on."""
        reached = {self.start}
        for state in reversed(self.inner):
            if state in reached and (best := self.states[state].best):
                reached.update((best.head, time) for time in best.arrivals)
        return [state for state in reversed(self.inner) if state in reached]


def work(network: Network, settings: Settings, criterion: str | Criterion) -> Worked:
    """Work a trip, without its circles if it is too large with them, or time has no end.

    Raises InputError if it is too large even so, and NoRouteError if it has no route.
    """
    trip: dict[str, Any] = {name: getattr(settings, name) for name in ("origin", "destination", "departure")}
    tries = (False, True) if network.repeats is None else (True,)
    for loopless in tries if network.arc_count <= _MOST_ARCS and not network.bans else ():
        with contextlib.suppress(InputError):
            states = engine.backward_recursion(
                network, criterion, waiting=settings.waits, loopless=loopless, **trip
            )
            if len(states) <= MOST_STATES:
                return Worked(network, Criterion.parse(criterion), states, loopless)
    raise InputError(f"This trip is too large to work by hand: its hypergraph has over {MOST_STATES} nodes.")


def workable_criteria(settings: Settings) -> list[Criterion]:
    """The expected and the worst case of what each of the two criteria measures."""
    costs = dict.fromkeys(Criterion.parse(criterion).cost for criterion in settings.criteria)
    return [Criterion(worst, cost) for cost in costs for worst in (False, True)]


def new_exercise() -> View:
    """The generator's exercise, from a random seed."""
    return grid_view(GridSpec.exercise(secrets.randbelow(10_000)))


def is_exercise(spec: GridSpec | None) -> bool:
    """Whether this is the generator's exercise, with any seed and costs."""
    return spec is not None and replace(GridSpec.exercise(spec.seed), costs=spec.costs) == spec
