"""A layer of people: points or areas with a count, from CSV, GeoJSON, GeoPackage, Shapefile or GeoTIFF."""

import io
import itertools
import json
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyproj
import shapely

from engine.arrays import Floats
from engine.errors import InputError, question
from engine.formats.files.bundle import GIS_FILES, SHAPEFILE_PARTS
from engine.formats.files.source import Source
from engine.formats.links.columns import column_for, stated_unit
from engine.formats.tables.cells.files import read_frame
from engine.formats.tables.cells.values import NO_VALUE, CellError, number
from engine.model.network import Network
from engine.model.people import Box
from engine.roads.exposure import GAP_METRES, SQUARE, Counts, Shapes, reach_of, with_exposure
from engine.roads.model import ReadingOptions
from engine.roads.positions import WGS84, LinkGeometry, beside, distances, to_degrees
from engine.roads.speeds import fitting_unit
from engine.roads.units import size_named

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".geojson", ".json")
_PEOPLE = re.compile(r"popul|people|person|resident|inhabit|einwohner|\bpop\b|^pop\d|\bday\b|\bnight\b")
_NO_COUNT = re.compile(
    r"\b(index|year|area|shape|length|zip|lon|longitude|lat|latitude|[xyz]|left|right|top|bottom|id)\b"
    r"|(id|code)$"
)
_RATE = re.compile(r"dens|dichte|\bper\b|km2|km²|sq ?(km|mi)|\bha\b|percent|share|%")
_WHEN = re.compile(r"year|jahr|date|time|hour|period")
_NUMBER_CELL = re.compile(r"""(^|[,;\t(])\s*"?-?\d+([.,]\d+)?"?\s*([,;\t ]|$)""")
_AXES = (
    (r"\b(lon|long|lng|longitude)\b", r"\b(lat|latitude)\b"),
    (r"\b(x|x[ck]oord|easting)\b", r"\b(y|y[ck]oord|northing)\b"),
)
_MOST_PIXELS = 2_000_000


class _Layer(NamedTuple):
    """Shapes with their columns, as the file has them. `crs` is "" if it does not say."""

    shapes: Shapes
    table: pd.DataFrame
    crs: str


def is_layer(source: Source, options: ReadingOptions) -> bool:
    """Whether a companion tells of people, and not of nodes or links: by its format, shapes or headers."""
    if source.suffix not in _TEXT_SUFFIXES:
        return source.suffix in GIS_FILES
    if (text := source.head_text.lstrip()).startswith("{"):
        words = _words(re.findall(r'"([^"]*)"\s*:', text))
        has_areas = bool(re.search(r"\[\s*\[\s*\[", text))
    else:
        first, *lines = text.splitlines()[:20] or [""]
        words = _words(
            " ".join([first, *itertools.takewhile(lambda line: not _NUMBER_CELL.search(line), lines)])
        )
        has_areas = False
    chosen = _words((options.people_column or "").partition(",")[0])
    has_count = _PEOPLE.search(words) or (chosen and chosen in words)
    has_places = any(re.search(axis, words) for axis in (r"\b(wkt|geom|geometry)\b", *_AXES[0], *_AXES[1]))
    is_of_roads = re.search(r"\b(nodes?|links?|from)\b", f"{_words(source.stem)} {words}")
    return bool(has_areas or (has_count and has_places)) and not is_of_roads


def is_named_like_a_layer(source: Source) -> bool:
    """Whether the file's name alone marks it, as it must among all that a network's zip may hold."""
    return source.suffix in (*_TEXT_SUFFIXES, *GIS_FILES) and bool(_PEOPLE.search(_words(source.stem)))


def with_people(network: Network, files: Sequence[Source], options: ReadingOptions) -> Network:
    """The network with the cost "exposure" from a layer, in place of any that it has."""
    counts, sites = read_layer(files, options, network), network.people.sites if network.people else ()
    return with_exposure(network, counts, options.radius_m, sites, _lengths(network))


def _lengths(network: Network) -> Floats | None:
    """The metres of each arc, if a cost tells them."""
    assert network.positions is not None
    in_a_unit = (name for name in network.cost_names if size_named(name, "length"))
    if (name := next(iter([*column_for("length", network.cost_names), *in_a_unit]), None)) is None:
        return None
    lengths = network.costs[network.cost_index(name)].max(axis=1)
    straight = distances(network.positions[network.tails], network.positions[network.heads], in_degrees=True)
    unit = size_named(network.cost_unit(name), "length") or stated_unit(name)
    unit = unit or fitting_unit(lengths, LinkGeometry(straight, straight, in_metres=True))
    return np.asarray(lengths * unit) if unit else None


