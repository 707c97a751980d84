"""The objects of an OpenStreetMap file, with their places.

An extract cuts ways and leaves out members of relations. Osmium's own assembler drops such an area, and with
it many a town's river or forest. So outlines are joined here, across their gaps.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import osmium
import shapely
from osmium.filter import IdFilter
from osmium.osm import NODE, RELATION, WAY

from engine.arrays import Floats
from engine.model.people import Box

T = TypeVar("T")


class OsmFile:
    """A file that is read in several passes. Python sees only what osmium's filters let through.

    `source` is what `osmium.FileProcessor` takes. Its objects may come in any order.
    """

    def __init__(self, source: Any) -> None:
        self._source, self._wkb = source, osmium.geom.WKBFactory()

    @property
    def box(self) -> Box | None:
        """The box that the extract was cut to, if its header says."""
        box = osmium.FileProcessor(self._source).header.box()
        corners = box.bottom_left, box.top_right
        return (corners[0].lon, corners[0].lat, corners[1].lon, corners[1].lat) if box.valid() else None

    def nodes(self, *filters: Any) -> Iterator[Any]:
        """The nodes that pass the filters. Like all objects, each is valid only until the next is read."""
        return (node for node in self._objects(NODE, *filters) if node.location.valid())

    def ways(self, *filters: Any) -> Iterator[Any]:
        """The ways that pass the filters, with the locations of those nodes that the file holds."""
        return self._objects(WAY, *filters, self._locations)

    def relations(self, *filters: Any) -> Iterator[Any]:
        """The relations that pass the filters."""
        return self._objects(RELATION, *filters)

    def shapes(
        self, tagged: Any, box: Box, describe: Callable[[Any], T | None], widest: float = 360
    ) -> Iterator[tuple[T, list[Floats]]]:
        """The nodes, ways and multipolygons that pass a filter and reach into a box.

        Each comes as what `describe` makes of its tags, with the points of the node or of each of its ways.
        Ways are taken to span at most `widest` degrees, which saves a look at those that begin far away.
        """
        for node in self.nodes(tagged):
            if is_near(node.location, box, 0) and (what := describe(node.tags)):
                yield what, [np.array([[node.lon, node.lat]])]
        for way in self.ways(tagged):
            is_in_box = begins_near(way, box, widest) and reaches(line := self.points(way), box)
            if is_in_box and (what := describe(way.tags)):
                yield what, [line]
        areas = [
            (what, [member.ref for member in relation.members if member.type == "w"])
            for relation in self.relations(tagged)
            if relation.tags.get("type") == "multipolygon" and (what := describe(relation.tags))
        ]
        wanted = IdFilter(way for _, ways in areas for way in ways if way > 0)
        members = {way.id: self.points(way) for way in self.ways(wanted)} if areas else {}
        for what, ways in areas:
            lines = [members[way] for way in dict.fromkeys(ways) if len(members.get(way, ())) > 1]
            if lines and reaches(np.concatenate(lines), box):
                yield what, lines

    def points(self, way: Any) -> Floats:
        """The longitude and latitude of those of a way's nodes that the file holds."""
        try:
            return np.frombuffer(bytes.fromhex(self._wkb.create_linestring(way)), offset=9).reshape(-1, 2)
        except (osmium.InvalidLocationError, RuntimeError):  # clipped, or all on one spot
            return np.reshape([(node.lon, node.lat) for node in way.nodes if node.location.valid()], (-1, 2))

    @cached_property
    def _locations(self) -> Any:
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        with osmium.io.Reader(self._source, NODE) as reader:
            osmium.apply(reader, locations)
        return locations

    def _objects(self, entities: Any, *filters: Any) -> Iterator[Any]:
        processor: Any = osmium.FileProcessor(self._source, entities)
        for each in filters:
            processor.with_filter(each)
        return (item for item in processor if item.visible)


def is_near(location: Any, box: Box, degrees: float) -> bool:
    """Whether a valid location lies in the box, or at most so far outside."""
    west, south, east, north = box
    return bool(
        west - degrees <= location.lon <= east + degrees
        and south - degrees <= location.lat <= north + degrees
    )


def begins_near(way: Any, box: Box, degrees: float) -> bool:
    """False if the way's first node lies further than this from the box."""
    nodes = way.nodes
    return bool(len(nodes)) and (not (first := nodes[0].location).valid() or is_near(first, box, degrees))


def reaches(points: Floats, box: Box) -> bool:
    """Whether the bounds of these points meet the box."""
    if not len(points):
        return False
    (west, south), (east, north) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return bool(west <= box[2] and south <= box[3] and east >= box[0] and north >= box[1])


def chains_of(lines: shapely.MultiLineString, *, directed: bool = False) -> list[Floats]:
    """The points of the lines, joined where they meet."""
    merged = shapely.line_merge(lines, directed=directed)
    return list(map(shapely.get_coordinates, shapely.get_parts(merged)))


def area_of(lines: list[Floats]) -> shapely.Geometry:
    """What lies within an odd number of the rings that these lines make. A loose end joins the nearest."""
    chains = chains_of(shapely.MultiLineString(lines)) if len(lines) > 1 else lines
    rings = [chain for chain in chains if (chain[0] == chain[-1]).all()]
    loose = [chain for chain in chains if (chain[0] != chain[-1]).any()]
    while loose:
        ring = loose.pop()
        while loose:
            gaps = np.hypot(*(np.concatenate([chain[[0, -1]] for chain in loose]) - ring[-1]).T)
            if gaps.min() >= math.dist(ring[0], ring[-1]):
                break
            nearest, backwards = divmod(int(gaps.argmin()), 2)
            ring = np.vstack([ring, loose.pop(nearest)[:: -1 if backwards else 1]])
        rings.append(ring)
    polygons = shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings if len(ring) > 2])
    return shapely.make_valid(polygons)
