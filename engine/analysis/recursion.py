"""The backward recursion for one criterion , with every sum kept, for teaching.

The value of a state, a node at a time, is the least over its moves of what the move adds, plus the mean or
the greatest of the values of the states that it can lead to. The solvers do the same in compiled code.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.errors import InputError, NoRouteError
from engine.model.criteria import Criterion
from engine.model.network import Network
from engine.model.trip import Trip, Waiting
from engine.results.pareto import TOLERANCE

_MOST_STATES = 2_000


class Move(NamedTuple):
    """A hyperarc: take `arc` to `head`, or wait if it is None.

    Attributes:
        arrivals: time → the probability of being at `head` then.
        cost: what the move itself adds. Travel time is counted on arrival, so for that it is 0.
        value: `cost`, plus the mean or the greatest of the values at `head`.
    """

    arc: int | None
    head: str
    arrivals: dict[int, float]
    cost: float
    value: float


class StateValue(NamedTuple):
    """The least that the rest of the trip takes from a state, and the moves out of it.

    At the destination there are none, and the value is the penalty or the travel time.
    """

    value: float
    moves: tuple[Move, ...]

    @property
    def best(self) -> Move | None:
        """The first move that gives the value."""
        return next((move for move in self.moves if move.value <= self.value * (1 + TOLERANCE)), None)


def backward_recursion(
    network: Network,
    criterion: str | Criterion,
    *,
    waiting: bool | Waiting = False,
    origin: str | None = None,
    destination: str | None = None,
    departure: int | None = None,
) -> dict[tuple[str, int], StateValue]:
    """(node, time) → its value under MET, MMT, MEC or MMC, for the pruned hypergraph of a small network.

    The destination comes first, then the other states from the latest on. The last is the origin, whose
    value is that of the best time-adaptive strategy. Moves that can strand the traveller are left out.

    Raises:
        InputError: the criterion has no such recursion, or the trip can reach over 2,000 states.
        NoRouteError: no route is sure to arrive.
    """
    trip = Trip.of(network, origin, destination, departure, waiting)
    network, criterion = trip.network, Criterion.parse(criterion).fitted(trip.network)
    if trip.given.bans:
        raise InputError("The backward recursion is not worked on a network with turn bans.")
    if criterion.kind:
        raise InputError(f"The backward recursion is worked for MET, MMT, MEC and MMC, not {criterion.code}.")
    cost = None if criterion.cost is None else network.cost_index(criterion.cost)
    start, end = (network.nodes[trip.origin], trip.departure), network.nodes[trip.destination]
    offers = _offers(trip, cost, start)
    values: dict[tuple[str, int], StateValue] = {}
    for node, time in sorted(offers, key=lambda state: (state[0] != end, -state[1], state[0])):
        if node == end:
            final = time - trip.departure if cost is None else network.penalties[cost, trip.destination, time]
            values[node, time] = StateValue(float(final), ())
            continue
        moves = []
        for move in offers[node, time]:
            if all((move.head, then) in values for then in move.arrivals):
                later = [(values[move.head, then].value, chance) for then, chance in move.arrivals.items()]
                rest = max(later)[0] if criterion.worst_case else math.fsum(v * p for v, p in later)
                moves.append(move._replace(value=move.cost + rest))
        if moves:
            values[node, time] = StateValue(min(move.value for move in moves), tuple(moves))
    if start not in values:
        raise NoRouteError(f'No route from "{start[0]}" is sure to reach "{end}".')
    reached = {start}
    for state, own in reversed(values.items()):
        if state in reached:
            reached.update((move.head, then) for move in own.moves for then in move.arrivals)
    return {state: own for state, own in values.items() if state in reached}


def _offers(trip: Trip, cost: int | None, start: tuple[str, int]) -> dict[tuple[str, int], list[Move]]:
    """The moves, without their values, out of every state that can be reached."""
    offers: dict[tuple[str, int], list[Move]] = {}
    pending = {start}
    while pending:
        if len(offers) + len(pending) > _MOST_STATES:
            raise InputError(f"The trip can reach over {_MOST_STATES:,} states, too many to work through.")
        state = pending.pop()
        offers[state] = list(_moves(trip, cost, *state))
        pending |= {(move.head, then) for move in offers[state] for then in move.arrivals} - offers.keys()
    return offers


def _moves(trip: Trip, cost: int | None, name: str, time: int) -> Iterator[Move]:
    network, node = trip.network, trip.network.node_index(name)
    if node == trip.destination:
        return
    for arc in np.flatnonzero(network.tails == node).tolist():
        head, steps = network.arc_ends(arc)[1], network.travel_times(arc, time)
        if steps and (network.heads[arc] == trip.destination or head not in network.terminals):
            price = 0.0 if cost is None else float(network.costs[cost, arc, time])
            yield Move(arc, head, {time + step: chance for step, chance in steps.items()}, price, math.nan)
    if trip.waiting and (wait := int(network.wait_steps[node, time])):
        price = 0.0 if cost is None else float(network.wait_costs[cost, node, time])
        yield Move(None, name, {time + wait: 1.0}, price, math.nan)
