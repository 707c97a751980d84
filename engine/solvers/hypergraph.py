"""The time-expanded hypergraph of appendix A, pruned to what some strategy can use.

Its nodes are the *states* (node, time) and its hyperarcs the *legs* (arc, leaving time). A wait is
a leg of a loop that comes last among its node's arcs.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Ints, Longs
from engine.jit.decorators import inline, kernel, unsigned
from engine.jit.simd import WIDTH
from engine.model.criteria import Criterion
from engine.model.trip import Trip
from engine.results.evaluation import WAIT
from engine.solvers.infeasible import no_route
from engine.solvers.run import Run

LEAST_MASS = 1e-150
"""Probabilities are raised to this, so that a possible event never underflows to 0."""


class Hypergraph(NamedTuple):
    """Flat arrays. Node u has the arcs `star[u]` to `star[u + 1] - 1` and the times `first[u]` to `last[u]`.

    State (u, t) has the index `state_offset[u] + t`, and leg (arc, t) the index `leg_offset[arc] + t`.
    """

    star: Ints
    head: Ints
    network_node: Ints
    network_arc: Ints
    """The arc's index in the network, or WAIT."""
    first: Ints
    last: Ints
    state_offset: Longs
    leg_offset: Longs
    distribution: Ints
    """[leg] → its travel-time distribution, or -1 if no strategy can use the leg."""
    cost: Floats
    """[criterion, leg]"""
    penalty: Floats
    """[criterion, time]"""
    start: Ints
    steps: Ints
    probability: Floats
    """[outcome], and a pack of zeros at the end."""
    streak: Ints
    """[outcome] → how many outcomes, from this one on, lie one step apart; at most WIDTH."""
    worst: Flags
    """[criterion] → whether it is a worst case, not an expectation."""
    origin: int
    destination: int
    departure: int


class _Arcs(NamedTuple):
    """The arcs that the trip may use, sorted by tail, before pruning."""

    tail: Ints
    head: Ints
    distribution: Ints
    """[arc, time], set to -1 where pruned."""
    start: Ints
    steps: Ints


def build(trip: Trip, criteria: tuple[Criterion, Criterion], run: Run, departures: int = 1) -> Hypergraph:
    """The pruned hypergraph with the two criteria as its costs. Raises NoRouteError if it is empty.

    With more `departures`, it also holds what the trip can use if it leaves at one of the next steps.
    """
    network, stats = trip.network, run.stats
    run.check()
    arcs, network_arc, probability = _candidate_arcs(trip)
    finishes = np.zeros((len(network.nodes), network.horizon), bool)
    finishes[trip.destination] = True
    reached = np.zeros_like(finishes)
    leaving = slice(trip.departure, trip.departure + departures)
    reached[trip.origin, leaving] = True
    work = arcs.distribution.size * most_outcomes(arcs.start)
    for start, stop in run.pieces(trip.departure, network.horizon, work, backwards=True):
        _drop_stranding_legs(arcs, start, stop, finishes)
    if not finishes[trip.origin, leaving].any():
        raise no_route(trip)
    for start, stop in run.pieces(0, network.horizon, work):
        _drop_unreached_legs(arcs, start, stop, reached)

    first = reached.argmax(axis=1)
    last = np.where(reached.any(axis=1), network.horizon - 1 - reached[:, ::-1].argmax(axis=1), -1)
    kept = np.flatnonzero(arcs.distribution.max(axis=1) >= 0)
    tail, width = arcs.tail[kept], last - first + 1
    legs = int(width[tail].sum())
    graph = Hypergraph(
        star=np.searchsorted(tail, np.arange(len(network.nodes) + 1)).astype(np.int32),
        head=arcs.head[kept],
        network_node=np.arange(len(network.nodes), dtype=np.int32),
        network_arc=network_arc[kept],
        first=first.astype(np.int32),
        last=last.astype(np.int32),
        state_offset=np.cumsum(width) - width - first,
        leg_offset=np.cumsum(width[tail]) - width[tail] - first[tail],
        distribution=np.empty(legs, np.int32),
        cost=np.zeros((2, legs)),
        penalty=np.zeros((2, network.horizon)),
        start=arcs.start,
        steps=arcs.steps,
        probability=np.append(probability, np.zeros(WIDTH)),
        streak=_streaks(arcs),
        worst=np.array([criterion.worst_case for criterion in criteria]),
        origin=trip.origin,
        destination=trip.destination,
        departure=trip.departure,
    )
    run.check()
    _copy_legs(graph, kept, arcs.distribution)
    for index, criterion in enumerate(criteria):
        run.check()
        _fill_criterion(graph, trip, index, criterion)

    used = arcs.distribution >= 0
    waits = int(np.count_nonzero(used[network_arc == WAIT]))
    stats.states, stats.legs = int(np.count_nonzero(reached)), int(np.count_nonzero(used)) - waits
    stats.links = waits + int(np.count_nonzero(reached[trip.destination]))
    return graph


