"""Noticing travel times that were read in the wrong unit. At most one warning is given."""

import math
import re

import numpy as np

from engine.arrays import Floats
from engine.formats.speeds import TIME_WORDS, speed_warning
from engine.formats.tables.columns.amounts import stated_unit
from engine.formats.tables.columns.roles import TRAVEL_ROLES, unused_columns
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import unit_named
from engine.formats.tables.columns.vocabulary import cost_name
from engine.formats.tables.legs.costs import Cost
from engine.formats.tables.rows.lengths import stated_length_unit
from engine.notes import Note

_UNIT_IN_CAPTION = re.compile(r"(?:\bin |\(|\[)(seconds|secs?|s|hours|hrs|h)\b", re.IGNORECASE)
_LONG_MINUTES = 180
"""A typical road that takes longer, in a unit that was only assumed, more likely takes so many seconds."""
_LARGE = 100
"""Small bare numbers may be those of an exercise, whose lengths and times have no units to check."""
_WALKING_KMH = 8


def warn_of_units(table: Table, seconds: Floats, costs: list[Cost]) -> None:
    """Check the legs' travel times against their lengths and speeds, and against what else the table says."""
    amounts = {cost.name: cost.amounts for cost in costs}
    lengths = amounts.get(cost_name(table["length"].header)) if "length" in table else None
    role = table.first_role(*TRAVEL_ROLES)
    column = table[role] if role and not table[role].derived else None
    warning = None
    if lengths is not None and (metres := stated_length_unit(table)):
        unit = (stated_unit(table, column) or 60) if column else None
        warning = speed_warning(seconds, lengths * metres, unit, table.place)
        if column and _is_assumed(table, column):
            warning = warning or _speeds_for_times(table, seconds, lengths * metres)
    elif lengths is not None and column and _is_assumed(table, column):
        is_real = "speed" in table or max(np.median(lengths), np.median(seconds) / 60) >= _LARGE
        warning = speed_warning(seconds, lengths, 60, table.place, unit_is_known=False) if is_real else None
    if column and _is_assumed(table, column):
        warning = _unit_said_elsewhere(table, column) or warning
        if lengths is None:
            warning = warning or _long_times(table, column, seconds)
    table.findings.add(warning)


def _is_assumed(table: Table, column: Column) -> bool:
    """Whether neither the options nor the header nor the cells state the unit of these travel times."""
    is_bare = re.fullmatch(r"[\d.,]+(:\d\d)?", column.cells.texts[0])
    return bool(is_bare) and (column.unit is None and not table.options.time_unit_seconds)


def _warning(table: Table, message: str, unit: float | None = None) -> Note:
    if unit not in TIME_WORDS:
        return Note("duration-unit", message, "warning", table.place)
    remedy = f"If the times are in {TIME_WORDS[unit]}, use --time-unit {unit:g}."
    values = {"option": "time_unit_seconds", "suggested": int(unit)}
    return Note("duration-unit", f"{message} {remedy}", "warning", table.place, values=values)


def _unit_said_elsewhere(table: Table, column: Column) -> Note | None:
    """A unit in the title, in a column of units, or only beside the deviation."""
    if (borrowed := stated_unit(table, column)) is not None:
        if borrowed in (0, 60):
            return None
        return _warning(table, f'"{column.header}" names no unit, so it gets that of another column.', 60)
    if (found := _UNIT_IN_CAPTION.search(table.caption)) and (unit := unit_named(found[1])):
        message = f'The title says "{found[1]}", but "{column.header}" names no unit.'
        return _warning(table, message, unit.size)
    for other in unused_columns(table):
        units = {unit_named(word) for word in other.cells.texts[:20]}
        if "unit" in other.header.lower() and any(
            unit and unit.measure in ("time", "speed") and unit.size != 60 for unit in units
        ):
            only = units.pop() if len(units) == 1 else None
            message = f'The units in "{other.header}" are not used. Put them in the headers or the cells.'
            return _warning(table, message, only.size if only and only.measure == "time" else None)
    return None


def _speeds_for_times(table: Table, seconds: Floats, metres: Floats) -> Note | None:
    """Columns that are headed by bare hours may hold speeds, which as minutes give a walking pace."""
    kmh = float(np.median(metres / seconds)) * 3.6 if len(seconds) else math.nan
    if not ("depart" in table and table["depart"].derived and 0 < kmh < _WALKING_KMH):
        return None
    message = (
        f'The typical road is travelled at {kmh:.1f} km/h. If the cells are speeds, head them "speed 07:00".'
    )
    return _warning(table, message)


def _long_times(table: Table, column: Column, seconds: Floats) -> Note | None:
    if (minutes := float(np.median(seconds)) / 60) < _LONG_MINUTES or stated_unit(table, column) is not None:
        return None
    message = (
        f'"{column.header}" names no unit. As it is read, the typical road takes {minutes / 60:,.1f} hours.'
    )
    return _warning(table, message, 60 if ":" in column.cells.texts[0] else 1)
