"""A table whose columns have roles, and the reading of a column's cells."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Longs
from engine.errors import question
from engine.formats.tables.cells import values
from engine.formats.tables.cells.sheet import Cells, Objects, objects
from engine.formats.tables.cells.values import CellError
from engine.formats.tables.columns.units import unit_of
from engine.formats.tables.options import TableOptions
from engine.formats.tables.problems import MOST_PER_RULE, Findings
from engine.model.validation import MAX_COST
from engine.notes import Choices, Note, offer
from engine.roads.links import row_codes
from engine.roads.units import Unit

COST_ROLES = ("cost", "length", "speed")
"""A length or a speed can give a travel time, and is a cost as well."""
_NAME_ROLES = ("from", "to", "arc", "node", "name", "ignore", "setting", "value", "bends", "points", "date")
_DECIMAL_MARKS = offer("decimal", {",": "A comma", ".": "A point"})

Rows = Flags | Longs | Sequence[int]


@dataclass(eq=False)
class Column:
    """One column of a table.

    Attributes:
        chosen: whether the user has stated its role, so that nothing may overrule it.
        period: in a table with a column for each period, that period as the header gives it.
        stem: the rest of that header.
        derived: whether it was worked out from other columns.
        explained: whether it has served its purpose or has a note of its own, and so is not "unused".
    """

    header: str
    role: str
    cells: Cells
    chosen: bool = False
    period: str = ""
    stem: str = ""
    derived: bool = False
    explained: bool = False

    @property
    def unit(self) -> Unit | None:
        """The unit that the header names."""
        return unit_of(self.stem if self.period else self.header)


@dataclass(eq=False, kw_only=True)
class Table:
    """Columns with roles. A cell that cannot be read is reported to `findings` and given as NaN.

    Attributes:
        caption: the text above the header.
        rows: the number that the user sees beside each row.
        literal: whether this program wrote the table, so that it means exactly what it says.
    """

    place: str
    header_row: int
    rows: Longs
    columns: list[Column]
    findings: Findings
    options: TableOptions
    delimiter: str = ""
    caption: str = ""
    literal: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, role: str) -> bool:
        return any(column.role == role for column in self.columns)

    def __getitem__(self, role: str) -> Column:
        return next(column for column in self.columns if column.role == role)

    def with_role(self, *roles: str) -> list[Column]:
        """The columns that have any of these roles, in the order of the table."""
        return [column for column in self.columns if column.role in roles]

    def first_role(self, *roles: str) -> str | None:
        """The first of these roles that a column has."""
        return next((role for role in roles if role in self), None)

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark as stated, or else as the numbers show it, or else as the delimiter implies."""
        numeric = [column.cells.values for column in self.columns if column.role not in _NAME_ROLES]
        return self.options.decimal or values.decimal_mark(numeric, self.delimiter)

    def keep(self, rows: Flags | Longs) -> None:
        """Keep these rows, in this order. A row may be taken more than once."""
        self.rows = self.rows[rows]
        for column in self.columns:
            column.cells = column.cells.take(rows)

    def groups(self, *roles: str) -> Longs:
        """For each row, a number that it shares with the rows that have the same text in these roles."""
        own = [pd.factorize(each.cells.texts)[0][each.cells.codes] for each in self.with_role(*roles)]
        return row_codes(*own) if own else np.zeros(len(self), np.int64)

    def on_trial(self) -> "Table":
        """The same table with findings of its own, to learn whether something can be read."""
        trial = copy.copy(self)
        trial.findings, trial.decimal = Findings(), self.decimal
        return trial

    def showing(self, role: str, rows: Flags, cells: Cells) -> "Table":
        """A view of the table with other cells in these rows of one column."""
        view, own = copy.copy(self), self[role]
        changed = replace(own, cells=own.cells.replaced(rows, cells))
        view.columns = [changed if column is own else column for column in self.columns]
        return view

    def complain(self, rows: Rows, message: str, kind: str = "invalid", **facts: object) -> None:
        """Report a problem with these rows, if there are any."""
        if numbers := self._numbers(rows):
            self.findings.problem(self.place, numbers, message, kind, **facts)

    def fault(self, message: str, kind: str = "invalid", **facts: object) -> None:
        """Report a problem with the headers."""
        self.findings.problem(self.place, [self.header_row], message, kind, **facts)

    def refuse(self, message: str, kind: str = "invalid", **facts: object) -> NoReturn:
        """Stop with a problem of the whole table, and those that were found before."""
        self.findings.problem(self.place, [], message, kind, **facts)
        raise self.findings.error()

    def ask(self, kind: str, message: str, option: str, choices: Choices) -> NoReturn:
        """Stop with a question, unless there are problems to mend first."""
        self.findings.check()
        raise question(kind, message, option, choices, self.place)

    def note(self, kind: str, message: str, rows: Rows = (), **facts: object) -> None:
        """Report something that was assumed or left out."""
        self.findings.add(Note(kind, message, "note", self.place, self._numbers(rows), facts))

    def warn(self, kind: str, message: str, rows: Rows = (), **facts: object) -> None:
        """Report something that is valid but unusual."""
        self.findings.add(Note(kind, message, "warning", self.place, self._numbers(rows), facts))

    def _numbers(self, rows: Rows) -> tuple[int, ...]:
        return tuple(np.unique(self.rows[np.asarray(rows)]).tolist()) if len(rows) else ()

    def require(self, *roles: str, advice: str = "", **facts: object) -> bool:
        """Whether there is a column for each role. Those that are missing are reported."""
        if missing := [role for role in roles if role not in self]:
            headers = [column.header for column in self.columns if column.header]
            message = (
                f"there is no column for {quoted(missing, 'or')}. {advice}The headers are {quoted(headers)}. "
                "Say which column is which."
            )
            facts |= {"roles": missing, "headers": headers, "advice": advice.strip()}
            self.fault(message, "missing-columns", **facts)
        return not missing

    def parse(
        self, column: Column, parse: Callable[[Any], Any], blank: Any = None, only: Flags | None = None
    ) -> list[Any]:
        """What `parse` makes of each distinct value, or of `only` some. One that fails is None.

        A blank cell is `blank`, or a problem if that is None.
        """
        cells, parsed, failures = column.cells, list[Any](), dict[int, CellError]()
        codes = np.arange(len(cells.values)) if only is None else np.flatnonzero(only)
        for code, cell, written in zip(codes.tolist(), cells.values[codes], cells.texts[codes], strict=True):
            try:
                if not written and blank is None:
                    raise CellError("is blank")
                parsed.append(parse(cell) if written else blank)
            except CellError as error:
                parsed.append(None)
                failures[code] = error
                if len(failures) > MOST_PER_RULE * 100:  # the column is of another kind altogether
                    parsed += [None] * (len(codes) - len(parsed))
                    break
        self._report(column, failures)
        return parsed

    def _report(self, column: Column, failures: dict[int, CellError]) -> None:
        cells, header, codes = column.cells, column.header, list(failures)
        if unclear := [code for code in codes if isinstance(failures[code], values.AmbiguousNumberError)]:
            message = f'"{cells.texts[unclear[0]]}" in column "{header}" {failures[unclear[0]]}'
            self.complain(cells.codes == unclear[0], message, "decimal", **_DECIMAL_MARKS)
            codes = sorted(set(codes) - set(unclear))
        for code in codes[:MOST_PER_RULE]:
            shown = cells.texts[code][:60]
            subject = f'"{shown}" in column' if shown else "the cell in column"
            message = f'{subject} "{header}" {failures[code]}.'
            self.complain(cells.codes == code, message, "bad-cell", column=header, cell=shown)
        if rest := codes[MOST_PER_RULE:]:
            message = f'further cells in column "{header}" cannot be read either.'
            self.complain(np.isin(cells.codes, rest), message, "bad-cell", column=header, cell="")

    def read(self, role: str, parse: Callable[[Any], Any], blank: Any = None) -> NDArray[Any]:
        """As `parse`, for each row."""
        return objects(self.parse(self[role], parse, blank))[self[role].cells.codes]

    def names(self, role: str, *, optional: bool = False) -> Objects:
        """A column as text, with "" for a blank cell or a missing column."""
        if role not in self:
            return np.full(len(self), "", object)
        if not optional:
            self.parse(self[role], values.text, only=np.asarray(self[role].cells.texts == ""))
        return self[role].cells.names

    def number(self, cell: object, otherwise: str = "is not a number") -> float:
        """One cell as a number of 0 or more."""
        if (value := values.number(cell, self.decimal, otherwise)) < 0:
            raise CellError("is negative")
        return value

    def amounts(self, column: Column, parse: Callable[[Any], float], blank: float | None = None) -> Floats:
        """Each row's number. `parse` reads those that are not plain. NULL and the like are `blank` too."""
        cells = column.cells
        numbers = cells.plain_numbers(self.decimal)
        others = ~((numbers >= 0) & (numbers <= MAX_COST))
        if blank is not None:
            numbers[cells.codes[cells.missing]], others[cells.codes[cells.missing]] = blank, False
        numbers[others] = np.array(self.parse(column, parse, blank, others), float)
        return numbers[cells.codes]

    def numbers(self, column: Column, blank: float | None = None, *, signed: bool = False) -> Floats:
        """A column of costs or the like, which may be negative only if `signed`."""

        def parse(cell: object) -> float:
            if abs(value := values.number(cell, self.decimal) if signed else self.number(cell)) > MAX_COST:
                raise CellError(f"is greater than the limit of {MAX_COST:g}")
            return value

        return self.amounts(column, parse, blank)

    def peek(self, column: Column, *, signed: bool = False) -> Floats:
        """As `numbers`, with NaN for any other cell, and with nothing reported."""
        return self.on_trial().numbers(column, math.nan, signed=signed)


def quoted(names: Sequence[str], last: str = "and") -> str:
    """Names for a message: "a", "b" and "c"."""
    words = [f'"{name[:60]}"' for name in names]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)
