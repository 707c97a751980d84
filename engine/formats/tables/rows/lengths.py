"""The unit of a table's travel times, and travel times from its lengths and speeds."""

import datetime as dt
import math
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.arrays import Flags, Floats
from engine.formats.tables.cells import values
from engine.formats.tables.cells.sheet import Cells, objects
from engine.formats.tables.columns.amounts import read_durations, read_times, stated_unit, time_between
from engine.formats.tables.columns.roles import TRAVEL_ROLES, is_of_speed, is_osm_limit, unused_columns
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.rows.directions import is_list, links_of
from engine.notes import Note, offer
from engine.roads.links import Links, Quantity
from engine.roads.positions import geometry_of
from engine.roads.speeds import closed_note, measure, settled_length, speed_unit_beside, time_unit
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


def add_travel_times(table: Table, degrees: Mapping[str, tuple[float, float]], *, observed: bool) -> None:
    """Settle the unit of the travel times, and give length ÷ speed to the rows that have none.

    `degrees` are the known longitudes and latitudes of nodes.
    """
    role, notes = table.first_role(*TRAVEL_ROLES, "arrival"), list[Note]()
    links = _with_lengths(table, degrees, notes) if "length" in table else None
    needed = table[role].cells.missing if role else np.ones(len(table), bool)
    seconds = np.zeros(len(table))
    if role in TRAVEL_ROLES and _is_on_the_clock(table, table[role], observed):
        column = table["greatest" if role == "least" else role]  # the header "min" looks like a unit
        seconds = _settled_seconds(table, column, links.length if links else None)
    needed = needed & (has_lengths_and_speeds(table) and role not in ("least", "arrival"))
    if table.options.speed_kmh and not needed.any():
        table.note("unused-option", "The speed is not used: no road has a length but no travel time.")
    if links is None or role == "arrival":
        return
    _refuse_zeros(table, seconds, links, observed)
    seconds = np.where(needed, math.nan, np.nan_to_num(seconds))  # whoever reads a bad cell reports it
    links = replace(links, time=Quantity("", seconds, 1) if role else None)
    if needed.any():
        links = _with_speeds(table, links, needed, observed)
    found = measure(links, geometry_of(links, None), replace(table.options.model, time_unit_seconds=None))
    for note in (*notes, *found.notes):
        table.findings.add(note)
    if role != "least":
        _write_times(table, role, np.where(found.seconds == seconds, math.nan, found.seconds))
    if (closed := found.seconds == math.inf).any():
        table.findings.add(replace(closed_note(closed, links), rows=tuple(table.rows[closed].tolist())))
        table.keep(~closed)


def _with_lengths(table: Table, degrees: Mapping[str, tuple[float, float]], notes: list[Note]) -> Links:
    """The rows as links, with their lengths in the unit that the table states or its positions show."""
    links = links_of(table)
    length = _quantity(table.on_trial(), "length", METRES.get(table.options.length_unit or ""))
    length = length._replace(usual=METRES["m" if "highway" in links.tags else "km"])
    positions = np.array([degrees.get(node, (math.nan, math.nan)) for node in links.nodes])
    geometry = geometry_of(replace(links, positions=positions if degrees else None), "degrees")
    length = settled_length(replace(links, length=length), geometry, table.options.model, notes) or length
    if (measured := table["length"].cells.missing & ~np.isnan(length.values)).any():
        table["length"].cells = table["length"].cells.replaced(measured, Cells.of(length.values))
    return replace(links, length=length)


def _write_times(table: Table, role: str | None, seconds: Floats) -> None:
    """Put these times in the table, where they are not NaN."""
    codes, distinct = pd.factorize(np.nan_to_num(seconds, nan=-1).clip(max=_LONGEST_SECONDS))
    lengths = (dt.timedelta(seconds=own) if own >= 0 else None for own in distinct.tolist())
    cells = Cells.of(objects(lengths), codes)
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
    if not (unit := _unit_said_elsewhere(table, column) or _unit_by_arrivals(table, seconds / usual)):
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


def _unit_by_arrivals(table: Table, amounts: Floats) -> float | None:
    """The unit in which the travel times lead from the departures to the arrivals."""
    if "arrival" not in table or "depart" not in table:
        return None
    passed = time_between(
        *(read_times(table.on_trial(), role, observed=True) for role in ("depart", "arrival"))
    )
    known = (passed > 0) & (amounts > 0)
    ratio = np.median(passed[known] / amounts[known]) if known.any() else math.nan
    if unit := next((unit for unit in TIME_WORDS if 0.75 < ratio / unit < 1.33), None):
        table.note("time-unit", f"Travel times are read as {TIME_WORDS[unit]}, which fits the arrivals.")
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


def _refuse_zeros(table: Table, seconds: Floats, links: Links, observed: bool) -> None:
    """A road that takes no time at some hours only has a 0 in place of a missing value."""
    assert links.length
    if not (observed or is_list(table)) and (zero := (seconds == 0) & (links.length.values > 0)).any():
        arcs = table.groups("from", "to", "arc")
        message = "a road with a length takes no time. If its time is not known then, leave the cell blank."
        table.complain(zero & np.isin(arcs, arcs[seconds > 0]), message)


def _with_speeds(table: Table, links: Links, needed: Flags, observed: bool) -> Links:
    """The links with their speeds. A row that can get no time is reported, unless it is `observed`."""
    length = links.length
    assert length
    _quantity(table, "length")  # to report its cells
    kmh = each(lambda limit: speed_kmh(limit) or math.nan, links.tag("maxspeed"))
    if "speed" in table and not is_osm_limit(table["speed"]):
        speed = _quantity(table, "speed", usual=speed_unit_beside(length.unit))
        kmh, links = speed.values, replace(links, speed=speed)
        if not is_list(table) or np.mean(kmh == 0) > 0.5:
            kmh[kmh == 0] = math.nan  # it stands for a missing value, and closes no road
    if "sd" in table and is_of_speed(table["sd"]):
        _deviations_as_shares(table)
    unknown = needed & np.isnan(kmh) & (not (table.options.speed_kmh or "highway" in links.tags))
    if not observed:
        table.findings.check()
        table.complain(needed & np.isnan(length.values), "there is neither a travel time nor a length.")
        table.complain(unknown, "there is neither a travel time nor a speed.", **SPEED_CHOICES)
        table.findings.check()
    return replace(links, length=length._replace(values=np.where(unknown, math.nan, length.values)))


def _quantity(table: Table, measure: Measure, unit: float | None = None, usual: float = 1) -> Quantity:
    """A column of lengths or speeds, in the unit of the options, of its header or of its first cells."""
    column = table[measure]
    written = [unit_named(found[1]) for found in map(values.quantity, column.cells.texts[:20]) if found]
    units = [column.unit, *(written if measure == "length" else ())]
    unit = unit or next(
        (own.size for own in units if own and own.measure == measure), usual if written else None
    )

    def parse(cell: object) -> float:
        amount, word = values.quantity(cell) or (cell, "")
        if word and not size_named(word, measure):
            raise values.CellError(f"is not a {measure}")
        return table.number(amount) * (size_named(word, measure) or unit or 1) / (unit or 1)

    return Quantity(column.header, table.amounts(column, parse, math.nan), unit)


def _deviations_as_shares(table: Table) -> None:
    """A speed that varies by a tenth gives a travel time that varies by about a tenth."""
    column = table["sd"]
    table.note("speed-sd", f'Travel times vary by the same share as the speeds do in "{column.header}".')
    with np.errstate(all="ignore"):
        column.cells = Cells.of(table.numbers(column) / table.peek(table["speed"]))
    column.header, column.derived = "cv", True
