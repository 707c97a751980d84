"""Networks as tables: CSV, TSV, xlsx and DataFrames.

Reading goes from `sheets` (cells) through `workbook` and `table` (headers and roles) to one of the
three forms, `outcomes`, `moments` or `trips`, and ends in `assembly`. Saving goes from `export` to `writing`.
"""

from dataclasses import replace

from engine.formats.format import Format
from engine.formats.source import Source
from engine.formats.tables.export import export
from engine.formats.tables.options import TableOptions
from engine.formats.tables.reading import read_network
from engine.formats.tables.sheets import is_workbook
from engine.formats.tables.writing import EXCEL_ROWS, write_text, write_workbook


def _is_delimited(source: Source) -> bool:
    text = source.head_text.lstrip()
    is_other = text.startswith(("<", "{")) or "\0" in text or source.suffix in (".xml", ".json")
    return not is_other and any(delimiter in text for delimiter in ",;\t|")


XLSX = Format(
    name="xlsx",
    title="a table",
    suffixes=(".xlsx",),
    recognises=is_workbook,
    read=read_network,
    write=lambda network, stream: write_workbook(export(network, EXCEL_ROWS), stream),
    options=TableOptions,
    takes_companions=True,
)
CSV = replace(
    XLSX,
    name="csv",
    suffixes=(".csv",),
    recognises=_is_delimited,
    write=lambda network, stream: write_text(export(network), stream, ","),
)
TSV = replace(
    CSV,
    name="tsv",
    suffixes=(".tsv",),
    write=lambda network, stream: write_text(export(network), stream, "\t"),
)
