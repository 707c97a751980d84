"""Finding the best strategy for one weighting, and evaluating a choice for each state."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, Longs
from engine.jit.decorators import as_int64, inline, kernel, unsigned
from engine.results.evaluation import Decisions
from engine.results.trace import Values
from engine.solvers.hypergraph import LEAST_MASS, Hypergraph, most_outcomes, outcomes, state_count, tails
from engine.solvers.run import Run

INFEASIBLE = np.inf


class Workspace(NamedTuple):
    """Tables that every subproblem of a hypergraph borrows in turn."""

    banned: Flags
    """[leg] → whether the current subproblem forbids it."""
    choice: Ints
    """[state] → arc"""
    value: Floats
    mass: Floats
    """[state] → probability. All 0 between calls."""
    dearest: Floats
    """[state, criterion] → the greatest cost so far. All 0 between calls."""
    arcs: Ints
    times: Ints
    masses: Floats
    widest: int
    """The most outcomes that a leg has."""


class Policy(NamedTuple):
    """A strategy: the legs that it can take, by time, and the probability of each."""

    values: Values
    arcs: Ints
    times: Ints
    masses: Floats

    def legs(self, graph: Hypergraph) -> Longs:
        """The index of each leg."""
        return graph.leg_offset[self.arcs] + self.times

    def states(self, graph: Hypergraph) -> Longs:
        """The state that each leg leaves."""
        return graph.state_offset[tails(graph)[self.arcs]] + self.times

    def decisions(self, graph: Hypergraph) -> Decisions:
        """The strategy in the network's terms."""
        return Decisions(
            graph.network_node[tails(graph)[self.arcs]], self.times, graph.network_arc[self.arcs]
        )


def new_workspace(graph: Hypergraph) -> Workspace:
    """A workspace for this hypergraph and its parts."""
    states = state_count(graph)
    return Workspace(
        banned=np.zeros(len(graph.distribution), bool),
        choice=np.empty(states, np.int32),
        value=np.empty(states),
        mass=np.zeros(states),
        dearest=np.zeros((states, 2)),
        arcs=np.empty(states, np.int32),
        times=np.empty(states, np.int32),
        masses=np.empty(states),
        widest=most_outcomes(graph.start),
    )


def periods(
    graph: Hypergraph, space: Workspace, run: Run, *, backwards: bool, effort: int = 1
) -> Iterator[tuple[int, int]]:
    """The times of a sweep as (start, stop), in pieces between which the run can be stopped.

    `effort` is the sweep's work for each outcome, as a multiple of a plain sweep's.
    """
    stop = int(graph.last[graph.destination]) + 1
    work = effort * len(graph.head) * space.widest * (stop - graph.departure)
    return run.pieces(graph.departure, stop, work, backwards=backwards)


def leg_count(graph: Hypergraph) -> int:
    """How many legs a sweep visits. A path's part has fewer than its arrays hold."""
    return int(np.diff(graph.star) @ (graph.last - graph.first + 1).astype(np.int64))


def root_state(graph: Hypergraph) -> int:
    """The state in which the trip begins."""
    return int(graph.state_offset[graph.origin]) + graph.departure


def best_policy(
    graph: Hypergraph, space: Workspace, weights: Values, run: Run
) -> tuple[float, Policy | None]:
    """The least weighted value and its strategy; None if the banned legs leave no strategy.

    For two expected criteria the value is exact (Theorem 2). Otherwise it is a lower bound (Theorem 3).
    """
    for start, stop in periods(graph, space, run, backwards=True):
        _choose(graph, space, start, stop, float(weights[0]), float(weights[1]))
    level = float(space.value[root_state(graph)])
    return level, None if level == INFEASIBLE else chosen_policy(graph, space, run)


