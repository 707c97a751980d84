"""Lengths, speeds and free-flow times.

A unit that nothing states is tried against the numbers: the format's usual one if it gives ordinary roads,
else the only one that does, and else the user is asked.
"""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Flags, Floats
from engine.errors import InputError, question
from engine.notes import Note
from engine.roads.classes import CLASSES, FOOTWAYS, OTHER, classes_of
from engine.roads.links import Links, Quantity
from engine.roads.model import RoadModel
from engine.roads.positions import LinkGeometry
from engine.roads.tags import each, items, speed_kmh
from engine.roads.units import LENGTH_WORDS, METRES, MPH, TIME_WORDS, length_symbol

_ORDINARY_METRES = (100, 30_000)
"""The typical road of an ordinary network."""
_STREET_METRES = 15
"""The typical piece of a street is longer."""
_LONGEST_METRES = (20, 1e6)
"""The longest road of any network."""
_DETOURS = (0.9, 2.0)
"""A typical road's length over the straight line between its ends."""
_POSSIBLE_KMH = (3, 250)
"""From walking to a fast train."""
_PLAUSIBLE_KMH = (8, 200)
"""Narrower, for lengths that may be in any unit: nearly every speed is possible in one of them."""
_ROAD_KMH = (15, 100)
"""Narrower still, to overrule the usual unit: 120 km/h in seconds may be a walker's 2 km/h in minutes."""
_LONGEST_SECONDS = 3 * 3600
"""The typical road takes less."""
_RACING_KMH = 350
_TRUCK_KMH = 80


@dataclass
class Measures:
    """The links' free-flow times, and what they were made from.

    Attributes:
        length: as in the file, or from the positions. Its `unit` is set if that is known.
        metres: NaN where unknown.
        speed_unit: the km/h in the unit of the file's speeds.
    """

    seconds: Floats
    length: Quantity | None
    metres: Floats
    speed_unit: float = 1.0
    notes: list[Note] = field(default_factory=list)


def measure(links: Links, geometry: LinkGeometry, model: RoadModel) -> Measures:
    """Each link's time as the file gives it, or else its length over its speed. NaN if it has neither."""
    unknown, notes = np.full(len(links), math.nan), list[Note]()
    length = settled_length(links, geometry, model, notes)
    metres = length.values * length.unit if length and length.unit else unknown
    found = Measures(unknown, length, metres, notes=notes)
    if links.time:
        # The lines of a mere layout say nothing of speeds.
        evidence = length if length and (links.length or length.unit) else None
        unit = time_unit(links.time, evidence, model, links.place, notes)
        found.seconds = links.time.values * unit
    needed = np.isnan(found.seconds)
    if length and (needed.any() or links.changes):
        unit = length.unit or _guessed_length_unit(length, links, model)
        found.speed_unit = (links.speed and links.speed.unit) or speed_unit_beside(unit)
        found.metres = length.values * unit
        kmh = _speeds(links, found.speed_unit, needed, model, notes)
        with np.errstate(all="ignore"):
            found.seconds = np.where(
                needed, np.where(kmh == 0, math.inf, found.metres / kmh * 3.6), found.seconds
            )
        message = (
            f'{"Other" if links.time else "Free-flow"} times are "{length.name}" in '
            f"{LENGTH_WORDS.get(length_symbol(unit), 'its unit')} over speed"
        )
        if links.speed and not links.speed.unit:
            message += f" in {'mph' if found.speed_unit == MPH else 'km/h'}"
        if not links.is_osm:
            notes.append(
                Note("length-unit", f"{message}.", place=links.place, values={"option": "length_unit"})
            )
    with np.errstate(all="ignore"):
        racing = (
            (found.metres > 1000) & (found.seconds > 0) & (found.metres / found.seconds > _RACING_KMH / 3.6)
        )
    if 0 < 2 * racing.sum() < len(links):
        example = links.called(int(racing.argmax()))
        message = f"Some arcs are travelled at over {_RACING_KMH} km/h ({racing.sum():,}, such as {example})."
        notes.append(Note("absurd-speed", message, "warning", links.place))
    found.seconds = _at_own_pace(found.seconds, found.metres, links, model)
    return found


def speed_unit_beside(length_unit: float | None) -> float:
    """The km/h in a bare speed: it is in mph beside miles or feet."""
    return MPH if length_unit in (METRES["mi"], METRES["ft"]) else 1.0


def closed_note(closed: Flags, links: Links) -> Note:
    """A speed of 0 may also stand for an unknown one, so that gets a warning."""
    if links.time and np.isinf(links.time.values[closed]).all():
        return Note("closed", f"Arcs with an infinite time count as closed ({closed.sum():,}).")
    message = f"Arcs with a speed of 0 count as closed ({closed.sum():,}). Leave an unknown speed blank."
    return Note("closed", message, "warning", links.place)


