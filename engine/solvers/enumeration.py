"""Listing every strategy of a very small network, dominated ones included, for teaching."""

from collections.abc import Iterator

import numpy as np

from engine.errors import InputError
from engine.model.network import Network
from engine.model.trip import Trip, Waiting
from engine.results.evaluation import WAIT
from engine.results.strategy import Strategy

_MOST_CHOICES = 20_000
_MOST_STATES = 200
State = tuple[int, int]


def all_strategies(
    network: Network,
    *,
    waiting: bool | Waiting = False,
    origin: str | None = None,
    destination: str | None = None,
    departure: int | None = None,
) -> list[Strategy]:
    """Every strategy of Definition 2. Raises InputError if there are too many to list."""
    trip = Trip.of(network, origin, destination, departure, waiting)
    tried = 0

    def extend(chosen: dict[State, int | None], pending: set[State]) -> Iterator[dict[State, int | None]]:
        nonlocal tried
        tried += 1
        if tried > _MOST_CHOICES or len(chosen) > _MOST_STATES:
            raise InputError("The network has too many strategies to list them all. Use solve().")
        if not pending:
            yield chosen
            return
        state = min(pending)
        for choice, reached in _options(trip, state):
            yield from extend({**chosen, state: choice}, (pending - {state}) | reached)

    def strategy(chosen: dict[State, int | None]) -> Strategy:
        times, nodes = np.array(list(chosen), np.int32).T
        choices = np.array([WAIT if choice is None else choice for choice in chosen.values()], np.int32)
        return Strategy(trip, nodes, choices, times)

    return [strategy(chosen) for chosen in extend({}, {(trip.departure, trip.origin)})]


def _options(trip: Trip, state: State) -> Iterator[tuple[int | None, set[State]]]:
    """Each choice at a (time, node), with the states short of the destination that it can lead to."""
    network, (time, node) = trip.network, state
    for arc in np.flatnonzero((network.tails == node) & (network.legs[:, time] >= 0)).tolist():
        head = int(network.heads[arc])
        if head == trip.destination:
            yield arc, set()
        elif network.nodes[head] not in network.terminals:
            yield arc, {(time + steps, head) for steps in network.travel_times(arc, time)}
    if trip.waiting and network.wait_steps[node, time]:
        yield None, {(time + int(network.wait_steps[node, time]), node)}
