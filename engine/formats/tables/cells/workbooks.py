"""The cells of .xlsx, .xlsb, .xls and .ods workbooks."""

import io
import itertools
import pickle
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from engine.errors import InputError
from engine.formats.files.source import Source
from engine.formats.tables.cells import workbook_process
from engine.formats.tables.cells.sheet import MAX_BYTES, MAX_CELLS, MAX_SHEETS, Sheet, columns_of
from engine.formats.tables.cells.xlsx import Corrections, corrections

_MOST_SECONDS = 120
_FAILURES = {
    "damaged": "it is damaged, or is no workbook. Save it as .xlsx or CSV.",
    "locked": "it is locked with a password. Save it without one.",
    "large": f"its sheets span more than {MAX_CELLS:,} cells, or do not fit in memory. Delete any stray "
    "cells far from the table, or save it as CSV.",
}


def is_workbook(source: Source) -> bool:
    """Whether the file is in one of the two containers that workbooks come in."""
    return source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_sheets(source: Source) -> list[Sheet]:
    """The visible sheets of a workbook."""
    content = source.read_bytes(MAX_BYTES)
    changes = _corrections(source, content) if content.startswith(b"PK") else {}
    sheets: list[Sheet] = []
    title = ""
    for is_title, items in itertools.groupby(_read(source, content), lambda item: isinstance(item, str)):
        if is_title:
            title = str(list(items)[-1])  # those before it are of empty sheets
            continue
        if len(sheets) == MAX_SHEETS:
            raise source.error(f"it can have at most {MAX_SHEETS} sheets.")
        place = f'{source.name}, sheet "{title}"'
        rows = _corrected(itertools.chain.from_iterable(items), changes.get(title, {}))
        sheets.append(Sheet.of(place, title, columns_of(place, rows)))
    return sheets or [Sheet.of(source.name, "", [])]


def _corrections(source: Source, content: bytes) -> dict[str, Corrections]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            source.check_unpacked(sum(member.file_size for member in archive.infolist()), MAX_BYTES)
            if "word/document.xml" in archive.namelist():
                raise source.error("it is a Word document. Copy its table into a spreadsheet.")
            return corrections(source.name, archive) if "xl/workbook.xml" in archive.namelist() else {}
    except InputError:
        raise
    except Exception as error:  # each method of compression has errors of its own, and so has XML
        raise source.error(_FAILURES["damaged"]) from error


def _read(source: Source, content: bytes) -> Iterator[Any]:
    """The name of each sheet, followed by batches of its rows."""
    command = [sys.executable, "-P", workbook_process.__file__, str(MAX_CELLS)]
    try:
        run = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise source.error(f"it was not read within {_MOST_SECONDS} s. Save it as CSV.") from None
    if run.returncode:
        raise source.error(_FAILURES["large" if b"memory allocation" in run.stderr else "damaged"])
    stream = io.BytesIO(run.stdout)
    while stream.tell() < len(run.stdout):
        if isinstance(item := pickle.load(stream), tuple):
            raise source.error(_FAILURES[item[0]])
        yield item


def _corrected(rows: Iterable[list[object]], changes: Corrections) -> Iterator[list[object]]:
    remaining = iter(rows)
    for index in range(max(changes, default=-1) + 1):
        row = next(remaining, [])
        for column, cell in changes.get(index, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = cell
        yield row
    yield from remaining
