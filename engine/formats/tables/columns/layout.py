"""Finding the tables: which sheet is which, and where its header and rows are among titles and totals."""

import itertools
import operator
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.arrays import Flags
from engine.errors import InputError, question
from engine.formats.tables.cells.files import frame_columns
from engine.formats.tables.cells.sheet import HEADER_SEARCH_ROWS, Sheet
from engine.formats.tables.cells.values import readings, text
from engine.formats.tables.columns.hourly import with_groups
from engine.formats.tables.columns.roles import finish_roles, note_unused
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain, unit_of
from engine.formats.tables.columns.vocabulary import (
    FURTHER,
    VOCABULARIES,
    assign_roles,
    cost_name,
    known_roles,
)
from engine.formats.tables.options import TableOptions
from engine.formats.tables.problems import Findings
from engine.notes import Note
from engine.roads.units import unit_named

_FOOTER = re.compile(r"(totals?|sum|sources?|notes?)\b|\(\d+ rows?\)$|```$", re.IGNORECASE)
_RULE = re.compile(r"[-=:+\s]*")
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
            message = f"{sheet.place} is not used."
            findings.add(Note("unused-sheet", message, place=sheet.place, values={"option": "sheet"}))
        elif kind in tables:
            advice = "Put their rows together, or hide or remove one."
            message = f"it is a second table of {kind}, after {tables[kind].place}. {advice}"
            findings.problem(sheet.place, [], message)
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
    start, roles = _find_header(sheet, "legs")
    has_speeds = {"length", "speed"} <= known_roles(sheet.row(start), FURTHER)
    return _names_arcs(sheet) * (1 + bool(roles & _TIMING or has_speeds))


def _table(sheet: Sheet, kind: str, options: TableOptions, findings: Findings) -> Table:
    if kind == "segments":
        return _table_in(sheet, "legs", replace(options, columns={}), findings)
    if kind == "settings" and len(_find_header(sheet, kind)[1]) < 2:  # such a list needs no header
        headers = ["setting", "value", *[""] * len(sheet.columns)][: len(sheet.columns)]
        return _headed_table(sheet, headers, 0, kind, options, findings)
    table = _table_in(sheet, kind, options, findings)
    if kind != "legs":
        finish_roles(table)
    if kind in ("waits", "penalties") and len(table):
        note_unused(table)
    return table


def _names_arcs(sheet: Sheet) -> bool:
    roles = _find_header(sheet, "legs")[1]
    return {"from", "to"} <= roles or "arc" in roles


def _kind(sheet: Sheet) -> str | None:
    title = plain(sheet.title)
    if title in ("arcs", *_TITLES.values()):
        sheet = sheet.take(np.arange(min(len(sheet), 3)))  # a node further down may be named like a header
    _, roles = _find_header(sheet, "legs")
    has_arcs = _names_arcs(sheet)
    if title == "arcs" and has_arcs and not roles & _TIMING:
        return "arcs"
    if has_arcs and roles & _TIMING and "node" not in _find_header(sheet, "waits")[1]:
        return "legs"
    if named := next((kind for word, kind in _TITLES.items() if word in title), None):
        return named
    if has_arcs and roles & _TIMING:
        return "legs"
    telling = {"nodes": {"node", "x", "y"}, "waits": {"node", "duration"}, "settings": {"setting", "value"}}
    found = next((kind for kind, needed in telling.items() if needed <= _find_header(sheet, kind)[1]), None)
    return found or (
        "penalties" if "arrival" in roles and "node" in _find_header(sheet, "nodes")[1] else None
    )


def _find_segments(sheets: Sequence[Sheet], kinds: list[str | None]) -> None:
    """Where readings name each road by a code alone, mark the sheet that tells where those roads lie."""
    candidates = [place for place, kind in enumerate(kinds) if kind in ("legs", "arcs", None)]
    roles = {place: _find_header(sheets[place], "legs")[1] for place in candidates}
    readings = [p for p in candidates if kinds[p] == "legs" and roles[p] & {"arc", "from", "to"} == {"arc"}]
    lists = [
        p for p in candidates if p not in readings and "depart" not in roles[p] and _names_arcs(sheets[p])
    ]
    if readings and lists:
        kinds[lists[0]] = "segments"


def _find_header(sheet: Sheet, kind: str) -> tuple[int, set[str]]:
    """The index of the row that names the most roles, and those roles.

    If none names two, it is the first row that is as wide as most are.
    """
    top = sheet.top
    named = [known_roles(row, VOCABULARIES[kind]) for row in top]
    best = max(range(len(top)), key=lambda index: (len(named[index]), {"from", "to"} <= named[index]))
    if len(named[best]) < 2 or (len(named[best]) == 2 and any(map(readings, top[best]))):
        best = sheet.first_wide_row
    return best, named[best]


