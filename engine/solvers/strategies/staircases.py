"""For each state, the trade-off between a worst-case budget and the other criterion.

A state's staircase says how low the other criterion can get for each budget, if the traveller may
remember what has been spent. A strategy may not, so the origin's staircase is a lower bound. Close
steps may be merged into their best corner, which keeps it one.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Longs
from engine.jit.decorators import as_int64, inline, kernel, unsigned
from engine.results.pareto import FAR, TOLERANCE
from engine.results.trace import Values
from engine.solvers.hypergraph import Hypergraph, outcomes, state_count
from engine.solvers.strategies.policies import (
    Policy,
    Workspace,
    chosen_policy,
    clear,
    hand_on,
    is_allowed,
    periods,
    root_state,
)
from engine.solvers.strategies.subproblem import Search

MOST_STEPS = 2**25
_SAME = 1 + TOLERANCE / 1000
_WORK_PER_CALL = 5_000_000


class Stairs(NamedTuple):
    """State s has the steps `first[s]` to `stop[s] - 1`, by rising budget. A step at FAR follows them."""

    budget: int
    """Which criterion is the budget."""
    steps: Floats
    """[step] → (budget, other)"""
    first: Longs
    stop: Longs
    cursors: Longs
    """[outcome of one leg] → step"""


class Pivot(NamedTuple):
    """A strategy's choice that is most worth branching on."""

    regret: float
    """How much the budget costs in the other criterion there; -1 if the strategy is the only one."""
    arc: int
    time: int


def new_stairs(graph: Hypergraph, budget: int) -> Stairs:
    """Room for the staircases of this hypergraph and its parts. Only what is used takes memory."""
    states = state_count(graph)
    return Stairs(
        budget=budget,
        steps=np.empty((MOST_STEPS, 2)),
        first=np.empty(states, np.int64),
        stop=np.empty(states, np.int64),
        cursors=np.empty(len(graph.steps), np.int64),
    )


def build(
    graph: Hypergraph, search: Search, stairs: Stairs, most_steps: int, grain: Values = (0.0, 0.0)
) -> Floats | None:
    """Make all staircases, and return the origin's as points. None if they have too many steps.

    Steps are merged if they differ by less than the grain in either criterion.
    """
    stairs = stairs._replace(steps=stairs.steps[:most_steps])
    place, used = (int(graph.last[graph.destination]) + 1) * len(graph.first), 0
    search.count_sweeps(graph, 1)
    while place > graph.departure * len(graph.first):
        search.run.check()
        place, used = _build(graph, search.space, stairs, place, used, grain)
        if used < 0:
            return None
    search.work += 4 * used
    steps = stairs.steps[stairs.first[root_state(graph)] : stairs.stop[root_state(graph)]]
    return search.keep((steps[::-1, ::-1] if stairs.budget else steps).copy())


def follow(graph: Hypergraph, search: Search, stairs: Stairs, budget: float) -> tuple[Policy, Pivot]:
    """A strategy that keeps to the budget, by the staircases that were built last."""
    search.space.mass[root_state(graph)] = 1.0
    search.count_sweeps(graph, 1)
    pivot = max(
        _choose(graph, search.space, stairs, start, stop, budget)
        for start, stop in periods(graph, search.space, search.run, backwards=False, effort=16)
    )
    return chosen_policy(graph, search.space, search.run), Pivot(*pivot)


@kernel
def _build(
    graph: Hypergraph, space: Workspace, stairs: Stairs, place: int, used: int, grain: Values
) -> tuple[int, int]:
    """Make some more staircases, counting down from `place`, which is time × nodes + node.

    Returns the place reached, and the steps used or -1 if there is no room.
    """
    steps, budget, work = stairs.steps, stairs.budget, 0
    while place > graph.departure * len(graph.first) and work < _WORK_PER_CALL:
        place, work = place - 1, work + 1
        time, node = divmod(place, len(graph.first))
        if not graph.first[node] <= time <= graph.last[node]:
            continue
        end = used
        if used + 2 > len(steps):
            return place, -1
        if node == graph.destination:
            steps[end, 0], steps[end, 1] = graph.penalty[budget, time], graph.penalty[1 - budget, time]
            end += 1
        for arc in range(graph.star[node], graph.star[node + 1]):
            if is_allowed(graph, space, graph.leg_offset[arc] + time):
                leg_end = _combine(graph, stairs, arc, time, end)
                if leg_end < 0 or 2 * leg_end - used + 2 > len(steps):
                    return place, -1
                work += (leg_end - used) * space.widest
                end = _unite(steps, used, end, leg_end)
        end = _merge(steps, used, end, grain[budget], grain[1 - budget])
        state = graph.state_offset[node] + time
        stairs.first[state], stairs.stop[state], steps[end, 0] = used, end, FAR
        used = end + 1
    return place, used


