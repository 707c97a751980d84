"""Writing tables as delimited text or as a workbook."""

import io
import re
from collections.abc import Mapping
from functools import partial
from typing import IO, Any

import pandas as pd

from engine.errors import InputError
from engine.formats.tables.guard import FORMULA_STARTS, guard_spaces, guarded

EXCEL_ROWS = 1_048_576
_EXCEL_CHARACTERS = 32_767
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def write_text(tables: Mapping[str, pd.DataFrame], stream: IO[bytes], delimiter: str) -> None:
    """The first table, and under it each of the others after a row such as [nodes]."""
    _check_text(tables)
    text = io.TextIOWrapper(stream, "utf-8", newline="")
    text.write("\ufeff")  # without it, Excel garbles names such as Århus
    for place, (kind, frame) in enumerate(tables.items()):
        text.write(f"\r\n[{kind}]\r\n" if place else "")
        guarded(frame).to_csv(text, sep=delimiter, index=False, lineterminator="\r\n")
    text.detach()


def write_workbook(tables: Mapping[str, pd.DataFrame], stream: IO[bytes]) -> None:
    """One sheet for each table."""
    import openpyxl  # slow to import, and seldom needed
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    _check_text(tables)
    workbook = openpyxl.Workbook(write_only=True)
    for kind, frame in tables.items():
        sheet = workbook.create_sheet(kind)
        sheet.freeze_panes = "A2"
        # A sheet that does not state its extent is parsed twice when it is read.
        extent = f"A1:{get_column_letter(len(frame.columns))}{len(frame) + 1}"
        sheet.calculate_dimension = partial(str, extent)
        for place, header in enumerate(frame.columns, 1):
            longest = max(len(str(cell)) for cell in (header, *frame[header].head(20)))
            sheet.column_dimensions[get_column_letter(place)].width = min(max(longest + 3, 10), 40)
        headers = [_text_cell(sheet, header) for header in frame.columns]
        for cell in headers:
            cell.font = Font(bold=True)
        sheet.append(headers)
        for row in frame.itertuples(index=False, name=None):
            sheet.append([_cell(sheet, value) for value in row])
    workbook.save(stream)


def _check_text(tables: Mapping[str, pd.DataFrame]) -> None:
    """Refuse text that would not read back the same."""
    for frame in tables.values():
        for text in map(str, {*frame.columns, *frame.select_dtypes(exclude="number").to_numpy().ravel()}):
            if len(text) > _EXCEL_CHARACTERS or _CONTROL.search(text):
                raise InputError(
                    f"A spreadsheet cannot hold the text {text[:40]!r}: it is too long or has a control "
                    "character. Save the network as JSON."
                )


def _cell(sheet: Any, value: object) -> object:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, str):
        return value if value.isalnum() else _text_cell(sheet, value)
    if isinstance(value, float) and float(f"{value:.16g}") != value:  # openpyxl would drop the 17th digit
        cell = WriteOnlyCell(sheet, repr(float(value)))
        cell.data_type = "n"
        return cell
    return value


def _text_cell(sheet: Any, text: str) -> Any:
    """A cell of the type text, so that a name such as =1+1 needs no visible apostrophe."""
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, guard_spaces(text))
    cell.data_type = "s"
    if text.startswith(FORMULA_STARTS):
        cell.quotePrefix = True  # keeps it text when the user edits the cell
    return cell
