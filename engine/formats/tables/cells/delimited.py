"""The cells of CSV and other delimited text."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.tables.cells.sheet import (
    HEADER_SEARCH_ROWS,
    MAX_BYTES,
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_SHEETS,
    Sheet,
    check_extent,
    columns_of,
)
from engine.formats.tables.columns.vocabulary import VOCABULARIES, known_roles

SECTION = re.compile(r"\[(legs|nodes|arcs|waits|penalties|landmarks|settings)]", re.IGNORECASE)
"""A row with only this in it starts a further table in the same text file."""
_DELIMITERS = ",;\t|"
_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)  # Excel obeys this line, and hides it


def is_delimited(source: Source) -> bool:
    """Whether the file starts like a table in text."""
    text = source.head_text.lstrip()
    if text.startswith(("<", "{")) or "\0" in text or source.suffix in (".xml", ".json"):
        return False
    return any(delimiter in text for delimiter in _DELIMITERS) or _fit(text, " ")[0] >= 2


def text_sheets(source: Source) -> list[Sheet]:
    """The sections of a text file. Most have only one."""
    hint = _HINT.match(source.head_text)
    delimiter = hint[1] if hint and hint[1] != '"' else _delimiter(source.head_text)
    columns = columns_of(source.name, _records(source, delimiter, int(bool(hint))), are_text=True)
    whole = replace(Sheet.of(source.name, source.stem, columns), delimiter=delimiter)
    lone, titles = np.flatnonzero(whole.widths == 1), dict[int, str]()
    for column in whole.columns:
        cells = column.take(lone)
        marked = cells.where(SECTION.fullmatch)
        titles |= dict(zip(lone[marked].tolist(), cells.names[marked], strict=True))
    if not titles:
        return [whole]
    if len(titles) > MAX_SHEETS:
        raise source.error(f"it can have at most {MAX_SHEETS} sections.")
    marks = [(-1, source.stem), *((row, titles[row][1:-1]) for row in sorted(titles)), (len(whole), "")]
    return [
        replace(whole.take(slice(start + 1, end)), title=title)
        for (start, title), (end, _) in itertools.pairwise(marks)
    ]


def _delimiter(head: str) -> str:
    fits = {delimiter: _fit(head, delimiter) for delimiter in _DELIMITERS}
    best = max(fits, key=fits.__getitem__)
    return " " if fits[best][1] <= 1 and fits[best][0] < 2 <= _fit(head, " ")[0] else best


def _fit(head: str, delimiter: str) -> tuple[int, int]:
    """How many roles the best header names with this delimiter, and how many columns most rows have."""
    lines = [line for line in head.split("\n") if line.strip(",;\t| ")][:HEADER_SEARCH_ROWS]
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]
    usual = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    if delimiter == " ":  # any sentence may have the words "from" and "to"
        rows = [row for row in rows[:1] if len(row) == usual and len(rows) > 1]
    roles = (
        len(known_roles(row[:MAX_COLUMNS], words))
        for row in rows
        if len(row) > 1
        for words in (VOCABULARIES["legs"], VOCABULARIES["nodes"])
    )
    return max(roles, default=0), usual


def _records(source: Source, delimiter: str, skipped: int) -> Iterator[list[str]]:
    """The rows of the text. With too many lines or cells, it is refused before any is parsed."""
    text = source.read_text(MAX_BYTES)
    if text.count("\n") > 2 * MAX_ROWS:
        raise source.error(f"a table can have at most {MAX_ROWS:,} rows, and as many blank lines.")
    if text.count(delimiter) > MAX_CELLS:
        check_extent(source.name, MAX_ROWS, MAX_COLUMNS)
    # A quotation mark that is left open swallows the extra line at the end.
    lines = itertools.chain(itertools.islice(io.StringIO(text), skipped, None), ["\n"])
    number, record = 0, list[str]()
    problem = 'a quotation mark (") is opened and never closed.'
    try:
        for record in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            number += 1
            yield record
    except csv.Error:
        number, record = number + 1, [""]
        problem = f"a cell has more than {csv.field_size_limit():,} characters, or {problem}"
    if record:
        raise InputError(f"{source.name}, row {number}: {problem}")
