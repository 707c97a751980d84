"""Bi-objective A* with two numbers to a label. It proposes routes, and solves relaxations exactly."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, Longs
from engine.jit import heap
from engine.jit.decorators import inline, kernel
from engine.kernels.shortest_paths import Star
from engine.kernels.tables import Periods, period_at, periods_within
from engine.model.criteria import MMT
from engine.model.limits import MAX_NODES
from engine.solvers.city.roads import Distances, Roads
from engine.solvers.run import Run, StoppedError

FIXED, TIME, TIME_WITH_WAITS, PRICE = range(4)
"""An arc's weight is fixed; or its travel time on entry; or that with free waits; or its cost on entry."""

_TIE = 1e-11
_MOST_LABELS = 40_000_000
_POPS_PER_CALL = 200_000
_QUEUED, _LABELS, _FOUND = range(3)
_MEAN, _EARLIEST, _LATEST = range(3)


class CrowdedError(Exception):
    """A search needs more labels than its caller allows."""


class PathSum(NamedTuple):
    """One of the two sums along a path. The row of arc a in `table` is `first_row + a`."""

    kind: int
    weights: Floats
    ahead: Floats
    """[node] → a lower bound on what is still to come."""
    table: Periods
    first_row: int

    @classmethod
    def of(
        cls,
        roads: Roads,
        distances: Distances,
        kind: int = FIXED,
        table: Periods | None = None,
        first_row: int = 0,
    ) -> "PathSum":
        """A measure whose weights are those of the distances, or are bounded below by them."""
        return cls(kind, distances.weights, distances.after.distance, table or roads.tables.costs, first_row)

    @classmethod
    def worst_time(cls, roads: Roads, distances: Distances) -> "PathSum":
        """The longest travel time of a traveller who may wait for free, which bounds MMT."""
        return cls.of(roads, distances, TIME_WITH_WAITS, roads.legs_with(roads.steps_for(MMT)))


class _Problem(NamedTuple):
    star: Star
    first: PathSum
    second: PathSum
    legs: Periods
    steps: Floats
    """[distribution] → its mean, shortest and longest travel time."""
    timed: bool
    thinning: float
    departure: int
    destination: int


class _Labels(NamedTuple):
    queue: Floats
    """Both sums with their bounds added, the label before, and the place of the arc in the star."""
    links: Ints
    """[label] → the label before, and the arc."""
    times: Floats
    """[label] → the mean, earliest and latest time at its node. Only a timed search has them."""
    found: Floats
    """Both sums, and the label, for each path to the destination."""
    least: Floats
    """[node] → the least second sum of its labels so far."""
    counts: Longs


def search(
    roads: Roads,
    first: PathSum,
    second: PathSum,
    run: Run,
    *,
    timed: bool = False,
    thinning: float = 0.0,
    most_labels: float = np.inf,
) -> tuple[Floats, list[tuple[int, ...]]]:
    """The nondominated sums, by rising first sum, and their paths.

    A `timed` search follows the clock: it can read prices, and shuns arcs that may be closed on arrival.
    With `thinning`, a label must gain that share of its last arc's second weight, so every path's
    second sum is matched to within that share. Past `most_labels`, it raises CrowdedError.
    """
    trip, pool = roads.trip, roads.network.distributions
    steps = np.column_stack([pool.mean, pool.shortest, pool.longest]) if timed else np.zeros((0, 3))
    problem = _Problem(
        roads.leaving,
        first,
        second,
        roads.tables.legs,
        steps,
        timed,
        thinning,
        trip.departure,
        trip.destination,
    )
    fan_out = int(np.diff(roads.leaving.start).max())
    labels = _Labels(
        np.empty((1, heap.COLUMNS)), np.empty((0, 2), np.int32), np.empty((0, 3)), np.empty((0, 3)),
        np.full(len(roads.network.nodes), np.inf), np.array([1, 0, 0]),
    )  # fmt: skip
    labels.queue[0] = first.ahead[trip.origin], second.ahead[trip.origin], -1, trip.origin
    while labels.counts[_QUEUED]:
        run.check()
        if labels.counts[_LABELS] > most_labels:
            raise CrowdedError
        if labels.counts[_LABELS] > _MOST_LABELS:
            raise StoppedError("memory limit")
        queued, made, found = labels.counts.tolist()
        labels = labels._replace(
            queue=with_room(labels.queue, queued, _POPS_PER_CALL + fan_out),
            links=with_room(labels.links, made, _POPS_PER_CALL),
            times=with_room(labels.times, made, _POPS_PER_CALL) if timed else labels.times,
            found=with_room(labels.found, found, _POPS_PER_CALL),
        )
        _search(problem, labels, fan_out)
    run.stats.prefixes += int(labels.counts[_LABELS])
    ends = labels.found[: labels.counts[_FOUND]]
    return ends[:, :2].copy(), [trace(labels.links, int(label)) for label in ends[:, 2]]


