"""Classes of road, with the speed and the peak delay that are assumed of each."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.notes import Note
from engine.roads.access import ROADS, ROADS_IF_SIGNED
from engine.roads.links import Links, Objects
from engine.roads.tags import each, items


class RoadClass(NamedTuple):
    """What is assumed of a road when the file does not say."""

    speed_kmh: float
    delay: float


FOOTWAYS = {
    "steps": RoadClass(2, 0),
    **dict.fromkeys(("footway", "pedestrian", "path", "bridleway", "corridor"), RoadClass(5, 0)),
    **dict.fromkeys(("sidewalk", "crosswalk", "crossing", "platform", "elevator"), RoadClass(5, 0)),
    **dict.fromkeys(("cycleway", "bikeway"), RoadClass(15, 0)),
}
"""The ways for walkers and cyclists, slowest first."""
CLASSES = {
    **dict.fromkeys(("motorway", "freeway"), RoadClass(100, 0.8)),
    "trunk": RoadClass(80, 0.7),
    "primary": RoadClass(60, 0.6),
    "secondary": RoadClass(50, 0.5),
    "tertiary": RoadClass(40, 0.35),
    **dict.fromkeys(("unclassified", "residential"), RoadClass(30, 0.15)),
    **dict.fromkeys(("service", "track"), RoadClass(20, 0.1)),
    "living_street": RoadClass(10, 0.1),
    **FOOTWAYS,
}
OTHER = RoadClass(40, 0.5)
NO_ROADS = (
    *("construction", "proposed", "planned", "abandoned", "razed", "disused"),
    *("busway", "bus_guideway", "raceway", "escalator", "escape", "railway", "rail", "ferry"),
)
OSM_CLASSES = ROADS | ROADS_IF_SIGNED | {"footway", "cycleway", "steps", "path"}


def class_name(cell: object) -> str:
    """A road's class, or "". Of those of merged ways, one that stops a car counts, or else the first."""
    names = [str(item).strip().lower() for item in items(cell)]
    return next((name for name in (*NO_ROADS, *FOOTWAYS) if name in names), names[0] if names else "")


def classes_of(links: Links) -> Objects:
    """Each link's key of `CLASSES`, or "". A slip road has the class of its road."""

    def known(cell: str) -> str:
        return name if (name := class_name(cell).removesuffix("_link")) in CLASSES else ""

    return each(known, links.tag("highway"), object)


def peak_delays(links: Links) -> tuple[Floats, list[Note]]:
    """The share of its time that a peak adds to each link."""
    if links.delay is not None:
        return links.delay.copy(), []
    delay = each(lambda name: CLASSES.get(name, OTHER).delay, classes_of(links))
    span = " to ".join(dict.fromkeys(f"{share:.0%}" for share in np.quantile(delay, (0, 1))))
    reason = ", by class of road" if delay.min() < delay.max() else ""
    return delay, [Note("peak-delay", f"The peak delay is {span}{reason}.")]
