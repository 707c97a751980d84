"""The units of a GMNS network. Its config table may be missing, and is often wrong about lengths."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.speeds import LENGTH_WORDS, METRES, length_unit_named, settle_length_unit
from engine.notes import Note

_SPEED_NAMES = {
    "mph": r"mph|mi(les?)? ?(/|per) ?h\w*",
    "km/h": r"km?ph|kmh|(km|kilomet\w+) ?(/|per) ?h\w*",
    "m/s": r"mps|m(et\w+)? ?(/|per) ?s\w*",
}
_KMH = {"mph": METRES["mi"] / 1000, "km/h": 1.0, "m/s": 3.6}
_LONG_KM = 20
_LONGEST_KM = 100
"""The typical link is shorter, so lengths over this are in metres or feet."""


class Units(NamedTuple):
    """The key of `METRES` for lengths, or None if it is unknown, and the sizes of both units."""

    length: str | None
    metres: float
    kmh: float


def settle_units(
    config: Mapping[str, str], lengths: Floats, straight_metres: Floats | None, chosen: str | None
) -> tuple[Units, list[Note]]:
    """The units that the user or the config table states, or else those that the numbers suggest."""
    stated = chosen or _length_unit(config)
    typical = float(np.median(lengths[lengths > 0])) if (lengths > 0).any() else 0.0
    length, notes = settle_length_unit(lengths, stated, straight_metres)
    is_confirmed = chosen or (length and straight_metres is not None and not notes)
    if not is_confirmed and typical * METRES[length or "km"] > _LONGEST_KM * 1000:
        length = length_unit_named(config.get("short_length", "")) or ("ft" if length == "mi" else "m")
        reason = (
            f"is too long for the {LENGTH_WORDS[stated]} of the config table" if stated else "has no unit"
        )
        message = (
            f"The typical length, {typical:,.0f}, {reason}, and is read as {LENGTH_WORDS[length]}. If that "
            "is wrong, use --length-unit."
        )
        notes = [Note("length-unit", message, "warning", values={"option": "length_unit"})]
    if length is None and typical > _LONG_KM:
        message = (
            f"The typical length is {typical:.0f}, with no unit. If that is metres, use --length-unit m."
        )
        notes = [
            Note("absurd-length", message, "warning", values={"option": "length_unit", "suggested": "m"})
        ]
    if length is None and "speed" not in config:
        message = (
            "No config table gives the units. Lengths and speeds are taken as km and km/h; miles and mph "
            "give the same times."
        )
        notes.append(Note("length-unit", message, values={"option": "length_unit"}))
        return Units(None, METRES["km"], 1.0), notes
    speed = _speed_unit(config) or ("mph" if length in ("mi", "ft") else "km/h")
    length = length or ("mi" if speed == "mph" else "km")
    message = f"Free-flow times are length in {LENGTH_WORDS[length]} over free_speed in {speed}."
    notes.append(Note("length-unit", message, values={"option": "length_unit"}))
    return Units(length, METRES[length], _KMH[speed]), notes


def _length_unit(config: Mapping[str, str]) -> str | None:
    if "long_length" not in config:
        return None
    if unit := length_unit_named(config["long_length"]):
        return unit
    raise InputError(
        f'The long_length "{config["long_length"][:40]}" is unknown. Use mile, km, meter or foot.'
    )


def _speed_unit(config: Mapping[str, str]) -> str | None:
    if "speed" not in config:
        return None
    for unit, name in _SPEED_NAMES.items():
        if re.fullmatch(name, config["speed"].lower()):
            return unit
    raise InputError(f'The unit of speed "{config["speed"][:40]}" is unknown. Use mph, kph or m/s.')
