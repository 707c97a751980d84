"""The sheets in a file of any format that holds tables."""

from engine.formats.files.source import Source
from engine.formats.tables.cells.delimited import text_sheets
from engine.formats.tables.cells.frames import is_parquet, parquet_sheet
from engine.formats.tables.cells.sheet import Sheet
from engine.formats.tables.cells.workbooks import is_workbook, workbook_sheets


def is_binary_table(source: Source) -> bool:
    """Whether the file starts like a workbook or like Parquet."""
    return is_workbook(source) or is_parquet(source)


def read_sheets(source: Source) -> list[Sheet]:
    """The sheets of a workbook, the sections of a text file, or the one table of a Parquet file."""
    if is_parquet(source):
        return [parquet_sheet(source)]
    return workbook_sheets(source) if is_workbook(source) else text_sheets(source)
