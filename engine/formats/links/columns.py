"""Which of a graph's attributes, or of a link table's columns, hold its times, lengths and speeds."""

import math
import re
from collections.abc import Iterable, Sequence

from engine.formats.tables.columns.units import spellings, unit_of
from engine.roads.links import Objects, Quantity
from engine.roads.tags import each, speed_kmh
from engine.roads.units import MPH, Measure

_NAMES = {
    "time": ("traveltime", "freeflowtime", "time", "duration", ""),
    "length": ("length", "distance"),
    "speed": ("freespeed", "speed", "speedlimit"),
}


def column_for(measure: Measure, headers: Iterable[str]) -> Sequence[str]:
    """The headers that name this measure, likeliest first: "Travel time (min)", "length_m" or "minutes"."""
    ranked = []
    for header in headers:
        unit = unit_of(header)
        if unit is None or unit.measure == measure:
            ranked += [
                (_NAMES[measure].index(own), len(header), header)
                for own in spellings(header) & {*_NAMES[measure]}
            ]
    return list(dict.fromkeys(header for *_, header in sorted(ranked)))


def stated_unit(header: str) -> float | None:
    """The size of the unit that a header names."""
    unit = unit_of(header)
    return unit.size if unit else None


def speeds_of(header: str, cells: Objects, unit: float | None = None) -> Quantity:
    """A column of speeds, in which cells may name their units, as "30 mph" does. NaN if one is unreadable."""
    unit, written = stated_unit(header) or unit, " ".join(set(cells)).lower()
    if not re.search(r"\d ?[a-z]|:", written):
        return Quantity(header, each(speed_kmh, cells), unit)
    bare = unit or (MPH if "mph" in written else 1.0)
    return Quantity(
        header, each(lambda cell: speed_kmh(cell, bare) / bare if cell else math.nan, cells), bare
    )
