"""Classes of road: which are for cars, and the speed and the peak delay that are assumed of each."""

import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError
from engine.formats.roads.road_map import ORDINARY_DELAY
from engine.notes import Note


class RoadType(NamedTuple):
    """What is assumed of a road when the file does not say."""

    speed_kmh: float
    delay: float


FOOTWAYS = {
    "steps": RoadType(2, 0),
    **dict.fromkeys(("footway", "pedestrian", "path", "bridleway", "corridor"), RoadType(5, 0)),
    **dict.fromkeys(("sidewalk", "crosswalk", "crossing", "platform", "elevator"), RoadType(5, 0)),
    **dict.fromkeys(("cycleway", "bikeway"), RoadType(15, 0)),
}
"""The ways that are closed to cars, slowest first."""
_CLASSES = {
    **dict.fromkeys(("motorway", "freeway"), RoadType(100, 0.8)),
    "trunk": RoadType(80, 0.7),
    "primary": RoadType(60, 0.6),
    "secondary": RoadType(50, 0.5),
    "tertiary": RoadType(40, 0.35),
    **dict.fromkeys(("unclassified", "residential"), RoadType(30, 0.15)),
    **dict.fromkeys(("service", "track"), RoadType(20, 0.1)),
    "living_street": RoadType(10, 0.1),
    **FOOTWAYS,
}
_OTHER = RoadType(40, ORDINARY_DELAY)
_UNBUILT = ("construction", "proposed", "planned", "abandoned", "razed")


def class_name(given: Iterable[object]) -> str:
    """A road's class, or "". Of those of merged ways, one that stops a car counts, or else the first."""
    names = [str(item).strip().lower().removesuffix("_link") for item in given]
    return next((name for name in (*_UNBUILT, *FOOTWAYS) if name in names), names[0] if names else "")


def usable(classes: Sequence[str], keep_footways: bool) -> tuple[list[int], list[Note]]:
    """The roads to keep, and notes on the others. Footways stay if they are asked for, or all there is."""
    built = [road for road, name in enumerate(classes) if name not in _UNBUILT]
    if not built:
        raise InputError("Every road is only planned, being built or abandoned.")
    notes = []
    if unbuilt := len(classes) - len(built):
        notes.append(Note("closed", f"{unbuilt:,} arcs are left out as planned, being built or abandoned."))
    for_cars = [road for road in built if classes[road] not in FOOTWAYS]
    if not (footways := Counter(name for name in classes if name in FOOTWAYS)):
        return built, notes
    count, kinds = footways.total(), ", ".join(name for name, _ in footways.most_common())
    if keep_footways or not for_cars:
        message = f"{count:,} arcs are not for cars ({kinds}), and are travelled on foot or by bicycle."
        return built, [*notes, Note("footways", message, values={"option": "footways", "arcs": count})]
    message = (
        f"{count:,} of {len(classes):,} arcs are not for cars ({kinds}), and are left out. To keep them at "
        "their own pace, use --footways."
    )
    values = {"option": "footways", "suggested": True, "arcs": count}
    return for_cars, [
        *notes,
        Note("footways", message, "warning" if count > len(for_cars) else "note", values=values),
    ]


def peak_delays(classes: Sequence[str]) -> tuple[Floats, Note]:
    """The share of its time that a peak adds to each road."""
    delay = np.array([_CLASSES.get(name, _OTHER).delay for name in classes], float)
    span = " to ".join(dict.fromkeys(f"{share:.0%}" for share in (delay.min(), delay.max())))
    reason = ", by class of road" if delay.min() < delay.max() else ""
    return delay, Note("peak-delay", f"The peak delay is {span}{reason}.")


def complete_speeds(
    stated: Floats, classes: Sequence[str], speed_kmh: float | None, needed: Flags
) -> tuple[Floats, list[Note]]:
    """Speeds in km/h, with a guess for each NaN, and a note if any of the `needed` ones is a guess.

    A class's own speeds count if a quarter of it has one.
    """
    speeds, missing = stated.copy(), np.isnan(stated)
    known_classes = np.array([name if name in _CLASSES else "" for name in classes])
    for name in set(known_classes.tolist()):
        members = known_classes == name
        known, typical = stated[members & ~missing], _CLASSES.get(name, _OTHER).speed_kmh
        usual = statistics.fmean(known) if 4 * len(known) >= members.sum() else typical
        speeds[members & missing] = typical if name in FOOTWAYS else speed_kmh or usual
    if not (count := int((needed & missing & ~np.isin(known_classes, list(FOOTWAYS))).sum())):
        return speeds, []
    rule = f"{speed_kmh:g} km/h" if speed_kmh else "the usual speed of their class of road"
    if missing.all() and not speed_kmh and not any(known_classes):
        rule = f"{_OTHER.speed_kmh:g} km/h. Give another with --speed"
    message = f"{count:,} of {len(stated):,} arcs have no speed, and get {rule}."
    return speeds, [Note("assumed-speed", message, values={"option": "speed_kmh", "arcs": count})]


def at_own_pace(seconds: Floats, metres: Floats, classes: Sequence[str]) -> Floats:
    """The times, with a footway's own where it has a car's: OSMnx gives those to every way that lacks one."""
    pace = np.array([FOOTWAYS[name].speed_kmh if name in FOOTWAYS else np.inf for name in classes])
    own = metres / pace * 3.6
    return np.where(2 * seconds < own, own, seconds)
