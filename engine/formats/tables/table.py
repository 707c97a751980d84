"""A sheet whose header has been found, read column by column."""

import itertools
import math
import operator
import re
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Longs
from engine.formats.tables import cells
from engine.formats.tables.cells import CellError
from engine.formats.tables.headers import VOCABULARIES, assign_roles, cost_name, known_roles, plain, unit_of
from engine.formats.tables.options import TableOptions
from engine.formats.tables.problems import MOST_PER_RULE, Findings
from engine.formats.tables.sheets import HEADER_SEARCH_ROWS, Row, Sheet
from engine.model.validation import MAX_COST

Texts = NDArray[np.object_]
_NAME_ROLES = ("from", "to", "arc", "node", "name", "ignore", "setting", "value", "bends", "points")
_FOOTER = re.compile(r"(totals?|sum|sources?|notes?)\b", re.IGNORECASE)
_RULE = re.compile(r"[-=:\s]*")


def find_header(sheet: Sheet, kind: str) -> tuple[int, set[str]]:
    """The index of the row that names the most roles, and those roles.

    If none names two, it is the first row that is as wide as most are.
    """
    top = [[cells.text(cell) for cell in row] for row in sheet.rows[:HEADER_SEARCH_ROWS]]
    widths = [sum(map(bool, row)) for row in top]
    usual = Counter(widths).most_common(1)[0][0]
    named = [known_roles(row, VOCABULARIES[kind]) for row in top]
    best = max(range(len(top)), key=lambda index: len(named[index]))
    if len(named[best]) < 2 or (len(named[best]) == 2 and any(map(cells.readings, top[best]))):
        best = next(index for index, width in enumerate(widths) if width >= usual)
    return best, named[best]


