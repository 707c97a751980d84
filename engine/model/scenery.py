"""What a town's map shows besides its roads: water, green, railways and named places."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from engine.errors import InputError

DIMENSIONS = {
    **dict.fromkeys(("sea", "water", "park", "wood", "sand"), 2),
    **dict.fromkeys(("river", "stream", "railway", "closed"), 1),
    **dict.fromkeys(("city", "town", "district", "neighbourhood", "site"), 0),
}
"""Each kind of feature, and whether it is an area (2), a line (1) or a point (0).

A "closed" line is a street that the vehicle may not use, and so is no arc.
"""
OSM_CREDIT = "© OpenStreetMap contributors"


@dataclass(frozen=True)
class Feature:
    """Something on the map. Its Shapely `shape` has the coordinates of the network's positions."""

    kind: str
    shape: shapely.Geometry
    name: str = ""

    def __post_init__(self) -> None:
        if self.kind not in DIMENSIONS:
            raise InputError(f'"{self.kind}" is no kind of scenery. The kinds are {", ".join(DIMENSIONS)}.')
        shape, wanted = self.shape, DIMENSIONS[self.kind]
        simple = shapely.is_geometry(shape) and not (
            shape.is_empty or shape.geom_type == "GeometryCollection"
        )
        if not (simple and shapely.get_dimensions(shape) == wanted):
            form = ("a point", "a line", "a polygon")[wanted]
            raise InputError(f'The shape of scenery of the kind "{self.kind}" must be {form}.')
        if not np.isfinite(shapely.get_coordinates(shape)).all():
            raise InputError("The coordinates of scenery must be finite.")


@dataclass(frozen=True, repr=False)
class Scenery:
    """The background of a map. It has no effect on routes, but a trip can start or end at a named feature.

    Attributes:
        credit: the source of the map and of its roads, which every picture of them names.
    """

    features: tuple[Feature, ...] = ()
    credit: str = ""

    def __repr__(self) -> str:
        return f"<Scenery: {len(self.features):,} features>"

    def of_kind(self, *kinds: str) -> Iterable[Feature]:
        """The features of these kinds."""
        return (feature for feature in self.features if feature.kind in kinds)
