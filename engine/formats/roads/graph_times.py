"""The lengths and free-flow times of a graph's arcs, from whichever attributes it has."""

import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.formats.roads import osm
from engine.formats.roads.graph_arcs import Arc, plain
from engine.formats.roads.model import RoadModel
from engine.formats.roads.road_map import duration
from engine.formats.roads.road_types import at_own_pace, complete_speeds
from engine.formats.speeds import (
    LENGTH_WORDS,
    METRES,
    fitting_length_unit,
    length_unit_named,
    settle_length_unit,
    short_roads_warning,
    speed_warning,
)
from engine.notes import Note

_UNITS = {"_s": 1, "_sec": 1, "_seconds": 1, "_min": 60, "_minutes": 60, "_h": 3600, "_hours": 3600}
_BARE_TIMES = {"travel_time": 1, "free_flow_time": 60, "time": 60, "duration": 60}
TIMES = {
    **{name + end: unit for name, bare in _BARE_TIMES.items() for end, unit in {"": bare, **_UNITS}.items()},
    **{ending[1:]: _UNITS[ending] for ending in ("_seconds", "_minutes", "_hours")},
}
"""Attribute → the seconds in its unit."""
SPEEDS = {
    **dict.fromkeys(("speed_kph", "speed_kmh", "speed_km_h", "speed", "maxspeed", "speed_limit"), 1.0),
    "speed_mph": METRES["mi"] / 1000,
}
"""Attribute → the km/h in its unit."""
_LONGEST_WEIGHT = 100
"""A road seldom takes more minutes."""
_LENGTH = re.compile(r"(?:length|distance)(?:_(\w+))?")


@dataclass
class Times:
    """What was found.

    Attributes:
        name: the attribute that gave the times, if one did.
        attributes: those that every arc has, with the straight lines as "length" if none is a length.
        units: the unit of the length, if it is known.
    """

    seconds: Floats
    name: str | None
    attributes: dict[str, Floats]
    units: dict[str, str]
    notes: list[Note]


def is_length(name: str) -> bool:
    """Whether an attribute is named like "length" or "distance (km)"."""
    found = _LENGTH.fullmatch(plain(name))
    return bool(found and (not found[1] or length_unit_named(found[1])))


def free_flow(
    arcs: list[Arc],
    classes: list[str],
    attributes: dict[str, Floats],
    straight: Floats | None,
    in_metres: bool,
    model: RoadModel,
) -> Times:
    """Each arc's seconds. `straight` is the line between its ends, which may be known to be `in_metres`."""
    if not attributes and straight is None:
        note = Note("no-times", "The arcs have no times or lengths, so each takes a minute.")
        return Times(np.full(len(arcs), 60.0), None, {}, {}, [note])
    attributes, has_lengths = dict(attributes), any(map(is_length, attributes))
    has_speeds = any(classes) or any(key in arc.tags for arc in arcs for key in SPEEDS)
    length, unit, notes = _length(attributes, straight, in_metres, model)
    given = length if has_lengths or unit or has_speeds else None  # and not the lines of a mere layout
    weight = [] if _weight_is_no_time(attributes, given, has_speeds, model) else ["weight"]
    name = next((name for name in [*TIMES, *weight] if name in attributes), None)
    metres = attributes[length] * METRES[unit or "m"] if length else np.full(len(arcs), math.nan)
    seconds = np.full(len(arcs), math.nan)
    if name:
        unit_seconds = model.time_unit_seconds or TIMES.get(name, 60)
        seconds = attributes[name] * unit_seconds
        message = f"Free-flow times are the attribute {name}, in units of {duration(unit_seconds)}."
        notes.append(Note("time-unit", message, values={"option": "time_unit_seconds"}))
        # The lines of a layout, in no known unit, say nothing of speeds.
        measured = metres if has_lengths or unit else np.full(len(arcs), math.nan)
        warning = speed_warning(seconds, measured, unit_seconds, unit_is_known=bool(unit) or any(classes))
        if name == "weight" and not (warning or has_lengths or model.time_unit_seconds):
            warning = _long_weights_warning(attributes[name])
        notes += [warning] if warning else []
    if (missing := np.isnan(seconds)).any():
        if (unknown := missing & np.isnan(metres)).any():
            raise InputError(
                f"{arcs[np.argmax(unknown)]} has no travel time. Give the arcs a travel_time in seconds or "
                "a length in metres, or give the nodes x and y."
            )
        speeds, speed_notes = _speeds(arcs, classes, missing, model)
        seconds = np.where(missing, metres / speeds * 3.6, seconds)
        which, words = "Other" if name else "Free-flow", LENGTH_WORDS[unit or "m"]
        message = f"{which} times are {length} in {words} over speed."
        notes += [Note("length-unit", message, values={"option": "length_unit"}), *speed_notes]
        if not (unit or any(classes)) and (warning := short_roads_warning(metres)):
            notes.append(warning)
    for partial in [own for own, values in attributes.items() if np.isnan(values).any()]:
        notes.append(Note("not-a-cost", f"{partial} is no cost, as some arcs lack it."))
        del attributes[partial]
    units = {length: unit} if length and unit else {}
    return Times(at_own_pace(seconds, metres, classes), name, attributes, units, notes)


