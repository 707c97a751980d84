"""The sheets in a file of any format that holds tables, or in DataFrames."""

import datetime as dt
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.formats.files.bundle import open_files
from engine.formats.files.source import File, Source
from engine.formats.tables.cells.delimited import text_sheets
from engine.formats.tables.cells.sheet import MAX_BYTES, Cells, Sheet, check_extent, objects
from engine.formats.tables.cells.values import decimal_mark, text
from engine.formats.tables.cells.workbooks import is_workbook, workbook_sheets

Frames = pd.DataFrame | Mapping[str, pd.DataFrame]


def is_binary_table(source: Source) -> bool:
    """Whether the file starts like a workbook or like Parquet."""
    return is_workbook(source) or is_parquet(source)


def read_sheets(source: Source) -> list[Sheet]:
    """The sheets of a workbook, the sections of a text file, or the one table of a Parquet file."""
    if is_parquet(source):
        return [parquet_sheet(source)]
    return workbook_sheets(source) if is_workbook(source) else text_sheets(source)


def read_frame(table: File | Source | pd.DataFrame) -> pd.DataFrame:
    """A plain table as text, with "" for a blank cell. Of a workbook, it is the first sheet that has cells.

    The header is the first row that is as wide as most are. The index holds the row numbers that the user
    sees. `attrs` has the "place" to name in a message, and the "decimal" mark for `values.number`.
    """
    if isinstance(table, pd.DataFrame):
        sheets = frame_sheets(table)
    else:
        sheets = read_sheets(table if isinstance(table, Source) else open_files(table)[0])
    if (sheet := next(filter(len, sheets), None)) is None:
        raise InputError(f"{sheets[0].place}: it is empty.")
    body = sheet.take(slice(sheet.first_wide_row + 1, None))
    decimal = decimal_mark([column.values for column in body.columns], sheet.delimiter)

    def written(cell: object) -> str:
        """A number that is stored as one is written so that it reads back under the table's mark."""
        return text(cell).replace(".", decimal or ".") if isinstance(cell, float) else text(cell)

    frame = pd.DataFrame(dict(enumerate(each.mapped(written).names for each in body.columns)), body.numbers)
    frame.attrs = {"place": sheet.place, "decimal": decimal}
    return frame.set_axis(sheet.row(sheet.first_wide_row), axis="columns")


def frame_sheets(frames: Frames) -> list[Sheet]:
    """DataFrames as sheets. The header is row 1, as it would be in a spreadsheet."""
    sheets = []
    for title, given in ({"": frames} if isinstance(frames, pd.DataFrame) else frames).items():
        if not isinstance(given, pd.DataFrame):
            raise InputError(f'The table "{title}" must be a DataFrame, not {type(given).__name__}.')
        frame = given.reset_index(allow_duplicates=True) if any(given.index.names) else given
        place = f'Table "{title}"' if title else "The table"
        check_extent(place, *frame.shape)
        sheets.append(Sheet.of(place, str(title), frame_columns(frame)))
    return sheets


def frame_columns(frame: pd.DataFrame) -> list[Cells]:
    """The columns, each with its header on top."""
    return [_cells(header, column) for header, column in frame.items()]


def _cells(header: Hashable, column: "pd.Series[Any]") -> Cells:
    try:
        codes, distinct = pd.factorize(column)
    except TypeError:  # lists and the like, which can only be text
        codes, distinct = pd.factorize(column.map(str, na_action="ignore"))
    values = _stamp_texts(distinct) if isinstance(distinct, pd.DatetimeIndex) else distinct.tolist()
    return Cells.of(objects([header, *values, None]), np.append(0, np.where(codes < 0, -1, codes + 1)))


def _stamp_texts(stamps: pd.DatetimeIndex) -> list[str]:
    """Timestamps in ISO form. pandas would take 20 s to write a million that have a time zone."""
    local = stamps.tz_localize(None)
    if stamps.tz is None:
        return list(local.astype(str))
    codes, offsets = pd.factorize(local - stamps.tz_convert(None))
    zones = objects(dt.timezone(offset).tzname(None) for offset in offsets)
    return list(np.datetime_as_string(local.to_numpy(), "ms").astype(object) + zones[codes])


def is_parquet(source: Source) -> bool:
    """Whether the file starts like Parquet."""
    return source.head.startswith(b"PAR1")


def parquet_sheet(source: Source) -> Sheet:
    """A Parquet file as a sheet. Its nested and binary columns, such as geometry, are passed over."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    content = pa.py_buffer(source.read_bytes(MAX_BYTES))
    try:
        file = pq.ParquetFile(content)
        groups = [file.metadata.row_group(group) for group in range(file.metadata.num_row_groups)]
        check_extent(source.name, sum(group.num_rows for group in groups), len(file.schema_arrow))
        source.check_unpacked(sum(group.total_byte_size for group in groups), MAX_BYTES)
        skipped = (pa.types.is_nested, pa.types.is_binary, pa.types.is_large_binary)
        names = [field.name for field in file.schema_arrow if not any(test(field.type) for test in skipped)]
        # As dictionaries, long texts that are repeated a million times are stored once.
        table = pq.ParquetFile(content, read_dictionary=names).read(names, use_threads=False)
        frame = table.to_pandas(ignore_metadata=True, use_threads=False)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise source.error("the Parquet file is damaged or cut short.") from error
    return Sheet.of(source.name, source.stem, frame_columns(frame))
