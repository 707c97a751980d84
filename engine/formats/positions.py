"""Positions for nodes that a file leaves without one."""

import math

import numpy as np

from engine.arrays import Floats


def complete_positions(known: Floats, tails: list[int], heads: list[int]) -> Floats:
    """The positions, with each that is NaN put near the middle of its neighbours."""
    placed, missing = known.copy(), np.flatnonzero(np.isnan(known[:, 0]))
    spread = float(np.ptp(known[~np.isnan(known[:, 0])], axis=0).max()) or 1.0
    ends = np.array([tails + heads, heads + tails], int)
    for turn, node in enumerate(missing):
        neighbours = placed[ends[1, ends[0] == node]]
        neighbours = neighbours[~np.isnan(neighbours[:, 0])]
        middle = neighbours.mean(axis=0) if len(neighbours) else np.nanmean(placed, axis=0)
        angle = 1 + 2.4 * turn  # the golden angle keeps them apart
        placed[node] = middle + spread / math.sqrt(len(known)) / 2 * np.array(
            [math.cos(angle), math.sin(angle)]
        )
    return placed