def tails(graph: Hypergraph) -> Longs:
    """The tail of each arc."""
    return np.repeat(np.arange(len(graph.first)), np.diff(graph.star))


def first_legs(graph: Hypergraph) -> Longs:
    """The index of each arc's first leg. An arc's legs end where the next arc's begin."""
    return graph.leg_offset + graph.first[tails(graph)]


def along(graph: Hypergraph, path: Sequence[int]) -> Hypergraph:
    """The part that follows these arcs from the origin, with its waits. Legs keep their indices."""
    nodes = np.append(graph.origin, graph.head[list(path)])
    pairs = np.column_stack([path, graph.star[nodes[:-1] + 1] - 1])
    kept = np.column_stack([np.ones(len(path), bool), graph.network_arc[pairs[:, 1]] == WAIT])
    arcs, tail = pairs[kept], np.nonzero(kept)[0]
    return graph._replace(
        star=np.searchsorted(tail, np.arange(len(nodes) + 1)).astype(np.int32),
        head=(tail + (graph.network_arc[arcs] != WAIT)).astype(np.int32),
        network_node=graph.network_node[nodes],
        network_arc=graph.network_arc[arcs],
        first=graph.first[nodes],
        last=graph.last[nodes],
        state_offset=graph.state_offset[nodes],
        leg_offset=graph.leg_offset[arcs],
        origin=0,
        destination=len(path),
    )


def has_waits(graph: Hypergraph) -> bool:
    """Whether some strategy can wait."""
    return bool((graph.network_arc == WAIT).any())


def is_whole(graph: Hypergraph, criterion: int) -> bool:
    """Whether the criterion is, like worst-case time, just a small whole penalty."""
    penalty = graph.penalty[criterion]
    if not graph.worst[criterion] or (penalty % 1).any() or penalty.max() > 1e6:
        return False
    return not graph.cost[criterion].any()


def most_outcomes(start: Ints) -> int:
    """The size of the largest distribution, by which the work on one leg is judged."""
    return int(np.diff(start).max())


def state_count(graph: Hypergraph) -> int:
    """How long a table over states must be."""
    return int((graph.state_offset + graph.last).max()) + 1


def _candidate_arcs(trip: Trip) -> tuple[_Arcs, Ints, Floats]:
    network, pool = trip.network, trip.network.distributions
    closed = np.zeros(len(network.nodes), bool)
    closed[[network.node_index(name) for name in network.terminals]] = True
    closed[trip.destination] = False
    moves = np.flatnonzero(~closed[network.heads] & (network.tails != trip.destination))
    waits = np.flatnonzero(network.wait_steps.any(axis=1)) if trip.waiting else np.empty(0, np.int64)
    waits = waits[waits != trip.destination]
    # A wait of s steps gets the distribution len(pool) + s - 1.
    wait_steps = network.wait_steps[waits]
    lengths = np.arange(1, wait_steps.max(initial=0) + 1, dtype=np.int32)
    tail = np.append(network.tails[moves], waits).astype(np.int32)
    order = np.argsort(tail, kind="stable")
    network_arc = np.append(moves, np.full(len(waits), WAIT)).astype(np.int32)[order]
    distribution = network.legs[network_arc]
    distribution[network_arc == WAIT] = np.where(wait_steps > 0, len(pool) + wait_steps - 1, -1)
    arcs = _Arcs(
        tail=tail[order],
        head=np.append(network.heads[moves], waits).astype(np.int32)[order],
        distribution=distribution,
        start=np.append(pool.start, pool.start[-1] + lengths).astype(np.int32),
        steps=np.append(pool.steps, lengths).astype(np.int32),
    )
    return arcs, network_arc, np.append(np.maximum(pool.probabilities, LEAST_MASS), np.ones(len(lengths)))