class Table:
    """Columns with roles. A cell that cannot be read is reported to `findings` and given as NaN.

    Each distinct value in a column is read once, which keeps a million rows quick.
    """

    def __init__(
        self, sheet: Sheet, kind: str, options: TableOptions, findings: Findings, *, bare: bool = False
    ) -> None:
        """A `bare` sheet is known to be just a header and rows, with no title or comments to skip."""
        self.place, self.findings = sheet.place, findings
        self._delimiter, self._stated_decimal = sheet.delimiter, options.decimal
        start = 0 if bare else find_header(sheet, kind)[0]
        header = sheet.rows[start]
        kept = [
            index
            for index in range(start + 1, len(sheet.rows))
            if bare or ((row := sheet.rows[index]) != header and (kind == "nodes" or not _is_comment(row)))
        ]
        if kind == "legs" and not bare:
            kept = _without_trimmings(sheet, kept, findings)
            if kept and (with_units := _with_units(header, sheet.rows[kept[0]])):
                header, kept = with_units, kept[1:]
        self.header_row = sheet.numbers[start]
        self.rows: Longs = np.array(sheet.numbers, np.int64)[kept]
        grid = _grid([header, *(sheet.rows[index] for index in kept)])
        self.cells: Texts = grid[1:]
        self.headers = [cells.text(cell) for cell in grid[0]]
        self._distinct: dict[int, tuple[Longs, list[object]]] = {}
        chosen = self._chosen(options.columns if kind == "legs" else {})
        self.roles = assign_roles(self.headers, VOCABULARIES[kind], chosen)
        if kind in ("legs", "waits", "penalties"):
            self._drop_text_columns(chosen)
        else:
            self.roles = ["ignore" if role == "cost" else role for role in self.roles]
        self._check_columns(len(header))

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    def header(self, role: str) -> str:
        """The header of the column with this role."""
        return self.headers[self.roles.index(role)]

    @property
    def cost_columns(self) -> dict[str, int]:
        """Cost name → its column."""
        return {cost_name(self.headers[at]): at for at, role in enumerate(self.roles) if role == "cost"}

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark as stated, or else as the numbers show it, or else as the delimiter implies."""
        if self._stated_decimal:
            return self._stated_decimal
        columns = [at for at, role in enumerate(self.roles) if role not in _NAME_ROLES]
        values = [cell for at in columns for cell in self.distinct(at)[1][:5000] if isinstance(cell, str)]
        if marks := cells.decimal_marks(values):
            return marks.pop() if len(marks) == 1 else None
        used = {mark for mark in ".," for cell in values if mark in cell and cells.readings(cell.strip())}
        usual = "," if self._delimiter == ";" else "."
        return usual if used <= {usual} else None

    def complain(
        self, rows: Flags | Longs | list[int], message: str, kind: str = "invalid", **values: object
    ) -> None:
        """Report a problem with these rows, if there are any."""
        if len(numbers := self.rows[rows]):
            self.findings.problem(self.place, numbers, message, kind, **values)

    def require(self, *roles: str) -> bool:
        """Whether there is a column for each role. Those that are missing are reported."""
        if missing := [role for role in roles if role not in self]:
            wanted = " or ".join(f'"{role}"' for role in missing)
            found = ", ".join(f'"{header[:40]}"' for header in self.headers[:12] if header)
            message = (
                f"there is no column for {wanted}. The headers are {found}. "
                "Rename them, or say which column is which."
            )
            self.findings.problem(
                self.place, [self.header_row], message, "missing-columns", roles=missing, headers=self.headers
            )
        return not missing

    def distinct(self, column: int) -> tuple[Longs, list[object]]:
        """A column as indices into its distinct values."""
        if column not in self._distinct:
            codes, values = pd.factorize(self.cells[:, column])
            self._distinct[column] = np.where(codes < 0, len(values), codes), [*values, None]
        return self._distinct[column]

    def read(self, column: str | int, parse: Callable[[object], Any], blank: Any = None) -> NDArray[Any]:
        """What `parse` makes of each cell. A blank cell is `blank`, or a problem if that is None."""
        at = column if isinstance(column, int) else self.roles.index(column)
        codes, values = self.distinct(at)
        parsed, failures = [], 0
        for code, cell in enumerate(values):
            shown = cells.text(cell)
            try:
                if not shown and blank is None:
                    raise CellError("is blank")
                parsed.append(parse(cell) if shown else blank)
            except CellError as error:
                parsed.append(math.nan)
                if (failures := failures + 1) <= MOST_PER_RULE:
                    subject = f'"{shown[:60]}" in column' if shown else "the cell in column"
                    self.complain(
                        codes == code,
                        f'{subject} "{self.headers[at]}" {error}.',
                        "bad-cell",
                        column=self.headers[at],
                        cell=shown[:60],
                    )
        return np.fromiter(parsed, object, len(parsed))[codes]

    def names(self, role: str, *, optional: bool = False) -> Texts:
        """A column as text, with "" for a blank cell or a missing column."""
        if role not in self:
            return np.full(len(self), "", object)
        names = self.read(role, cells.text, "" if optional else None)
        return np.where(pd.isna(names), "", names)

    def numbers(self, column: str | int, blank: float | None = None, *, signed: bool = False) -> Floats:
        """A column as numbers, which may be negative only if `signed`."""

        def parse(cell: object) -> float:
            value = cells.number(cell, self.decimal)
            if value < 0 and not signed:
                raise CellError("is negative")
            if abs(value) > MAX_COST:
                raise CellError(f"is greater than the limit of {MAX_COST:g}")
            return value

        return self.read(column, parse, blank).astype(float)

    def is_blank(self, column: str | int) -> Flags:
        """Which cells of a column are blank."""
        codes, values = self.distinct(column if isinstance(column, int) else self.roles.index(column))
        return np.array([not cells.text(cell) for cell in values])[codes]

    def set_column(self, column: int, values: Texts) -> None:
        """Put other cells in a column."""
        self.cells[:, column] = values
        self._distinct.pop(column, None)

    def add_column(self, role: str, header: str, values: Texts) -> None:
        """Add a column that was worked out from the others."""
        self.cells = np.column_stack([self.cells, values])
        self.roles.append(role)
        self.headers.append(header)

    def add_rows(self, like: Longs, values: Texts) -> None:
        """Add rows that were worked out from the rows `like`, whose numbers they get in messages."""
        self.cells, self.rows = np.vstack([self.cells, values]), np.append(self.rows, self.rows[like])
        self._distinct.clear()

    def _chosen(self, columns: Mapping[str, str]) -> dict[int, str]:
        chosen = {}
        for header, role in columns.items():
            places = [at for at, mine in enumerate(self.headers) if mine == header]
            places = places or [at for at, mine in enumerate(self.headers) if plain(mine) == plain(header)]
            if not places:
                self.findings.problem(self.place, [self.header_row], f'there is no column "{header}".')
            chosen.update(dict.fromkeys(places, role))
        return chosen

    def _drop_text_columns(self, chosen: Mapping[int, str]) -> None:
        for at, role in enumerate(self.roles):
            if role == "cost" and at not in chosen and len(self) and not self._holds_numbers(at):
                self.roles[at] = "ignore"
        unused = [
            header
            for at, header in enumerate(self.headers)
            if self.roles[at] == "ignore" and at not in chosen and header
        ]
        if unused:
            message = " ".join(f'The column "{header}" is not used.' for header in unused)
            self.findings.note("unused-columns", message, place=self.place, columns=unused)

    def _holds_numbers(self, column: int) -> bool:
        """Whether at least a third of the filled cells are numbers, so that the others are mistakes."""
        codes, values = self.distinct(column)
        counts, written = np.bincount(codes, minlength=len(values)), [cells.text(cell) for cell in values]
        numeric = np.array([_is_numeric(cell) for cell in written])
        filled = np.array([bool(cell.strip('-–"')) for cell in written])
        return bool(0 < counts[filled].sum() <= 3 * counts[numeric].sum())

    def _check_columns(self, width: int) -> None:
        used = [
            (role, header) for role, header in zip(self.roles, self.headers, strict=True) if role != "ignore"
        ]
        twice = [
            *(
                f'the column "{name}" appears {n} times.'
                for name, n in Counter(h for _, h in used).items()
                if n > 1
            ),
            *(
                f'{n} columns have the role "{role}".'
                for role, n in Counter(role for role, _ in used).items()
                if n > 1 and role != "cost"
            ),
        ]
        for message in twice:
            self.findings.problem(self.place, [self.header_row], message)
        for at in range(width, len(self.headers)) if self._delimiter else ():
            self.complain(
                ~self.is_blank(at),
                f"there are more cells than headers. Put quotation marks around a name or number "
                f'that has a "{self._delimiter}" in it.',
            )


def _grid(rows: list[Row]) -> Texts:
    grid = np.full((len(rows), max(map(len, rows))), None, object)
    for index, row in enumerate(rows):
        grid[index, : len(row)] = row
    return grid


def _is_numeric(written: str) -> bool:
    return bool(
        written.startswith(("=", "#"))
        or written.lower() in ("inf", "infinity", "nan")
        or cells.readings(written.rstrip("% "))
        or cells.quantity(written)
        or re.fullmatch(r"\d+/\d+", written)
    )


def _without_trimmings(sheet: Sheet, kept: list[int], findings: Findings) -> list[int]:
    """The rows without a line of dashes under the header, and without totals or a source at the foot."""
    if kept and all(_RULE.fullmatch(cells.text(cell)) for cell in sheet.rows[kept[0]]):
        kept = kept[1:]
    while kept:
        row = [*itertools.dropwhile(operator.not_, map(cells.text, sheet.rows[kept[-1]])), ""]
        if row[1] or not _FOOTER.match(row[0]):
            break
        findings.note("unused-rows", f'Row {sheet.numbers[kept.pop()]} ("{row[0][:30]}") is not used.')
    return kept


def _with_units(header: Row, row: Row) -> Row | None:
    """The header with the units of time in the row under it, or None if that is no row of units."""
    words = [cells.text(cell).strip("()[]") for cell in row]
    if not any(map(unit_of, words)) or any(character.isdigit() for word in words for character in word):
        return None
    pairs = itertools.zip_longest(map(cells.text, header), words[: len(header)], fillvalue="")
    return tuple(f"{name} ({word})" if unit_of(word) and not unit_of(name) else name for name, word in pairs)


def _is_comment(row: Row) -> bool:
    return isinstance(row[0], str) and row[0].startswith("#") and not any(map(cells.text, row[1:]))
