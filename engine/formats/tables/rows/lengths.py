"""The unit of a table's travel times, and travel times from its lengths and speeds."""

import datetime as dt
import math
import re
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.formats.tables.cells import values
from engine.formats.tables.cells.sheet import Cells, objects
from engine.formats.tables.columns.amounts import read_durations, read_times, stated_unit
from engine.formats.tables.columns.roles import TRAVEL_ROLES, is_of_speed, is_osm_limit, unused_columns
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.rows.directions import is_list, links_of
from engine.notes import Note, offer
from engine.roads.links import Links, Quantity
from engine.roads.positions import geometry_of
from engine.roads.speeds import closed_note, measure, speed_unit_beside, time_unit, unit_beside_classes
from engine.roads.tags import each, speed_kmh
from engine.roads.units import METRES, TIME_WORDS, Measure, size_named, unit_named

_LONGEST_SECONDS = 1e9
_WALKING_KMH = 8
SPEED_CHOICES = offer("speed_kmh", {kmh: f"{kmh} km/h" for kmh in (50, 30, 80)})
_BRACKETED_WORD = re.compile(r"[(\[]([^\W\d]{1,10}\.?)[)\]]")
_UNIT_IN_CAPTION = re.compile(r"(?:\bin |\(|\[)(seconds|secs?|s|hours|hrs|h)\b", re.IGNORECASE)


def has_lengths_and_speeds(table: Table) -> bool:
    """Whether travel times can be worked out. A class of road stands for its usual speed."""
    if "length" not in table:
        return False
    has_classes = "from" in table and "to" in table and "highway" in links_of(table).tags
    return bool("speed" in table or table.options.speed_kmh or has_classes)


def add_travel_times(table: Table, *, observed: bool) -> None:
    """Settle the unit of the travel times, and give length ÷ speed to the rows that have none."""
    role = table.first_role(*TRAVEL_ROLES, "arrival")
    if table.literal:
        return
    links = links_of(table)
    length = _length(table, links)
    seconds = np.where(table[role].cells.missing if role else np.ones(len(table), bool), math.nan, 0)
    if role in TRAVEL_ROLES and _is_on_the_clock(table, table[role], observed):
        seconds = _settled_seconds(table, table[role], length)
        _refuse_zeros(table, seconds, length, observed)
    needed = table[role].cells.missing if role else np.isnan(seconds)
    can_derive = has_lengths_and_speeds(table) and role not in ("least", "arrival")
    if table.options.speed_kmh and not (can_derive and needed.any()):
        table.note("unused-option", "The speed is not used: no road has a length but no travel time.")
    if length is None or role in ("least", "arrival"):
        return
    seconds[np.isnan(seconds) & ~(needed & can_derive)] = 0  # whoever reads these cells reports them
    links = replace(links, length=length, time=Quantity("", seconds, 1) if role else None)
    if needed.any() and can_derive:
        links = _with_speeds(table, links, observed)
    model = replace(table.options.model, time_unit_seconds=None, length_unit=None)
    found = measure(links, geometry_of(links, None), model)
    for note in found.notes:
        table.findings.add(note)
    _write_times(table, role, np.where(found.seconds == seconds, math.nan, found.seconds))
    if (closed := found.seconds == math.inf).any():
        table.findings.add(replace(closed_note(closed, links), rows=tuple(table.rows[closed].tolist())))
        table.keep(~closed)


def _write_times(table: Table, role: str | None, seconds: Floats) -> None:
    """Put these times in the table, where they are not NaN."""
    distinct, codes = np.unique(
        np.nan_to_num(seconds, nan=-1).clip(max=_LONGEST_SECONDS), return_inverse=True
    )
    cells = Cells.of(
        objects(dt.timedelta(seconds=own) if own >= 0 else None for own in distinct.tolist()), codes
    )
    if not role:
        table.columns.append(Column("length ÷ speed", "travel_time", cells, derived=True))
    elif (seconds >= 0).any():
        table[role].cells = table[role].cells.replaced(seconds >= 0, cells)


def _is_on_the_clock(table: Table, column: Column, observed: bool) -> bool:
    """Whether the travel times are durations, and not steps."""
    if stated_unit(table, column) is not None:
        return bool(stated_unit(table, column))
    if observed or "depart" not in table:  # bare numbers in a list are most often minutes
        return True
    first = replace(table["depart"], cells=table["depart"].cells.take(slice(1)))
    return bool(
        read_times(replace(table.on_trial(), columns=[first], rows=table.rows[:1]), "depart").timed.any()
    )


def _settled_seconds(table: Table, column: Column, length: Quantity | None) -> Floats:
    """The travel times. If nothing states their unit, the one that is found goes into the table's options."""

    def read() -> Floats:
        return read_durations(table.on_trial(), column.role, in_minutes=True, optional=True).values

    first = next(filter(None, column.cells.texts), "")
    if column.unit or table.options.time_unit_seconds or not re.fullmatch(r"[\d.,]+(:\d\d)?", first):
        return read()
    usual, seconds, notes = 3600 if ":" in first else 60, read(), list[Note]()
    if not (unit := _unit_said_elsewhere(table, column)):
        if column.chosen and length is None and (word := _BRACKETED_WORD.search(column.header)):
            message = f'The unit "{word[1]}" of "{column.header}" is unknown. What is it?'
            table.ask("time-unit", message, "time_unit_seconds", TIME_WORDS)
        _ask_if_speeds(table, seconds, length)
        time = Quantity(column.header or "The travel time", seconds / usual, None, usual)
        unit = time_unit(time, length, table.options.model, table.place, notes)
    if unit == usual:
        return seconds
    table.options = replace(table.options, time_unit_seconds=unit)
    table.findings.notes += notes
    return read()


