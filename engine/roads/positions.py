"""Positions and shapes: whether they are degrees, how long they are, and where to put missing ones."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyproj
import shapely

from engine.arrays import Floats, Ints, Longs
from engine.notes import Note, offer
from engine.roads.links import Links, Shape
from engine.roads.model import Coordinates

OUT_OF_RANGE = Note(
    "coordinates", "The positions are out of the range of longitude and latitude, so they count as a plane."
)
WGS84 = "OGC:CRS84"
_EARTH = pyproj.Geod(ellps="WGS84")
_LONGEST_ROAD_DEGREES = 0.25
"""Bare coordinates whose typical road is longer than this are likelier to be a drawing than a map."""


@dataclass(frozen=True)
class LinkGeometry:
    """Where links lie. Their lengths are NaN where positions are missing.

    Attributes:
        straight, along: each link's length between its ends, and along its shape.
        in_metres: whether those are metres, and not the unknown unit of a plane.
    """

    straight: Floats
    along: Floats
    in_metres: bool = False
    positions: Floats | None = None
    geographic: bool = False
    shapes: tuple[Shape, ...] = ()
    notes: Sequence[Note] = ()


def geometry_of(links: Links, stated: Coordinates | None) -> LinkGeometry:
    """Measure the links on the ground. What the user has `stated` overrules their reference system."""
    tails, heads, unknown = links.tails, links.heads, np.full(len(links), math.nan)
    if links.positions is None:
        return LinkGeometry(unknown, unknown)
    known = np.where((np.abs(links.positions) < 1e100).all(axis=1, keepdims=True), links.positions, math.nan)
    missing, notes = int(np.isnan(known[:, 0]).sum()), []
    if 2 * missing > len(known):
        note = Note("missing-positions", "Most nodes have no position, so none is used.")
        return LinkGeometry(unknown, unknown, notes=[note] if missing < len(known) else [])
    if missing:
        message = f"Nodes with no position are drawn beside their neighbours ({missing:,})."
        notes.append(Note("missing-positions", message))
    positions, crs = complete_positions(known, tails, heads) if missing else known, _parsed(links.crs)
    by_crs: Coordinates | None = ("degrees" if crs.is_geographic else "plane") if crs else None
    geographic, more_notes = are_degrees(positions, tails, heads, stated or by_crs)
    on_ground: Callable[[Floats], Floats] = np.asarray
    if is_projected := bool(crs and crs.is_projected and not geographic):
        on_ground = to_degrees(crs)
    in_metres = geographic or is_projected
    # The map is in degrees too, unless the user wants the plane.
    shown: Callable[[Floats], Floats] = np.asarray
    if (
        is_projected
        and not (stated or could_be_degrees(positions))
        and could_be_degrees(on_ground(positions))
    ):
        shown, geographic = on_ground, True
    positions, known = shown(positions), on_ground(known)
    straight = along = distances(known[tails], known[heads], in_metres)
    shapes: tuple[Shape, ...] = ()
    if links.lines is not None:
        points, owners = shapely.get_coordinates(links.lines, return_index=True)
        sound = ~np.isin(owners, owners[~(np.abs(points) < 1e100).all(axis=1)])
        points, owners = points[sound], owners[sound]
        ground, points = on_ground(points), shown(points)
        pieces = np.where(np.diff(owners), 0, distances(ground[:-1], ground[1:], in_metres))
        along = np.fmax(
            straight, np.where(np.isnan(straight), math.nan, np.bincount(owners[1:], pieces, len(links)))
        )
        shapes = _bends(points, np.searchsorted(owners, np.arange(len(links) + 1)), positions[tails])
    return LinkGeometry(straight, along, in_metres, positions, geographic, shapes, notes + more_notes)


def to_degrees(crs: pyproj.CRS | None) -> Callable[[Floats], Floats]:
    """What turns points (east, north) of a coordinate reference system into longitude and latitude."""
    project = pyproj.Transformer.from_crs(crs, WGS84, always_xy=True).transform
    return lambda points: np.column_stack(project(*(points.T if len(points) > 1 else points.T.tolist())))


def beside(longitudes: Floats, other: Floats | float) -> Floats:
    """The same longitudes, within half a turn of another. So nothing jumps at the antimeridian."""
    return np.asarray(longitudes - 360 * np.round((longitudes - other) / 360))


def _parsed(crs: str) -> pyproj.CRS | None:
    """A coordinate reference system, if pyproj knows it. OSMnx 0 wrote {'init': 'epsg:4326'}."""
    old = re.search(r"init\W+(epsg:\d+)", crs)
    try:
        return pyproj.CRS(old[1] if old else crs) if crs else None
    except pyproj.exceptions.CRSError:
        return None


def distances(start: Floats, end: Floats, in_degrees: bool) -> Floats:
    """Metres on the ground between pairs of points in degrees; and in a plane, its own units."""
    if not in_degrees:
        return np.asarray(np.hypot(*(end - start).T))
    return np.asarray(_EARTH.inv(*start.T.tolist(), *end.T.tolist())[2], float)


def _bends(points: Floats, starts: Longs, tails: Floats) -> tuple[Shape, ...]:
    """The inner points of each line, starting from the end that is nearer to its tail."""
    if not (np.diff(starts) > 2).any():
        return ()
    first, last = (points[at.clip(0, len(points) - 1)] for at in (starts[:-1], starts[1:] - 1))
    steps = np.where(np.hypot(*(last - tails).T) < np.hypot(*(first - tails).T), -1, 1).tolist()
    pairs = tuple(zip(*points.T.tolist(), strict=True))
    spans = zip(pairwise(starts.tolist()), steps, strict=True)
    return tuple(pairs[start:end][1:-1][::step] for (start, end), step in spans)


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
        return False, [OUT_OF_RANGE] if stated == "degrees" else []
    if stated:
        return stated == "degrees", []
    is_patch = np.abs(positions).max() > 8 * np.ptp(positions, axis=0).max()
    if not is_patch or (positions == positions.round()).all():
        return False, []
    degrees = bool(np.median(np.hypot(*(positions[heads] - positions[tails]).T)) < _LONGEST_ROAD_DEGREES)
    message = f"The positions are taken {'for longitude and latitude' if degrees else 'to lie in a plane'}."
    other = offer(
        "coordinates", {"plane": "They lie in a plane"} if degrees else {"degrees": "They are degrees"}
    )
    return degrees, [Note("coordinates", message, values=other)]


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
