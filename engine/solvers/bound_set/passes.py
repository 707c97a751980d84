"""The bound-set search, the default method for a priori routing without waits.

The search runs in passes. Early ones inflate the bounds, which finds a good front fast and proves a
rough ε. The last one overlooks nothing, or just the ε asked for. Within a pass a fixed number of
lanes work in rounds and share their finds between rounds, so threads change nothing but the speed.
If a pass is slow, the search goes on with thorough passes, which add two dearer tests.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.arrays import Floats, Ints
from engine.jit.simd import WIDTH
from engine.results.pareto import share_proven_by_half_planes
from engine.solvers.archive import Archive
from engine.solvers.bound_set import length_bounds, prefix_dominance
from engine.solvers.bound_set.depth_first import (
    DEPTH,
    FOUND,
    LENGTH_TESTS,
    PENDING,
    PREFIXES,
    Aim,
    Lane,
    new_lane,
    search,
    start_at_origin,
    with_front,
)
from engine.solvers.bounds import Bounds, spread_weights, turned_bounds
from engine.solvers.hypergraph import Hypergraph, first_legs, is_whole
from engine.solvers.prefixes import UNVISITED, effort_per_step
from engine.solvers.run import Run
from engine.solvers.stalls import slow_after

_LANES = 4
_PREFIXES_PER_LENGTH_TEST = 3
_INFLATIONS = (0.3, 0.1, 0.04, 0.02, 0.01)
_THOROUGH_EPSILONS = (0.3, 0.15, 0.08, 0.05, 0.04, 0.03, 0.025, 0.02, 0.015, 0.0125, 0.01, 0.007, 0.004)
_FIRST_ROUND, _FULL_ROUND = 100_000, 1_500_000
# On a large network whose horizon binds, even the first pass can get lost without rougher ones before it.
_ROUGH_INFLATIONS = (1.0, 0.6)
_LEGS_FOR_ROUGH, _LEGS_FOR_MORE_WEIGHTINGS = 1_000_000, 3_000_000
# Worst-case bounds are a few percent too low, so a pass finer than this costs nearly what the last one
# does. It pays only in a long search, for the ε that it proves on the way.
_FINE, _LONG_SEARCH = 0.04, 3_000_000


def solve(
    graph: Hypergraph, archive: Archive, run: Run, epsilon: float, bounds: Bounds | None = None
) -> None:
    """Fill the archive with the front, to within ε.

    `bounds` spare the sweep. They may be those of the same hypergraph with lower penalties.
    """
    if bounds is None:
        groups = 4 if len(graph.distribution) > _LEGS_FOR_MORE_WEIGHTINGS else 2
        bounds = turned_bounds(graph, spread_weights(graph, groups), run)
    archive.proof = partial(share_proven_by_half_planes, bounds.weights, _root_levels(graph, bounds))
    last = Aim(0.0, 1 - epsilon * (1 - 1e-6), (is_whole(graph, 0), is_whole(graph, 1)))
    if not _passes(graph, bounds, _quick_aims(graph, run, epsilon, last), archive, run, slow_after(graph)):
        _passes(graph, bounds, _thorough_aims(graph, bounds, archive, run, last), archive, run, math.inf)
    archive.complete = epsilon == 0


def _passes(
    graph: Hypergraph, bounds: Bounds, aims: Iterator[Aim], archive: Archive, run: Run, most_effort: float
) -> bool:
    """Do one pass for each aim. False if one was given up for taking more than so much effort."""
    lanes = [new_lane(graph, bounds)]
    for aim in aims:
        run.begin_pass()
        for _ in _rounds(graph, bounds, lanes, aim, archive, run):
            run.check()
            if run.effort_in_pass > most_effort:
                return False
        archive.rule_out(archive.corners * aim.shrink / (1 + aim.inflation))
    return True


def _quick_aims(graph: Hypergraph, run: Run, epsilon: float, last: Aim) -> Iterator[Aim]:
    """Passes with half-planes alone, ever less inflated."""
    rough = _ROUGH_INFLATIONS if len(graph.distribution) > _LEGS_FOR_ROUGH else ()
    for inflation in rough + _INFLATIONS:
        too_fine = graph.worst.any() and inflation < _FINE and run.stats.prefixes < _LONG_SEARCH
        if inflation > epsilon and not too_fine:
            yield Aim(inflation, 1.0, (False, False))
    yield last


def _thorough_aims(graph: Hypergraph, bounds: Bounds, archive: Archive, run: Run, last: Aim) -> Iterator[Aim]:
    """Passes with every test, each for a smaller ε than has been proven."""
    extent = np.vstack([archive.values, _hull_extent(graph, bounds)]).max(axis=0)
    last = last._replace(dead_ends=True, by_length=length_bounds.build(graph, extent, run))
    for epsilon in _THOROUGH_EPSILONS:
        if 1 - last.shrink < epsilon < archive.epsilon():
            yield last._replace(shrink=1 - epsilon * (1 - 1e-6))
    yield last


def _hull_extent(graph: Hypergraph, bounds: Bounds) -> Floats:
    """The least that each criterion must be where the other is at its own bound."""
    weights, levels = bounds.weights, _root_levels(graph, bounds)
    ideal = levels[[0, -1]] / weights[[0, -1], [0, 1]]
    excess = np.maximum(levels - weights @ ideal, 0.0)
    return np.asarray(ideal + (excess[1:-1, None] / weights[1:-1]).max(axis=0))


def _root_levels(graph: Hypergraph, bounds: Bounds) -> Floats:
    """Each weighting's bound on all paths."""
    origin, block = graph.origin, WIDTH
    start = first_legs(graph)[graph.star[origin]] * block
    shape = (graph.star[origin + 1] - graph.star[origin], block, graph.last[origin] - graph.first[origin] + 1)
    own = bounds.table[:, :, start : start + np.prod(shape)].reshape(*bounds.table.shape[:2], *shape)
    return np.asarray(own[..., 0].sum(axis=0).min(axis=1).ravel())


