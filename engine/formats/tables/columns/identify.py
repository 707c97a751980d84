"""Telling which sheet is which table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.errors import InputError, question
from engine.formats.tables.cells.sheet import Sheet
from engine.formats.tables.cells.values import text
from engine.formats.tables.columns.layout import find_header, headed_table, table_in
from engine.formats.tables.columns.roles import finish_roles, note_unused
from engine.formats.tables.columns.table import Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.columns.vocabulary import FURTHER, known_roles
from engine.formats.tables.options import TableOptions
from engine.formats.tables.problems import Findings

_TITLES = {
    "wait": "waits",
    "penalt": "penalties",
    "setting": "settings",
    "landmark": "landmarks",
    "node": "nodes",
    "position": "nodes",
}
_TIMING = {"depart", "travel_time", "arrival", "mean", "probability"}


def identify(
    sheets: Sequence[Sheet], options: TableOptions, findings: Findings
) -> tuple[dict[str, Table], tuple[str, ...]]:
    """Kind → table, and the names of the sheets that might be the main table, whose kind is "legs"."""
    filled = [sheet for sheet in sheets if len(sheet)]
    if not filled:
        raise InputError(f"{sheets[0].place if sheets else 'The table'}: it is empty.")
    kinds = [_kind(sheet) for sheet in filled]
    _find_segments(filled, kinds)
    titles = [sheet.title for sheet in filled]
    titles = titles if len(set(titles)) == len(titles) else [sheet.place for sheet in filled]
    possible = [at for at, kind in enumerate(kinds) if kind in ("legs", None)] or [0]
    main = _main_sheet({titles[at]: filled[at] for at in possible}, options.sheet)
    kinds = [
        "legs" if title == main else None if kind == "legs" else kind
        for title, kind in zip(titles, kinds, strict=True)
    ]
    tables: dict[str, Table] = {}
    for sheet, kind in zip(filled, kinds, strict=True):
        if kind is None:
            findings.note(
                "unused-sheet", f"{sheet.place} is not used.", "note", sheet.place, values={"option": "sheet"}
            )
        elif kind in tables:
            findings.problem(
                sheet.place,
                [],
                f"it is a second table of {kind}, after {tables[kind].place}. "
                "Put their rows together, or hide or remove one.",
            )
        else:
            tables[kind] = _table(sheet, kind, options, findings)
    return tables, tuple(dict.fromkeys([main, *(titles[at] for at in possible)]))


def _main_sheet(sheets: Mapping[str, Sheet], chosen: str | None) -> str:
    """The chosen sheet, or else the one whose headers come nearest to a network. A tie is a question."""
    if chosen is not None:
        likeliest = [title for title in sheets if title.casefold() == str(chosen).casefold()]
        cause, offered = f'There is no sheet "{chosen}".', list(sheets)
    else:
        ranks = {title: _rank(sheet) for title, sheet in sheets.items()}
        likeliest = offered = [title for title in sheets if ranks[title] == max(ranks.values())]
        cause = "There are several tables of roads."
        if not any(ranks.values()):
            return max(sheets, key=lambda title: len(sheets[title]))
    if len(likeliest) != 1:
        raise question("sheet", f"{cause} Which one is meant?", "sheet", zip(offered, offered, strict=True))
    return likeliest[0]


def _rank(sheet: Sheet) -> int:
    """2 if the headers name roads and their times, 1 if just roads, and else 0."""
    start, roles = find_header(sheet, "legs")
    has_speeds = {"length", "speed"} <= known_roles([text(cell) for cell in sheet.row(start)], FURTHER)
    return _names_arcs(sheet) * (1 + bool(roles & _TIMING or has_speeds))


def _table(sheet: Sheet, kind: str, options: TableOptions, findings: Findings) -> Table:
    if kind == "segments":
        return table_in(sheet, "legs", replace(options, columns={}), findings)
    if kind == "settings" and len(find_header(sheet, kind)[1]) < 2:  # such a list needs no header
        headers = ["setting", "value", *[""] * len(sheet.columns)][: len(sheet.columns)]
        return headed_table(sheet, headers, 0, kind, options, findings)
    table = table_in(sheet, kind, options, findings)
    if kind != "legs":
        finish_roles(table)
    if kind in ("waits", "penalties") and len(table):
        note_unused(table)
    return table


def _names_arcs(sheet: Sheet) -> bool:
    roles = find_header(sheet, "legs")[1]
    return {"from", "to"} <= roles or "arc" in roles


def _kind(sheet: Sheet) -> str | None:
    title = plain(sheet.title)
    if title in ("arcs", *_TITLES.values()):
        sheet = sheet.take(np.arange(min(len(sheet), 3)))  # a node further down may be named like a header
    _, roles = find_header(sheet, "legs")
    has_arcs = _names_arcs(sheet)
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


def _find_segments(sheets: Sequence[Sheet], kinds: list[str | None]) -> None:
    """Where readings name each road by a code alone, mark the sheet that tells where those roads lie."""
    candidates = [place for place, kind in enumerate(kinds) if kind in ("legs", "arcs", None)]
    roles = {place: find_header(sheets[place], "legs")[1] for place in candidates}
    readings = [p for p in candidates if kinds[p] == "legs" and roles[p] & {"arc", "from", "to"} == {"arc"}]
    lists = [
        p for p in candidates if p not in readings and "depart" not in roles[p] and _names_arcs(sheets[p])
    ]
    if readings and lists:
        kinds[lists[0]] = "segments"
