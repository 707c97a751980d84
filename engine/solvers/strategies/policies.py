"""Finding the best strategy for one weighting, and evaluating a choice for each state."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats, Ints, Longs
from engine.jit.decorators import as_int64, inline, kernel, unsigned
from engine.results.trace import Values
from engine.solvers.archive import Decisions
from engine.solvers.hypergraph import LEAST_MASS, Hypergraph, outcomes, state_count, tails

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
    )


def best_policy(graph: Hypergraph, space: Workspace, weights: Values) -> tuple[float, Policy | None]:
    """The least weighted value and its strategy; None if the banned legs leave no strategy.

    For two expected criteria the value is exact (Theorem 2). Otherwise it is a lower bound (Theorem 3).
    """
    level = _choose(graph, space, float(weights[0]), float(weights[1]))
    return level, None if level == INFEASIBLE else chosen_policy(graph, space)


def chosen_policy(graph: Hypergraph, space: Workspace) -> Policy:
    """The strategy that `space.choice` describes."""
    size, first, second = _trace(graph, space)
    return Policy(
        (first, second), space.arcs[:size].copy(), space.times[:size].copy(), space.masses[:size].copy()
    )


@inline
def is_allowed(graph: Hypergraph, space: Workspace, leg: int) -> bool:
    """Whether the current subproblem may use the leg."""
    return bool(graph.distribution[unsigned(leg)] >= 0 and not space.banned[unsigned(leg)])


@kernel
def _choose(graph: Hypergraph, space: Workspace, first_weight: float, second_weight: float) -> float:
    worst, value = graph.worst[0] and graph.worst[1], space.value
    for time in range(graph.last[graph.destination], graph.departure - 1, -1):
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
            value[graph.state_offset[node] + time], space.choice[graph.state_offset[node] + time] = (
                best,
                choice,
            )
    return float(value[graph.state_offset[graph.origin] + graph.departure])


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
def _trace(graph: Hypergraph, space: Workspace) -> tuple[int, float, float]:
    """Follow the choices from the origin. Returns how many legs were listed, and both values."""
    size, first, second, first_worst, second_worst = 0, 0.0, 0.0, 0.0, 0.0
    space.mass[graph.state_offset[graph.origin] + graph.departure] = 1.0
    for time in range(graph.departure, graph.last[graph.destination] + 1):
        for node in range(len(graph.first)):
            state = graph.state_offset[node] + time
            if not graph.first[node] <= time <= graph.last[node] or space.mass[state] == 0:
                continue
            if node == graph.destination:
                costs, index = graph.penalty, time
                first_worst = max(first_worst, space.dearest[state, 0] + costs[0, time])
                second_worst = max(second_worst, space.dearest[state, 1] + costs[1, time])
            else:
                arc = space.choice[state]
                costs, index = graph.cost, graph.leg_offset[arc] + time
                space.arcs[size], space.times[size], space.masses[size] = arc, time, space.mass[state]
                size += 1
                hand_on(graph, space, state, as_int64(arc), time)
            first += space.mass[state] * costs[0, index]
            second += space.mass[state] * costs[1, index]
            clear(space, state)
    return size, first_worst if graph.worst[0] else first, second_worst if graph.worst[1] else second
