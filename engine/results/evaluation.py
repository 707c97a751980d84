"""Following a strategy forwards in time: where the traveller can be, how likely, and at what cost."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, Longs
from engine.errors import NoRouteError
from engine.jit.decorators import kernel
from engine.model.criteria import Criterion, time_value
from engine.model.network import Network
from engine.model.periods import spans
from engine.model.trip import Trip

WAIT = -1
NO_CHOICE = -2


class Decisions(NamedTuple):
    """A strategy as one network arc, or WAIT, for each (node, time) that it can reach."""

    nodes: Ints
    times: Ints
    choices: Ints


class Outcome(NamedTuple):
    """How a trip ends: the possible arrival times with their probabilities, and totals for each cost."""

    times: Longs
    probabilities: Floats
    expected: Floats
    worst: Floats

    def arrivals(self) -> dict[int, float]:
        """Time step → probability of arriving then."""
        return dict(zip(self.times.tolist(), self.probabilities.tolist(), strict=True))

    def value(self, trip: Trip, criterion: Criterion) -> float:
        """Its value under a criterion. A worst-case cost is NaN if the evaluation did not find it."""
        if criterion.cost is None:
            return time_value(criterion, self.arrivals(), trip.departure)
        totals = self.worst if criterion.worst_case else self.expected
        return float(totals[trip.network.cost_index(criterion.cost)])


class Flow(NamedTuple):
    """The decisions that can occur, by time, with their probabilities; and how the trip ends."""

    visits: Decisions
    probabilities: Floats
    outcome: Outcome


class _Moves(NamedTuple):
    """For each decision: its state, where it leads, and its distribution, length of wait and costs."""

    state: Longs
    time: Ints
    head: Ints
    distribution: Ints
    wait: Ints
    costs: Floats


class _States(NamedTuple):
    """Node u has the times `first[u]` to `last[u]`, and (u, t) is the state `offset[u] + t`."""

    first: Longs
    last: Longs
    offset: Longs
    has_choice: Flags
    reached: Flags
    probability: Floats
    dearest: Floats
    """[state, cost] → the most that getting there can have cost."""


def follow(trip: Trip, decisions: Decisions) -> Flow:
    """Evaluate the decisions, or raise NoRouteError if they can leave the traveller stuck."""
    network, pool = trip.network, trip.network.distributions
    order = np.argsort(decisions.times, kind="stable")
    order = order[decisions.nodes[order] != trip.destination]
    nodes, times, choices = (np.asarray(column[order], np.int32) for column in decisions)
    states = _states(trip, nodes, times)
    moves = _moves(network, Decisions(nodes, times, choices), states.offset[nodes] + times)
    arrivals = slice(states.offset[trip.destination] + trip.departure, None)
    states.has_choice[moves.state[(moves.distribution >= 0) | (moves.wait > 0)]] = True
    states.has_choice[arrivals] = True
    start = states.offset[trip.origin] + trip.departure
    states.reached[start], states.probability[start] = True, 1.0
    expected, (node, time) = np.zeros(len(network.cost_names)), (trip.origin, trip.departure)
    if states.has_choice[start]:
        node, time = _follow(moves, pool.start, pool.steps, pool.probabilities, states, expected)
    if node >= 0:
        raise stuck(trip, node, time)
    occurs = states.reached[moves.state]
    check_terminals(trip, nodes[occurs])
    steps = np.flatnonzero(states.reached[arrivals])
    probabilities = states.probability[arrivals][steps]
    penalties = network.penalties[:, trip.destination, trip.departure + steps]
    worst = (states.dearest[arrivals][steps] + penalties.T).max(axis=0)
    return Flow(
        Decisions(nodes[occurs], times[occurs], choices[occurs]),
        states.probability[moves.state[occurs]],
        Outcome(trip.departure + steps, probabilities, expected + penalties @ probabilities, worst),
    )


def along_path(trip: Trip, arcs: Ints) -> Decisions:
    """The decisions of a path, for all times from the earliest to the latest possible at each node."""
    firsts, lasts = windows(trip, arcs)
    sizes = np.array(lasts) - firsts + 1
    choices = np.repeat(arcs[: len(sizes)], sizes)
    return Decisions(trip.network.tails[choices], spans(np.array(firsts), sizes).astype(np.int32), choices)


def windows(trip: Trip, arcs: Ints) -> tuple[list[int], list[int]]:
    """Bounds on when each arc of a path is entered, up to the first arc that is shut."""
    network, pool = trip.network, trip.network.distributions
    firsts, lasts = [trip.departure], [trip.departure]
    for arc in arcs[:-1].tolist():
        legs = network.legs[arc, firsts[-1] : lasts[-1] + 1]
        steps = np.flatnonzero(legs >= 0)
        if not len(steps):
            break
        times, legs = firsts[-1] + steps, legs[steps]
        firsts.append(int((times + pool.shortest[legs]).min()))
        lasts.append(int((times + pool.longest[legs]).max()))
    return firsts, lasts


def stuck(trip: Trip, node: int, time: int) -> NoRouteError:
    """The error for a route that can end up at a node at a time with no way on."""
    network, node = trip.given, int(trip.junctions(node))
    return NoRouteError(
        f'The route is not feasible: the traveller can be at node "{network.nodes[node]}" at time '
        f"{network.time_label(time)}, and cannot go on from there."
    )


def check_terminals(trip: Trip, nodes: Ints) -> None:
    """Raise NoRouteError if one of these nodes, which a route leaves, may not be passed through."""
    network = trip.given
    for node in np.flatnonzero(np.bincount(trip.junctions(nodes))).tolist() if network.terminals else ():
        if network.nodes[node] in network.terminals and node != trip.origin:
            raise NoRouteError(
                f'The route passes through "{network.nodes[node]}", where trips only start or end.'
            )


def _states(trip: Trip, nodes: Ints, times: Ints) -> _States:
    """Tables for the times at which each node has decisions. The destination's come last."""
    network, end = trip.network, trip.destination
    first, last = np.full(len(network.nodes), network.horizon), np.full(len(network.nodes), -1)
    np.minimum.at(first, np.append(nodes, trip.origin), np.append(times.astype(np.int64), trip.departure))
    np.maximum.at(last, np.append(nodes, trip.origin), np.append(times.astype(np.int64), trip.departure))
    sizes = np.maximum(last - first + 1, 0)
    offset = np.cumsum(sizes) - sizes - first
    first[end], last[end] = trip.departure, last.max() + network.distributions.longest.max()
    offset[end] = sizes.sum() - first[end]
    count = offset[end] + last[end] + 1
    dearest = np.zeros((count, len(network.cost_names)))
    return _States(
        first, last, offset, np.zeros(count, bool), np.zeros(count, bool), np.zeros(count), dearest
    )


