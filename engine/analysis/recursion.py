"""The backward recursion for one criterion , with every sum kept, for teaching.

The value of a state, a node at a time, is the least over its moves of what the move adds, plus the mean or
the greatest of the values of the states that it can lead to. The solvers do the same in compiled code.
"""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.errors import InputError, NoRouteError
from engine.model.criteria import Criterion
from engine.model.network import Network
from engine.model.trip import Trip, Waiting
from engine.results.pareto import TOLERANCE
from engine.solvers.room import room_for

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
    loopless: bool = False,
) -> dict[tuple[str, int], StateValue]:
    """(node, time) → its value under MET, MMT, MEC or MMC, for the pruned hypergraph of a small network.

    The destination comes first, then the other states from the latest on. The last is the origin, whose
    value is that of the best time-adaptive strategy. Moves that can strand the traveller are left out.
    With `loopless`, so are those that can only lead back to a node that the traveller has passed.

    Raises:
        InputError: the criterion has no such recursion, or the trip can reach over 2,000 states.
        NoRouteError: no route is sure to arrive.
    """
    room = functools.partial(room_for, adaptive=True)
    trip = Trip.of(network, origin, destination, departure, waiting, room)
    network, criterion = trip.network, Criterion.parse(criterion).fitted(trip.network)
    if trip.given.bans:
        raise InputError("The backward recursion is not worked on a network with turn bans.")
    if criterion.kind:
        raise InputError(f"The backward recursion is worked for MET, MMT, MEC and MMC, not {criterion.code}.")
    cost = None if criterion.cost is None else network.cost_index(criterion.cost)
    start, end = (network.nodes[trip.origin], trip.departure), network.nodes[trip.destination]
    offers = _offers(trip, cost, start, loopless=loopless)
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


def _offers(
    trip: Trip, cost: int | None, start: tuple[str, int], *, loopless: bool
) -> dict[tuple[str, int], list[Move]]:
    """The moves, without their values, out of every state that can be reached."""
    moves = functools.cache(lambda state: list(_moves(trip, cost, *state)))
    allowed: dict[tuple[str, int], set[int | None]] = {}
    pending = [(start, frozenset[str]())]  # each with the nodes that are barred on this way to it
    seen = set(pending)
    while pending:
        if len(seen) > _MOST_STATES:
            raise InputError(f"The trip can reach over {_MOST_STATES:,} states, too many to work through.")
        state, barred = pending.pop()
        onward = [move for move in moves(state) if move.head not in barred]
        allowed.setdefault(state, set()).update(move.arc for move in onward)
        for move in onward:
            passed = barred | {state[0]} if loopless and move.arc is not None else barred
            new = {((move.head, time), passed) for time in move.arrivals} - seen
            seen |= new
            pending += new
    return {state: [move for move in moves(state) if move.arc in arcs] for state, arcs in allowed.items()}


def _moves(trip: Trip, cost: int | None, name: str, time: int) -> Iterator[Move]:
    network, node = trip.network, trip.network.node_index(name)
    if node == trip.destination:
        return
    for arc in np.flatnonzero(network.tails == node).tolist():
        head, steps = network.arc_ends(arc)[1], network.travel_times(arc, time)
        fits = steps and time + max(steps) < network.horizon
        if fits and (network.heads[arc] == trip.destination or head not in network.terminals):
            price = 0.0 if cost is None else float(network.costs[cost, arc, time])
            yield Move(arc, head, {time + step: chance for step, chance in steps.items()}, price, math.nan)
    if trip.waiting and 0 < (wait := int(network.wait_steps[node, time])) < network.horizon - time:
        price = 0.0 if cost is None else float(network.wait_costs[cost, node, time])
        yield Move(None, name, {time + wait: 1.0}, price, math.nan)
