"""One pass of the bound-set search, shared among lanes.

A fixed number of lanes work in rounds and share their finds between rounds, so threads change nothing
but the speed.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.arrays import Ints
from engine.solvers.archive import Archive
from engine.solvers.bound_set import prefix_dominance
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
from engine.solvers.bounds import Bounds
from engine.solvers.hypergraph import Hypergraph
from engine.solvers.prefixes import UNVISITED, effort_per_step
from engine.solvers.run import Run

_LANES = 4
_FIRST_ROUND, _FULL_ROUND = 100_000, 1_500_000
_PREFIXES_PER_LENGTH_TEST = 3


def rounds(
    graph: Hypergraph, bounds: Bounds, lanes: list[Lane], aim: Aim, archive: Archive, run: Run
) -> Iterator[None]:
    """Do one pass, with a pause before each round. A pass that is given up spoils its lanes."""
    run.begin_pass()
    for lane in lanes:
        prefix_dominance.forget(lane.twins)
    start_at_origin(lanes[0])
    work, effort = _FIRST_ROUND, effort_per_step(graph)
    while True:
        run.check()
        yield
        for index, lane in enumerate(lanes):
            lanes[index] = with_front(lane, archive.values)
            prefix_dominance.top_up(lane.twins)
        busy = [lane for lane in lanes if lane.counts[PENDING]]
        run.each(partial(search, graph, bounds, aim, work // effort + 1), busy)
        for lane in busy:
            collect(lane, archive, run)
        if not any(lane.counts[PENDING] for lane in busy):
            archive.rule_out(archive.corners * aim.shrink / (1 + aim.inflation))
            return
        lanes += [new_lane(graph, bounds) for _ in range(_LANES - len(lanes))]
        idle = [lane for lane in lanes if not lane.counts[PENDING]]
        for lane in idle:
            _share(max(lanes, key=_backlog), lane)
        work = max(work // 2, _FIRST_ROUND) if idle else min(2 * work, _FULL_ROUND)


def collect(lane: Lane, archive: Archive, run: Run) -> None:
    """Take over a lane's finds and its counts."""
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
