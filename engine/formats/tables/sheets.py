"""Getting the cells out of delimited text, workbooks and DataFrames."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine.errors import InputError
from engine.formats.source import Source
from engine.formats.tables import cells
from engine.formats.tables.headers import VOCABULARIES, known_roles

MAX_ROWS = 3_000_000
MAX_COLUMNS = 200
MAX_BYTES = 2**29
HEADER_SEARCH_ROWS = 50
SECTION = re.compile(r"\[(legs|nodes|arcs|waits|penalties|landmarks|settings)]", re.IGNORECASE)
"""A row with only this in it starts a further table in the same text file."""

Frames = pd.DataFrame | Mapping[str, pd.DataFrame]
Row = tuple[object, ...]


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, with the numbers that the user sees beside them.

    Attributes:
        place: what to call the sheet in a message.
        title: its own name, which may tell what it holds.
        delimiter: "" unless it was text.
    """

    place: str
    title: str
    numbers: Sequence[int]
    rows: Sequence[Row]
    delimiter: str = ""


def is_workbook(source: Source) -> bool:
    """Whether the file is an Excel workbook, or something that may be taken for one."""
    return source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(source: Source) -> list[Sheet]:
    """The sheets of a workbook, or the sections of a text file."""
    return _workbook_sheets(source) if is_workbook(source) else _text_sheets(source)


def frame_sheets(frames: Frames) -> list[Sheet]:
    """DataFrames as sheets. The header is row 1, as it would be in a spreadsheet."""
    sheets = []
    for title, given in ({"": frames} if isinstance(frames, pd.DataFrame) else frames).items():
        if not isinstance(given, pd.DataFrame):
            raise InputError(f'The table "{title}" must be a DataFrame, not {type(given).__name__}.')
        frame = given.reset_index(allow_duplicates=True) if any(given.index.names) else given
        place = f'Table "{title}"' if title else "The table"
        sheets.append(_sheet(place, str(title), enumerate(frame_rows(frame), 1)))
    return sheets


def frame_rows(frame: pd.DataFrame) -> list[Row]:
    """The header and the rows, with None for every kind of missing value."""
    body = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    return [tuple(frame.columns), *body]


def _sheet(place: str, title: str, numbered: Iterable[tuple[int, Row]], delimiter: str = "") -> Sheet:
    numbers, rows = [], []
    for number, row in numbered:
        if len(row) > MAX_COLUMNS and any(map(cells.text, row[MAX_COLUMNS:])):
            raise InputError(f"{place}, row {number}: a table can have at most {MAX_COLUMNS} columns.")
        if any(map(cells.text, row)):
            numbers.append(number)
            rows.append(row[:MAX_COLUMNS])
        if len(rows) > MAX_ROWS:
            raise InputError(f"{place}: a table can have at most {MAX_ROWS:,} rows.")
    return Sheet(place, title, numbers, rows, delimiter)


def _text_sheets(source: Source) -> list[Sheet]:
    text = source.read_text(MAX_BYTES)
    if hint := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # Excel obeys this line, and hides it
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = max(",;\t|", key=lambda candidate: _fit(source.head_text, candidate))
    whole = _sheet(source.name, source.stem, _records(source, text, delimiter), delimiter)
    marks = [
        (index, found[1])
        for index, row in enumerate(whole.rows)
        if (found := SECTION.fullmatch("".join(map(str, row)).strip()))
    ]
    sections = itertools.pairwise([(-1, source.stem), *marks, (len(whole.rows), "")])
    return [
        Sheet(source.name, title, whole.numbers[start + 1 : end], whole.rows[start + 1 : end], delimiter)
        for (start, title), (end, _) in sections
    ]


def _records(source: Source, text: str, delimiter: str) -> Iterator[tuple[int, Row]]:
    # The extra line tells whether a quotation mark was left open: if so, it is swallowed.
    lines = itertools.chain(io.StringIO(text), ["\n"] * (not text.endswith("\n")), ["\n"])
    number, record = 0, list[str]()
    try:
        for number, record in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
            yield number, tuple(record)
    except csv.Error:
        number, record = number + 1, [""]
    if record:
        raise InputError(f'{source.name}, row {number}: a quotation mark (") is opened and never closed.')


def _fit(head: str, delimiter: str) -> tuple[int, int]:
    """How many roles the best header names with this delimiter, and how many columns most rows have."""
    lines = [line for line in head.split("\n") if line.strip(",;\t| ")][:HEADER_SEARCH_ROWS]
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]
    roles = (
        len(known_roles(row[:MAX_COLUMNS], words))
        for row in rows
        if len(row) > 1
        for words in (VOCABULARIES["legs"], VOCABULARIES["nodes"])
    )
    return max(roles, default=0), Counter(map(len, rows)).most_common(1)[0][0] if rows else 0


def _workbook_sheets(source: Source) -> list[Sheet]:
    data = source.read_bytes(MAX_BYTES)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter
            return list(_worksheets(source, data))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets any error out of a damaged file
        raise source.error(
            "it is damaged, locked with a password or not an .xlsx workbook. Save it as .xlsx or CSV."
        ) from error


def _worksheets(source: Source, data: bytes) -> Iterator[Sheet]:
    import openpyxl  # slow to import, and seldom needed

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise source.error(f"it is too large. The limit is {MAX_BYTES // 2**20} MB, once unpacked.")
        markup = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/" in name)
    values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if b"<f>" in markup else None
    for worksheet in values.worksheets:
        if worksheet.sheet_state != "visible":
            continue
        worksheet.reset_dimensions()
        rows: Iterable[Row] = (tuple(map(_shown, row)) for row in worksheet.iter_rows())
        if formulas:
            formulas[worksheet.title].reset_dimensions()
            rows = map(_or_formulas, rows, formulas[worksheet.title].iter_rows(values_only=True))
        yield _sheet(f'{source.name}, sheet "{worksheet.title}"', worksheet.title, enumerate(rows, 1))


def _shown(cell: Any) -> object:
    """A cell's value. A 7 that its format shows as 007 is the text "007"."""
    if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def _or_formulas(values: Row, formulas: Row) -> Row:
    """Where no program has calculated a formula yet, its text is all that there is."""
    return tuple(
        formula if value is None else value for value, formula in zip(values, formulas, strict=False)
    )
