"""Travel times from lengths and speeds."""

import datetime as dt
import math
from typing import Literal

import numpy as np

from engine.arrays import Flags, Floats
from engine.formats.speeds import LENGTH_WORDS, METRES
from engine.formats.tables.cells import values
from engine.formats.tables.cells.sheet import Cells, objects
from engine.formats.tables.columns.roles import TRAVEL_ROLES, is_of_speed
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain, unit_named

_MPH = METRES["mi"] / 1000
_LONG_ROAD = 30
"""A typical length above this may be metres, and one above `_SURELY_METRES` is taken to be."""
_SURELY_METRES = 500
_LONGEST_SECONDS = 1e9


def stated_speed(table: Table) -> float | None:
    """The km/h that the options give to roads without a speed."""
    model = table.options.road_model
    return table.options.speed_kmh or (model.speed_kmh if model else None)


def stated_length_unit(table: Table) -> float | None:
    """The metres in a bare length, if the options, the header or the other cells tell."""
    if table.options.length_unit:
        return METRES[table.options.length_unit]
    return _stated_unit(table["length"], "length")


def _stated_unit(column: Column, measure: str) -> float | None:
    written = (values.quantity(cell) for cell in column.cells.texts[:20]) if measure == "length" else ()
    units = [column.unit, *(unit_named(found[1]) for found in written if found)]
    return next((unit.size for unit in units if unit and unit.measure == measure), None)


def add_travel_times(table: Table, *, observed: bool) -> None:
    """Give length ÷ speed as the travel time of the rows that have none."""
    role = table.first_role(*TRAVEL_ROLES, "arrival")
    needed = table[role].cells.missing if role else np.ones(len(table), bool)
    has_speeds = "speed" in table or stated_speed(table)
    if not ("length" in table and has_speeds and needed.any()) or role in ("least", "arrival"):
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
    if (speed := stated_speed(table)) and (unstated := needed & np.isnan(kmh)).any():
        table.note("assumed-speed", f"Roads with no speed of their own are driven at {speed:g} km/h.")
        kmh[unstated] = speed
    with np.errstate(over="ignore"):
        seconds = np.minimum(metres / kmh * 3.6, _LONGEST_SECONDS)
    if not observed:
        table.complain(needed & table["length"].cells.missing, "there is neither a travel time nor a length.")
        table.complain(
            needed & np.isnan(kmh), "there is neither a travel time nor a speed. Give one with --speed."
        )
        table.findings.check()
    codes, distinct = np.unique(np.nan_to_num(seconds, nan=-1), return_inverse=True)[::-1]
    cells = Cells.of(
        objects(dt.timedelta(seconds=each) if each >= 0 else None for each in distinct.tolist()), codes
    )
    if role:
        table[role].cells = table[role].cells.replaced(needed, cells)
        table.note("derived-times", f'Where "{table[role].header}" is blank, it is length ÷ speed.', needed)
    else:
        table.columns.append(Column("length ÷ speed", "travel_time", cells, derived=True))


def _length_unit(table: Table) -> float:
    """The metres in a bare length. Where nothing states it, the guess is reported."""
    if stated := stated_length_unit(table):
        return stated
    lengths = table.on_trial().numbers(table["length"], math.nan)
    typical = float(np.median(lengths[lengths > 0])) if (lengths > 0).any() else 0.0
    is_from_osm = any(plain(column.header) in ("osmid", "highway") for column in table.columns)
    unit = "mi" if "speed" in table and _stated_unit(table["speed"], "speed") == _MPH else "km"
    if is_from_osm or typical >= _SURELY_METRES:
        unit = "m"
    message = (
        f'"{table["length"].header}" is read as {LENGTH_WORDS[unit]}. For another unit, use --length-unit.'
    )
    tell = table.warn if typical > _LONG_ROAD and not is_from_osm else table.note
    tell("length-unit", message, option="length_unit")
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

    def parse(cell: object) -> float:
        if values.text(cell).lower() in values.NO_VALUE:
            return math.nan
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
    return amounts[cells.codes]


def _deviations_as_shares(table: Table) -> None:
    """A speed that varies by a tenth gives a travel time that varies by about a tenth."""
    column = table["sd"]
    with np.errstate(all="ignore"):
        shares = table.numbers(column) / table.on_trial().numbers(table["speed"], math.nan)
    table.columns = [
        *(each for each in table.columns if each is not column),
        Column("cv", "sd", Cells.of(shares)),
    ]
    table.note("speed-sd", f'Travel times vary by the same share as the speeds do in "{column.header}".')