def _table_in(sheet: Sheet, kind: str, options: TableOptions, findings: Findings) -> Table:
    """The table of this kind in a sheet, with the roles that its headers name."""
    start = _find_header(sheet, kind)[0]
    headers = sheet.row(start)
    kept = (np.arange(len(sheet)) > start) & ~_repeats(sheet, start)
    if kind != "nodes":
        kept &= ~((sheet.widths == 1) & sheet.columns[0].where(lambda cell: cell.startswith("#")))
    rows = np.flatnonzero(kept)
    if kind == "legs":
        if len(rows) and all(map(_RULE.fullmatch, sheet.row(rows[0]))):
            rows = rows[1:]
        if len(rows) and (with_units := _with_units(headers, sheet.row(rows[0]))):
            headers, rows = with_units, rows[1:]
        elif len(rows) > 1 and _goes_on(headers, below := sheet.row(rows[0])):
            headers, rows = [" ".join(pair).strip() for pair in zip(headers, below, strict=True)], rows[1:]
        if start:
            headers = with_groups(headers, sheet.row(start - 1))
        rows = rows[: len(rows) - _footers(sheet, rows[::-1][:HEADER_SEARCH_ROWS].tolist(), findings)]
    table = _headed_table(sheet.take(rows), headers, int(sheet.numbers[start]), kind, options, findings)
    table.caption = " ".join(cell for row in sheet.top[:start] for cell in row if cell)
    width = sum(column.values[column.codes[start]] is not None for column in sheet.columns)
    advice = f'Put quotation marks around a name or number that has a "{sheet.delimiter}" in it.'
    for column in table.columns[width:] if sheet.delimiter else ():
        table.complain(~column.cells.blank, f"there are more cells than headers. {advice}")
    return table


def _headed_table(
    body: Sheet, headers: list[str], header_row: int, kind: str, options: TableOptions, findings: Findings
) -> Table:
    """The table of these rows under these headers."""
    chosen = _chosen(headers, options.columns if kind == "legs" else {}, body.place, header_row, findings)
    roles = assign_roles(headers, VOCABULARIES[kind], chosen)
    if kind not in ("legs", "waits", "penalties"):
        roles = ["ignore" if role == "cost" else role for role in roles]
    return Table(
        place=body.place,
        header_row=header_row,
        rows=body.numbers,
        columns=[
            Column(header, role, cells, chosen=place in chosen or cost_name(header) != header)
            for place, (header, role, cells) in enumerate(zip(headers, roles, body.columns, strict=True))
        ],
        findings=findings,
        options=options,
        delimiter=body.delimiter,
    )


def frame_table(frame: pd.DataFrame, kind: str, place: str, costs: Sequence[str] = ()) -> Table:
    """A table that a program made, so that nothing is guessed. Its rows count from 1 in messages."""
    body = Sheet(place, kind, np.arange(len(frame) + 1), frame_columns(frame)).take(slice(1, None))
    options = TableOptions(columns=dict.fromkeys(costs, "cost"))
    table = _headed_table(body, [text(header) for header in frame.columns], 0, kind, options, Findings())
    table.literal = True
    return table


def _chosen(
    headers: list[str], columns: Mapping[str, str], place: str, row: int, findings: Findings
) -> dict[int, str]:
    chosen = {}
    for header, role in columns.items():
        places = [at for at, own in enumerate(headers) if own == header]
        places = places or [at for at, own in enumerate(headers) if plain(own) == plain(header)]
        if not places:
            findings.problem(place, [row], f'there is no column "{header}".')
        chosen.update(dict.fromkeys(places, role))
    return chosen


def _repeats(sheet: Sheet, index: int) -> Flags:
    """The rows that equal this one, as where files with headers were put end to end."""
    return np.asarray(np.all([column.codes == column.codes[index] for column in sheet.columns], axis=0))


def _footers(sheet: Sheet, from_foot: list[int], findings: Findings) -> int:
    """How many rows at the foot are totals or a source."""
    for count, index in enumerate(from_foot):
        row = [*itertools.dropwhile(operator.not_, sheet.row(index)), ""]
        if row[1] or not _FOOTER.match(row[0]):
            return count
        number = int(sheet.numbers[index])
        message = f'Row {number} ("{row[0][:30]}") is not used.'
        findings.add(Note("unused-rows", message, "note", sheet.place, (number,)))
    return len(from_foot)


def _with_units(headers: list[str], row: list[str]) -> list[str] | None:
    """The headers with the units in the row under them, or None if that is no row of units."""
    words = [cell.strip("()[]") for cell in row]
    units = [unit_named(word) for word in words]
    if not any(units) or any(character.isdigit() for word in words for character in word):
        return None
    return [
        f"{header} ({word})" if unit and unit.measure != "money" and not unit_of(header) else header
        for header, word, unit in zip(headers, words, units, strict=True)
    ]


def _goes_on(headers: list[str], row: list[str]) -> bool:
    """Whether this row is the second line of the headers: it has words only, and none under the first two."""
    named = [cell for header, cell in zip(headers, row, strict=True) if header]
    return (
        not any(named[:2])
        and not any(map(readings, row))
        and any(cell for header, cell in zip(headers, row, strict=True) if not header)
    )
