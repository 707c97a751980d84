"""Values as OpenStreetMap and OSMnx write them: numbers as text, lists, speed limits and road classes."""

import ast
import math
import numbers
import re
import statistics
from typing import Any, NamedTuple

from engine.formats.roads.road_map import ORDINARY_DELAY, Shape


class RoadClass(NamedTuple):
    """What is assumed of a road when the graph does not say."""

    speed_kmh: float
    delay: float


CLASSES = {
    "motorway": RoadClass(100, 0.8),
    "trunk": RoadClass(80, 0.7),
    "primary": RoadClass(60, 0.6),
    "secondary": RoadClass(50, 0.5),
    "tertiary": RoadClass(40, 0.35),
    "unclassified": RoadClass(30, 0.15),
    "residential": RoadClass(30, 0.15),
    "service": RoadClass(20, 0.1),
    "living_street": RoadClass(10, 0.1),
}
OTHER_CLASS = RoadClass(40, ORDINARY_DELAY)
_KMH_PER_UNIT = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}


def items(value: Any) -> list[Any]:
    """An attribute's values: none if it is missing, several if ways were merged into one arc."""
    if isinstance(value, str) and "np." in value:  # how NumPy 2 prints the items of a list
        value = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", value)
    if isinstance(value, str) and value.startswith("[") and len(value) < 10_000:
        try:
            value = ast.literal_eval(value)
        except (MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
            return [value]
    values = value if isinstance(value, list | tuple | set) else [value]
    return [
        item for item in values if item is not None and str(item).strip().lower() not in ("", "nan", "none")
    ]


def number(value: Any) -> float:
    """A number, also if it is stored as text; NaN for anything else, truth values included."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Number):
        return math.nan
    try:
        return float(value)  # type: ignore[arg-type]
    except (OverflowError, TypeError, ValueError):
        return math.nan


def speed_kmh(value: Any) -> float:
    """The mean of speeds such as 50, "25 mph" or "30|50"; NaN for "none", "signals" and the like."""
    parts = (part for item in items(value) for part in re.split(r"[|;]", str(item).lower()))
    matches = (re.fullmatch(r"\s*(\d{1,4}(?:[.,]\d+)?)\s*([a-z/]*)\s*", part) for part in parts)
    speeds = [float(m[1].replace(",", ".")) * _KMH_PER_UNIT.get(m[2], 0) for m in matches if m]
    return statistics.fmean(filter(None, speeds)) if any(speeds) else math.nan


def class_name(highway: Any) -> str:
    """The first road class of an arc. A slip road counts as the road that it serves."""
    return next((str(item).removesuffix("_link") for item in items(highway)), "")


def line_points(geometry: Any) -> Shape:
    """The points of a LINESTRING, as text or as a Shapely object; empty for anything else."""
    match = re.fullmatch(r"\s*LINESTRING\s*Z?\s*\((.*)\)\s*", str(geometry), re.IGNORECASE | re.DOTALL)
    points = [[number(part) for part in point.split()[:2]] for point in match[1].split(",")] if match else []
    sound = all(len(point) == 2 and math.isfinite(sum(point)) for point in points)
    return tuple((x, y) for x, y in points) if sound else ()