def chosen_policy(graph: Hypergraph, space: Workspace, run: Run) -> Policy:
    """The strategy that `space.choice` describes."""
    space.mass[root_state(graph)] = 1.0
    size, values = 0, np.zeros(2)
    for start, stop in periods(graph, space, run, backwards=False):
        size = _trace(graph, space, start, stop, size, values)
    first, second = values.tolist()
    return Policy(
        (first, second), space.arcs[:size].copy(), space.times[:size].copy(), space.masses[:size].copy()
    )


@inline
def is_allowed(graph: Hypergraph, space: Workspace, leg: int) -> bool:
    """Whether the current subproblem may use the leg."""
    return bool(graph.distribution[unsigned(leg)] >= 0 and not space.banned[unsigned(leg)])


@kernel
def _choose(
    graph: Hypergraph, space: Workspace, start: int, stop: int, first_weight: float, second_weight: float
) -> None:
    worst, value = graph.worst[0] and graph.worst[1], space.value
    for time in range(stop - 1, start - 1, -1):
        for node in range(len(graph.first)):
            if not graph.first[node] <= time <= graph.last[node]:
                continue
            best, choice = INFEASIBLE, -1
            if node == graph.destination:
                best = first_weight * graph.penalty[0, time] + second_weight * graph.penalty[1, time]
            for arc in range(unsigned(graph.star[node]), unsigned(graph.star[node + 1])):
                leg = unsigned(graph.leg_offset[arc] + time)
                if not is_allowed(graph, space, leg):
                    continue
                now, onward = graph.state_offset[unsigned(graph.head[arc])] + time, 0.0
                for outcome in outcomes(graph.start, graph.distribution[leg]):
                    later = value[unsigned(now + graph.steps[outcome])]
                    onward = max(onward, later) if worst else onward + graph.probability[outcome] * later
                total = onward + first_weight * graph.cost[0, leg] + second_weight * graph.cost[1, leg]
                if total < best:
                    best, choice = total, as_int64(arc)
            state = graph.state_offset[node] + time
            value[state], space.choice[state] = best, choice


@inline
def hand_on(graph: Hypergraph, space: Workspace, state: int, arc: int, time: int) -> None:
    """Pass a state's probability and greatest costs along a leg."""
    leg, now = graph.leg_offset[arc] + time, graph.state_offset[graph.head[arc]] + time
    mass = max(space.mass[state], LEAST_MASS)
    first, second = space.dearest[state, 0] + graph.cost[0, leg], space.dearest[state, 1] + graph.cost[1, leg]
    for outcome in outcomes(graph.start, graph.distribution[leg]):
        later = unsigned(now + graph.steps[outcome])
        space.mass[later] += mass * graph.probability[outcome]
        space.dearest[later, 0] = max(space.dearest[later, 0], first)
        space.dearest[later, 1] = max(space.dearest[later, 1], second)


@inline
def clear(space: Workspace, state: int) -> None:
    """Reset a state that has been dealt with."""
    space.mass[state] = space.dearest[state, 0] = space.dearest[state, 1] = 0.0


@kernel
def _trace(graph: Hypergraph, space: Workspace, start: int, stop: int, size: int, values: Floats) -> int:
    """Follow the choices at these times, and add to both values. Returns how many legs are now listed."""
    for time in range(start, stop):
        for node in range(len(graph.first)):
            state = graph.state_offset[node] + time
            if not graph.first[node] <= time <= graph.last[node] or space.mass[state] == 0:
                continue
            if node == graph.destination:
                costs, index = graph.penalty, time
            else:
                arc = space.choice[state]
                costs, index = graph.cost, graph.leg_offset[arc] + time
                space.arcs[size], space.times[size], space.masses[size] = arc, time, space.mass[state]
                size += 1
                hand_on(graph, space, state, as_int64(arc), time)
            for criterion in range(2):
                cost = costs[criterion, index]
                if graph.worst[criterion]:
                    values[criterion] = max(values[criterion], space.dearest[state, criterion] + cost)
                else:
                    values[criterion] += space.mass[state] * cost
            clear(space, state)
    return size
