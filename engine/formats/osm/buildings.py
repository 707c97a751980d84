"""An estimate of the people in each building, by day and by night; and the schools and hospitals."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from osmium.filter import KeyFilter, TagFilter

from engine.arrays import Floats
from engine.formats.osm.objects import OsmFile, area_of
from engine.model.people import Box, Site, metres_per_degree
from engine.roads.conditions import size
from engine.roads.exposure import Counts, Shapes


class _Use(NamedTuple):
    """People on 1,000 m² of floor; the storeys of a building that does not say; and the tags' values."""

    day: float
    night: float
    storeys: float
    values: str


_USES = {
    "house": _Use(7, 17, 1.5, "house detached semidetached_house terrace bungalow farm static_caravan"),
    "flats": _Use(8, 20, math.nan, "apartments residential dormitory nursing_home"),
    "mixed": _Use(17, 11, math.nan, "yes"),
    "work": _Use(30, 1, math.nan, "office commercial government civic public townhall university college"),
    "shop": _Use(35, 1, 1, "retail supermarket kiosk train_station transportation"),
    "works": _Use(8, 1, 1, "industrial warehouse manufacture factory"),
    "school": _Use(70, 0, 2, "school kindergarten"),
    "hospital": _Use(30, 10, math.nan, "hospital"),
    "hotel": _Use(8, 20, math.nan, "hotel"),
    "hall": _Use(5, 0, 1, "church chapel cathedral mosque temple synagogue sports_hall stadium museum"),
    "empty": _Use(
        0, 0, 1,
        "no garage garages carport parking shed hut cabin roof barn stable cowshed farm_auxiliary greenhouse "
        "service transformer_tower storage_tank silo hangar boathouse toilets construction ruins bunker "
        "allotment_house container bridge tower farmyard allotments greenhouse_horticulture",
    ),
}  # fmt: skip
_USE_OF = {value: name for name, use in _USES.items() for value in use.values.split()}
_GROUNDS = {
    "landuse": "residential commercial retail industrial farmyard allotments garages greenhouse_horticulture",
    "amenity": "university college school kindergarten hospital",
}
"""What a building of no stated use is taken for, if it stands on such ground. Later ones count first."""
_SITES = ("school", "kindergarten", "hospital")
_WIDEST_DEGREES = 0.05
_STOREY_METRES, _MOST_STOREYS = 3.2, 120
_SHED_M2, _HOUSE_M2 = 35, 250
_BLOCK_METRES, _USUAL_STOREYS = 500, 3


class _Building(NamedTuple):
    use: str
    storeys: float


class Ground(NamedTuple):
    """A place with one of the tags of `_GROUNDS`, and the points of its node or of each of its ways."""

    key: str
    value: str
    name: str
    lines: list[Floats]


def read_grounds(file: OsmFile, box: Box) -> list[Ground]:
    """The grounds within a box. They are read together, because each pass decodes the whole file."""
    wanted = [(key, value) for key, values in _GROUNDS.items() for value in values.split()]

    def describe(tags: Any) -> list[tuple[str, str, str]]:
        return [(key, value, tags.get("name", "")) for key, value in wanted if tags.get(key) == value]

    found = file.shapes(TagFilter(*wanted), box, describe, _WIDEST_DEGREES)
    return [Ground(*tag, lines) for tags, lines in found for tag in tags]


def estimated_people(file: OsmFile, box: Box, roads: Box, grounds: Sequence[Ground]) -> Counts | None:
    """People by floor area and use, in the buildings within a box. None if there are no buildings.

    `roads` holds the junctions, but for the few on long ways that leave the extract.
    """
    found = [
        (building, _outline(lines))
        for building, lines in file.shapes(KeyFilter("building"), box, _building, _WIDEST_DEGREES)
        if len(lines) > 1 or len(lines[0]) > 3
    ]
    if not found:
        return None
    table = pd.DataFrame([building for building, _ in found])
    shapes = np.array([shape for _, shape in found], object)
    table, shapes = table[~shapely.is_empty(shapes)], shapes[~shapely.is_empty(shapes)]
    scale = metres_per_degree((box[1] + box[3]) / 2)
    footprints, centres = shapely.area(shapes) * scale.prod(), shapely.centroid(shapes)
    use = _uses(table["use"].to_numpy(object), footprints, _ground_uses(grounds, centres))
    day, night, usual = (np.array([_USES[name][field] for name in use], float) for field in range(3))
    blocks = np.floor(shapely.get_coordinates(centres) * scale / _BLOCK_METRES) @ (1, 1j)
    stated = table["storeys"].to_numpy()
    nearby = pd.Series(np.where(np.isnan(usual), stated, np.nan)).groupby(blocks).transform("median")
    storeys = pd.DataFrame({0: stated, 1: usual, 2: nearby, 3: _USUAL_STOREYS}).bfill(axis=1)[0].to_numpy()
    floors = footprints * storeys / 1000
    return Counts(
        "the map's buildings", shapes, floors * day, floors * night, True, _covered(file, shapes, roads)
    )


def _covered(file: OsmFile, buildings: Shapes, roads: Box) -> Box:
    """Where the file tells of all buildings. Its header may give no box, or a far wider one than it holds."""
    held = shapely.box(*shapely.total_bounds(np.append(buildings, shapely.box(*roads))))
    stated = held.intersection(shapely.box(*file.box)) if file.box else held
    west, south, east, north = (stated if stated.area else held).bounds
    return west, south, east, north


def sites_among(grounds: Sequence[Ground]) -> tuple[Site, ...]:
    """The schools, kindergartens and hospitals."""
    sites = (
        Site(own.name, own.value, *np.concatenate(own.lines).mean(axis=0).round(5).tolist())
        for own in grounds
        if own.value in _SITES
    )
    # One place is often mapped twice, as a point and as its grounds.
    return tuple(
        {
            (site.name or site, round(site.longitude, 2), round(site.latitude, 2)): site for site in sites
        }.values()
    )


def _building(tags: Any) -> _Building:
    # An amenity tells a building's present use. In a block of flats it has only a part.
    amenity = None if tags["building"] in ("apartments", "no") else tags.get("amenity")
    values = (amenity, tags.get("tourism"), tags["building"])
    use = next((_USE_OF[value] for value in values if value in _USE_OF), "mixed")
    storeys = size(tags.get("building:levels", ""))
    if math.isnan(storeys) and use not in ("works", "hall", "shop"):  # whose one storey may be tall
        storeys = (size(tags.get("height", "")) + 0.01) // _STOREY_METRES
    return _Building(use, min(max(storeys, 1), _MOST_STOREYS))


def _outline(lines: list[Floats]) -> shapely.Geometry:
    return shapely.polygons(lines[0]) if len(lines) == 1 else area_of(lines)


def _ground_uses(grounds: Sequence[Ground], centres: Shapes) -> Shapes:
    """For each building, the use of the ground that it stands on, or "mixed"."""
    uses, tree = np.full(len(centres), "mixed", object), shapely.STRtree(centres)
    for ground in sorted(grounds, key=lambda own: list(_GROUNDS).index(own.key)):
        uses[tree.query(area_of(ground.lines), "contains")] = _USE_OF[ground.value]
    return uses


def _uses(stated: Shapes, footprints: Floats, ground: Shapes) -> Shapes:
    """A building that does not say goes by its ground and its size."""
    guessed = np.where((footprints < _HOUSE_M2) & np.isin(ground, ["mixed", "flats"]), "house", ground)
    return np.where(stated == "mixed", np.where(footprints < _SHED_M2, "empty", guessed), stated)
