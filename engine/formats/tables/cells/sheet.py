"""A sheet of cells. It is stored by column, with each distinct value once, so that each is read once."""

import itertools
import math
import re
import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from engine.arrays import Flags, Floats, Ints, Longs
from engine.errors import InputError
from engine.formats.tables.cells.values import NO_VALUE, text

MAX_ROWS = 3_000_000
MAX_COLUMNS = 400
MAX_CELLS = 50_000_000
MAX_SHEETS = 100
MAX_BYTES = 2**29
HEADER_SEARCH_ROWS = 50

Objects = NDArray[np.object_]
_BATCH_ROWS = 200
"""Few, so that the rows are freed before the garbage collector looks at them."""
_PLAIN_NUMBERS = {
    ".": re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,30})?(?:[eE][+-]?[0-9]{1,2})?"),
    ",": re.compile(r"-?[0-9]{1,20}(?:,[0-9]{1,30})?"),
    None: re.compile(r"-?[0-9]{1,20}"),
}


def objects(items: Iterable[object]) -> Objects:
    """The items as a flat array, even if they are tuples."""
    return np.fromiter(items, object)


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of one column. Row `r` holds `values[codes[r]]`, which reads as `texts[codes[r]]`."""

    codes: Ints
    values: Objects
    texts: Objects

    @classmethod
    def of(cls, cells: NDArray[Any], codes: NDArray[Any] | None = None) -> "Cells":
        """The column that holds these cells, or else `cells[codes]`."""
        own, distinct = pd.factorize(cells)
        values = objects(distinct.tolist())
        if (own < 0).any():
            own, values = np.where(own < 0, len(values), own), np.append(values, objects([None]))
        return cls((own if codes is None else own[codes]).astype(np.int32), values, _texts(values))

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        """These columns, one under the other."""
        starts = np.cumsum([0, *(len(part.values) for part in parts)])
        codes = np.concatenate([part.codes + start for part, start in zip(parts, starts, strict=False)])
        return cls.of(np.concatenate([part.values for part in parts]), codes)

    def __len__(self) -> int:
        return len(self.codes)

    def take(self, rows: NDArray[Any] | slice) -> "Cells":
        """These rows, in this order."""
        codes, used = pd.factorize(self.codes[rows])
        return Cells(codes.astype(np.int32), self.values[used], self.texts[used])

    def mapped(self, change: Callable[[Any], object]) -> "Cells":
        """The column with `change` applied to each cell."""
        return Cells.of(objects(map(change, self.values)), self.codes)

    def replaced(self, rows: Flags, others: "Cells") -> "Cells":
        """The column with the cells of `others` in these rows."""
        return Cells.joined([self, others]).take(np.arange(len(self)) + np.where(rows, len(self), 0))

    def where(self, test: Callable[[str], object]) -> Flags:
        """The rows whose text passes the test."""
        return np.fromiter(map(bool, map(test, self.texts)), bool, len(self.texts))[self.codes]

    @property
    def names(self) -> Objects:
        """Each row's text."""
        return self.texts[self.codes]

    @cached_property
    def blank(self) -> Flags:
        """The rows with nothing in them."""
        return np.asarray(self.texts == "")[self.codes]

    @cached_property
    def missing(self) -> Flags:
        """The rows that are blank, or have a word such as NULL in place of a number."""
        missing = np.fromiter(map(len, self.texts), np.int32, len(self.texts)) < 5
        missing[missing] = [written.lower() in NO_VALUE for written in self.texts[missing]]
        return missing[self.codes]

    def plain_numbers(self, decimal: str | None, only: Flags | None = None) -> Floats:
        """Each distinct value, or `only` some, as a number if it is one in the plainest way, or else NaN."""
        is_plain = _PLAIN_NUMBERS[decimal].fullmatch

        def plain(cell: object) -> float:
            if isinstance(cell, str):
                return float(cell.replace(",", ".")) if is_plain(cell) else math.nan
            return cell if isinstance(cell, float) and math.isfinite(cell) else math.nan

        return np.fromiter(map(plain, self.values if only is None else self.values[only]), float)


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows that are not empty, with the numbers that the user sees beside them.

    Attributes:
        place: what to call the sheet in a message.
        title: its own name, which may tell what it holds.
        delimiter: "" unless it was text.
    """

    place: str
    title: str
    numbers: Longs
    columns: Sequence[Cells]
    delimiter: str = ""

    @classmethod
    def of(cls, place: str, title: str, columns: Sequence[Cells], first: int = 1) -> "Sheet":
        """The sheet of these columns, without its empty rows. `first` is the number of the top row."""
        filled = np.zeros(len(columns[0]) if columns else 0, bool)
        for column in columns:
            filled |= ~column.blank
        check_extent(place, int(filled.sum()), len(columns))
        sheet = cls(place, title, np.arange(len(filled)) + first, columns)
        return sheet if filled.all() else sheet.take(np.flatnonzero(filled))

    def __len__(self) -> int:
        return len(self.numbers)

    def row(self, index: int) -> list[str]:
        """The texts of one row."""
        return [column.texts[column.codes[index]] for column in self.columns]

    @cached_property
    def top(self) -> list[list[str]]:
        """The first rows, among which the header is."""
        return [self.row(index) for index in range(min(len(self), HEADER_SEARCH_ROWS))]

    @cached_property
    def widths(self) -> Ints:
        """How many cells of each row are filled."""
        widths = np.zeros(len(self), np.int32)
        for column in self.columns:
            widths += ~column.blank
        return widths

    @property
    def first_wide_row(self) -> int:
        """The index of the first row that is as wide as most at the top are. Titles are narrower."""
        widths = self.widths[:HEADER_SEARCH_ROWS].tolist()
        return next(index for index, width in enumerate(widths) if width >= statistics.mode(widths))

    def take(self, rows: NDArray[Any] | slice) -> "Sheet":
        """These rows of the sheet."""
        return replace(self, numbers=self.numbers[rows], columns=[each.take(rows) for each in self.columns])


def check_extent(place: str, rows: int, columns: int) -> None:
    """Raise InputError if a table of this size is past a limit."""
    for size, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells, the empty ones included"),
    ):
        if size > limit:
            raise InputError(f"{place}: a table can have at most {limit:,} {what}.")


def columns_of(place: str, rows: Iterable[Sequence[object]], *, are_text: bool = False) -> list[Cells]:
    """Rows of any lengths as columns, with None past the end of a row. Text has a fast path through Arrow."""
    batches, widths, remaining, most = list[Any](), list[int](), iter(rows), 0
    while batch := list(itertools.islice(remaining, _BATCH_ROWS)):
        if max(map(len, batch)) > most:  # blank cells at the right make no column
            used = (at + 1 for row in batch for at in range(most, len(row)) if row[at] not in ("", None))
            if (most := max(used, default=most)) > MAX_COLUMNS:
                limit = f"A table can have at most {MAX_COLUMNS} columns."
                raise InputError(f"{place}: a cell is too far out. {limit}")
            batch = [row[:most] for row in batch]
        widths += map(len, batch)
        check_extent(place, min(len(widths), MAX_ROWS), most)
        cells = list(itertools.chain.from_iterable(batch))
        batches.append(pa.array(cells, pa.large_string()) if are_text else objects(cells))
    sizes = np.array(widths)
    places = (np.where(sizes > at, np.cumsum(sizes) - sizes + at, sizes.sum()) for at in range(most))
    if not are_text:
        flat = np.concatenate([*batches, objects([None])])
        return [Cells.of(flat[own]) for own in places]
    packed = pa.concat_arrays([*batches, pa.array([None], pa.large_string())])
    encoded = (packed.take(own).dictionary_encode("encode") for own in places)
    distinct = ((np.array(own.indices), own.dictionary.to_numpy(zero_copy_only=False)) for own in encoded)
    return [Cells(codes, values, _texts(values)) for codes, values in distinct]


def _texts(cells: Iterable[object]) -> Objects:
    """The text of each cell, with a fast path for plain strings."""
    return objects([own.strip() if type(own) is str and "'" not in own else text(own) for own in cells])