def settled_length(
    links: Links, geometry: LinkGeometry, model: RoadModel, notes: list[Note]
) -> Quantity | None:
    """The lengths, with their unit if it is stated or the positions show it. Blanks are measured."""
    chosen = METRES[model.length_unit] if model.length_unit else None
    length = links.length
    if length is None or np.isnan(length.values).all():
        if links.is_drawing or np.isnan(geometry.along).all():
            return None
        if not links.is_osm:
            notes.append(Note("straight-lines", "Lengths are measured from the positions."))
        if length and length.unit and geometry.in_metres:
            return length._replace(values=geometry.along / length.unit)
        return Quantity("length", geometry.along, 1.0 if geometry.in_metres else chosen)
    scale, unit = _median(length.values, geometry.straight), chosen or length.unit
    if not chosen and (best := fitting_unit(length.values, geometry)):
        if unit and not 0.5 <= best / unit <= 2:
            said, seen = (LENGTH_WORDS.get(length_symbol(own), "another unit") for own in (unit, best))
            message = f'"{length.name}" is given in {said}, but the positions suggest {seen}. Which is it?'
            raise _length_question(message, [best, unit], links.place)
        unit = unit or best
    unit = unit or _unit_beside_classes(length, links)
    values, missing = length.values, np.isnan(length.values) & ~np.isnan(geometry.along)
    if missing.any():
        values = np.where(
            missing, geometry.along * (1 / unit if geometry.in_metres and unit else scale), values
        )
        notes.append(Note("straight-lines", f"Missing lengths are measured on the map ({missing.sum():,})."))
    return length._replace(values=values, unit=unit)


def _unit_beside_classes(length: Quantity, links: Links) -> float | None:
    """Metres, in OpenStreetMap's data, and beside its classes of road if they give streets."""
    is_street = length.usual == 1 and _median(length.values) >= _STREET_METRES and any(classes_of(links))
    return 1.0 if links.is_osm or is_street else None


def fitting_unit(lengths: Floats, geometry: LinkGeometry) -> float | None:
    """The unit in which roads are about as long as the straight lines between their ends, if there is one."""
    scale = _median(lengths, geometry.straight) if geometry.in_metres else math.nan
    fitting = [unit for unit in METRES.values() if _DETOURS[0] <= scale * unit <= _DETOURS[1]]
    return min(fitting, key=lambda unit: abs(scale * unit - 1.1), default=None)


def _guessed_length_unit(length: Quantity, links: Links, model: RoadModel) -> float:
    """The unit of lengths of which only their size tells."""
    typical, in_mph = _median(length.values), bool(links.speed and links.speed.unit == MPH)
    usual = METRES["mi"] if in_mph and length.usual == METRES["km"] else length.usual
    units = [METRES[symbol] for symbol in (("m", "mi", "ft") if in_mph else ("m", "km"))]
    possible = possible_units(length.values, list(dict.fromkeys([usual, *units])))
    if math.isnan(typical):
        return usual
    if _ORDINARY_METRES[0] <= typical * usual <= _ORDINARY_METRES[1] and usual in possible:
        possible = [usual]
    if possible == [METRES["km"]] and model.speed_kmh and not links.speed:
        possible.append(METRES["mi"])  # Beside the file's own speeds, miles would give the same times.
    if len(possible) == 1:
        return possible[0]
    message = (
        f'"{length.name}" has no unit, and the typical road has {_figure(typical)}. What are lengths in?'
    )
    raise _length_question(message, [*possible, *METRES.values()], links.place)


def possible_units(lengths: Floats, units: list[float]) -> list[float]:
    """Those of these units in which the longest road is as long as a network's can be."""
    longest = float(np.fmax.reduce(lengths))
    return [unit for unit in units if _LONGEST_METRES[0] <= longest * unit < _LONGEST_METRES[1]]


def _length_question(message: str, units: list[float], place: str) -> InputError:
    choices = {symbol: LENGTH_WORDS[symbol] for symbol in map(length_symbol, units) if symbol}
    return question("length-unit", message, "length_unit", choices, place)


def time_unit(
    time: Quantity, length: Quantity | None, model: RoadModel, place: str, notes: list[Note]
) -> float:
    """The seconds in the unit of these travel times, going by the speeds that they give."""
    ratio = _median(length.values, time.values) * 3.6 if length else math.nan
    kmh = ratio * length.unit if length and length.unit else math.nan  # if the times were seconds
    if stated := model.time_unit_seconds or time.unit:
        if kmh / stated < _POSSIBLE_KMH[0] or kmh / stated > _POSSIBLE_KMH[1]:
            message = f"In the stated units, the typical road is travelled at {_figure(kmh / stated)} km/h."
            notes.append(Note("absurd-speed", message, "warning", place))
        return stated
    typical = _median(time.values)
    if length is None or math.isnan(ratio):
        speeds, is_usual = [], not typical * time.usual >= _LONGEST_SECONDS
        finding = f"the typical road takes {typical * time.usual / 3600:,.1f} hours"
    elif length.unit:
        speeds, is_usual = [kmh], _any_within([kmh], time.usual, _POSSIBLE_KMH)
        finding = f"the typical road is travelled at {_figure(kmh / time.usual)} km/h"
    else:
        speeds = [ratio * unit for unit in possible_units(length.values, list(METRES.values()))]
        is_usual = _any_within(speeds, time.usual, _PLAUSIBLE_KMH) or _is_exercise(time, length)
        finding = "no unit of length gives the typical road the speed of a vehicle"
    fitting = [time.usual] if is_usual else [own for own in TIME_WORDS if _any_within(speeds, own, _ROAD_KMH)]
    if len(fitting) == 1:
        reason = "" if is_usual else ", as only those give road speeds"
        message = f'"{time.name}" is read as {TIME_WORDS[fitting[0]]}{reason}.'
        notes.append(Note("time-unit", message, place=place, values={"option": "time_unit_seconds"}))
        return fitting[0]
    nearest_a_minute = sorted(TIME_WORDS, key=lambda unit: abs(math.log(typical * unit / 60)))
    choices = {unit: TIME_WORDS[unit] for unit in (*fitting, *nearest_a_minute)}
    if _any_within([ratio], 3.6, _ROAD_KMH):  # as in the TNTP networks of Berlin
        berlin = {3.6: "metres ÷ km/h"}
        choices = choices | berlin if _any_within([ratio], 1, _ROAD_KMH) else berlin | choices
    message = f'"{time.name}" has no unit. In {TIME_WORDS[time.usual]}, {finding}. What are the times in?'
    raise question("time-unit", message, "time_unit_seconds", choices, place)


