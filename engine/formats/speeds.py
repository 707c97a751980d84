"""Checking travel times against lengths, and lengths against positions, to catch a wrong unit."""

import math
import re

import numpy as np

from engine.arrays import Floats
from engine.notes import Note

METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048}
"""Unit of length → its metres."""
LENGTH_WORDS = {"m": "metres", "km": "kilometres", "mi": "miles", "ft": "feet"}
_LENGTH_NAMES = {
    "m": "m|met(er|re)s?",
    "km": "kms?|kilomet(er|re)s?",
    "mi": "mi|miles?",
    "ft": "ft|feet|foot",
}
_SHORTEST_METRES = 15
"""The typical road of a network is longer."""
TIME_WORDS: dict[float, str] = {1: "seconds", 60: "minutes", 3600: "hours"}
_POSSIBLE_KMH = (3.0, 250.0)
"""From walking to a fast train."""
_USUAL_KMH = (8.0, 200.0)
"""Narrower, for lengths that may be in any of the units: nearly every speed is possible in one of them."""
_DETOURS = (0.9, 2.0)
"""A typical road's length over the straight line between its ends."""


def speed_warning(
    seconds: Floats,
    metres: Floats,
    unit_seconds: float | None = None,
    place: str = "",
    *,
    unit_is_known: bool = True,
) -> Note | None:
    """A warning if the typical road's speed is absurd. It suggests the unit of time that would mend it.

    Args:
        seconds, metres: for each arc, with NaN where unknown.
        unit_seconds: the unit in which the file's times were read, or None if it gives no times.
        unit_is_known: false if `metres` are lengths in a unit that the file does not name.
    """
    known = (seconds > 0) & (metres > 0) & np.isfinite(seconds) & np.isfinite(metres)
    if not known.any():
        return None
    with np.errstate(over="ignore"):
        kmh = float(np.median(metres[known] / seconds[known])) * 3.6
    time, length = float(np.median(seconds[known])), float(np.median(metres[known]))
    if _is_plausible(kmh, unit_is_known):
        return None
    if unit_is_known:
        finding = f"The typical road is travelled at {_figure(kmh)} km/h."
    else:
        finding = (
            f"The typical road has a length of {_figure(length)} and takes {_figure(time / 60)} min. That is "
            "no speed of a vehicle, whether lengths are kilometres, miles, metres or feet."
        )
    values: dict[str, object] = {"option": "time_unit_seconds" if unit_seconds else "length_unit"}
    remedy = "Check the speeds, and give the unit of the lengths with --length-unit."
    if unit_seconds:
        remedy = "Give the seconds in the file's unit of time with --time-unit."
        fitting = [unit for unit in TIME_WORDS if _is_plausible(kmh * unit_seconds / unit, unit_is_known)]
        if fitting:
            # Of two units that fit, take the one in which a road takes nearer to a minute.
            best = min(fitting, key=lambda unit: abs(math.log(time / unit_seconds * unit / 60)))
            remedy = f"If the times are in {TIME_WORDS[best]}, use --time-unit {best}."
            values["suggested"] = best
    return Note("absurd-speed", f"{finding} {remedy}", "warning", place, values=values)


def length_unit_named(text: str) -> str | None:
    """The key of `METRES` for a word such as "miles", or None."""
    return next(
        (unit for unit, name in _LENGTH_NAMES.items() if re.fullmatch(name, text.strip().lower())), None
    )


def settle_length_unit(
    lengths: Floats, stated: str | None, straight_metres: Floats | None, place: str = ""
) -> tuple[str | None, list[Note]]:
    """The unit that is stated, or else the one that the positions give away, or else None."""
    if straight_metres is None:
        return stated, []
    if stated:
        warning = length_warning(lengths, stated, straight_metres, place)
        return stated, [warning] if warning else []
    unit = fitting_length_unit(lengths, straight_metres)
    if unit in (None, "m"):
        return unit, []
    message = f"Lengths are taken for {LENGTH_WORDS[unit]}, which fits the positions of the nodes."
    return unit, [Note("length-unit", message, place=place, values={"option": "length_unit"})]


def short_roads_warning(metres: Floats, place: str = "") -> Note | None:
    """A warning if lengths that were only assumed to be metres are too short for roads."""
    proper = metres[metres > 0]
    if not len(proper) or (typical := float(np.median(proper))) >= _SHORTEST_METRES:
        return None
    message = (
        f"The typical road is {_figure(typical)} m long. If lengths are not in metres, give their unit "
        "with --length-unit."
    )
    return Note(
        "absurd-length", message, "warning", place, values={"option": "length_unit", "suggested": "km"}
    )


def fitting_length_unit(lengths: Floats, straight_metres: Floats) -> str | None:
    """The unit in which roads are about as long as the straight lines between their ends, if there is one."""
    known = (lengths > 0) & (straight_metres > 0)
    if not known.any():
        return None
    with np.errstate(over="ignore"):
        ratio = float(np.median(lengths[known] / straight_metres[known]))
    fitting = [unit for unit, metres in METRES.items() if _DETOURS[0] <= ratio * metres <= _DETOURS[1]]
    return min(fitting, key=lambda unit: abs(ratio * METRES[unit] - 1.1), default=None)


def length_warning(lengths: Floats, unit: str, straight_metres: Floats, place: str = "") -> Note | None:
    """A warning if lengths in this unit do not fit the positions of the nodes, but do in another."""
    fitting = fitting_length_unit(lengths, straight_metres)
    if fitting is None or _DETOURS[0] <= METRES[unit] / METRES[fitting] <= _DETOURS[1]:
        return None
    return Note(
        "absurd-length",
        f"Lengths are read as {LENGTH_WORDS[unit]}, but the positions of the nodes suggest "
        f"{LENGTH_WORDS[fitting]}. If so, use --length-unit {fitting}.",
        "warning",
        place,
        values={"option": "length_unit", "suggested": fitting},
    )


def _is_plausible(kmh: float, unit_is_known: bool) -> bool:
    if unit_is_known:
        return _POSSIBLE_KMH[0] <= kmh <= _POSSIBLE_KMH[1]
    return any(_USUAL_KMH[0] <= kmh * metres <= _USUAL_KMH[1] for metres in METRES.values())


def _figure(value: float) -> str:
    """A number to two significant digits."""
    return f"{float(f'{value:.2g}'):,g}"