def _unit_said_elsewhere(table: Table, column: Column) -> float | None:
    """A unit in the title or in a column of units. That of another column is a question."""
    if (borrowed := stated_unit(table, column)) in (1, 3600):
        message = f'"{column.header}" names no unit, though another column does. What is it in?'
        table.ask("time-unit", message, "time_unit_seconds", {own: TIME_WORDS[own] for own in (60, borrowed)})
    if borrowed:
        return borrowed
    if re.search(r"\bStd\.", column.header):  # elsewhere, "std" is a standard deviation
        return 3600
    found = _UNIT_IN_CAPTION.search(table.caption)
    unit, source = found and size_named(found[1], "time"), "the title"
    for other in unused_columns(table):
        units = {
            own for own in map(unit_named, other.cells.texts[:20]) if own and own.measure in ("time", "speed")
        }
        if "unit" in other.header.lower() and units:
            (measure, unit), source, other.explained = units.pop(), f'"{other.header}"', True
            if units or measure != "time":
                table.refuse(f"the units in {source} cannot be used. Put them in the headers or the cells.")
    if unit:
        table.note(
            "time-unit", f'"{column.header}" has the unit that {source} gives.', option="time_unit_seconds"
        )
    return unit


def _ask_if_speeds(table: Table, seconds: Floats, length: Quantity | None) -> None:
    """Columns that are headed by bare hours may hold speeds, which as minutes give a walking pace."""
    if "depart" in table and table["depart"].derived and length and length.unit and (seconds > 0).any():
        kmh = np.nanmedian(length.values[seconds > 0] / seconds[seconds > 0]) * length.unit * 3.6
        if 0 < kmh < _WALKING_KMH:
            message = (
                f"As minutes, the cells give the typical road {kmh:.1f} km/h. If they are speeds, head them "
                '"speed 07:00". If they are times, what are they in?'
            )
            table.ask("time-unit", message, "time_unit_seconds", {60: "minutes", 1: "seconds"})


def _refuse_zeros(table: Table, seconds: Floats, length: Quantity | None, observed: bool) -> None:
    """A road that takes no time at some hours only has a 0 in place of a missing value."""
    if length and not (observed or is_list(table)) and (zero := (seconds == 0) & (length.values > 0)).any():
        arcs = table.groups("from", "to", "arc")
        message = "a road with a length takes no time. If its time is not known then, leave the cell blank."
        table.complain(zero & np.isin(arcs, arcs[seconds > 0]), message)


def _length(table: Table, links: Links) -> Quantity | None:
    if "length" not in table:
        return None
    length = _quantity(table.on_trial(), "length", METRES.get(table.options.length_unit or ""))
    length = length._replace(usual=METRES["m" if "highway" in links.tags else "km"])
    return length._replace(unit=length.unit or unit_beside_classes(length, links))


def _with_speeds(table: Table, links: Links, observed: bool) -> Links:
    """The links with their speeds. A row that can get no time is reported, unless it is `observed`."""
    assert links.length
    needed = np.isnan(links.time.values) if links.time else np.ones(len(table), bool)
    _quantity(table, "length")  # to report its cells
    speed = (
        _quantity(table, "speed", usual=speed_unit_beside(links.length.unit)) if "speed" in table else None
    )
    kmh = speed.values if speed else np.full(len(table), math.nan)
    if speed and (is_osm_limit(table["speed"]) or not is_list(table) or np.mean(kmh == 0) > 0.5):
        kmh[kmh == 0] = math.nan  # it stands for a missing value, and closes no road
    if "sd" in table and is_of_speed(table["sd"]):
        _deviations_as_shares(table)
    unknown = needed & np.isnan(kmh) & (not (table.options.speed_kmh or "highway" in links.tags))
    if not observed:
        table.complain(needed & table["length"].cells.missing, "there is neither a travel time nor a length.")
        table.complain(unknown, "there is neither a travel time nor a speed.", **SPEED_CHOICES)
        table.findings.check()
    lengths = np.where(unknown, math.nan, links.length.values)
    return replace(links, speed=speed, length=links.length._replace(values=lengths))


def _quantity(table: Table, measure: Measure, unit: float | None = None, usual: float = 1) -> Quantity:
    """A column of lengths or speeds, in the unit of the options, of its header or of its first cells."""
    column = table[measure]
    written = (
        found[1] for found in map(values.quantity, column.cells.texts[:20]) if found and measure == "length"
    )
    units = [column.unit, *map(unit_named, written)]
    unit = unit or next((own.size for own in units if own and own.measure == measure), None)
    if is_osm_limit(column):
        return Quantity(
            column.header,
            each(lambda cell: speed_kmh(cell, unit or 1) / (unit or 1), column.cells.names),
            unit or 1,
        )
    if not unit and any(map(values.quantity, column.cells.texts[:20])):
        unit = usual

    def parse(cell: object) -> float:
        if values.text(cell).lower() in values.NO_VALUE:
            return math.nan
        amount, word = values.quantity(cell) or (cell, "")
        if word and not size_named(word, measure):
            raise values.CellError(f"is not a {measure}")
        if (value := values.number(amount, table.decimal)) < 0:
            raise values.CellError("is negative")
        return value * (size_named(word, measure) or unit or 1) / (unit or 1)

    amounts = column.cells.plain_numbers(table.decimal)
    others = ~(amounts >= 0)
    amounts[others] = np.array(table.parse(column, parse, math.nan, others), float)
    return Quantity(column.header, amounts[column.cells.codes], unit)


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