def _rounds(
    graph: Hypergraph, bounds: Bounds, lanes: list[Lane], aim: Aim, archive: Archive, run: Run
) -> Iterator[None]:
    """Do one pass, with a pause before each round."""
    for lane in lanes:
        prefix_dominance.forget(lane.twins)
    start_at_origin(lanes[0], len(bounds.weights))
    work, effort = _FIRST_ROUND, effort_per_step(graph)
    while True:
        yield
        for index, lane in enumerate(lanes):
            lanes[index] = with_front(lane, archive.values)
            prefix_dominance.top_up(lane.twins)
        busy = [lane for lane in lanes if lane.counts[PENDING]]
        run.each(partial(search, graph, bounds, aim, work // effort + 1), busy)
        for lane in busy:
            _collect(lane, archive, run)
        if not any(lane.counts[PENDING] for lane in busy):
            return
        lanes += [new_lane(graph, bounds) for _ in range(_LANES - len(lanes))]
        idle = [lane for lane in lanes if not lane.counts[PENDING]]
        for lane in idle:
            _share(max(lanes, key=_backlog), lane)
        work = max(work // 2, _FIRST_ROUND) if idle else min(2 * work, _FULL_ROUND)


def _collect(lane: Lane, archive: Archive, run: Run) -> None:
    run.stats.prefixes += int(lane.counts[PREFIXES])
    run.extra_effort += _PREFIXES_PER_LENGTH_TEST * int(lane.counts[LENGTH_TESTS])
    lane.counts[PREFIXES] = lane.counts[LENGTH_TESTS] = 0
    for index, (first, second) in enumerate(lane.found_values[: lane.counts[FOUND]].tolist()):
        archive.add((first, second), partial(_path, lane.found_arcs[index]))


def _path(row: Ints) -> tuple[int, ...]:
    return tuple(row[: (row == -1).argmax()].tolist())


def _backlog(lane: Lane) -> float:
    """A guess at the work that a lane can share: a branch nearer the origin has more below it."""
    pending = lane.counts[PENDING]
    return float((0.8 ** lane.stack["depth"][:pending]).sum()) if pending > 1 else 0.0


def _share(giver: Lane, taker: Lane) -> None:
    """Move every other branch of one lane to an idle one."""
    pending = giver.counts[PENDING]
    if pending < 2:
        return
    given, kept = giver.stack[:pending:2].copy(), giver.stack[1:pending:2].copy()
    giver.stack[: len(kept)], giver.counts[PENDING] = kept, len(kept)
    taker.stack[: len(given)], taker.counts[PENDING] = given, len(given)
    rows = int(given["depth"][-1]) + 1
    source, target = giver.trail, taker.trail
    target.arcs[:rows], target.nodes[:rows] = source.arcs[:rows], source.nodes[:rows]
    target.span[:rows], target.spent[:rows] = source.span[:rows], source.spent[:rows]
    target.profile[:rows] = source.profile[:rows]
    target.depth_of.fill(UNVISITED)
    target.depth_of[source.nodes[:rows]] = np.arange(rows)
    taker.counts[DEPTH] = rows - 1
    # Neither lane will see all the completions of the prefixes that they now share.
    giver.twins.relies_on[:rows] = taker.twins.relies_on[:rows] = prefix_dominance.UNTRACKED
