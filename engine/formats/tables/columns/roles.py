"""Settling the roles of the main table's columns, where a header alone does not."""

import contextlib
import re
from collections import Counter

import numpy as np

from engine.formats.tables.cells import times, values
from engine.formats.tables.cells.sheet import Cells
from engine.formats.tables.columns.hourly import find_period_columns
from engine.formats.tables.columns.table import COST_ROLES, Column, Table, quoted
from engine.formats.tables.columns.units import plain
from engine.formats.tables.columns.vocabulary import FURTHER, LAST_RESORT, Vocabulary, matching
from engine.formats.tables.options import Form

TRAVEL_ROLES = ("mean", "travel_time", "likeliest", "least")
"""The roles that give a travel time. Of those that a table has, the first counts as the typical one."""
_SAMPLE = 200
_POSITION_ROLES = ("from_x", "from_y", "to_x", "to_y")
_PGROUTING = {"source", "target", "cost_s", "length_m"}
_PGROUTING_UNUSED = ("length", "cost", "reverse_cost", "source_osm", "target_osm")
"""osm2pgrouting gives the first three in degrees."""
_DIRECTION_WORDS = re.compile(r"-1|both|two.?way|one.?way|forward|backward|reverse", re.IGNORECASE)


def settle_roles(table: Table) -> Form:
    """Give the main table's columns their final roles, and tell its form."""
    if not table.literal:
        if {column.header for column in table.columns} >= _PGROUTING:
            _dismiss([column for column in table.columns if column.header in _PGROUTING_UNUSED])
        find_period_columns(table)
        _add_roles(table, FURTHER)
        _take_back_unfounded(table)
        _tell_times_from_durations(table)
        if not table.first_role(*TRAVEL_ROLES, "arrival"):
            _add_roles(table, LAST_RESORT)
    form = table.options.form or _form(table)
    if not table.literal:
        _dismiss(_not_of_form(table, form))
    return form


def finish_roles(table: Table) -> None:
    """Leave out columns of text that would be costs, and report columns that are there twice."""
    if len(table):
        _dismiss([column for column in table.with_role(*COST_ROLES) if not _holds_numbers(column.cells)])
    used = [column for column in table.columns if column.role != "ignore"]
    headers = Counter(column.header for column in used)
    roles = Counter((column.role, column.period) for column in used if column.role != "cost")
    for message in (
        *(f'the column "{name}" appears {count} times.' for name, count in headers.items() if count > 1),
        *(f'{count} columns have the role "{role}".' for (role, _), count in roles.items() if count > 1),
    ):
        table.findings.problem(table.place, [table.header_row], message)


def note_unused(table: Table) -> None:
    """Say which columns are not used, unless the user has said so."""
    if unused := [
        column.header for column in table.with_role("ignore") if column.header and not column.chosen
    ]:
        subject = "column {} is" if len(unused) == 1 else "columns {} are"
        table.note("unused-columns", f"The {subject.format(quoted(unused))} not used.", columns=unused)


def _dismiss(columns: list[Column], role: str = "ignore") -> None:
    for column in columns:
        if not column.chosen:
            column.role = role


def _add_roles(table: Table, vocabulary: Vocabulary) -> None:
    free = {
        place: column.header
        for place, column in enumerate(table.columns)
        if column.role in ("cost", "ignore") and not (column.chosen or column.period)
        if column.role == "cost" or plain(column.header) in FURTHER["date"]
    }
    for place, role in matching(free, vocabulary, [column.role for column in table.columns]).items():
        table.columns[place].role = role


def _take_back_unfounded(table: Table) -> None:
    """Undo the roles that need a partner, or certain cells, and lack them."""
    if not ("least" in table and "greatest" in table):
        _dismiss(table.with_role("least", "greatest"), "cost")
        _dismiss(
            table.with_role("likeliest"), "cost" if table.first_role(*TRAVEL_ROLES[:2]) else "travel_time"
        )
    for x, y in (_POSITION_ROLES[:2], _POSITION_ROLES[2:]):
        if not (x in table and y in table):
            _dismiss(table.with_role(x, y), "cost")
    for column in table.with_role("two_way"):
        is_vague = plain(column.header) in ("direction", "dir")  # it may be a bearing, or a line's direction
        if is_vague and not any(map(_DIRECTION_WORDS.fullmatch, column.cells.texts[:_SAMPLE])):
            _dismiss([column])
    for column in table.with_role("sd"):
        if is_of_speed(column) and (table.first_role(*TRAVEL_ROLES) or "speed" not in table):
            _dismiss([column])
    for column in table.with_role("date"):
        if plain(column.header) == "day" and not any(
            re.search(r"\d[-/.]\d", day) for day in column.cells.texts
        ):
            _dismiss([column])


