"""Generated street networks, written as TNTP files."""

import dataclasses
import math
from pathlib import Path

import numpy as np

import engine
from engine.roads.exposure import _with_cost

_BLOCK_KM = 0.15
_MISSING = 0.12
"""The share of side streets that are left out."""
_SPEEDS = ((40, 90.0), (8, 50.0), (1, 30.0))
"""Every so-many-th street has this speed, in km/h."""


def write_streets(folder: Path, arcs: int, seed: int = 1) -> Path:
    """Write a town of about so many arcs, with a node file beside it. Return the path of the net file.

    It is a grid of two-way streets with shifted crossings, faster main roads, and a few gaps.
    """
    rng, side = np.random.default_rng(seed), max(round(math.sqrt(arcs / (4 * (1 - 0.875 * _MISSING)))), 2)
    number = np.arange(side * side).reshape(side, side)
    places = (
        np.indices((side, side)).reshape(2, -1).T + rng.uniform(-0.3, 0.3, (side * side, 2))
    ) * _BLOCK_KM
    tails = np.concatenate([number[:, :-1].ravel(), number.T[:, :-1].ravel()])
    heads = np.concatenate([number[:, 1:].ravel(), number.T[:, 1:].ravel()])
    street = np.tile(np.repeat(np.arange(side), side - 1), 2) + 3
    speed = np.select([street % every == 0 for every, _ in _SPEEDS], [kmh for _, kmh in _SPEEDS])
    kept = (speed > _SPEEDS[-1][1]) | (rng.random(len(tails)) >= _MISSING)
    length = np.hypot(*(places[tails] - places[heads]).T)
    minutes = 60 * length / (speed * rng.uniform(0.85, 1.15, len(tails)))
    roads = np.column_stack([tails + 1, heads + 1, np.full(len(tails), 1000), length, minutes])[kept]
    rows = np.vstack([roads, roads[:, [1, 0, 2, 3, 4]]])
    path = folder / f"Streets{arcs}_net.tntp"
    header = (
        f"<NUMBER OF ZONES> 0\n<NUMBER OF NODES> {side * side}\n<FIRST THRU NODE> 1\n"
        f"<NUMBER OF LINKS> {len(rows)}\n<END OF METADATA>\n"
        "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;"
    )
    np.savetxt(path, rows, fmt="%d\t%d\t%d\t%.4f\t%.4f\t;", header=header, comments="")
    nodes = np.column_stack([number.ravel() + 1, 1000 * places])
    np.savetxt(
        folder / f"Streets{arcs}_node.tntp",
        nodes,
        fmt="%d\t%.1f\t%.1f\t;",
        header="node\tX\tY\t;",
        comments="",
    )
    return path


def with_exposure(path: Path, seed: int = 1) -> engine.Network:
    """Such a town, with people who are in some districts by day and in others by night."""
    network, rng = engine.load(path), np.random.default_rng(seed)
    assert network.positions is not None
    middles = (network.positions[network.tails] + network.positions[network.heads]) / 2
    lengths = network.costs[network.cost_index("length"), :, network.departure]
    # A sum of waves, some kilometres long, sets the logarithm of the density.
    waves = (np.cos(middles @ rng.normal(0, 1 / 600, (2, 8)) + 7 * rng.random(8)) for _ in range(2))
    day, night = (100 * lengths * np.exp(own.sum(axis=1) / 2) for own in waves)
    return dataclasses.replace(network, **_with_cost(network, day, night))