def trace(links: Ints, label: int) -> tuple[int, ...]:
    """The arcs that lead to a label, given [label] → the label before and the arc. Empty for the label -1."""
    arcs = np.empty(min(len(links), MAX_NODES), np.int32)
    return tuple(arcs[_trace(links, label, arcs) :].tolist()) if label >= 0 else ()


def with_room(array: np.ndarray, used: int, more: int) -> np.ndarray:
    """The array, or a longer one with its used rows, so that there is room for more."""
    if used + more <= len(array):
        return array
    grown = np.empty((2 * used + more, *array.shape[1:]), array.dtype)
    grown[:used] = array[:used]
    return grown


@kernel
def _search(problem: _Problem, labels: _Labels, fan_out: int) -> None:
    star, first, second = problem.star, problem.first, problem.second
    queue, least, counts = labels.queue, labels.least, labels.counts
    size = counts[_QUEUED]
    for _ in range(_POPS_PER_CALL):
        if size == 0 or size + fan_out > len(queue):
            break
        bound, other_bound, before, place = queue[0, 0], queue[0, 1], int(queue[0, 2]), int(queue[0, 3])
        size = heap.pop(queue, size)
        # The first label has no arc, and carries the origin in its place.
        node, arc = (place, -1) if before < 0 else (star.other_end[place], star.arc[place])
        margin = problem.thinning * second.weights[arc] if before >= 0 else 0.0
        if not _gains(other_bound, margin, least[node], least[problem.destination]):
            continue
        label = counts[_LABELS]
        counts[_LABELS] += 1
        labels.links[label, 0], labels.links[label, 1], least[node] = before, arc, other_bound
        mean_time = _follow_clock(problem, labels.times, label, before, arc) if problem.timed else 0.0
        if node == problem.destination:
            found = labels.found[counts[_FOUND]]
            found[0], found[1], found[2] = bound, other_bound, label
            counts[_FOUND] += 1
            continue
        so_far, other_so_far = bound - first.ahead[node], other_bound - second.ahead[node]
        for place in range(star.start[node], star.start[node + 1]):
            head, arc = star.other_end[place], star.arc[place]
            other = (
                other_so_far
                + _weight(second, arc, problem.departure + other_so_far, mean_time)
                + second.ahead[head]
            )
            if not _gains(other, 0.0, least[head], least[problem.destination]):
                continue
            if problem.timed and _may_be_closed(problem.legs, arc, labels.times[label]):
                continue
            own = so_far + _weight(first, arc, problem.departure + so_far, mean_time) + first.ahead[head]
            if own < np.inf:
                size = heap.push(queue, size, max(own, bound), other, label, place)
    counts[_QUEUED] = size


@inline
def _gains(bound: float, margin: float, at_node: float, at_destination: float) -> bool:
    return bound * (1 + _TIE) + margin < at_node and bound * (1 + _TIE) < at_destination


@inline
def _weight(measure: PathSum, arc: int, own_time: float, mean_time: float) -> float:
    if measure.kind == FIXED or measure.weights[arc] == np.inf:
        return float(measure.weights[arc])
    table, row = measure.table, measure.first_row + arc
    period = period_at(table, row, int(mean_time if measure.kind == PRICE else own_time))
    weight = table.values[period]
    if measure.kind == TIME_WITH_WAITS:
        for later in range(period + 1, table.start[table.profile[row] + 1]):
            if table.first[later] >= own_time + weight:
                break
            weight = min(weight, table.first[later] - own_time + table.values[later])
    return float(weight)


@inline
def _follow_clock(problem: _Problem, times: Floats, label: int, before: int, arc: int) -> float:
    for which in (_MEAN, _EARLIEST, _LATEST):
        if before < 0:
            times[label, which] = problem.departure
        else:
            period = period_at(problem.legs, arc, int(times[before, which]))
            times[label, which] = times[before, which] + problem.steps[problem.legs.values[period], which]
    return float(times[label, _MEAN])


@inline
def _may_be_closed(legs: Periods, arc: int, times: Floats) -> bool:
    for period in periods_within(legs, arc, int(times[_EARLIEST]), int(times[_LATEST])):
        if legs.values[period] < 0:
            return True
    return False


@kernel
def _trace(links: Ints, label: int, arcs: Ints) -> int:
    """Write a label's path at the end of `arcs`, and return where it begins."""
    begin = len(arcs)
    while links[label, 0] >= 0 and begin > 0:
        begin -= 1
        arcs[begin], label = links[label, 1], links[label, 0]
    return begin
