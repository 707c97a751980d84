"""Routes as lines in a GIS file: GeoJSON (RFC 7946) or GeoPackage, in longitude and latitude."""

import io
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.files.source import File, file_name
from engine.formats.files.target import writing
from engine.model.network import Network

LINE_FORMATS = ("geojson", "gpkg")
FORMAT_VERSION = 1
_DRIVERS = {
    "geojson": (
        "GeoJSON",
        {"RFC7946": "YES", "FOREIGN_MEMBERS_COLLECTION": f'{{"version": {FORMAT_VERSION}}}'},
    ),
    "gpkg": (
        "GPKG",
        {"FID": "stdn_fid", "GEOMETRY_NAME": "stdn_line", "DESCRIPTION": f"version {FORMAT_VERSION}"},
    ),
}


def write_lines(
    network: Network,
    table: pd.DataFrame,
    paths: Sequence[Sequence[int]],
    target: File,
    kind: str | None,
    layer: str,
) -> None:
    """Write each row of a table with the line of its path, or with none if that has no arcs.

    `kind` is one of `LINE_FORMATS`. By default the target's name decides.
    """
    import pyogrio  # slow to import

    kind = (kind or file_name(target).suffix).lower().lstrip(".")
    if kind not in LINE_FORMATS:
        raise InputError(f'Routes cannot be saved as "{kind}". The formats are geojson and gpkg.')
    if network.positions is None or not network.geographic or (abs(network.positions) > (360, 90)).any():
        raise InputError("A GIS file needs nodes with a longitude and a latitude, in degrees.")
    lines = [
        shapely.LineString(_wrapped(network.points_along(arcs))).wkb if len(arcs) else None for arcs in paths
    ]
    columns = pa.Table.from_pandas(table, preserve_index=False).append_column(
        "stdn_line", pa.array(lines, pa.binary())
    )
    (driver, options), content = _DRIVERS[kind], io.BytesIO()
    try:
        pyogrio.write_arrow(
            columns, content, layer, driver, "stdn_line", "LineString", "EPSG:4326", layer_options=options
        )
    except RuntimeError as error:
        raise InputError(f"The table does not fit a GIS file: {error}") from None
    with writing(target) as stream:
        stream.write(content.getvalue())


def _wrapped(points: Floats) -> Floats:
    """With longitudes from -180 to 180. GDAL cuts a GeoJSON line that crosses from one to the other."""
    return np.where(abs(points) > 180, points - np.copysign(360, points), points)
