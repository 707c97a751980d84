"""The bound-set search, the default method for a priori routing without waits.

The search runs in passes. Early ones inflate the bounds, which finds a good front fast and proves a
rough ε. The last one overlooks nothing, or just the ε asked for. If one of these quick passes takes long,
the search goes on with thorough ones, which add length bounds, dead ends and rerouting.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from engine.arrays import Floats
from engine.jit.simd import WIDTH
from engine.results.pareto import share_proven_by_half_planes
from engine.solvers.archive import Archive
from engine.solvers.bound_set import length_bounds
from engine.solvers.bound_set.depth_first import Aim, new_lane
from engine.solvers.bound_set.rerouting import Rerouter
from engine.solvers.bound_set.rounds import rounds
from engine.solvers.bounds import Bounds, spread_weights, turned_bounds
from engine.solvers.hypergraph import Hypergraph, first_legs, is_whole
from engine.solvers.run import Run
from engine.solvers.stalls import slow_after

_INFLATIONS = (0.3, 0.1, 0.04, 0.02, 0.01)
_THOROUGH_EPSILONS = (
    0.3,
    0.15,
    0.1,
    0.08,
    0.06,
    0.05,
    0.04,
    0.03,
    0.025,
    0.02,
    0.015,
    0.0125,
    0.01,
    0.007,
    0.004,
)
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
    last = Aim(0.0, _shrink(epsilon), (is_whole(graph, 0), is_whole(graph, 1)))
    if not _quick_passes(graph, bounds, _inflated_aims(graph, run, epsilon, last), archive, run):
        _thorough_passes(graph, bounds, last, archive, run)
    archive.complete = epsilon == 0


def _quick_passes(graph: Hypergraph, bounds: Bounds, aims: Iterator[Aim], archive: Archive, run: Run) -> bool:
    """Passes with half-planes alone. False if one of them was given up."""
    lanes = [new_lane(graph, bounds)]
    for aim in aims:
        for _ in rounds(graph, bounds, lanes, aim, archive, run):
            if run.effort_in_pass > slow_after(graph):
                return False
    return True


def _inflated_aims(graph: Hypergraph, run: Run, epsilon: float, last: Aim) -> Iterator[Aim]:
    rough = _ROUGH_INFLATIONS if len(graph.distribution) > _LEGS_FOR_ROUGH else ()
    for inflation in rough + _INFLATIONS:
        too_fine = graph.worst.any() and inflation < _FINE and run.stats.prefixes < _LONG_SEARCH
        if inflation > epsilon and not too_fine:
            yield Aim(inflation, 1.0, (False, False))
    yield last


def _thorough_passes(graph: Hypergraph, bounds: Bounds, last: Aim, archive: Archive, run: Run) -> None:
    """Passes with every test, each for a smaller ε than has been proven."""
    extent = np.vstack([archive.values, _hull_extent(graph, bounds)]).max(axis=0)
    last = last._replace(dead_ends=True, by_length=length_bounds.build(graph, extent, run))
    lanes, rerouter = [new_lane(graph, bounds)], Rerouter(graph, bounds, archive, run)
    shrinks = [_shrink(epsilon) for epsilon in _THOROUGH_EPSILONS if epsilon < archive.epsilon()]
    for shrink in [*(shrink for shrink in shrinks if shrink < last.shrink), last.shrink]:
        aim = last._replace(shrink=shrink)
        for _ in rounds(graph, bounds, lanes, aim, archive, run):
            rerouter.improve()


def _shrink(epsilon: float) -> float:
    """The factor on corners that proves this ε, with a little to spare for rounding."""
    return 1 - epsilon * (1 - 1e-6)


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
