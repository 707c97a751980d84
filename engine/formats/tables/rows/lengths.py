"""Travel times from lengths and speeds."""

import datetime as dt
import math
from typing import Literal

import numpy as np

from engine.arrays import Flags, Floats
from engine.formats.roads import osm
from engine.formats.roads.road_types import at_own_pace, complete_speeds
from engine.formats.speeds import LENGTH_WORDS, METRES
from engine.formats.tables.cells import values
from engine.formats.tables.cells.sheet import Cells, objects
from engine.formats.tables.columns.amounts import read_durations
from engine.formats.tables.columns.roles import TRAVEL_ROLES, is_of_speed, is_osm_limit
from engine.formats.tables.columns.table import Column, Table, quoted
from engine.formats.tables.columns.units import plain, unit_named
from engine.formats.tables.rows.selection import road_classes

_MPH = METRES["mi"] / 1000
_LONG_ROAD = 30
"""A typical length above this may be metres, and one above `_SURELY_METRES` is taken to be."""
_SURELY_METRES = 500
_LONGEST_SECONDS = 1e9


def stated_speed(table: Table) -> float | None:
    """The km/h that the options give to roads without a speed."""
    model = table.options.road_model
    return table.options.speed_kmh or (model.speed_kmh if model else None)


def has_lengths_and_speeds(table: Table) -> bool:
    """Whether travel times can be worked out. A class of road stands for its usual speed."""
    return "length" in table and bool("speed" in table or stated_speed(table) or road_classes(table))


def stated_length_unit(table: Table) -> float | None:
    """The metres in a bare length, if the options, the header, the other cells or OSM's columns tell."""
    if table.options.length_unit:
        return METRES[table.options.length_unit]
    is_from_osm = road_classes(table) or any(plain(column.header) == "osmid" for column in table.columns)
    return _stated_unit(table["length"], "length") or (1.0 if is_from_osm else None)


def _stated_unit(column: Column, measure: str) -> float | None:
    written = (values.quantity(cell) for cell in column.cells.texts[:20]) if measure == "length" else ()
    units = [column.unit, *(unit_named(found[1]) for found in written if found)]
    return next((unit.size for unit in units if unit and unit.measure == measure), None)


def add_travel_times(table: Table, *, observed: bool) -> None:
    """Give length ÷ speed as the travel time of the rows that have none."""
    role = table.first_role(*TRAVEL_ROLES, "arrival")
    needed = table[role].cells.missing if role else np.ones(len(table), bool)
    if role in TRAVEL_ROLES and "length" in table and not observed:
        needed = needed | _footways_timed_as_roads(table, role)
    if not (has_lengths_and_speeds(table) and needed.any()) or role in ("least", "arrival"):
        if table.options.speed_kmh:
            table.note("unused-option", "The speed is not used: no road has a length but no travel time.")
        return
    metres = _measured(table, "length", needed, _length_unit(table))
    kmh = np.full(len(table), np.nan)
    if "speed" in table:
        kmh = _measured(table, "speed", needed, _speed_unit(table))
    if "sd" in table and is_of_speed(table["sd"]):
        _deviations_as_shares(table)
    kmh[kmh == 0] = np.nan
    if classes := road_classes(table):
        kmh, notes = complete_speeds(kmh, classes, stated_speed(table), needed)
        kmh = 3.6 / at_own_pace(3.6 / kmh, np.ones(len(kmh)), classes)
        for note in notes:
            table.findings.add(note)
    if (speed := stated_speed(table)) and (unstated := needed & np.isnan(kmh)).any():
        table.note(
            "assumed-speed",
            f"Roads with no speed of their own are driven at {speed:g} km/h.",
            option="speed_kmh",
        )
        kmh[unstated] = speed
    with np.errstate(over="ignore"):
        seconds = np.minimum(metres / kmh * 3.6, _LONGEST_SECONDS)
    if not observed:
        table.complain(needed & table["length"].cells.missing, "there is neither a travel time nor a length.")
        message = "there is neither a travel time nor a speed. Give one with --speed."
        table.complain(needed & np.isnan(kmh), message, option="speed_kmh")
        table.findings.check()
    codes, distinct = np.unique(np.nan_to_num(seconds, nan=-1), return_inverse=True)[::-1]
    cells = Cells.of(
        objects(dt.timedelta(seconds=each) if each >= 0 else None for each in distinct.tolist()), codes
    )
    if role:
        table[role].cells = table[role].cells.replaced(needed, cells)
        if (found := needed & ~np.isnan(seconds)).any():
            table.note(
                "derived-times", f'Where "{table[role].header}" gives no time, it is length ÷ speed.', found
            )
    else:
        table.columns.append(Column("length ÷ speed", "travel_time", cells, derived=True))