def read_layer(files: Sequence[Source], options: ReadingOptions, network: Network) -> Counts:
    """The people of one layer, in degrees, for this network."""
    box = reach_of(network, options.radius_m + GAP_METRES)
    mains = [file for file in files if file.suffix not in SHAPEFILE_PARTS[1:]]
    if len(mains) != 1:
        raise InputError(f"Give one layer of people, not {', '.join(file.name for file in files)}.")
    source = mains[0]
    if source.head.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        layer = _raster(source, options.people_crs, box)
    elif source.head.startswith((b"SQLite format 3", b"\0\0\x27\x0a")):
        layer = _gis_file(source, files, options.people_layer)
    else:
        layer = _geojson(source) if source.head_text.lstrip().startswith("{") else _table(source)
    has_place = ~shapely.is_missing(layer.shapes) & ~shapely.is_empty(layer.shapes)
    columns = _columns(layer.table, options, source)
    counts = np.array([_counts(layer.table, column, source) for column in columns])
    if lost := np.count_nonzero(~has_place & (counts > 0).any(axis=0)):
        raise source.error(f"{lost:,} of its rows have people, but no place. Complete or delete them.")
    # A census marks a cell with nobody, or too few, by -1. Other impossible counts stand for "no data".
    kept = has_place & (counts != -1).any(axis=0)
    shapes, counts = (
        layer.shapes[kept],
        np.where((counts < -1) | (counts > 1e10), np.nan, counts.clip(0))[:, kept],
    )
    if not (is_counted := ~np.isnan(counts).all(axis=0)).any():
        raise source.error("it holds no counts of people.")
    if (shapely.get_dimensions(shapes[is_counted]) == 1).any():
        raise source.error("it holds lines. People are counted in points or areas.")
    _check_one_time(shapes, layer.table[kept], source)
    crs = _crs(options.people_crs or layer.crs, shapes, box, source)
    named = " and ".join(f'"{column}"' for column in dict.fromkeys(columns))
    return Counts(f"{source.name} ({named})", _in_degrees(shapes, crs, box), counts[0], counts[1])


def _check_one_time(shapes: Shapes, table: pd.DataFrame, source: Source) -> None:
    """Rows of one place add up, as for groups by age. Those of several years or hours must not."""
    for name in table:
        if _WHEN.fullmatch(_words(name)) and (times := table[name].astype(str)).nunique() > 1:
            places = pd.Series(shapely.to_wkb(shapes), times.index)
            if (times.groupby(places).nunique() > 1).mean() > 0.5:
                raise source.error(
                    f'it lists its places once for each "{name}". Keep the rows of one, or give the counts '
                    'in two columns, "day" and "night".'
                )


def _table(source: Source) -> _Layer:
    table = read_frame(source)
    table = table.loc[:, table.columns != ""]
    if len(twice := table.columns[table.columns.duplicated()]):
        raise source.error(f'it has two columns "{twice[0]}".')
    named = {_words(column): str(column) for column in table}
    if text := next((named[name] for name in ("wkt", "geometry", "geom", "the geom") if name in named), None):
        return _Layer(shapely.from_wkt(table.pop(text).to_numpy(object), on_invalid="ignore"), table, "")
    for axes in _AXES:
        x, y = (min((name for name in named if re.search(axis, name)), key=len, default="") for axis in axes)
        if x and y:
            x, y = named[x], named[y]
            break
    else:
        raise source.error('a table of people needs the columns "lon" and "lat", "x" and "y", or "geometry".')
    points = np.stack([_counts(table, x, source), _counts(table, y, source)], axis=1)
    shapes = shapely.points(points)
    shapes[np.isnan(points).any(axis=1)] = None
    return _Layer(shapes, table.drop(columns=[x, y]), "")


def _geojson(source: Source) -> _Layer:
    """Not through GDAL, which would follow a link that the file gives as its CRS."""
    text = source.read_text()
    try:
        document = json.loads(text)
        features = document.get("features", [document])
        shapes = [shapely.geometry.shape(own["geometry"]) if own["geometry"] else None for own in features]
        table = pd.DataFrame([own.get("properties") or {} for own in features], range(1, len(features) + 1))
        crs = str((document.get("crs") or {}).get("properties", {}).get("name", ""))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, shapely.errors.ShapelyError):
        raise source.error("it is no GeoJSON collection of features, or it is cut short.") from None
    return _Layer(np.array(shapes, object), table, crs)


