"""The compiled depth-first search of the bound-set method.

A *lane* holds a trail, a stack of arcs still to try, and its own copy of the front. An arc goes on
the stack only if some corner of that front is not cut off by the arc's half-planes.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Ints, Longs
from engine.jit.decorators import as_int64, inline, kernel, unshared, unsigned
from engine.results.pareto import FAR, TINY, TOLERANCE
from engine.solvers.bound_set.dead_ends import WAY_OUT, enclosing_depth
from engine.solvers.bound_set.length_bounds import NO_TABLE, bound_within
from engine.solvers.bound_set.prefix_dominance import Twins, finish, has_better_twin, new_twins
from engine.solvers.bounds import Bounds
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.prefixes import UNVISITED, Trail, extend, fill, final_value, lower_bound, new_trail

FINDS_PER_CALL = 256
DEPTH, PENDING, POINTS, FOUND, PREFIXES, LENGTH_TESTS, _WORK = range(7)
_UNKNOWN = -1e305

_BRANCH = np.dtype(
    [
        ("depth", np.int32),
        ("arc", np.int32),
        # The weightings that came nearest to cutting the outermost open corners.
        ("left_weighting", np.int32),
        ("right_weighting", np.int32),
        # Every open corner's first value is above `left`, and its second above `bottom`.
        ("left", np.float64),
        ("bottom", np.float64),
        # A bound by which to order siblings.
        ("level", np.float64),
    ]
)


class Aim(NamedTuple):
    """How much a pass may overlook, and which of the dearer tests it makes."""

    inflation: float
    """The part of a bound that is still ahead is raised by this share."""
    shrink: float
    """Corners are multiplied by this."""
    whole: tuple[bool, bool]
    """Which criteria have only whole values, so that an improvement is at least 1."""
    dead_ends: bool = False
    """Whether to drop the prefixes that are cut off from the destination."""
    by_length: Floats = NO_TABLE
    """The length bounds, if there are any."""
    allowed: Flags = np.zeros(0, bool)
    """[arc] → whether the search may take it; or empty, for all arcs."""


class Lane(NamedTuple):
    """One strand of the search."""

    trail: Trail
    twins: Twins
    stack: NDArray[Any]
    points: Floats
    """[criterion, point], between the sentinels (-1, FAR) and (FAR, -1)."""
    limits: Floats
    """[criterion, point] → what a new point must stay under. Corner j is (limits[0, j + 1], limits[1, j])."""
    levels: Floats
    """[weighting] → the bound of the arc under test, once it is needed."""
    scratch: Ints
    found_values: Floats
    found_arcs: Ints
    counts: Longs


def new_lane(graph: Hypergraph, bounds: Bounds) -> Lane:
    """An idle lane. `with_front` gives it a front."""
    trail = new_trail(graph)
    return Lane(
        trail=trail,
        twins=new_twins(len(trail.arcs)),
        stack=unshared(len(graph.head) + 2, _BRANCH),
        points=np.empty((2, 0)),
        limits=np.empty((2, 0)),
        levels=unshared(len(bounds.weights), float),
        scratch=np.zeros((2, len(graph.first)), np.int32),
        found_values=np.empty((FINDS_PER_CALL, 2)),
        found_arcs=np.empty((FINDS_PER_CALL, len(trail.arcs)), np.int32),
        counts=unshared(7, np.int64),
    )


def with_front(lane: Lane, values: Floats) -> Lane:
    """The lane with these points as its front, and room for what one call can find."""
    if lane.points.shape[1] < len(values) + FINDS_PER_CALL + 2:
        room = (2, 2 * len(values) + FINDS_PER_CALL + 2)
        lane = lane._replace(points=np.empty(room), limits=np.empty(room))
    lane.points[:, 0], lane.points[:, len(values) + 1] = (-1, FAR), (FAR, -1)
    lane.points[:, 1 : len(values) + 1] = values.T
    lane.counts[POINTS], lane.counts[FOUND] = len(values) + 2, 0
    return lane


def start_at_origin(lane: Lane) -> None:
    """Put the whole search on this lane's stack."""
    lane.stack[0] = (0, -1, 0, len(lane.levels) - 1, -1.0, -1.0, 0.0)
    lane.counts[PENDING] = 1


