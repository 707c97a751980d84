"""The cells of workbooks: .xlsx by openpyxl, and .xls, .xlsb and .ods by calamine."""

import datetime as dt
import io
import pickle
import re
import subprocess
import sys
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.tables.cells import workbook_process
from engine.formats.tables.cells.sheet import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_SHEETS, Sheet, columns_of

Rows = Iterator[list[object]]
_MOST_SECONDS = 120
_FAILURES = {
    "damaged": "it is damaged, or is no workbook. Save it as .xlsx or CSV.",
    "locked": "it is locked with a password. Save it without one.",
    "large": f"its sheets span more than {MAX_CELLS:,} cells, or do not fit in memory. Delete any stray "
    "cells far from the table, or save it as CSV.",
}
_PERCENT = re.compile(r'(?:"[^"]*"|\\.|_.|[^"\\_%])*+%')
"""A number format with a percent sign that is neither quoted nor escaped."""
_DAY_ZERO = {1899: dt.datetime(1899, 12, 30), 1900: dt.datetime(1899, 12, 31), 1904: dt.datetime(1904, 1, 1)}
"""A spreadsheet stores 25:00 as a date just after the start of its calendar."""


def is_workbook(source: Source) -> bool:
    """Whether the file is in one of the two containers that workbooks come in."""
    return source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_sheets(source: Source) -> list[Sheet]:
    """The visible sheets of a workbook."""
    content, sheets = source.read_bytes(MAX_BYTES), list[Sheet]()
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of features that it does not read
            for title, rows in _xlsx(content) if _is_xlsx(source, content) else _others(source, content):
                if len(sheets) == MAX_SHEETS:
                    raise source.error(f"it can have at most {MAX_SHEETS} sheets.")
                place = f'{source.name}, sheet "{title}"'
                sheets.append(Sheet.of(place, title, columns_of(place, rows)))
    except InputError:
        raise
    except Exception as error:  # zip, each method of compression and XML all have errors of their own
        raise source.error(_FAILURES["damaged"]) from error
    return sheets or [Sheet.of(source.name, "", [])]


def _is_xlsx(source: Source, content: bytes) -> bool:
    if not content.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        source.check_unpacked(sum(member.file_size for member in archive.infolist()), MAX_BYTES)
        if "word/document.xml" in archive.namelist():
            raise source.error("it is a Word document. Copy its table into a spreadsheet.")
        return "xl/workbook.xml" in archive.namelist()


def _xlsx(content: bytes) -> Iterator[tuple[str, Rows]]:
    import openpyxl

    results, formulas = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=stored, keep_links=False)
        for stored in (True, False)
    )
    for sheet in results.worksheets:
        if sheet.sheet_state == "visible":
            yield sheet.title, _xlsx_rows(sheet, formulas[sheet.title])


def _xlsx_rows(results: Any, formulas: Any) -> Rows:
    """The rows as the user sees them. A formula that no program has calculated is given as its text."""
    from openpyxl.cell.read_only import EMPTY_CELL

    results.reset_dimensions()  # some programs state them wrongly
    formulas.reset_dimensions()
    written = enumerate(formulas.values)  # parsed only as far as it is needed
    for number, row in enumerate(results.rows):
        cells = {cell.column - 1: cell for cell in row if cell is not EMPTY_CELL}
        shown = {at: _shown(cell) for at, cell in cells.items() if cell.value is not None}
        if empty := [at for at in cells.keys() - shown if at < MAX_COLUMNS and cells[at].data_type == "n"]:
            texts = next(own for at, own in written if at == number)
            shown |= {at: str(texts[at]) for at in empty if texts[at] is not None}
        yield [shown.get(at) for at in range(max(shown, default=-1) + 1)]


def _shown(cell: Any) -> object:
    """The value of a cell, or its text if its format shows 20% or 007."""
    if type(value := cell.value) not in (int, float):
        return _plain(value)
    if (code := cell.number_format) == "General":
        return value
    if _PERCENT.match(code):  # with a fourth decimal, 1.234 cannot be taken for a thousand and more
        return re.sub(r"(\.\d{3})$", r"\g<1>0", f"{(Decimal(repr(value)) * 100).normalize():f}") + "%"
    return str(value).zfill(len(code)) if re.fullmatch("0{2,20}", code) and type(value) is int else value


def _plain(value: object) -> object:
    if isinstance(value, dt.datetime) and value.year in _DAY_ZERO:
        return value - _DAY_ZERO[value.year]
    return str(value) if isinstance(value, bool) else value  # as a key, True would equal 1


def _others(source: Source, content: bytes) -> Iterator[tuple[str, Rows]]:
    command = [sys.executable, "-P", workbook_process.__file__, str(MAX_CELLS)]
    try:
        run = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise source.error(f"it was not read within {_MOST_SECONDS} s. Save it as CSV.") from None
    if run.returncode:
        raise source.error(_FAILURES["large" if b"memory allocation" in run.stderr else "damaged"])
    if isinstance(sheets := pickle.loads(run.stdout), str):
        raise source.error(_FAILURES[sheets])
    for title, rows in sheets.items():
        yield title, (list(map(_plain, row)) for row in rows)
