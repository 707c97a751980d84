"""Writing the result of `solve_many`."""

import pandas as pd

from engine.errors import InputError
from engine.formats.files.source import File, file_name
from engine.formats.files.target import writing
from engine.formats.tables.guard import safe_csv
from engine.formats.tables.writing import write_workbook
from engine.model.network import Network


def save_trips(network: Network, table: pd.DataFrame, target: File, *, format: str | None = None) -> None:  # noqa: A002
    """Write a table of solved trips as "csv" or "xlsx". By default the target's name decides.

    Raises:
        InputError: the format is unknown, or the target cannot be written.
    """
    wanted = (format or file_name(target).suffix or "csv").lower().lstrip(".")
    cells = table.drop(columns=["arcs", "step"], errors="ignore")
    if wanted not in ("csv", "xlsx"):
        raise InputError(f'Trips cannot be saved as "{wanted}". The formats are csv and xlsx.')
    with writing(target) as stream:
        if wanted == "csv":
            stream.write(safe_csv(cells))
        else:
            write_workbook({"trips": cells.astype(object).where(cells.notna(), None)}, stream)