@kernel
def search(graph: Hypergraph, bounds: Bounds, aim: Aim, work: int, lane: Lane) -> None:
    """Go on until the stack is empty, the list of finds is full, or about so much work is done."""
    trail, counts = lane.trail, lane.counts
    counts[_WORK] = work
    _set_limits(lane, aim)
    while True:
        depth = lane.stack[counts[PENDING] - 1].depth if counts[PENDING] else 0
        while counts[DEPTH] > depth:
            finish(trail, lane.twins, counts[DEPTH])
            trail.depth_of[trail.nodes[counts[DEPTH]]] = UNVISITED
            counts[DEPTH] -= 1
        if counts[PENDING] == 0 or counts[_WORK] <= 0 or counts[FOUND] == FINDS_PER_CALL:
            return
        counts[PENDING] -= 1
        arc = lane.stack[counts[PENDING]].arc
        counts[_WORK] -= 40 + trail.span[depth, 1] - trail.span[depth, 0]
        if arc >= 0:
            if not extend(graph, trail, depth, arc):
                continue
            depth += 1
            if graph.head[arc] == graph.destination:
                if _offer(graph, lane, depth):
                    _set_limits(lane, aim)
                continue
            if has_better_twin(graph, trail, lane.twins, depth):
                continue
            counts[DEPTH], trail.depth_of[graph.head[arc]] = depth, depth
            if aim.dead_ends and _is_shut_in(graph, lane, depth):
                continue
        _branch(graph, bounds, lane, aim, depth)


@inline
def _is_shut_in(graph: Hypergraph, lane: Lane, depth: int) -> bool:
    """Whether the trail blocks every way on to the destination. Its twins may have one, and are told."""
    shallowest, seen = enclosing_depth(graph, lane.trail, depth, lane.scratch)
    lane.counts[_WORK] -= 2 * seen
    if shallowest != WAY_OUT:
        lane.twins.relies_on[depth] = min(lane.twins.relies_on[depth], shallowest)
    return shallowest != WAY_OUT


@inline
def _branch(graph: Hypergraph, bounds: Bounds, lane: Lane, aim: Aim, depth: int) -> None:
    """Replace the branch just taken by the arcs that are worth trying next, the best on top."""
    trail, stack, base, size = lane.trail, lane.stack, lane.counts[PENDING], lane.counts[POINTS]
    node, parent = trail.nodes[depth], stack[base]
    left = _count_up_to(lane.points[0][:size], parent.left, 1.0) - 1
    right = min(_count_up_to(lane.points[1][:size], -parent.bottom, -1.0) - 1, size - 2)
    # The parent's window came from a bound that forbids turning straight back. It says nothing of the
    # completions that do, and a twin that came from another node can take those.
    if left > right:
        lane.twins.relies_on[depth] = min(lane.twins.relies_on[depth], depth - 1)
        return
    window = left, right, as_int64(parent.left_weighting), as_int64(parent.right_weighting)
    all_corners = as_int64(0), size - 2, as_int64(0), len(lane.levels) - 1
    for arc in range(graph.star[node], graph.star[node + 1]):
        if len(aim.allowed) and not aim.allowed[arc]:
            continue
        visited = trail.depth_of[graph.head[arc]]
        # An arc back to the trail is tested only to learn whether the table of twins must know of it.
        if visited != UNVISITED and visited >= lane.twins.relies_on[depth]:
            continue
        lane.counts[PREFIXES] += 1
        branch, slot = stack[len(stack) - 1], lane.counts[PENDING]
        branch.depth, branch.arc = depth, arc
        turns_back = visited != UNVISITED and visited == depth - 1
        if not _is_open(graph, bounds, lane, aim, all_corners if turns_back else window, branch):
            continue
        if visited != UNVISITED:
            lane.twins.relies_on[depth] = visited
            continue
        while slot > base and stack[slot - 1].level <= branch.level:
            stack[slot] = stack[slot - 1]
            slot -= 1
        stack[slot] = branch
        lane.counts[PENDING] += 1


@inline
def _is_open(
    graph: Hypergraph, bounds: Bounds, lane: Lane, aim: Aim, window: tuple[int, int, int, int], branch: Any
) -> bool:
    """Whether the branch leaves a corner of its parent's window uncut. If so, it gets its own window."""
    fill(lane.levels, _UNKNOWN)
    corner, stop, weighting = window[0], window[1], window[2]
    for stride in range(1, -2, -2):
        found, weighting = _first_open(graph, bounds, lane, aim, branch, corner, stop, stride, weighting)
        if found < 0:
            return False
        if stride > 0:
            branch.left, branch.left_weighting = lane.points[0, found], weighting
            corner, stop, weighting = stop, found, window[3]
        else:
            branch.bottom, branch.right_weighting = lane.points[1, found + 1], weighting
    if aim.by_length.shape[1] == 0:
        branch.level = lane.levels[window[2]] + lane.levels[window[3]]
    else:
        branch.level = _length_bound(graph, lane, aim, branch, window[0], as_int64(1))
    return True


