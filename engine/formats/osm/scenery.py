"""The scenery in an OpenStreetMap file."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely
from osmium.filter import TagFilter

from engine.arrays import Floats
from engine.formats.osm.objects import OsmFile, area_of, chains_of
from engine.model.people import Box
from engine.model.scenery import DIMENSIONS, OSM_CREDIT, Feature, Scenery

_TAGS = {
    "coast": "natural=coastline",
    "water": "natural=water waterway=riverbank,dock landuse=reservoir",
    "park": "leisure=park,golf_course landuse=cemetery,recreation_ground,village_green,allotments",
    "wood": "natural=wood landuse=forest",
    "sand": "natural=beach",
    "river": "waterway=river,canal",
    "stream": "waterway=stream",
    "railway": "railway=rail,narrow_gauge",
    "city": "place=city",
    "town": "place=town",
    "district": "place=village,suburb,borough",
    "neighbourhood": "place=quarter,neighbourhood,hamlet",
    "site": "amenity=hospital,university,college,school,townhall,fire_station,ferry_terminal,bus_station,"
    "fuel,marketplace railway=station aeroway=aerodrome landuse=industrial,port,harbour place=square "
    "man_made=works,wastewater_plant power=plant leisure=stadium shop=mall tourism=attraction,museum,zoo",
}
_KINDS = {
    (key, value): kind
    for kind, tags in _TAGS.items()
    for key, values in (tag.split("=") for tag in tags.split())
    for value in values.split(",")
}
_KEYS = tuple(dict.fromkeys(key for key, _ in _KINDS))
_HIDING = ("tunnel", "service", "intermittent")
_RIM, _SEA_RIM = 0.15, 0.7
"""The scenery and the sea reach beyond the box by these shares of its longer side."""
_DETAIL = 1 / 8000
"""Shapes are true to this share of the box's longer side, and to `_GRID` degrees (about a metre) at best."""
_GRID = 1e-5


def read_scenery(file: OsmFile, box: Box, closed: Iterable[shapely.Geometry] = ()) -> Scenery:
    """The scenery in and around a box, with these lines as closed streets."""
    west, south, east, north = box
    squeeze = max(math.cos(math.radians((south + north) / 2)), 0.05)
    side = max((east - west) * squeeze, north - south, 0.005)
    rims = side * np.array([-1 / squeeze, -1, 1 / squeeze, 1])
    frame, horizon = (shapely.box(*(box + share * rims)) for share in (_RIM, _SEA_RIM))
    shapes, coast = defaultdict(list), []
    for (kind, name), lines in file.shapes(TagFilter(*_KINDS), horizon.bounds, _kind_and_name):
        if len(lines) == 1 and len(lines[0]) <= DIMENSIONS.get(kind, 1):
            continue
        if kind == "coast":
            coast += lines
        elif DIMENSIONS[kind] == 2:
            shapes[kind, name].append(area_of(lines))
        elif DIMENSIONS[kind] == 1:
            shapes[kind, name] += map(shapely.LineString, lines)
        else:
            shapes[kind, name].append(shapely.Point(np.concatenate(lines).mean(axis=0)))
    shapes["closed", ""] = list(closed)
    shapes["sea", ""] = _sea(coast, box, horizon)
    tolerance = max(_DETAIL * side, _GRID)
    features = (
        Feature(kind, shape, name)
        for (kind, name), parts in shapes.items()
        for shape in _simplified(parts, DIMENSIONS[kind], horizon if kind == "sea" else frame, tolerance)
    )
    return Scenery(tuple(features), OSM_CREDIT)


def _kind_and_name(tags: Any) -> tuple[str, str] | None:
    """None for what a map leaves out: sidings, dry beds, what runs underground, and places without a name."""
    kind = next(_KINDS[key, tags[key]] for key in _KEYS if (key, tags.get(key)) in _KINDS)
    name = "" if kind in ("railway", "stream") else tags.get("name", "")
    if DIMENSIONS.get(kind) == 1 and any(tags.get(key, "no") != "no" for key in _HIDING):
        return None
    return (kind, name) if name or DIMENSIONS.get(kind) != 0 else None


