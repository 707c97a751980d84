"""Values as OpenStreetMap and OSMnx write them: numbers as text, lists and speed limits."""

import ast
import math
import numbers
import re
import statistics
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.roads.units import MPH, size_named

_ZONES = ("urban", "rural", "trunk", "motorway")
_NATIONAL_LIMITS = {
    "at": (50, 100, 100, 130),
    "be": (50, 90, 120, 120),
    "be-bru": (30, 70, 120, 120),
    "be-vlg": (50, 70, 120, 120),
    "bg": (50, 90, 120, 140),
    "by": (60, 90, 90, 110),
    "ch": (50, 80, 100, 120),
    "cz gr hr hu it lt si tr ua": (50, 90, 110, 130),
    "de": (50, 100, 100, 130),  # on motorways, the advised speed
    "dk": (50, 80, 80, 130),
    "es": (50, 90, 90, 120),
    "fi": (50, 80, 100, 120),
    "fr": (50, 80, 110, 130),
    "nl rs": (50, 80, 100, 130),
    "no": (50, 80, 80, 110),
    "pl": (50, 90, 120, 140),
    "pt": (50, 90, 100, 120),
    "ro": (50, 90, 100, 130),
    "ru": (60, 90, 90, 110),
    "se": (50, 70, 90, 110),
    "sk": (50, 90, 90, 130),
    "za": (60, 100, 100, 120),
}
_BRITISH_MPH = {"urban": 30, "nsl_restricted": 30, "nsl_single": 60, "nsl_dual": 70, "motorway": 70}
_IMPLICIT_KMH = {
    **{
        f"{country}:{zone}": float(limit)
        for countries, limits in _NATIONAL_LIMITS.items()
        for country in countries.split()
        for zone, limit in zip(_ZONES, limits, strict=True)
    },
    **{f"{country}:{zone}": mph * MPH for country in ("gb", "uk") for zone, mph in _BRITISH_MPH.items()},
}
_EVERYWHERE_KMH = {"walk": 6.0, "living_street": 10.0, "bicycle_road": 30.0}


def each(function: Callable[[Any], object], column: NDArray[Any], kind: type = float) -> NDArray[Any]:
    """A function of every cell of a column. It is called once for each distinct value."""
    codes, distinct = pd.factorize(column)
    cells = (*distinct, *column[codes < 0][:1])  # None and NaN have the code -1
    return np.fromiter(map(function, cells), kind, len(cells))[codes]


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


def joined(value: Any) -> str:
    """The name of an arc, which has several if ways were merged into it."""
    return " / ".join(map(str, items(value)))


def number(value: Any) -> float:
    """A number, also if it is stored as text; NaN for anything else, truth values included."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Number):
        return math.nan
    try:
        return float(value)  # type: ignore[arg-type]
    except (OverflowError, TypeError, ValueError):
        return math.nan


def speed_kmh(value: Any, bare_unit_kmh: float = 1.0) -> float:
    """The mean of speeds such as 50, "25 mph", "30|50" or "DE:urban"; NaN for "signals" and the like."""
    parts = (part.strip() for item in items(value) for part in re.split(r"[|;]", str(item).lower()[:200]))
    speeds = [speed for part in parts if (speed := _one_speed(part, bare_unit_kmh)) >= 0]
    return statistics.fmean(speeds) if speeds else math.nan


def _one_speed(text: str, bare_unit_kmh: float) -> float:
    if found := re.fullmatch(r"(\d{1,4}(?:[.,]\d+)?)\s*([a-z/]*)", text):
        unit = (size_named(found[2], "speed") or math.nan) if found[2] else bare_unit_kmh
        return float(found[1].replace(",", ".")) * unit
    if found := re.fullmatch(r"([a-z-]+):(?:zone:?)?(\d{1,3})", text):
        return int(found[2]) * (MPH if found[1] in ("gb", "uk", "us") else 1)
    return _IMPLICIT_KMH.get(text) or _EVERYWHERE_KMH.get(text.rpartition(":")[2], math.nan)