def _footways_timed_as_roads(table: Table, role: str) -> Flags:
    """The footways that have a car's travel time, as OSMnx gives them."""
    if not ((classes := road_classes(table)) and (unit := stated_length_unit(table))):
        return np.zeros(len(table), bool)
    trial = table.on_trial()
    seconds = read_durations(trial, role, in_minutes=True, optional=True).values
    metres = trial.numbers(table["length"], math.nan) * unit
    return at_own_pace(np.minimum(seconds, _LONGEST_SECONDS), metres, classes) > seconds


def _length_unit(table: Table) -> float:
    """The metres in a bare length. Where nothing states it, the guess is reported."""
    if stated := stated_length_unit(table):
        return stated
    lengths = table.on_trial().numbers(table["length"], math.nan)
    typical = float(np.median(lengths[lengths > 0])) if (lengths > 0).any() else 0.0
    unit = "mi" if "speed" in table and _stated_unit(table["speed"], "speed") == _MPH else "km"
    if typical >= _SURELY_METRES:
        unit = "m"
    message = (
        f'"{table["length"].header}" is read as {LENGTH_WORDS[unit]}. For another unit, use --length-unit.'
    )
    if typical <= _LONG_ROAD:
        table.note("length-unit", message, option="length_unit")
    else:
        table.warn("length-unit", message, option="length_unit", suggested="km" if unit == "m" else "m")
    return METRES[unit]


def _speed_unit(table: Table) -> float:
    """The km/h in a bare speed: as the header says, or else mph beside miles or feet."""
    column = table["speed"]
    if stated := _stated_unit(column, "speed"):
        return stated
    is_imperial = stated_length_unit(table) in (METRES["mi"], METRES["ft"])
    read, other = ("mph", "km/h") if is_imperial else ("km/h", "mph")
    table.note("speed-unit", f'"{column.header}" is read as {read}. Otherwise, head it "speed ({other})".')
    return _MPH if is_imperial else 1.0


def _measured(table: Table, measure: Literal["length", "speed"], needed: Flags, bare: float) -> Floats:
    """The needed lengths in metres, or speeds in km/h, with NaN for blanks. A bare 1 is `bare`."""
    unknown_limits: list[str] = []

    def parse(cell: object) -> float:
        if values.text(cell).lower() in values.NO_VALUE:
            return math.nan
        if measure == "speed" and is_osm_limit(table["speed"]):
            if math.isnan(limit := osm.speed_kmh(cell, bare)):
                unknown_limits.append(values.text(cell)[:30])
            return limit
        amount, word = values.quantity(cell) or (cell, "")
        unit = unit_named(word)
        if word and not (unit and unit.measure == measure):
            raise values.CellError(f"is not a {measure}")
        if (value := values.number(amount, table.decimal)) < 0:
            raise values.CellError("is negative")
        return value * (unit.size if unit else bare)

    cells = table[measure].cells
    with np.errstate(over="ignore"):
        amounts = cells.plain_numbers(table.decimal) * bare
    others = ~(amounts >= 0) & (np.bincount(cells.codes[needed], minlength=len(amounts)) > 0)
    amounts[others] = np.array(table.parse(table[measure], parse, math.nan, others), float)
    if unknown_limits:
        table.note("unknown-limits", f"These speed limits were not understood: {quoted(unknown_limits[:5])}.")
    return amounts[cells.codes]


def _deviations_as_shares(table: Table) -> None:
    """A speed that varies by a tenth gives a travel time that varies by about a tenth."""
    column = table["sd"]
    with np.errstate(all="ignore"):
        shares = table.numbers(column) / table.on_trial().numbers(table["speed"], math.nan)
    table.columns = [
        *(each for each in table.columns if each is not column),
        Column("cv", "sd", Cells.of(shares), derived=True),
    ]
    table.note("speed-sd", f'Travel times vary by the same share as the speeds do in "{column.header}".')