def _moves(network: Network, decisions: Decisions, states: Longs) -> _Moves:
    nodes, times, choices = decisions
    arcs, waits = np.maximum(choices, 0), np.flatnonzero(choices == WAIT)
    heads, legs = network.heads[arcs], network.legs[arcs, times]
    costs = np.ascontiguousarray(network.costs[:, arcs, times].T)
    lengths = np.zeros(len(times), np.int32)
    heads[waits], legs[waits] = nodes[waits], -1
    lengths[waits] = network.wait_steps[nodes[waits], times[waits]]
    costs[waits] = network.wait_costs[:, nodes[waits], times[waits]].T
    return _Moves(states, times, heads, legs, lengths, costs)


@kernel
def _follow(
    moves: _Moves, start: Ints, steps: Ints, probabilities: Floats, states: _States, expected: Floats
) -> tuple[int, int]:
    """Fill in the states. Return a node and time at which the traveller gets stuck, or (-1, -1)."""
    for move in range(len(moves.state)):
        state, head, leg = moves.state[move], moves.head[move], moves.distribution[move]
        if not states.reached[state]:
            continue
        for cost in range(len(expected)):
            expected[cost] += states.probability[state] * moves.costs[move, cost]
        for outcome in range(start[leg], start[leg + 1]) if leg >= 0 else range(1):
            arrival = moves.time[move] + (steps[outcome] if leg >= 0 else moves.wait[move])
            target = states.offset[head] + arrival
            if not (states.first[head] <= arrival <= states.last[head] and states.has_choice[target]):
                return head, arrival
            states.reached[target] = True
            states.probability[target] += states.probability[state] * (
                probabilities[outcome] if leg >= 0 else 1.0
            )
            for cost in range(len(expected)):
                so_far = states.dearest[state, cost] + moves.costs[move, cost]
                states.dearest[target, cost] = max(states.dearest[target, cost], so_far)
    return -1, -1
