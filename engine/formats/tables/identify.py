"""Telling which sheet is which table, and which form the main table has."""

from collections.abc import Sequence
from dataclasses import replace

from engine.errors import InputError
from engine.formats.tables import cells
from engine.formats.tables.headers import plain
from engine.formats.tables.options import Form, TableOptions
from engine.formats.tables.problems import Findings
from engine.formats.tables.sheets import Sheet
from engine.formats.tables.table import Table, find_header

_TITLES = {
    "wait": "waits",
    "penalt": "penalties",
    "setting": "settings",
    "landmark": "landmarks",
    "node": "nodes",
    "position": "nodes",
}
_TIMING = {"depart", "travel_time", "arrival", "mean", "probability"}


def identify(sheets: Sequence[Sheet], options: TableOptions, findings: Findings) -> dict[str, Table]:
    """Kind → table. There is always a main table, whose kind is "legs"."""
    filled = [sheet for sheet in sheets if sheet.rows]
    if not filled:
        raise InputError(f"{sheets[0].place if sheets else 'The table'}: it is empty.")
    kinds = [_kind(sheet) for sheet in filled]
    if "legs" not in kinds:
        unknown = [place for place, kind in enumerate(kinds) if kind is None] or [0]
        kinds[max(unknown, key=lambda place: len(filled[place].rows))] = "legs"
    tables: dict[str, Table] = {}
    for sheet, kind in zip(filled, kinds, strict=True):
        if kind is None:
            findings.note(
                "unused-sheet",
                f"{sheet.place} is not used: its name and headers are not those of a known table.",
            )
        elif kind in tables:
            findings.problem(
                sheet.place,
                [],
                f"it is a second table of {kind}, after {tables[kind].place}. "
                "Put their rows together, or hide or remove one.",
            )
        else:
            tables[kind] = Table(_headed(sheet) if kind == "settings" else sheet, kind, options, findings)
    return tables


def _headed(settings: Sheet) -> Sheet:
    """A list of settings needs no header of its own."""
    if len(find_header(settings, "settings")[1]) == 2:
        return settings
    return replace(settings, numbers=[0, *settings.numbers], rows=[("setting", "value"), *settings.rows])


def _kind(sheet: Sheet) -> str | None:
    title = plain(sheet.title)
    if title in ("arcs", *_TITLES.values()):
        # Only the top counts, because a node may be named like a header.
        sheet = replace(sheet, numbers=sheet.numbers[:3], rows=sheet.rows[:3])
    _, roles = find_header(sheet, "legs")
    has_arcs = {"from", "to"} <= roles or "arc" in roles
    if title == "arcs" and has_arcs and not roles & _TIMING:
        return "arcs"
    if has_arcs and roles & _TIMING and "node" not in find_header(sheet, "waits")[1]:
        return "legs"
    if named := next((kind for word, kind in _TITLES.items() if word in title), None):
        return named
    if has_arcs and roles & _TIMING:
        return "legs"
    telling = {"nodes": {"node", "x", "y"}, "waits": {"node", "duration"}, "settings": {"setting", "value"}}
    found = next((kind for kind, needed in telling.items() if needed <= find_header(sheet, kind)[1]), None)
    return found or ("penalties" if "arrival" in roles and "node" in find_header(sheet, "nodes")[1] else None)


def form_of(table: Table) -> Form:
    """The form that the main table's columns suggest."""
    if "probability" in table:
        return "outcomes"
    if "mean" in table or "sd" in table or ("travel_time" in table and "depart" not in table):
        return "mean-sd"
    if "depart" in table and "until" not in table:
        some = table.distinct(table.roles.index("depart"))[1][:20]
        stamped = plain(table.header("depart")) in ("timestamp", "datetime")
        if stamped or "date" in map(plain, table.headers) or any(map(_is_observed, some)):
            return "trips"
    return "outcomes"


def _is_observed(cell: object) -> bool:
    """Whether a time has a date or odd seconds, as no timetable does."""
    try:
        time = cells.clock_time(cell)
    except cells.CellError:
        return False
    return bool(time and (time[0] or time[1] % 5))