def _sea(lines: list[Floats], box: Box, frame: shapely.Polygon) -> list[shapely.Geometry]:
    """The parts of the frame that lie to the right of the coastline, which is the side of the water."""
    if not lines:
        return []
    coast = shapely.segmentize(shapely.MultiLineString(lines), frame.length / 100)
    chains = chains_of(coast, directed=True)
    loose = [chain for chain in chains if (chain[0] != chain[-1]).any()]
    frame = _surveyed(loose, box, frame)
    borders = [frame.exterior, *map(shapely.LineString, [*chains, *_coast_gaps(loose, box, frame)])]
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(borders))))
    faces = faces[shapely.contains(frame, shapely.point_on_surface(faces))]
    starts, ends = (np.concatenate([chain[part] for chain in chains]) for part in (np.s_[:-1], np.s_[1:]))
    middles, right = (starts + ends) / 2, (ends - starts)[:, ::-1] * (1e-3, -1e-3)
    shapely.prepare(faces)
    return [
        face
        for face in faces
        if shapely.contains_xy(face, middles + right).sum() > shapely.contains_xy(face, middles - right).sum()
    ]


def _beyond(points: Floats, box: Box) -> Floats:
    """[point, side of the box] → how far outside of that side it lies. It is negative inside."""
    return np.asarray((np.tile(points, 2) - box) * (-1, -1, 1, 1))


def _surveyed(loose: list[Floats], box: Box, frame: shapely.Polygon) -> shapely.Polygon:
    """The frame without its rim on each side that cuts through a bay or an island, whose end is unknown."""
    tips = np.reshape([chain[at] for chain in loose for at in (0, -1)], (-1, 2))
    sides = _beyond(tips[shapely.contains_xy(frame, tips)], box).argmax(axis=1)
    return shapely.box(*np.where(np.bincount(sides, minlength=4) > 1, box, frame.bounds))


def _coast_gaps(loose: list[Floats], box: Box, frame: shapely.Polygon) -> Iterator[Floats]:
    """Lines from where the coastline breaks off: to where it goes on or, if nearer, out of the box."""
    if not loose:
        return
    ends, starts = (np.array([chain[at] for chain in loose]) for at in (-1, 0))
    tips, count = np.vstack([ends, starts]), len(loose)
    beyond, is_open = _beyond(tips, box), shapely.contains_xy(frame, tips)
    depths, gaps = -beyond.max(axis=1), np.linalg.norm(ends[:, None] - starts, axis=2)
    near = gaps < depths[:count, None] + depths[count:]
    for end, start in np.argwhere(near)[gaps[near].argsort()]:
        if is_open[end] and is_open[count + start]:
            is_open[[end, count + start]] = False
            yield tips[[end, count + start]]
    outwards = frame.length * np.array([(-1, 0), (0, -1), (1, 0), (0, 1)])
    for tip, side in zip(tips[is_open], beyond.argmax(axis=1)[is_open], strict=True):
        yield np.array([tip, tip + outwards[side]])


def _simplified(
    shapes: list[shapely.Geometry], dimension: int, frame: shapely.Polygon, tolerance: float
) -> Iterable[shapely.Geometry]:
    """Shapes of one kind and name, cut to the frame: as one shape, or each point by itself."""
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, object)))
    parts = parts[(shapely.get_dimensions(parts) == dimension) & shapely.intersects(parts, frame)]
    if dimension == 1:
        parts = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
    elif dimension == 2:
        parts = parts[shapely.area(parts) > (8 * tolerance) ** 2]
    if dimension:
        parts = shapely.get_parts(shapely.intersection(shapely.simplify(parts, tolerance), frame))
        parts = parts[(shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)]
    parts = shapely.transform(parts, lambda points: points.round(5))
    if not (dimension and len(parts)):
        return list(parts)
    return [(shapely.multilinestrings if dimension == 1 else shapely.multipolygons)(parts)]
