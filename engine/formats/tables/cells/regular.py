"""The quick way to the cells of a large text file in which every line is a row of the same width."""

import csv
from collections.abc import Sequence

import numpy as np

from engine.formats.tables.cells.sheet import MAX_COLUMNS, Cells, objects
from engine.formats.tables.cells.values import text

LEAST_CHARACTERS = 500_000


def regular_columns(chunks: Sequence[str], delimiter: str) -> list[Cells]:
    """The columns, just as the csv module would give them; or none, if the text is small or not regular."""
    if sum(map(len, chunks)) < LEAST_CHARACTERS or delimiter == " ":
        return []
    import pyarrow as pa  # type: ignore[import-untyped]
    import pyarrow.compute as pc  # type: ignore[import-untyped]
    import pyarrow.csv as arrow_csv  # type: ignore[import-untyped]

    content = b"".join(chunk.encode(errors="surrogatepass") for chunk in chunks).rstrip(b"\n") + b"\n"
    width = content.count(delimiter.encode(), 0, content.index(b"\n")) + 1
    unusual = (b' "', b"\0")  # only the csv module finds a quotation mark after a space
    if width > MAX_COLUMNS or any(odd in content for odd in unusual):
        return []
    names = list(map(str, range(width)))
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(delimiter=delimiter),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return []
    if len(table) != content.count(b"\n") or "\n" in table.columns[-1][-1].as_py():
        return []  # there are blank lines, or line ends within quotation marks
    columns = []
    for column in table.columns:
        if pc.max(pc.binary_length(column)).as_py() > csv.field_size_limit():
            return []
        coded = pc.utf8_ltrim(column.combine_chunks(), " ").dictionary_encode()
        values = coded.dictionary.to_numpy(zero_copy_only=False)
        columns.append(Cells(np.array(coded.indices, np.int32), values, objects(map(text, values))))
    return columns
