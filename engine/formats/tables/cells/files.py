"""The cells in a file of any format that holds tables."""

import pandas as pd

from engine.errors import InputError
from engine.formats.files.bundle import open_files
from engine.formats.files.source import File, Source
from engine.formats.tables.cells.delimited import text_sheets
from engine.formats.tables.cells.frames import frame_sheets, is_parquet, parquet_sheet
from engine.formats.tables.cells.sheet import Sheet
from engine.formats.tables.cells.values import decimal_mark, text
from engine.formats.tables.cells.workbooks import is_workbook, workbook_sheets


def is_binary_table(source: Source) -> bool:
    """Whether the file starts like a workbook or like Parquet."""
    return is_workbook(source) or is_parquet(source)


def read_sheets(source: Source) -> list[Sheet]:
    """The sheets of a workbook, the sections of a text file, or the one table of a Parquet file."""
    if is_parquet(source):
        return [parquet_sheet(source)]
    return workbook_sheets(source) if is_workbook(source) else text_sheets(source)


def read_frame(table: File | Source | pd.DataFrame, encoding: str | None = None) -> pd.DataFrame:
    """A plain table as text, with "" for a blank cell. Of a workbook, it is the first sheet that has cells.

    The header is the first row that is as wide as most are. The index holds the row numbers that the user
    sees. `attrs` has the "place" to name in a message, and the "decimal" mark for `values.number`.
    """
    if isinstance(table, pd.DataFrame):
        sheets = frame_sheets(table)
    else:
        sheets = read_sheets(table if isinstance(table, Source) else open_files(table, (), encoding)[0])
    if (sheet := next(filter(len, sheets), None)) is None:
        raise InputError(f"{sheets[0].place}: it is empty.")
    body = sheet.take(slice(sheet.first_wide_row + 1, None))
    decimal = decimal_mark([column.values for column in body.columns], sheet.delimiter)

    def written(cell: object) -> str:
        """A number that is stored as one is written so that it reads back under the table's mark."""
        return text(cell).replace(".", decimal or ".") if isinstance(cell, float) else text(cell)

    frame = pd.DataFrame(dict(enumerate(each.mapped(written).names for each in body.columns)), body.numbers)
    frame.attrs = {"place": sheet.place, "decimal": decimal}
    return frame.set_axis([text(cell) for cell in sheet.row(sheet.first_wide_row)], axis="columns")