def _streaks(arcs: _Arcs) -> Ints:
    begins = np.append(np.diff(arcs.steps, prepend=-1) != 1, True)
    begins[arcs.start] = True
    edges = np.flatnonzero(begins)
    return np.minimum(np.repeat(edges[1:], np.diff(edges)) - np.arange(edges[-1]), WIDTH).astype(np.int32)


def _fill_criterion(graph: Hypergraph, trip: Trip, index: int, criterion: Criterion) -> None:
    network = trip.network
    if criterion.cost is not None:
        cost = network.cost_index(criterion.cost)
        _copy_costs(graph, network.costs[cost], network.wait_costs[cost], graph.cost[index])
        graph.penalty[index] = network.penalties[cost, trip.destination]
    elif criterion.kind == "LATE":
        graph.penalty[index] = np.arange(network.horizon) > int(criterion.deadline or 0)
    elif criterion.kind:
        pass  # PCT and CVAR get another penalty for each threshold, in solvers/reliability.
    elif criterion.worst_case:  # Theorem 1
        graph.penalty[index] = np.maximum(np.arange(network.horizon) - trip.departure, 0)
    else:  # By linearity, expected time is the expected sum of the legs' mean times.
        means = np.add.reduceat(graph.steps * graph.probability[:-WIDTH], graph.start[:-1])
        graph.cost[index] = np.append(means, 0.0)[graph.distribution]


@kernel
def _drop_stranding_legs(arcs: _Arcs, start: int, stop: int, finishes: Flags) -> None:
    """Drop the legs of these times that can strand the traveller. Later times must be done."""
    for time in range(stop - 1, start - 1, -1):
        for arc in range(len(arcs.tail)):
            if _surely_finishes(arcs, arc, time, finishes[arcs.head[arc]]):
                finishes[arcs.tail[arc], time] = True
            else:
                arcs.distribution[arc, time] = -1


@kernel
def _drop_unreached_legs(arcs: _Arcs, start: int, stop: int, reached: Flags) -> None:
    """Drop the legs of these times that the traveller cannot get to. Earlier times must be done."""
    for time in range(start, stop):
        for arc in range(len(arcs.tail)):
            distribution = arcs.distribution[arc, time]
            if not reached[arcs.tail[arc], time]:
                arcs.distribution[arc, time] = -1
            elif distribution >= 0:
                at_head = reached[arcs.head[arc]]
                for outcome in outcomes(arcs.start, distribution):
                    at_head[unsigned(time + arcs.steps[outcome])] = True


@inline
def outcomes(start: Ints, distribution: int) -> range:
    """The outcomes of a distribution."""
    index = np.uint32(distribution)
    return range(unsigned(start[index]), unsigned(start[index + np.uint32(1)]))


@inline
def _surely_finishes(arcs: _Arcs, arc: int, time: int, finishes: Flags) -> bool:
    if arcs.distribution[arc, time] < 0:
        return False
    for outcome in outcomes(arcs.start, arcs.distribution[arc, time]):
        if not finishes[unsigned(time + arcs.steps[outcome])]:
            return False
    return True


@kernel
def _copy_legs(graph: Hypergraph, rows: Longs, table: Ints) -> None:
    for node in range(len(graph.first)):
        for arc in range(graph.star[node], graph.star[node + 1]):
            _copy_window(graph, node, arc, table[rows[arc]], graph.distribution)


@kernel
def _copy_costs(graph: Hypergraph, move_costs: Floats, wait_costs: Floats, costs: Floats) -> None:
    for node in range(len(graph.first)):
        for arc in range(graph.star[node], graph.star[node + 1]):
            row = wait_costs[node] if graph.network_arc[arc] == WAIT else move_costs[graph.network_arc[arc]]
            _copy_window(graph, node, arc, row, costs)


@inline
def _copy_window(graph: Hypergraph, node: int, arc: int, by_time: NDArray[Any], by_leg: NDArray[Any]) -> None:
    source = by_time[graph.first[node] : graph.last[node] + 1]
    target = by_leg[graph.leg_offset[arc] + graph.first[node] :]
    for index in range(len(source)):
        target[index] = source[index]
