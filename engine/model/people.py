"""Where people are by day and by night, and how many of them lie near a road."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.errors import InputError
from engine.model.clock import DAY

Box = tuple[float, float, float, float]
"""West, south, east and north, in degrees."""
EXPOSURE = "exposure"
"""The name of the cost that counts the people near a route."""
METRES_PER_DEGREE = 111_195.0
_DAY_SHARE = {6: 0, 9: 1, 16: 1, 19: 0}


class Site(NamedTuple):
    """A place whose people are hard to move: a "school", a "kindergarten" or a "hospital"."""

    name: str
    kind: str
    longitude: float
    latitude: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class People:
    """The people that a network's cost "exposure" was counted from, as its map shows them.

    Attributes:
        box: the west, south, east and north edge of the grids, in degrees.
        day, night: [row from the south, column from the west] → people per km², or NaN where it is not known.
        radius_m: exposure counts the people within this distance of a route.
        estimated: whether the numbers are estimated from buildings, and not counted.
    """

    box: Box
    day: Floats
    night: Floats
    radius_m: float
    estimated: bool = False
    sites: tuple[Site, ...] = ()

    def __post_init__(self) -> None:
        west, south, east, north = self.box
        if not (west < east and south < north and self.day.ndim == 2 and self.day.shape == self.night.shape):
            raise InputError("People need a box of some size, and two grids of one shape.")

    def __repr__(self) -> str:
        return f"<People{', estimated' * self.estimated}: counted within {self.radius_m:g} m>"

    def at(self, seconds: float) -> Floats:
        """People per km² at so many seconds after midnight."""
        return self.night + day_share(seconds) * (self.day - self.night)

    def sites_near(self, line: ArrayLike) -> list[tuple[Site, float]]:
        """The sites within the radius of a line in degrees, in its order, with their distances in metres."""
        points = np.asarray(line, float)
        scale = metres_per_degree(points[:, 1].mean())
        route = shapely.LineString(points * scale)
        spots = shapely.points(np.array([site[2:] for site in self.sites], float).reshape(-1, 2) * scale)
        metres, order = shapely.distance(route, spots), np.argsort(shapely.line_locate_point(route, spots))
        return [(self.sites[at], float(metres[at])) for at in order if metres[at] <= self.radius_m]


def day_share(seconds: ArrayLike) -> Floats:
    """How far the day's count has replaced the night's: from 06:00 to 09:00, and back from 16:00 to 19:00."""
    return np.asarray(np.interp(np.mod(seconds, DAY) / 3600, list(_DAY_SHARE), list(_DAY_SHARE.values())))


def metres_per_degree(latitude: float) -> Floats:
    """The lengths of a degree of longitude and of latitude."""
    return np.array([METRES_PER_DEGREE * math.cos(math.radians(latitude)), METRES_PER_DEGREE])