def _gis_file(source: Source, files: Sequence[Source], wanted: str | None) -> _Layer:
    import pyogrio  # slow to import

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layer.gpkg" if source.head.startswith(b"SQLite") else "layer.shp")
        path.write_bytes(source.read_bytes())
        if path.suffix == ".shp":
            beside = source.beside(rf"{re.escape(source.stem)}\.(dbf|shx|prj|cpg)")
            parts = {file.suffix: file for file in (*beside, *files) if file.suffix in SHAPEFILE_PARTS[1:]}
            if not {".dbf", ".shx"} <= parts.keys():
                raise source.error(
                    "a Shapefile needs its .dbf and .shx files too, and its .prj file if it has one."
                )
            for suffix, part in parts.items():
                path.with_suffix(suffix).write_bytes(part.read_bytes())
        try:
            names = [str(name) for name, geometry in pyogrio.list_layers(path) if geometry]
            if len(names) > 1 and wanted not in names:
                message = f"{source.name} has several layers. Which holds the people?"
                raise question(
                    "which-layer", message, "people_layer", {name: name for name in names}, source.name
                )
            about, _, shapes, columns = pyogrio.raw.read(
                path, wanted if len(names) > 1 else names[0], force_2d=True
            )
        except (RuntimeError, IndexError, UnicodeDecodeError):
            raise source.error("it is damaged or cut short, or has no layer with shapes.") from None
    table = pd.DataFrame(dict(zip(about["fields"], columns, strict=True)), range(1, len(shapes) + 1))
    crs = about["crs"] or ""
    return _Layer(shapely.from_wkb(shapes, on_invalid="fix"), table, "" if "Undefined" in crs else crs)


def _raster(source: Source, crs: str | None, box: Box) -> _Layer:
    """Each pixel around the town as a square. One with "no data" gets the count -1, which makes it a gap."""
    try:
        import rasterio
    except ImportError:
        raise source.error('reading GeoTIFF needs an extra package: pip install ".[raster]".') from None
    try:
        with rasterio.open(source.path or io.BytesIO(source.read_bytes()), driver="GTiff") as file:
            extent = np.array([shapely.box(*file.bounds)])
            own = _crs(crs or (file.crs.to_wkt() if file.crs else ""), extent, box, source)
            bounds = np.array(pyproj.Transformer.from_crs(WGS84, own, always_xy=True).transform_bounds(*box))
            if own.is_geographic:
                bounds[::2] = beside(bounds[::2], beside(bounds[0], extent[0].centroid.x).item())
            corners = rasterio.transform.rowcol(file.transform, *np.meshgrid(bounds[::2], bounds[1::2]))
            first, end = np.clip([np.min(corners, 1), np.max(corners, 1) + 1], 0, file.shape).astype(int)
            if not (end - first).all():
                raise source.error("it does not reach the roads. Check that it is for this town.")
            if (end - first).prod() > _MOST_PIXELS:
                raise source.error(f"it has over {_MOST_PIXELS:,} pixels in the town. Use a coarser grid.")
            bands = file.read(window=tuple(zip(first, end, strict=True)), masked=True)
            names = [name or f"band {band}" for band, name in enumerate(file.descriptions, 1)]
            scales, offsets = np.reshape([file.scales, file.offsets], (2, -1, 1, 1))
            placing = np.reshape(file.transform[:6], (2, 3))
    except rasterio.errors.RasterioError:
        raise source.error("it is damaged or cut short.") from None
    counts = np.fmax((bands.astype(float) * scales + offsets).filled(-1), -1).reshape(len(bands), -1)
    pixels = (np.argwhere(np.ones(end - first, bool)) + first)[:, None, ::-1] + SQUARE
    squares = shapely.polygons(pixels @ placing[:, :2].T + placing[:, 2])
    return _Layer(squares, pd.DataFrame(counts.T, columns=names), own.to_wkt())


