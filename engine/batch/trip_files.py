"""Writing the result of `solve_many`."""

import pandas as pd

from engine.errors import InputError
from engine.formats.files.source import File, file_name
from engine.formats.files.target import writing
from engine.formats.lines import LINE_FORMATS, write_lines
from engine.formats.tables.guard import safe_csv
from engine.formats.tables.writing import write_workbook
from engine.model.network import Network

_CONTROL = r"[\x00-\x08\x0b-\x1f]"
"""What a workbook cannot hold, such as the carriage return in an address."""


def save_trips(network: Network, table: pd.DataFrame, target: File, *, format: str | None = None) -> None:  # noqa: A002
    """Write a table of solved trips as "csv", "xlsx", "geojson" or "gpkg". By default the name decides.

    The last two give each trip the line of its route.

    Raises:
        InputError: the format is unknown or needs longitudes and latitudes, or the
            target cannot be written.
    """
    wanted = (format or file_name(target).suffix or "csv").lower().lstrip(".")
    cells = table.drop(columns=["arcs", "step"], errors="ignore")
    if wanted in LINE_FORMATS:
        write_lines(network, cells, table["arcs"].tolist(), target, wanted, "trips")
        return
    if wanted not in ("csv", "xlsx"):
        raise InputError(f'Trips cannot be saved as "{wanted}". The formats are csv, xlsx, geojson and gpkg.')
    with writing(target) as stream:
        if wanted == "csv":
            stream.write(safe_csv(cells))
        else:
            plain = cells.astype(object).replace(_CONTROL, " ", regex=True)
            write_workbook({"trips": plain.where(cells.notna(), None)}, stream)
