"""A trip that is small enough to be worked by hand, and the exercises that the generator makes."""

import secrets
from dataclasses import dataclass, replace

import engine
from engine import Criterion, GridSpec, InputError, Network, StateValue
from explorer.session.sample_views import grid_view
from explorer.session.solve_settings import Settings
from explorer.session.view import View

MOST_STATES = 60
"""As many as a picture of the hypergraph can hold."""
State = tuple[str, int]
"""A node at a time."""


@dataclass(frozen=True, eq=False)
class Worked:
    """The backward recursion for one criterion. `states` are in the order of the work, the origin last."""

    network: Network
    criterion: Criterion
    states: dict[State, StateValue]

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
    """Work a trip. Raises InputError if it is too large for that, and NoRouteError if it has no route."""
    trip = {"origin": settings.origin, "destination": settings.destination}
    too_large = InputError(
        f"This trip is too large to work by hand: its hypergraph has over {MOST_STATES} nodes."
    )
    if network.by_period or network.bans:
        raise too_large
    try:
        states = engine.backward_recursion(
            network, criterion, waiting=settings.waits, departure=settings.departure, **trip
        )
    except InputError:
        raise too_large from None
    if len(states) > MOST_STATES:
        raise too_large
    return Worked(network, Criterion.parse(criterion), states)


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
