"""Networks as tables: delimited text, workbooks, Parquet and DataFrames.

`reading` takes a table through five stages, each a package: `cells`, `columns`, `rows`, `legs` and
`network`. Saving goes from `export` to `writing`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import IO

from engine.formats.format import Format
from engine.formats.losses import losses
from engine.formats.tables.cells.delimited import is_delimited
from engine.formats.tables.cells.files import is_binary_table
from engine.formats.tables.cells.sheet import MAX_BYTES
from engine.formats.tables.export import KEPT_FIELDS, export
from engine.formats.tables.options import TableOptions
from engine.formats.tables.reading import read_network
from engine.formats.tables.writing import EXCEL_ROWS, write_text, write_workbook
from engine.model.network import Network

_EXCEL_CELLS = MAX_BYTES // 48
"""Once unpacked, a cell of a workbook takes up to about so many bytes."""


def _write(write: Callable[..., None], network: Network, stream: IO[bytes], **limits: int) -> list[str]:
    write(export(network, **limits), stream)
    return losses("a table", network, KEPT_FIELDS)


XLSX = Format(
    name="xlsx",
    title="a table",
    suffixes=(".xlsx",),
    recognises=is_binary_table,
    read=read_network,
    write=partial(_write, write_workbook, most_rows=EXCEL_ROWS, most_cells=_EXCEL_CELLS),
    most_bytes=MAX_BYTES,
    options=TableOptions,
    companions="parts",
)
CSV = replace(
    XLSX,
    name="csv",
    suffixes=(".csv",),
    recognises=is_delimited,
    write=partial(_write, partial(write_text, delimiter=",")),
)
TSV = replace(
    CSV,
    name="tsv",
    suffixes=(".tsv",),
    write=partial(_write, partial(write_text, delimiter="\t")),
)
