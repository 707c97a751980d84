"""Extending a loopless path from the origin, arc by arc, and bounding its completions.

Row d of a trail describes its first d arcs. An expected criterion needs the probability of each
arrival time and the cost spent so far. A worst-case one needs the greatest cost for each arrival time.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.jit.decorators import inline, inline_slice, unsigned
from engine.jit.simd import WIDTH, greater, greatest, leading, lesser, load_at, repeat, store_at, total
from engine.solvers.bounds import Bounds, first_pack
from engine.solvers.hypergraph import LEAST_MASS, Hypergraph, most_outcomes, outcomes

UNVISITED = -1
_IMPOSSIBLE = -1e300
_APART = 11


class Trail(NamedTuple):
    """A path, and what is known at each of its nodes."""

    arcs: Ints
    """[depth] → the arc that leads on from there."""
    nodes: Ints
    depth_of: Ints
    """[node] → its depth on the trail, or UNVISITED."""
    span: Longs
    """[depth] → the earliest arrival time, and one past the latest."""
    profile: Floats
    """[depth, criterion, time] → the probability, or the greatest cost, of arriving then.

    An impossible time has the probability 0, or a hugely negative cost. Two expected criteria share a row.
    That holds outside the span too, so a row can be read and written in whole packs.
    """
    spent: Floats
    """[depth, criterion] → the value so far, without the penalty."""


def new_trail(graph: Hypergraph) -> Trail:
    """A trail that stands at the origin."""
    nodes, horizon = len(graph.first), graph.penalty.shape[1]
    rows = min(nodes, horizon) + 1
    trail = Trail(
        arcs=np.zeros(rows, np.int32),
        nodes=np.zeros(rows, np.int32),
        depth_of=np.full(nodes, UNVISITED, np.int32),
        span=np.tile(np.array([0, horizon + WIDTH]), (rows, 1)),  # so that a row's first use clears it
        profile=np.empty((rows, 2 if graph.worst.any() else 1, horizon + WIDTH)),
        spent=np.zeros((rows, 2)),
    )
    trail.nodes[0], trail.depth_of[graph.origin] = graph.origin, 0
    trail.span[0] = graph.departure, graph.departure + 1
    for row, worst in zip(trail.profile[0], graph.worst, strict=False):
        row[:], row[graph.departure] = (_IMPOSSIBLE, 0.0) if worst else (0.0, 1.0)
    return trail


def effort_per_step(graph: Hypergraph) -> int:
    """How many times dearer than on a grid it can be to extend a profile and bound the next arcs."""
    return 1 + most_outcomes(graph.start) // (8 * WIDTH) + int(np.diff(graph.star).max()) // 16


@inline_slice
def profile_of(trail: Trail, depth: int, criterion: int) -> Floats:
    """A criterion's profile over the span of arrival times."""
    row = min(criterion, trail.profile.shape[1] - 1)
    profile: Floats = trail.profile[depth, row][trail.span[depth, 0] : trail.span[depth, 1]]
    return profile


@inline
def fill(row: Floats, value: float) -> None:
    """`row[:] = value`, which compiles faster written out."""
    for index in range(len(row)):
        row[index] = value


@inline
def _with_costs(worst: bool, spent: float, known: Floats, costs: Floats) -> float:
    """A criterion's value once a cost that depends on the arrival time is paid."""
    if worst:
        for index in range(len(known)):
            spent = max(spent, known[index] + costs[index])
    else:
        for index in range(len(known)):
            spent += known[index] * costs[index]
    return spent


@inline
def _expected(known: Floats, rest: Floats) -> float:
    """The sum of products. Like the next function, it reads up to a pack past the profile's span."""
    sums = repeat(0.0)
    for start in range(0, len(known), WIDTH):
        sums = sums + load_at(known, start) * load_at(rest, start)
    return total(sums)


@inline
def _greatest_sum(
    first_weight: float, first: Floats, second_weight: float, second: Floats, rest: Floats
) -> float:
    most = repeat(_IMPOSSIBLE)
    for start in range(0, len(first), WIDTH):
        own = load_at(first, start)
        spent = first_weight * own + second_weight * load_at(second, start)
        # The last term keeps an impossible time out, however small the weights are.
        most = greater(most, spent + load_at(rest, start) + lesser(own, repeat(0.0)))
    return greatest(most)