def is_of_speed(column: Column) -> bool:
    """Whether a column of standard deviations is about the speed, and not the travel time."""
    return "speed" in plain(column.header) or bool(column.unit and column.unit.measure == "speed")


def _tell_times_from_durations(table: Table) -> None:
    """Settle "time", which may be when or how long, and "end", which may end a period or a trip."""
    for column in table.with_role("travel_time"):
        moments = _moments(column) if plain(column.header) in ("time", "t") else []
        has_other = table.first_role("least", "speed") or any(each.period for each in table.columns)
        if moments and "depart" not in table and (has_other or any(moment.date for moment in moments)):
            _dismiss([column], "depart")
    if "arrival" in table and table.first_role("least", "speed") and not is_observed(table):
        _dismiss([column for column in table.with_role("arrival") if "end" in plain(column.header)], "until")
    if "until" in table and "travel_time" in table and is_observed(table) and _ends_are_arrivals(table):
        _dismiss(table.with_role("until"), "arrival")


def _ends_are_arrivals(table: Table) -> bool:
    """Whether in most rows the time from "depart" to "until" is the travel time, in some unit."""
    agreements = []
    columns = [table[role].cells for role in ("depart", "until", "travel_time")]
    for start, end, taken in zip(*(cells.values[cells.codes[:_SAMPLE]] for cells in columns), strict=True):
        with contextlib.suppress(values.CellError):
            if (first := times.clock_time(start)) and (last := times.clock_time(end)):
                passed = (last.seconds - first.seconds) % times.DAY
                stated = times.duration_seconds(taken, table.decimal)
                ways = (
                    [stated] if stated else [values.number(taken, table.decimal) * unit for unit in (1, 60)]
                )
                agreements.append(any(abs(way - passed) <= 60 for way in ways))
    return bool(agreements) and bool(np.mean(agreements) > 0.8)


def _moments(column: Column) -> list[times.Moment]:
    found = []
    for cell in column.cells.values[:20]:
        with contextlib.suppress(values.CellError):
            found.append(times.clock_time(cell))
    return [moment for moment in found if moment]


def is_observed(table: Table) -> bool:
    """Whether leaving times have a date or odd seconds, as those of a timetable do not."""
    if "depart" not in table:
        return False
    is_stamp = re.search("timestamp|datetime|tstamp", plain(table["depart"].header))
    has_dates = "date" in table or any(plain(column.header) == "date" for column in table.columns)
    return bool(
        is_stamp or has_dates or any(each.date or each.seconds % 5 for each in _moments(table["depart"]))
    )


def _form(table: Table) -> Form:
    if any(column.period for column in table.columns):
        return "trips" if "date" in table and "sd" not in table else "mean-sd"
    if "probability" in table:
        return "outcomes"
    if "mean" in table or "sd" in table or ("depart" not in table and "arrival" not in table):
        return "mean-sd"
    if "until" not in table and is_observed(table) and ("least" not in table or "travel_time" in table):
        return "trips"
    return "mean-sd" if "least" in table or not table.first_role("travel_time", "arrival") else "outcomes"


def _not_of_form(table: Table, form: Form) -> list[Column]:
    """The columns that this form has no use for."""
    unused = ["date"] if form != "trips" else ["until", "probability", "sd"]
    if form != "mean-sd" or "sd" in table:
        unused += ["least", "greatest"] if table.first_role(*TRAVEL_ROLES[:3], "arrival") else []
    if form == "mean-sd" and "mean" in table:
        unused += ["travel_time"]
    return table.with_role(*unused)


def _holds_numbers(cells: Cells) -> bool:
    """Whether at least a third of the filled cells are numbers, so that the others are mistakes."""
    filled = cells.codes[~cells.missing]
    codes, counts = np.unique(filled[:: len(filled) // 5000 + 1], return_counts=True)
    numeric = np.array([values.is_meant_as_number(cell) for cell in cells.texts[codes]], bool)
    return bool(0 < counts.sum() <= 3 * counts[numeric].sum())