def _length(
    attributes: dict[str, Floats], straight: Floats | None, in_metres: bool, model: RoadModel
) -> tuple[str | None, str | None, list[Note]]:
    """The attribute that holds the lengths, and its unit if that is known. It may add to `attributes`."""
    straight_metres = straight if in_metres else None
    named = sorted(filter(is_length, attributes), key=lambda name: name != "length")
    weights = None if model.time_unit_seconds else attributes.get("weight")
    # Minutes and kilometres are too alike to tell apart, so a weight is those only if the user says so.
    if not named and weights is not None and (model.length_unit or _are_metres(weights, straight_metres)):
        named = ["weight"]
    if named:
        stated = length_unit_named(plain(named[0]).partition("_")[2])
        return named[0], *settle_length_unit(
            attributes[named[0]], model.length_unit or stated, straight_metres
        )
    if straight is None:
        return None, None, []
    attributes["length"] = straight
    note = Note("straight-lines", "Lengths are straight lines between the nodes.")
    return "length", "m" if in_metres else model.length_unit, [note]


def _weight_is_no_time(
    attributes: dict[str, Floats], length: str | None, has_speeds: bool, model: RoadModel
) -> bool:
    """Whether lengths and speeds give the times, or the weight is the length or a copy of it."""
    if length is None or "weight" not in attributes:
        return False
    is_copy = np.allclose(attributes["weight"], attributes[length], rtol=0.01) and not model.time_unit_seconds
    return has_speeds or is_copy


def _long_weights_warning(weights: Floats) -> Note | None:
    if not (typical := float(np.median(weights))) > _LONGEST_WEIGHT:
        return None
    message = (
        f"The typical weight, {typical:,.0f}, is read as minutes. If weights are metres, use --length-unit "
        "m. If they are times, give their unit with --time-unit."
    )
    return Note("absurd-time", message, "warning", values={"option": "length_unit", "suggested": "m"})


def _are_metres(weights: Floats, straight_metres: Floats | None) -> bool:
    return straight_metres is not None and fitting_length_unit(weights, straight_metres) == "m"


def _speeds(
    arcs: list[Arc], classes: list[str], needed: Flags, model: RoadModel
) -> tuple[Floats, list[Note]]:
    """Speeds in km/h, and notes on the `needed` ones that had to be guessed."""
    keys = [key for key in SPEEDS if any(key in arc.tags for arc in arcs)]
    stated, unread = np.full(len(arcs), math.nan), Counter[str]()
    for road, arc in enumerate(arcs):
        speeds = (osm.speed_kmh(arc.tags.get(key), SPEEDS[key]) for key in keys)
        stated[road] = next((speed for speed in speeds if speed > 0), math.nan)
        if needed[road] and math.isnan(stated[road]):
            unread.update(str(item)[:30] for key in keys for item in osm.items(arc.tags.get(key)))
    speeds_kmh, notes = complete_speeds(stated, classes, model.speed_kmh, needed)
    if unread:
        shown = [text for text, _ in unread.most_common(5)]
        message = f"Some speed limits were not understood, and count as missing: {', '.join(shown)}."
        notes.insert(0, Note("unread-speeds", message, values={"option": "speed_kmh", "limits": shown}))
    return speeds_kmh, notes
