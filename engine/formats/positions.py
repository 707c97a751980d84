"""Positions of nodes: whether they are degrees, how far apart they lie, and where to put missing ones."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

import numpy as np

from engine.arrays import Floats, Ints
from engine.notes import Note

Coordinates = Literal["degrees", "plane"]
OUT_OF_RANGE = Note(
    "coordinates", "The positions are out of the range of longitude and latitude, so they count as a plane."
)
_EARTH_METRES = 6_371_009
_LONGEST_ROAD_DEGREES = 0.25
"""Bare coordinates whose typical road is longer than this are likelier to be a drawing than a map."""


def could_be_degrees(positions: Floats) -> bool:
    """Whether all positions lie in the range of longitude and latitude."""
    return bool((np.abs(positions) <= (360, 90)).all())


def stated_by_crs(crs: str) -> Coordinates | None:
    """What a coordinate reference system, such as "EPSG:4326", says that positions are."""
    text = crs.strip().lower()
    if text.startswith("proj") or re.search(
        r"\+proj=(?!l[ao])", text
    ):  # it may name the degrees it starts from
        return "plane"
    if re.search(r"\b(4326|4269|4258|4283|4167|4490|4674)\b|longlat|latlong|crs84|^geog|^wgs ?84$", text):
        return "degrees"
    return "plane" if re.fullmatch(r"(epsg:)?(2\d{3,4}|3\d{3,4})", text) else None


def are_degrees(
    positions: Floats, tails: Ints, heads: Ints, stated: Coordinates | None
) -> tuple[bool, list[Note]]:
    """Whether positions are longitude and latitude, and a note where that is a guess or is overruled.

    With nothing `stated`, they are if they form a small patch far from (0, 0), with short roads.
    """
    if not could_be_degrees(positions):
        return False, [OUT_OF_RANGE] if stated == "degrees" else []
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


def placed(known: Floats, tails: Ints, heads: Ints) -> tuple[Floats, list[Note]]:
    """As `complete_positions`, with a note if any was missing."""
    if not (missing := int(np.isnan(known[:, 0]).sum())):
        return known, []
    message = f"Nodes with no position are drawn beside their neighbours ({missing:,})."
    return complete_positions(known, tails, heads), [Note("missing-positions", message)]


def complete_positions(known: Floats, tails: Sequence[int] | Ints, heads: Sequence[int] | Ints) -> Floats:
    """The positions, with each that is NaN put near the middle of its neighbours."""
    positions, is_missing = known.copy(), np.isnan(known[:, 0])
    middle, spread = known[~is_missing].mean(axis=0), float(np.ptp(known[~is_missing], axis=0).max()) or 1.0
    radius = spread / math.sqrt(len(known)) / 2
    neighbours = defaultdict(list)
    for node, other in zip([*tails, *heads], [*heads, *tails], strict=True):
        if is_missing[node]:
            neighbours[int(node)].append(other)
    for turn, node in enumerate(np.flatnonzero(is_missing).tolist()):
        around = positions[neighbours[node]]
        around = around[~np.isnan(around[:, 0])]
        angle = 1 + 2.4 * turn  # the golden angle keeps them apart
        offset = radius * np.array([math.cos(angle), math.sin(angle)])
        positions[node] = (around.mean(axis=0) if len(around) else middle) + offset
    return positions