@inline
def _combine(graph: Hypergraph, stairs: Stairs, arc: int, time: int, end: int) -> int:
    """Write a leg's staircase from `end` on. Returns where it ends, or -1 if there is no room."""
    steps, cursors, leg = stairs.steps, stairs.cursors, graph.leg_offset[arc] + time
    own, now = outcomes(graph.start, graph.distribution[leg]), graph.state_offset[graph.head[arc]] + time
    worst, level, last = graph.worst[1 - stairs.budget], 0.0, FAR
    for outcome in own:
        cursors[outcome] = stairs.first[now + graph.steps[outcome]]
        level = max(level, steps[cursors[outcome], 0])
    while level < FAR:
        other, following = 0.0, FAR
        for outcome in own:
            step = unsigned(cursors[outcome])
            while steps[step + unsigned(1), 0] <= level * _SAME:
                step += unsigned(1)
            cursors[outcome], rise = step, steps[step + unsigned(1), 0]
            if not worst:
                other, following = other + graph.probability[outcome] * steps[step, 1], min(following, rise)
            elif steps[step, 1] >= other:
                other, following = steps[step, 1], rise
        if other * _SAME < last:
            if end == len(steps):
                return -1
            steps[end, 0] = level + graph.cost[stairs.budget, leg]
            steps[end, 1], last = other + graph.cost[1 - stairs.budget, leg], other
            end += 1
        level = following
    return end


@inline
def _unite(steps: Floats, start: int, middle: int, end: int) -> int:
    """Replace two adjacent staircases by their nondominated steps. Returns the new end."""
    one, two, out, last = start, middle, end, FAR
    while one < middle or two < end:
        if two == end or (one < middle and steps[one, 0] <= steps[two, 0]):
            step, one = one, one + 1
        else:
            step, two = two, two + 1
        if steps[step, 1] * _SAME < last:
            if out == end or steps[out - 1, 0] * _SAME < steps[step, 0]:
                steps[out, 0], out = steps[step, 0], out + 1
            steps[out - 1, 1] = last = steps[step, 1]
    for index in range(out - end):
        steps[start + index, 0], steps[start + index, 1] = steps[end + index, 0], steps[end + index, 1]
    return start + out - end


@inline
def _merge(steps: Floats, start: int, end: int, budget_grain: float, other_grain: float) -> int:
    """Merge each run of steps that lies within either grain. Returns the new end."""
    out, top = start, 0.0
    for step in range(start, end):
        if out == start or (
            steps[step, 0] - steps[out - 1, 0] >= budget_grain and top - steps[step, 1] >= other_grain
        ):
            steps[out, 0], top, out = steps[step, 0], steps[step, 1], out + 1
        steps[out - 1, 1] = steps[step, 1]
    return out


@kernel
def _choose(
    graph: Hypergraph, space: Workspace, stairs: Stairs, start: int, stop: int, budget: float
) -> tuple[float, int, int]:
    """At these times, give each state its best leg for the budget that its dearest history leaves.

    Returns the greatest regret of a state with two legs, or -1, and the arc and time chosen there.
    """
    most, pivot, pivot_time = -1.0, -1, -1
    for time in range(start, stop):
        for node in range(len(graph.first)):
            state = graph.state_offset[node] + time
            if not graph.first[node] <= time <= graph.last[node] or space.mass[state] == 0:
                continue
            if node != graph.destination:
                left = budget * _SAME - space.dearest[state, stairs.budget]
                left = max(left, stairs.steps[stairs.first[state], 0])
                best, choice, options = FAR, -1, 0
                for arc in range(graph.star[node], graph.star[node + 1]):
                    if is_allowed(graph, space, graph.leg_offset[arc] + time):
                        value = _leg_value(graph, stairs, arc, time, left)
                        options += 1
                        if value < best:
                            best, choice = value, arc
                regret = space.mass[state] * max(best - stairs.steps[stairs.stop[state] - 1, 1], 0.0)
                if options > 1 and regret > most:
                    most, pivot, pivot_time = regret, choice, time
                space.choice[state] = choice
                hand_on(graph, space, state, as_int64(choice), time)
            clear(space, state)
    return most, pivot, pivot_time


@inline
def _leg_value(graph: Hypergraph, stairs: Stairs, arc: int, time: int, budget: float) -> float:
    """The least value of the other criterion on taking a leg with this budget, or FAR."""
    leg, now, other = (
        graph.leg_offset[arc] + time,
        graph.state_offset[graph.head[arc]] + time,
        1 - stairs.budget,
    )
    left, value = budget * _SAME**8 - graph.cost[stairs.budget, leg], 0.0
    for outcome in outcomes(graph.start, graph.distribution[leg]):
        low, high = stairs.first[now + graph.steps[outcome]], stairs.stop[now + graph.steps[outcome]]
        if stairs.steps[low, 0] > left:
            return FAR
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if stairs.steps[middle, 0] <= left else (low, middle)
        later = stairs.steps[low, 1]
        value = max(value, later) if graph.worst[other] else value + graph.probability[outcome] * later
    return float(value + graph.cost[other, leg])
