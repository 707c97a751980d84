"""Networks as tables: delimited text, workbooks, Parquet and DataFrames.

`reading` takes a table through five stages, each a package: `cells`, `columns`, `rows`, `legs` and
`network`. Saving goes from `export` to `writing`.
"""

from dataclasses import replace

from engine.formats.format import Format
from engine.formats.tables.cells.delimited import is_delimited
from engine.formats.tables.cells.files import is_binary_table
from engine.formats.tables.export import export
from engine.formats.tables.options import TableOptions
from engine.formats.tables.reading import read_network
from engine.formats.tables.writing import EXCEL_ROWS, write_text, write_workbook

XLSX = Format(
    name="xlsx",
    title="a table",
    suffixes=(".xlsx",),
    recognises=is_binary_table,
    read=read_network,
    write=lambda network, stream: write_workbook(export(network, EXCEL_ROWS), stream),
    options=TableOptions,
    takes_companions=True,
)
CSV = replace(
    XLSX,
    name="csv",
    suffixes=(".csv",),
    recognises=is_delimited,
    write=lambda network, stream: write_text(export(network), stream, ","),
)
TSV = replace(
    CSV,
    name="tsv",
    suffixes=(".tsv",),
    write=lambda network, stream: write_text(export(network), stream, "\t"),
)
