"""A bound for targets above the hull, which no potential cuts off.

This module sets the search over pairs of curves up, and reads a floor from it. `pair_labels` has the search.
"""

import numpy as np

from engine.arrays import Floats
from engine.solvers.city import pair_labels
from engine.solvers.city.band import NEVER, Band, weightings
from engine.solvers.city.blocks import Graph
from engine.solvers.city.labels import trace
from engine.solvers.city.loops import States

MERGING = 0.5
"""How far a merged label may lie under its own path at first, as a share of the aim."""
_FINER = 0.6
"""Each level gives away this share of what the one before did."""
_TILT = 0.4
"""The share of the aim that is spent at first on adding some time to the curve of cost."""
_COARSE = 8
"""A target at the limit needs no precise time. Its tolerance for time is this many times as wide at first."""
_SLOPES = 3
"""So many of the targets' own weightings prune the search, beside its two axes."""
_WALKS = 8
_ROUND = 2.5
"""A round of the search spans so many times the tolerance for time."""
_SAVED = 0.3
"""The share of a tolerance that is only granted along the way, or the first merges would use it all."""


def search(
    band: Band, states: States, targets: Floats, slopes: Floats, level: int, *, is_last: bool
) -> list[tuple[tuple[int, ...], float]]:
    """Prove what it can for the targets, whose best weightings have these slopes, and propose its paths.

    Returns the walks of the few labels that lie furthest under a target, each with the time of that target.
    """
    proof, finer = band.proof, _FINER**level
    # With some time in the second curve, a detour that saves next to nothing is dominated.
    tilt = band.tilts(targets, 1 - _TILT * finer).min()
    axes, slopes = weightings(np.array([0, 1 / tilt])), np.unique(slopes)
    slopes = slopes[np.linspace(0, len(slopes) - 1, _SLOPES).astype(int)]
    weights = weightings(np.unique(np.append(slopes, [0, np.inf]).clip(0, 1 / tilt)))
    found = band.potentials(states, weights, 2**level)
    if found is None:
        return []
    graph, values, potentials = found
    pruning = pair_labels.Pruning(
        weights=(weights @ np.linalg.inv(axes)).clip(0),
        values=values,
        leads=np.column_stack([own.lead for own in potentials]),
        levels=band.levels(targets, weights),
    )
    guide = _guide(band, graph, axes, MERGING * finer * proof.aim, max(is_last * _COARSE * finer, 1.0))
    result = pair_labels.search(graph, axes / band.ceilings, pruning, guide, proof.run, proof.most_effort)
    if result is None:
        return []
    rows, links = result
    bounds = rows[:, :2].clip(0, 1)
    band.rule_out(targets, axes, bounds)

    def walk(row: int) -> tuple[int, ...]:
        return trace(links, int(rows[row, 2]))[::-1]

    proof.try_walks(band.points(bounds @ np.linalg.inv(axes).T), walk)
    shares = (bounds[:, None] / band.levels(targets, axes)).max(axis=2)
    lowest = np.argsort(shares.min(axis=1))[:_WALKS]
    return [(walk(row), targets[shares[row].argmin(), 0]) for row in lowest if shares[row].min() < 1]


def _guide(band: Band, graph: Graph, axes: Floats, merging: float, coarseness: float) -> pair_labels.Guide:
    network, usual, limit, nodes = band.roads.network, band.usual, band.roads.limit, graph.states.nodes
    depths, whole = usual.before.distance.clip(0, NEVER), min(usual.least, NEVER)
    width = whole * merging * coarseness * _ROUND
    spare = (limit - depths - usual.after.distance)[nodes].clip(0)
    samples = depths[nodes, None] + spare[:, None] * np.linspace(0, 0.8, pair_labels.SAMPLES)
    samples = np.minimum(samples // graph.block, graph.last[:, None]) - graph.first[:, None]
    return pair_labels.Guide(
        delays=(depths[network.tails] + usual.weights - depths[network.heads]).clip(0, limit) / width,
        coarseness=coarseness,
        depths=2 * depths[nodes] / width,
        samples=samples.clip(0).astype(np.int32),
        before=np.column_stack([band.lightest(row).before.distance[nodes] for row in axes]),
        tolerances=merging * (1 - _SAVED * (depths[nodes] / whole).clip(0, 1)),
    )