@inline
def _first_open(
    graph: Hypergraph,
    bounds: Bounds,
    lane: Lane,
    aim: Aim,
    branch: Any,
    corner: int,
    stop: int,
    stride: int,
    probe: int,
) -> tuple[int, int]:
    """The first corner on the way to `stop` that stays uncut, or -1; and its best weighting.

    A corner's margin is concave in the weighting, or nearly so. A short climb from the last useful
    weighting therefore finds the best one, and most bounds are never computed.
    """
    levels, weights, spent = lane.levels, bounds.weights, lane.trail.spent[branch.depth]
    best, best_margin, lowest, highest = probe, -np.inf, probe, probe
    while True:
        if levels[probe] == _UNKNOWN:
            level = lower_bound(
                graph, bounds, lane.trail, as_int64(branch.depth), as_int64(branch.arc), probe
            )
            ahead = level - weights[probe, 0] * spent[0] - weights[probe, 1] * spent[1]
            levels[probe] = level + aim.inflation * max(ahead, 0.0) if level >= TINY else -TINY
        margin = _margin(lane, weights, probe, corner)
        while margin >= 0:
            if corner == stop:
                return -1, probe
            corner += stride
            margin, best_margin, lowest, highest = (
                _margin(lane, weights, probe, corner),
                -np.inf,
                probe,
                probe,
            )
        if margin > best_margin:
            best, best_margin = probe, margin
        can_rise, can_fall = best == highest and highest + 1 < len(levels), best == lowest and lowest > 0
        if can_rise and (stride > 0 or not can_fall):
            probe = highest = highest + 1
        elif can_fall:
            probe = lowest = lowest - 1
        else:
            beyond = _past_length_bound(graph, lane, aim, branch, corner, stop, stride)
            if beyond == corner:
                return corner, best
            if beyond == stop + stride:
                return -1, best
            corner, best_margin, probe, lowest, highest = beyond, -np.inf, best, best, best


@inline
def _past_length_bound(
    graph: Hypergraph, lane: Lane, aim: Aim, branch: Any, corner: int, stop: int, stride: int
) -> int:
    """The first corner, from this one on, that this corner's best length bound does not cut."""
    if aim.by_length.shape[1] == 0:
        return corner
    # On the way, one criterion's limit falls, so a bound that holds within this limit holds within the next.
    held = as_int64(stride > 0)
    bound = _length_bound(graph, lane, aim, branch, corner, held)
    while corner != stop + stride and lane.limits[1 - held, corner + held] <= bound:
        corner += stride
    return corner


@inline
def _length_bound(graph: Hypergraph, lane: Lane, aim: Aim, branch: Any, corner: int, held: int) -> float:
    """The bound on one criterion while the `held` one stays under the corner."""
    depth, limit = as_int64(branch.depth), lane.limits[held, corner + 1 - held]
    lane.counts[_WORK] -= 2 * (40 + lane.trail.span[depth, 1] - lane.trail.span[depth, 0])
    lane.counts[LENGTH_TESTS] += 1
    return bound_within(graph, aim.by_length, lane.trail, depth, as_int64(branch.arc), held, limit)


@inline
def _margin(lane: Lane, weights: Floats, weighting: int, corner: int) -> float:
    """How far the half-plane's edge lies beyond the corner. At 0 or more, the corner is cut off."""
    k, j = unsigned(weighting), unsigned(corner)
    height = weights[k, 0] * lane.limits[0, j + unsigned(1)] + weights[k, 1] * lane.limits[1, j]
    return float(lane.levels[k] - height)


@inline
def _count_up_to(values: Floats, limit: float, sign: float) -> int:
    """How many of the values, which rise once multiplied by the sign, are then at most the limit."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) >> 1
        if sign * values[unsigned(middle)] <= limit:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def _offer(graph: Hypergraph, lane: Lane, depth: int) -> bool:
    """Add the finished path to the lane's front and its finds, unless a point covers it."""
    values, size = lane.found_values[lane.counts[FOUND]], lane.counts[POINTS]
    for criterion in range(2):
        values[criterion] = final_value(graph, lane.trail, depth, criterion)
    first, second, share = lane.points[0][:size], lane.points[1][:size], 1 - TOLERANCE
    start = end = _count_up_to(first, values[0] / share, 1.0)
    if second[start - 1] * share <= values[1]:
        return False
    while first[start - 1] >= values[0] * share:
        start -= 1
    while second[end] >= values[1] * share:
        end += 1
    shift = start + 1 - end
    for criterion in range(2):
        row = lane.points[criterion]
        for moved in range(size - end):
            index = size - 1 - moved if shift > 0 else end + moved
            row[index + shift] = row[index]
        row[start] = values[criterion]
    lane.counts[POINTS] += shift
    arcs = lane.found_arcs[lane.counts[FOUND]]
    for index in range(depth):
        arcs[index] = graph.network_arc[lane.trail.arcs[index]]
    arcs[depth] = -1
    lane.counts[FOUND] += 1
    return True


@inline
def _set_limits(lane: Lane, aim: Aim) -> None:
    for criterion in range(2):
        points, limits = lane.points[criterion][: lane.counts[POINTS]], lane.limits[criterion]
        for index in range(len(points)):
            limit = points[index] * aim.shrink * (1 - TOLERANCE)
            # No value is negative, so a bound of 0 must cut a corner that lies on an axis.
            limits[index] = np.ceil(limit) - 0.999 if aim.whole[criterion] or limit == 0 else limit