def _columns(table: pd.DataFrame, options: ReadingOptions, source: Source) -> tuple[str, str]:
    """The columns of the counts by day and by night, which may be one."""
    names = [str(name) for name in table]
    if options.people_column:
        chosen = (
            [options.people_column] if options.people_column in names else options.people_column.split(",")
        )
        if len(chosen) <= 2 and {name.strip() for name in chosen} <= set(names):
            return chosen[0].strip(), chosen[-1].strip()
    numeric = [name for name in names if _is_numeric(table[name]) or _PEOPLE.search(_words(name))]
    counts = [name for name in numeric if _PEOPLE.search(_words(name)) or not _NO_COUNT.search(_words(name))]
    day, night = (
        [name for name in counts if re.search(rf"\b{word}", _words(name))] for word in ("day", "night")
    )
    has_rate = any(_RATE.search(_words(name)) for name in counts)
    if not (counts := [name for name in counts if not _RATE.search(_words(name))]):
        raise source.error(
            f"it has no column with a count of people. Its columns are: {', '.join(names) or 'none'}."
        )
    if options.people_column:
        message = f'{source.name} has no column "{options.people_column}". Which one counts the people?'
    elif len(day) == len(night) == 1 and {*day, *night} <= set(counts):
        return day[0], night[0]
    elif len(counts) == 1 and (not has_rate or _PEOPLE.search(_words(counts[0]))):
        return counts[0], counts[0]
    else:
        message = f"{source.name} has several columns of numbers. Which one counts the people?"
        message += " A density or a share is no count." * has_rate
    counts.sort(key=lambda name: not _PEOPLE.search(_words(name)))
    raise question("which-count", message, "people_column", {name: name for name in counts}, source.name)


def _words(text: object) -> str:
    return " ".join(re.findall(r"[^\W_]+|%", str(text).casefold()))


def _is_numeric(column: pd.Series) -> bool:
    cells = column.dropna().astype(str).str.strip()
    cells = cells[cells != ""][:1000]
    return column.dtype != bool and len(cells) > 0 and cells.str.fullmatch(r"[-+\d.,' e]+").mean() > 0.5


def _counts(table: pd.DataFrame, name: str, source: Source) -> Floats:
    """A column's numbers, with NaN for blanks."""
    column = table[name]
    try:
        codes, cells = pd.factorize(column)
    except TypeError:
        raise source.error(f'"{name}" holds lists, not numbers.') from None

    def value(cell: Any) -> float:
        try:
            return np.nan if str(cell).lower() in NO_VALUE else number(cell, table.attrs.get("decimal"))
        except CellError as error:
            raise source.error(
                f'row {column.index[column == cell][0]}: "{cell}" under {name} {error}.'
            ) from None

    return np.array([*map(value, cells.tolist()), np.nan])[codes]


def _crs(given: str, shapes: Shapes, box: Box, source: Source) -> pyproj.CRS:
    """The CRS that is given. With none, degrees if they put the layer near the town, and else a question."""
    if given:
        try:
            crs = pyproj.CRS(given)
        except pyproj.exceptions.CRSError:
            raise source.error(f'"{given[:60]}" is no CRS. Give one such as EPSG:4326.') from None
        if crs.is_geographic or crs.is_projected:  # A local one, as from a drawing, places nothing on Earth.
            return crs
    if (np.abs(np.median(shapely.bounds(shapes), axis=0)) <= (360, 90, 360, 90)).all():
        return pyproj.CRS(WGS84)
    extent = shapely.total_bounds(shapes)
    corners = np.reshape(box, (2, 2))
    town, corners[:, 0] = shapely.points(corners.mean(axis=0)), beside(corners[:, 0], 0)
    area = pyproj.aoi.AreaOfInterest(*corners.ravel().tolist())
    known = pyproj.database.query_crs_info("EPSG", pyproj.enums.PJType.PROJECTED_CRS, area)
    choices = {}
    extents = {own: shapely.box(*own.area_of_use.bounds).area for own in known if own.area_of_use}
    for info in sorted(extents, key=extents.__getitem__):
        crs = pyproj.CRS.from_epsg(info.code)
        try:
            there = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform(
                town.x, town.y
            )
        except pyproj.exceptions.ProjError:
            continue
        if shapely.box(*extent).distance(shapely.Point(there)) < 10_000:
            choices[f"EPSG:{info.code}"] = f"{info.name} (EPSG:{info.code})"
    message = f"{source.name} does not say in which coordinate reference system (CRS) it is. Which is it?"
    raise question("which-crs", message, "people_crs", list(choices.items())[:6], source.name)


def _in_degrees(shapes: Shapes, crs: pyproj.CRS, box: Box) -> Shapes:
    """The shapes in longitude and latitude, each in one piece and on the town's side of the antimeridian."""
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    if not np.isfinite(points := to_degrees(crs)(points)).all():
        raise InputError(f"The layer of people has coordinates that are not valid in its CRS, {crs.name}.")
    firsts = points[np.searchsorted(owners, owners), 0]
    points[:, 0] = beside(points[:, 0], beside(firsts, box[0]))
    return np.asarray(shapely.set_coordinates(shapely.force_2d(shapes), points))
