"""Ranking loopless paths by a parametric cost: the paper's procedure K-BPS, as a best-first search."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints, Longs
from engine.jit.decorators import as_int64, inline, kernel
from engine.results.pareto import FAR, TOLERANCE
from engine.results.trace import Values
from engine.solvers.archive import Route
from engine.solvers.bounds import Bounds, turned_bounds
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.prefixes import (
    UNVISITED,
    Trail,
    effort_per_step,
    extend,
    final_value,
    lower_bound,
    new_trail,
)
from engine.solvers.run import Run, StoppedError

_PREFIX = np.dtype([("parent", np.int32), ("arc", np.int32), ("depth", np.int32), ("exact", np.int32)])
_MOST_PREFIXES = 2**26
_WORK_PER_CALL = 5_000_000
_STORED, _QUEUED, _DEPTH = range(3)
_PAUSED, _EXHAUSTED = -1, -2
_NEWER_FIRST = 1 - TOLERANCE / 1000


class Ranked(NamedTuple):
    """A path in the ranking. No strategy on this or a later path has a parametric cost under `level`."""

    level: float
    values: Values
    arcs: tuple[int, ...]
    route: Callable[[], Route]


class _Queue(NamedTuple):
    prefixes: NDArray[Any]
    """A tree: each prefix is its parent and one more arc. Prefix 0 is the origin."""
    levels: Floats
    heap: Ints
    on_trail: Ints
    """[depth] → the prefix that the trail's row describes."""
    counts: Longs
    values: Floats


class PathRanking:
    """Gives the paths without waits one by one, by their exact parametric cost."""

    def __init__(self, graph: Hypergraph, weights: Values, run: Run) -> None:
        self._graph, self._run = graph, run
        self._bounds = turned_bounds(graph, np.array([weights]), run)
        self._trail = new_trail(graph)
        self._work = _WORK_PER_CALL // effort_per_step(graph) + 1
        room = 1024 + len(graph.head)
        self._queue = _Queue(
            prefixes=np.zeros(room, _PREFIX),
            levels=np.zeros(room),
            heap=np.zeros(room, np.int32),
            on_trail=np.zeros(len(self._trail.arcs), np.int32),
            counts=np.array([1, 1, 0]),
            values=np.zeros(2),
        )

    def next_below(self, limit: float = FAR) -> Ranked | None:
        """The next path, or None if it would cost the limit or more."""
        while True:
            self._run.check()
            queue = self._with_room()
            stored = int(queue.counts[_STORED])
            found = _advance(self._graph, self._bounds, self._trail, queue, limit, self._work)
            self._run.stats.prefixes += int(queue.counts[_STORED]) - stored
            if found == _EXHAUSTED:
                return None
            if found != _PAUSED:
                break
        arcs = tuple(self._graph.network_arc[self._trail.arcs[: queue.counts[_DEPTH]]].tolist())
        first, second = queue.values.tolist()
        return Ranked(float(queue.levels[found]), (first, second), arcs, lambda: arcs)

    def _with_room(self) -> _Queue:
        queue, size = self._queue, len(self._queue.heap)
        if queue.counts[_STORED] + len(self._graph.head) >= size:
            if size >= _MOST_PREFIXES:
                raise StoppedError("memory limit")
            grown = {
                name: np.resize(getattr(queue, name), 2 * size) for name in ("prefixes", "levels", "heap")
            }
            self._queue = queue._replace(**grown)
        return self._queue


@kernel
def _advance(graph: Hypergraph, bounds: Bounds, trail: Trail, queue: _Queue, limit: float, work: int) -> int:
    """Work until a whole path is the best in the queue, and return it with the trail standing on it."""
    while work > 0:
        if queue.counts[_QUEUED] == 0 or queue.levels[queue.heap[0]] >= limit:
            return _EXHAUSTED
        if queue.counts[_STORED] + len(graph.head) >= len(queue.heap):
            break
        best = _pop(queue)
        feasible, depth = _walk_to(graph, trail, queue, best), as_int64(queue.counts[_DEPTH])
        work -= (depth + 1) * (40 + trail.span[depth, 1] - trail.span[depth, 0])
        if not feasible:
            continue
        node = trail.nodes[depth]
        if node == graph.destination:
            for criterion in range(2):
                queue.values[criterion] = final_value(graph, trail, depth, criterion)
            if queue.prefixes[best].exact:
                return best
            # With a worst-case criterion the bound may be too low (Theorem 3): queue up again.
            queue.prefixes[best].exact = 1
            _push(
                queue, best, bounds.weights[0, 0] * queue.values[0] + bounds.weights[0, 1] * queue.values[1]
            )
        for arc in range(graph.star[node], graph.star[node + 1]):
            if trail.depth_of[graph.head[arc]] == UNVISITED:
                index = queue.counts[_STORED]
                child = queue.prefixes[index]
                child.parent, child.arc, child.depth, child.exact = best, arc, depth + 1, 0
                queue.counts[_STORED] += 1
                _push(queue, index, lower_bound(graph, bounds, trail, depth, as_int64(arc), as_int64(0)))
    return _PAUSED


@inline
def _walk_to(graph: Hypergraph, trail: Trail, queue: _Queue, prefix: int) -> bool:
    """Make the trail describe this prefix, keeping the rows that it shares. False if it is infeasible."""
    target = shared = as_int64(queue.prefixes[prefix].depth)
    while shared > queue.counts[_DEPTH] or queue.on_trail[shared] != prefix:
        queue.on_trail[shared] = prefix
        prefix, shared = as_int64(queue.prefixes[prefix].parent), shared - 1
    for depth in range(shared + 1, queue.counts[_DEPTH] + 1):
        trail.depth_of[trail.nodes[depth]] = UNVISITED
    queue.counts[_DEPTH] = shared
    for depth in range(shared, target):
        if not extend(graph, trail, depth, queue.prefixes[queue.on_trail[depth + 1]].arc):
            return False
        queue.counts[_DEPTH] = trail.depth_of[trail.nodes[depth + 1]] = depth + 1
    return True


@inline
def _push(queue: _Queue, prefix: int, level: float) -> None:
    """Queue a prefix ahead of its equals, so that ties are followed to the end, not widened."""
    queue.levels[prefix], slot = level, queue.counts[_QUEUED]
    queue.counts[_QUEUED] += 1
    while slot > 0 and _precedes(queue, prefix, queue.heap[(slot - 1) >> 1]):
        queue.heap[slot] = queue.heap[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    queue.heap[slot] = prefix


@inline
def _pop(queue: _Queue) -> int:
    queue.counts[_QUEUED] -= 1
    heap, size = queue.heap, queue.counts[_QUEUED]
    best, last, slot = heap[0], heap[size], 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and _precedes(queue, heap[child + 1], heap[child]):
            child += 1
        if not _precedes(queue, heap[child], last):
            break
        heap[slot], slot = heap[child], child
    heap[slot] = last
    return as_int64(best)


@inline
def _precedes(queue: _Queue, one: int, other: int) -> bool:
    if one > other:
        return bool(queue.levels[one] * _NEWER_FIRST <= queue.levels[other])
    return bool(queue.levels[one] < queue.levels[other] * _NEWER_FIRST)
