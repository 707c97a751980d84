"""Extending a loopless path from the origin, arc by arc, and bounding its completions.

Row d of a trail describes its first d arcs. An expected criterion needs the probability of each
arrival time and the cost spent so far. A worst-case one needs the greatest cost for each arrival time.
"""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.compiled import inline, unsigned, view
from engine.solvers.bounds import Bounds, first_pack
from engine.solvers.hypergraph import LEAST_MASS, Hypergraph, outcomes
from engine.solvers.packs import WIDTH

UNVISITED = -1
_IMPOSSIBLE = -1e300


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
        span=np.zeros((rows, 2), np.int64),
        profile=np.empty((rows, 2 if graph.worst.any() else 1, horizon)),
        spent=np.zeros((rows, 2)),
    )
    trail.nodes[0], trail.depth_of[graph.origin] = graph.origin, 0
    trail.span[0] = graph.departure, graph.departure + 1
    trail.profile[0, :, graph.departure] = np.where(graph.worst, 0.0, 1.0)[: trail.profile.shape[1]]
    return trail


@view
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
def dot(first: Floats, second: Floats) -> float:
    """The sum of products, over the length of the first."""
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total


@inline
def _greatest_sum(
    first_weight: float, first: Floats, second_weight: float, second: Floats, rest: Floats
) -> float:
    greatest = _IMPOSSIBLE
    for index in range(len(first)):
        greatest = max(greatest, first_weight * first[index] + second_weight * second[index] + rest[index])
    return greatest


@inline
def extend(graph: Hypergraph, trail: Trail, depth: int, arc: int) -> bool:
    """Fill row depth + 1 by taking the arc. False if some possible arrival cannot take it."""
    earliest, leg = trail.span[depth, 0], graph.leg_offset[arc] + trail.span[depth, 0]
    head, distributions = graph.head[arc], graph.distribution[leg:]
    start, stop = graph.last[head] + 1, 0
    known, impossible = profile_of(trail, depth, 0), -1.0 if graph.worst[0] else 0.0
    for index in range(len(known)):
        if known[index] > impossible:
            if distributions[index] < 0:
                return False
            own = outcomes(graph.start, distributions[index])
            start = min(start, earliest + index + graph.steps[own.start])
            stop = max(stop, earliest + index + graph.steps[own.stop - unsigned(1)] + 1)
    trail.arcs[depth], trail.nodes[depth + 1] = arc, head
    trail.span[depth + 1, 0], trail.span[depth + 1, 1] = start, stop
    for criterion in range(2):
        known, costs = profile_of(trail, depth, criterion), graph.cost[criterion][leg:]
        if not graph.worst[criterion]:
            trail.spent[depth + 1, criterion] = trail.spent[depth, criterion] + dot(known, costs)
        if criterion == trail.profile.shape[1]:
            break
        arrivals = trail.profile[depth + 1, criterion][earliest:]
        fill(profile_of(trail, depth + 1, criterion), _IMPOSSIBLE if graph.worst[criterion] else 0.0)
        if graph.worst[criterion]:
            trail.spent[depth + 1, criterion] = _spread_worst(graph, known, costs, distributions, arrivals)
        else:
            _spread_mass(graph, known, distributions, arrivals)
    return True


@inline
def _spread_mass(graph: Hypergraph, known: Floats, distributions: Ints, arrivals: Floats) -> None:
    for index in range(len(known)):
        if known[index] > 0:
            mass = max(known[index], LEAST_MASS)
            for outcome in outcomes(graph.start, distributions[index]):
                arrivals[unsigned(index + graph.steps[outcome])] += mass * graph.probability[outcome]


@inline
def _spread_worst(
    graph: Hypergraph, known: Floats, costs: Floats, distributions: Ints, arrivals: Floats
) -> float:
    greatest = 0.0
    for index in range(len(known)):
        if known[index] >= 0:
            cost = known[index] + costs[index]
            greatest = max(greatest, cost)
            for outcome in outcomes(graph.start, distributions[index]):
                arrival = unsigned(index + graph.steps[outcome])
                arrivals[arrival] = max(arrivals[arrival], cost)
    return greatest


@inline
def final_value(graph: Hypergraph, trail: Trail, depth: int, criterion: int) -> float:
    """The value of a trail that has reached the destination."""
    known, penalty = profile_of(trail, depth, criterion), graph.penalty[criterion][trail.span[depth, 0] :]
    if graph.worst[criterion]:
        return _greatest_sum(1.0, known, 0.0, known, penalty)
    return float(trail.spent[depth, criterion] + dot(known, penalty))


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
    total, shared = 0.0, len(bounds.table) == 1
    for part in range(len(bounds.table)):
        own, other = weight[part], weight[1 - part] if shared else 0.0
        rest, known = bounds.table[part, group][start:], profile_of(trail, depth, part)
        if own + other == 0:
            continue
        if graph.worst[part]:
            total += _greatest_sum(own, known, other, profile_of(trail, depth, 1 - part), rest)
        else:
            total += own * spent[part] + other * spent[1 - part] + dot(known, rest)
    return total