def _any_within(speeds: list[float], unit: float, kmh: tuple[float, float]) -> bool:
    return any(kmh[0] <= speed / unit <= kmh[1] for speed in speeds)


def _is_exercise(time: Quantity, length: Quantity) -> bool:
    """Small whole numbers are those of a textbook, whose lengths and times have no units to check."""
    numbers = np.append(time.values, length.values)
    given = numbers[np.isfinite(numbers)]
    return bool((given == given.round()).all() and np.median(given) < 100)


def _speeds(links: Links, unit: float, needed: Flags, model: RoadModel, notes: list[Note]) -> Floats:
    """Speeds in km/h: the link's own, else its limit, else the user's, else that of its class.

    A speed of 0 closes a link, unless most have it. A limit of 0 is none.
    """
    turned = False if links.turned is None else links.turned
    limits = np.where(turned, links.tag("maxspeed:backward"), links.tag("maxspeed:forward"))
    limits = np.where(limits == "", links.tag("maxspeed"), limits)
    kmh = each(lambda cell: speed_kmh(cell) or math.nan, limits)
    if model.vehicle != "car":
        kmh = np.fmin(kmh, each(lambda cell: speed_kmh(cell) or math.nan, links.tag("maxspeed:hgv")))
    if links.speed:
        own = links.speed.values * unit
        is_blank = np.isnan(own) | ((own == 0) & (2 * (own == 0).sum() > len(own)))
        kmh = np.where(is_blank, kmh, own)
    missing, classes = np.isnan(kmh), classes_of(links)
    if unread := Counter(str(item)[:30] for cell in limits[missing & needed] if cell for item in items(cell)):
        shown = [text for text, _ in unread.most_common(5)]
        message = f"Some speed limits were not understood, and count as missing: {', '.join(shown)}."
        notes.append(Note("unread-speeds", message, values={"option": "speed_kmh", "limits": shown}))
    for name in set(classes):
        members, usual = classes == name, CLASSES.get(name, OTHER).speed_kmh
        if name not in FOOTWAYS:
            known = kmh[members & (kmh > 0)]
            usual = model.speed_kmh or (float(known.mean()) if 4 * len(known) >= members.sum() else usual)
        kmh[members & missing] = usual
    if count := int((needed & missing & ~each(FOOTWAYS.__contains__, classes, bool)).sum()):
        rule = "the usual speed of their class of road" if any(classes) else f"{kmh[missing][0]:.3g} km/h"
        rule = f"{model.speed_kmh:g} km/h" if model.speed_kmh else rule
        message = f"{count:,} of {len(kmh):,} arcs have no speed, and get {rule}."
        notes.append(Note("assumed-speed", message, values={"option": "speed_kmh", "arcs": count}))
    return kmh


def _at_own_pace(seconds: Floats, metres: Floats, links: Links, model: RoadModel) -> Floats:
    """The times, no quicker than a truck can drive, or a footway be walked: OSMnx times those as roads."""
    pace = each(lambda name: FOOTWAYS[name].speed_kmh if name in FOOTWAYS else math.inf, classes_of(links))
    walked = metres / pace * 3.6
    seconds = np.where(2 * seconds < walked, walked, seconds)
    least = metres / _TRUCK_KMH * 3.6 if model.vehicle != "car" else 0
    return np.where((seconds > 0) & (seconds < least), least, seconds)


def _median(values: Floats, per: Floats | float = 1.0) -> float:
    """The median of values ÷ per, where both are positive; or NaN."""
    with np.errstate(all="ignore"):
        ratios = values / per
    proper = ratios[(ratios > 0) & np.isfinite(ratios)]
    return float(np.median(proper)) if len(proper) else math.nan


def _figure(value: float) -> str:
    """A number to two significant digits."""
    return f"{float(f'{value:.2g}'):,g}"
