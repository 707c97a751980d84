"""Finding the header and the rows of a table among the titles, comments and totals of a sheet."""

import itertools
import operator
import re
from collections.abc import Mapping

import numpy as np

from engine.arrays import Flags
from engine.formats.tables.cells.sheet import HEADER_SEARCH_ROWS, Sheet
from engine.formats.tables.cells.values import readings, text
from engine.formats.tables.columns.hourly import with_groups
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain, unit_of
from engine.formats.tables.columns.vocabulary import VOCABULARIES, assign_roles, cost_name, known_roles
from engine.formats.tables.options import TableOptions
from engine.formats.tables.problems import Findings
from engine.roads.units import unit_named

_FOOTER = re.compile(r"(totals?|sum|sources?|notes?)\b|\(\d+ rows?\)$|```$", re.IGNORECASE)
_RULE = re.compile(r"[-=:+\s]*")


def find_header(sheet: Sheet, kind: str) -> tuple[int, set[str]]:
    """The index of the row that names the most roles, and those roles.

    If none names two, it is the first row that is as wide as most are.
    """
    top = [[text(cell) for cell in row] for row in sheet.top]
    named = [known_roles(row, VOCABULARIES[kind]) for row in top]
    best = max(range(len(top)), key=lambda index: (len(named[index]), {"from", "to"} <= named[index]))
    if len(named[best]) < 2 or (len(named[best]) == 2 and any(map(readings, top[best]))):
        best = sheet.first_wide_row
    return best, named[best]


def table_in(sheet: Sheet, kind: str, options: TableOptions, findings: Findings) -> Table:
    """The table of this kind in a sheet, with the roles that its headers name."""
    start = find_header(sheet, kind)[0]
    headers = [text(cell) for cell in sheet.row(start)]
    kept = (np.arange(len(sheet)) > start) & ~_repeats(sheet, start)
    if kind != "nodes":
        kept &= ~((sheet.widths == 1) & sheet.columns[0].where(lambda cell: cell.startswith("#")))
    rows = np.flatnonzero(kept)
    if kind == "legs":
        if len(rows) and all(_RULE.fullmatch(text(cell)) for cell in sheet.row(rows[0])):
            rows = rows[1:]
        if len(rows) and (with_units := _with_units(headers, [text(cell) for cell in sheet.row(rows[0])])):
            headers, rows = with_units, rows[1:]
        elif len(rows) > 1 and _goes_on(headers, below := [text(cell) for cell in sheet.row(rows[0])]):
            headers, rows = [" ".join(pair).strip() for pair in zip(headers, below, strict=True)], rows[1:]
        if start:
            headers = with_groups(headers, [text(cell) for cell in sheet.row(start - 1)])
        rows = rows[: len(rows) - _footers(sheet, rows[::-1][:HEADER_SEARCH_ROWS].tolist(), findings)]
    table = headed_table(sheet.take(rows), headers, int(sheet.numbers[start]), kind, options, findings)
    table.caption = " ".join(filter(None, (text(cell) for row in sheet.top[:start] for cell in row)))
    width = sum(cell is not None for cell in sheet.row(start))
    if sheet.delimiter:
        _report_surplus(table, table.columns[width:])
    return table


def headed_table(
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
        row = [*itertools.dropwhile(operator.not_, map(text, sheet.row(index))), ""]
        if row[1] or not _FOOTER.match(row[0]):
            return count
        number = sheet.numbers[index : index + 1]
        findings.note(
            "unused-rows", f'Row {number[0]} ("{row[0][:30]}") is not used.', "note", sheet.place, number
        )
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


def _report_surplus(table: Table, unheaded: list[Column]) -> None:
    """Report cells to the right of the last header, which a stray delimiter has pushed there."""
    for column in unheaded:
        table.complain(
            ~column.cells.blank,
            f"there are more cells than headers. Put quotation marks around a name or number "
            f'that has a "{table.delimiter}" in it.',
        )
