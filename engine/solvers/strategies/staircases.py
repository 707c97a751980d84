"""For each state, the trade-off between a worst-case budget and the other criterion.

A state's staircase says how low the other criterion can get for each budget, if the traveller may
remember what has been spent. A strategy may not, so the origin's staircase is a lower bound. Close
steps are merged into their best corner, which keeps it one.
"""

from typing import NamedTuple

from engine.arrays import Floats, Longs
from engine.jit.decorators import as_int64, inline, kernel, unsigned
from engine.results.pareto import FAR, TOLERANCE
from engine.solvers.hypergraph import Hypergraph, outcomes
from engine.solvers.strategies.policies import Workspace, clear, hand_on, is_allowed

USED, MERGED = 0, 1
_SAME = 1 + TOLERANCE / 1000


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
    counts: Longs


@kernel
def build(
    graph: Hypergraph, space: Workspace, stairs: Stairs, latest: int, stop: int, grain: tuple[float, float]
) -> bool:
    """Make the staircases of these times, latest first. False if there is no room."""
    steps, budget = stairs.steps, stairs.budget
    for time in range(latest, stop, -1):
        for node in range(len(graph.first)):
            if not graph.first[node] <= time <= graph.last[node]:
                continue
            start = end = stairs.counts[USED]
            if start + 2 > len(steps):
                return False
            if node == graph.destination:
                steps[start, 0], steps[start, 1] = (
                    graph.penalty[budget, time],
                    graph.penalty[1 - budget, time],
                )
                end += 1
            for arc in range(graph.star[node], graph.star[node + 1]):
                if is_allowed(graph, space, graph.leg_offset[arc] + time):
                    leg_end = _combine(graph, stairs, arc, time, end)
                    if leg_end < 0 or 2 * leg_end - start + 2 > len(steps):
                        return False
                    end = _unite(steps, start, end, leg_end)
            thinned = _thin(steps, start, end, grain)
            state = graph.state_offset[node] + time
            stairs.first[state], stairs.stop[state], steps[thinned, 0] = start, thinned, FAR
            stairs.counts[USED] = thinned + 1
            stairs.counts[MERGED] += end - thinned
    return True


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
def _thin(steps: Floats, start: int, end: int, grain: tuple[float, float]) -> int:
    """Merge runs of steps that lie within the grain in either criterion. Returns the new end."""
    out, top = start, 0.0
    for step in range(start, end):
        if out == start or (
            steps[step, 0] - steps[out - 1, 0] >= grain[0] and top - steps[step, 1] >= grain[1]
        ):
            steps[out, 0], top, out = steps[step, 0], steps[step, 1], out + 1
        steps[out - 1, 1] = steps[step, 1]
    return out


@kernel
def choose(
    graph: Hypergraph, space: Workspace, stairs: Stairs, target: tuple[float, float], thrift: float
) -> tuple[int, int]:
    """Set `space.choice` to a strategy that keeps to the target's budget and aims at its other value.

    A state gets the budget that its dearest history leaves. Returns the arc and time of the choice
    most worth branching on, or (-1, -1) if no state on the way has two legs.
    """
    pivot, pivot_time, most = -1, -1, -1.0
    space.mass[graph.state_offset[graph.origin] + graph.departure] = 1.0
    for time in range(graph.departure, graph.last[graph.destination] + 1):
        for node in range(len(graph.first)):
            state = graph.state_offset[node] + time
            if not graph.first[node] <= time <= graph.last[node] or space.mass[state] == 0:
                continue
            if node != graph.destination:
                step = _aim(graph, space, stairs, state, target, thrift)
                best, choice, options = FAR, -1, 0
                for arc in range(graph.star[node], graph.star[node + 1]):
                    if is_allowed(graph, space, graph.leg_offset[arc] + time):
                        value = _leg_value(graph, stairs, arc, time, stairs.steps[step, 0])
                        options += 1
                        if value < best:
                            best, choice = value, arc
                regret = space.mass[state] * (best - stairs.steps[stairs.stop[state] - 1, 1])
                if options > 1 and regret > most:
                    pivot, pivot_time, most = choice, time, regret
                space.choice[state] = choice
                hand_on(graph, space, state, as_int64(choice), time)
            clear(space, state)
    return pivot, pivot_time


@inline
def _aim(
    graph: Hypergraph,
    space: Workspace,
    stairs: Stairs,
    state: int,
    target: tuple[float, float],
    thrift: float,
) -> int:
    """The step to aim at. Budget that one history uses up is lost to all that meet it later."""
    steps, other = stairs.steps, 1 - stairs.budget
    left = target[0] * _SAME - space.dearest[state, stairs.budget]
    best, least = stairs.first[state], FAR
    for step in range(stairs.first[state], stairs.stop[state]):
        if steps[step, 0] > left:
            break
        if graph.worst[other]:
            excess = space.dearest[state, other] + steps[step, 1] - target[1]
            score = max(excess, (steps[step, 0] - left) * thrift)
        else:
            score = steps[step, 1] + steps[step, 0] * thrift / space.mass[state]
        if score < least:
            best, least = step, score
    return int(best)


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
