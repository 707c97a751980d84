"""Positions of nodes: whether they are degrees, how far apart they lie, and where to put missing ones."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

import numpy as np

from engine.arrays import Floats, Ints
from engine.notes import Note

Coordinates = Literal["degrees", "plane"]
_EARTH_METRES = 6_371_009
_LONGEST_ROAD_DEGREES = 0.25
"""Bare coordinates whose typical road is longer than this are likelier to be a drawing than a map."""


def could_be_degrees(positions: Floats) -> bool:
    """Whether all positions lie in the range of longitude and latitude."""
    return bool((np.abs(positions) <= (360, 90)).all())


def are_degrees(
    positions: Floats, tails: Ints, heads: Ints, stated: Coordinates | None
) -> tuple[bool, list[Note]]:
    """Whether positions are longitude and latitude, and a note where that is a guess or is overruled.

    With nothing `stated`, they are if they form a small patch far from (0, 0), with short roads.
    """
    if not could_be_degrees(positions):
        message = "The positions are out of the range of longitude and latitude, so they count as a plane."
        return False, [Note("coordinates", message)] if stated == "degrees" else []
    if stated:
        return stated == "degrees", []
    is_patch = np.abs(positions).max() > 8 * np.ptp(positions, axis=0).max()
    if not is_patch or (positions == positions.round()).all():
        return False, []
    degrees = bool(np.median(distances(positions, tails, heads, degrees=False)) < _LONGEST_ROAD_DEGREES)
    if degrees:
        message = "The positions are taken for longitude and latitude. If not, use --coordinates plane."
    else:
        message = "The positions are taken to lie in a plane. If they are degrees, use --coordinates degrees."
    values = {"option": "coordinates", "suggested": "plane" if degrees else "degrees"}
    return degrees, [Note("coordinates", message, values=values)]


def distances(positions: Floats, tails: Ints, heads: Ints, *, degrees: bool) -> Floats:
    """The straight line of each arc: in metres if the positions are degrees, and else in their own unit."""
    start, end = positions[tails], positions[heads]
    if not degrees:
        with np.errstate(over="ignore"):
            return np.asarray(np.hypot(*(end - start).T))
    (east, north), latitudes = np.radians(end - start).T, np.radians([start[:, 1], end[:, 1]])
    haversine = np.sin(north / 2) ** 2 + np.cos(latitudes).prod(axis=0) * np.sin(east / 2) ** 2
    return np.asarray(2 * _EARTH_METRES * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def complete_positions(known: Floats, tails: Sequence[int] | Ints, heads: Sequence[int] | Ints) -> Floats:
    """The positions, with each that is NaN put near the middle of its neighbours."""
    placed, is_missing = known.copy(), np.isnan(known[:, 0])
    middle, spread = known[~is_missing].mean(axis=0), float(np.ptp(known[~is_missing], axis=0).max()) or 1.0
    radius = spread / math.sqrt(len(known)) / 2
    neighbours = defaultdict(list)
    for node, other in zip([*tails, *heads], [*heads, *tails], strict=True):
        if is_missing[node]:
            neighbours[int(node)].append(other)
    for turn, node in enumerate(np.flatnonzero(is_missing).tolist()):
        around = placed[neighbours[node]]
        around = around[~np.isnan(around[:, 0])]
        angle = 1 + 2.4 * turn  # the golden angle keeps them apart
        offset = radius * np.array([math.cos(angle), math.sin(angle)])
        placed[node] = (around.mean(axis=0) if len(around) else middle) + offset
    return placed