@inline
def extend(graph: Hypergraph, trail: Trail, depth: int, arc: int) -> bool:
    """Fill row depth + 1 by taking the arc. False if some possible arrival cannot take it."""
    earliest, leg = trail.span[depth, 0], graph.leg_offset[arc] + trail.span[depth, 0]
    known, distributions = profile_of(trail, depth, 0), graph.distribution[leg:]
    impossible, stranded = -1.0 if graph.worst[0] else 0.0, False
    for index in range(len(known)):
        stranded |= (known[index] > impossible) & (distributions[index] < 0)
    if stranded:
        return False
    trail.arcs[depth], trail.nodes[depth + 1] = arc, graph.head[arc]
    start = stop = 0
    for criterion in range(2):
        known, costs = profile_of(trail, depth, criterion), graph.cost[criterion][leg:]
        worst = graph.worst[criterion]
        trail.spent[depth + 1, criterion] = _with_costs(worst, trail.spent[depth, criterion], known, costs)
        if criterion < trail.profile.shape[1]:
            fill(profile_of(trail, depth + 1, criterion), _IMPOSSIBLE if worst else 0.0)
            arrivals = trail.profile[depth + 1, criterion][earliest:]
            start, stop = _spread(graph, worst, known, costs, distributions, arrivals)
    trail.span[depth + 1, 0], trail.span[depth + 1, 1] = earliest + start, earliest + stop
    return True


@inline
def _spread(
    graph: Hypergraph, worst: bool, known: Floats, costs: Floats, distributions: Ints, arrivals: Floats
) -> tuple[int, int]:
    """Carry a profile along an arc. Returns the span of the arrivals, counted from the profile's start."""
    start, stop = len(arrivals), 0
    # Neighbouring times write to overlapping packs, which stalls a processor, so they are kept apart.
    for phase in range(min(_APART, len(known))):
        for time in range(phase, len(known), _APART):
            index = unsigned(time)
            if known[index] <= (-1.0 if worst else 0.0):
                continue
            own = outcomes(graph.start, distributions[index])
            outcome = own.start
            start = min(start, time + graph.steps[outcome])
            while True:
                arrival, count = time + graph.steps[outcome], graph.streak[outcome]
                before = load_at(arrivals, arrival)
                if worst:
                    after = greater(before, leading(count, repeat(known[index] + costs[index]), _IMPOSSIBLE))
                else:
                    chances = leading(count, load_at(graph.probability, outcome), 0.0)
                    after = before + max(known[index], LEAST_MASS) * chances
                store_at(arrivals, arrival, after)
                outcome += unsigned(count)
                if outcome == own.stop:
                    break
            stop = max(stop, arrival + count)
    return start, stop


@inline
def final_value(graph: Hypergraph, trail: Trail, depth: int, criterion: int) -> float:
    """The value of a trail that has reached the destination."""
    known, penalty = profile_of(trail, depth, criterion), graph.penalty[criterion][trail.span[depth, 0] :]
    return _with_costs(graph.worst[criterion], trail.spent[depth, criterion], known, penalty)


@inline
def value_with(graph: Hypergraph, trail: Trail, depth: int, criterion: int, rest: Floats) -> float:
    """A criterion's value if the rest of the path costs so much, by the time from the earliest arrival."""
    known = profile_of(trail, depth, criterion)
    if graph.worst[criterion]:
        return _greatest_sum(1.0, known, 0.0, known, rest)
    return float(trail.spent[depth, criterion] + _expected(known, rest))


@inline
def lower_bound(
    graph: Hypergraph, bounds: Bounds, trail: Trail, depth: int, arc: int, weighting: int
) -> float:
    """A bound on the weighted value of every path that follows the trail and then the arc."""
    node, weight, spent = trail.nodes[depth], bounds.weights[weighting], trail.spent[depth]
    group, column = weighting // WIDTH, (arc - graph.star[node]) * WIDTH + weighting % WIDTH
    start = first_pack(graph, node) * WIDTH + column * (graph.last[node] - graph.first[node] + 1)
    start += trail.span[depth, 0] - graph.first[node]
    # A single part stands for both criteria. Of two parts, each leaves the other criterion out.
    bound, shared = 0.0, len(bounds.table) == 1
    for part in range(len(bounds.table)):
        own, other = weight[part], weight[1 - part] if shared else 0.0
        rest, known = bounds.table[part, group][start:], profile_of(trail, depth, part)
        if own + other == 0:
            continue
        if graph.worst[part]:
            bound += _greatest_sum(own, known, other, profile_of(trail, depth, 1 - part), rest)
        else:
            bound += own * spent[part] + other * spent[1 - part] + _expected(known, rest)
    return bound
