"""Roads that the main table names by a code, by the positions of their ends, or as a->b."""

import re
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd

from engine.arrays import Floats, Longs
from engine.formats.tables.cells.sheet import Cells, Objects, objects
from engine.formats.tables.cells.times import DAY, days_of, moments
from engine.formats.tables.cells.values import CellError, text
from engine.formats.tables.columns.amounts import read_times
from engine.formats.tables.columns.table import Column, Table, quoted
from engine.formats.tables.columns.units import plain
from engine.roads.positions import could_be_degrees

POSITION_ROLES = ("from_x", "from_y", "to_x", "to_y")
TMC_FILE = r"tmc_identification.*\.csv"
"""The list of segments that comes with NPMRDS readings."""
_GAP_DEGREES = 0.0005
"""About 50 m. A dead end is joined to a road that starts from nowhere this close by."""
_U_TURN = -0.5
"""The cosine of a turn that is too sharp for such a join."""

Point = tuple[float, float]


def has_tmc_codes(table: Table) -> bool:
    """Whether the table names its roads as NPMRDS does."""
    return "arc" in table and "from" not in table and plain(table["arc"].header).startswith("tmc")


def join_segments(table: Table, segments: Table) -> None:
    """Give each row of the main table the ends, length and costs of its road, from the list of roads."""
    if not table.require("arc"):
        table.findings.check()
    wanted = pd.Index(table["arc"].cells.texts)
    keys = segments.with_role("arc", "ignore", "cost") or segments.columns
    key = max(keys, key=lambda column: wanted.isin(column.cells.texts).sum())
    if (unknown := ~wanted.isin(key.cells.texts)[table["arc"].cells.codes]).all():
        table.refuse(f'no "{table["arc"].header}" is in the list of roads, {segments.place}.')
    if unknown.any():
        message = f"{unknown.sum():,} rows are left out: {segments.place} lacks their road."
        table.warn("unknown-roads", message, unknown)
        table.keep(~unknown)
    _keep_latest_versions(table, segments, key)
    _keep_read_segments(table, segments, key)
    if "from" not in segments and all(role in segments for role in POSITION_ROLES):
        ends_from_positions(segments)
        for column in segments.with_role("cost"):  # the other numbers of a TMC are codes and counts
            column.role = "ignore"
    if not segments.require("from", "to"):
        table.findings.check()
    rows = _segment_rows(table, key)
    _use_one_time_zone(table, _named(segments, "timezonename")[rows])
    own = {column.header for column in table.columns}
    for column in segments.with_role("from", "to", "length", "two_way", "cost", *POSITION_ROLES):
        is_new = column.header not in own and (column.role == "cost" or column.role not in table)
        if is_new and column is not key:
            table.columns.append(replace(column, cells=column.cells.take(rows)))
    table.note("files", f"The ends and lengths of the roads come from {segments.place}.")


def _segment_rows(table: Table, key: Column) -> Longs:
    """For each reading, the row of its segment."""
    arcs = table["arc"].cells
    return np.asarray(pd.Index(key.cells.names).get_indexer(pd.Index(arcs.texts)), np.int64)[arcs.codes]


def _named(table: Table, header: str) -> Objects:
    """The column with this plain header, or blanks."""
    found = (column.cells.names for column in table.columns if plain(column.header) == header)
    return next(found, np.full(len(table), "", object))


def _keep_latest_versions(table: Table, segments: Table, key: Column) -> None:
    """Keep each segment's latest version, and leave out the readings from when it lay elsewhere."""
    starts, ends = (_days(_named(segments, f"active{end}date")) for end in ("start", "end"))
    place = segments.groups("from", "to", *POSITION_ROLES)
    versions = pd.DataFrame({"code": key.cells.names, "start": starts, "place": place}).sort_values(
        "start", kind="stable"
    )
    latest = versions.drop_duplicates("code", keep="last").sort_index()
    moved = versions[versions["place"] != versions["code"].map(latest.set_index("code")["place"])]
    since = pd.Series(ends[moved.index], moved["code"]).groupby(level=0).max()
    segments.keep(latest.index.to_numpy())
    if len(since) and "depart" in table:
        days = read_times(table.on_trial(), "depart", observed=True).day
        if (old := days < since.reindex(table["arc"].cells.names).to_numpy()).any() and not old.all():
            message = f"{old.sum():,} readings of earlier versions of their segments are left out."
            table.note("old-versions", message, old)
            table.keep(~old)


def _days(stamps: Objects) -> Floats:
    dates = moments(stamps).dates
    return days_of(dates.texts, day_first=False)[dates.codes]


def _keep_read_segments(table: Table, segments: Table, key: Column) -> None:
    """Leave out the segments that have no readings. One of 0 is no reading."""
    cells = [column.cells for column in table.with_role("travel_time", "mean", "speed", "arrival")]
    is_read = [~(own.missing | (own.plain_numbers(".") == 0)[own.codes]) for own in cells]
    rows = _segment_rows(table, key)
    unread = np.bincount(rows, np.any(is_read, axis=0) if cells else None, len(segments)) == 0
    if unread.any() and not unread.all():
        codes = list(key.cells.names[unread])
        message = f"{len(codes):,} listed roads have no readings, and are left out: {quoted(codes[:3])}."
        table.warn("unread-roads", message, roads=codes)
        table.keep(~unread[rows])
        segments.keep(~unread)


def _use_one_time_zone(table: Table, zones: Objects) -> None:
    """NPMRDS gives each reading in the local time of its segment. Put all in that of the first."""
    if len(names := pd.unique(zones[zones != ""])) < 2 or "depart" not in table:
        return
    read = read_times(table.on_trial(), "depart", observed=True)
    stamps = pd.Series(pd.to_datetime(read.day * DAY + read.values, unit="s", errors="coerce"))
    moved = (zones != names[0]) & np.isnan(read.offset) & stamps.notna().to_numpy()
    for zone in names[1:]:
        own = moved & (zones == zone)
        try:
            local = stamps[own].dt.tz_localize(zone, ambiguous=False, nonexistent="shift_forward")
            stamps[own] = local.dt.tz_convert(names[0]).dt.tz_localize(None)
        except (KeyError, ValueError):
            table.refuse(f'the roads lie in several time zones, and "{zone}" or "{names[0]}" is unknown.')
    table["depart"].cells = table["depart"].cells.replaced(
        moved, Cells.of(stamps.astype(str).to_numpy(object))
    )
    table.note("time-zones", f"The roads lie in several time zones. All times are those of {names[0]}.")


def ends_from_positions(table: Table) -> None:
    """Add "from" and "to" to a table that has only their positions. Roads meet where their ends do."""
    numbers = np.column_stack([table.numbers(table[role], signed=True) for role in POSITION_ROLES]).round(5)
    table.findings.check()
    if could_be_degrees(numbers.reshape(-1, 2)):
        roads, rows = np.unique(numbers, axis=0, return_inverse=True)
        numbers[:, 2:] = _joined_ends(roads[:, :2], roads[:, 2:])[rows.ravel()]
    starts, ends = ([(x, y) for x, y in part.tolist()] for part in (numbers[:, :2], numbers[:, 2:]))
    names = _junction_names(table, ends)
    for role, points in (("from", starts), ("to", ends)):
        cells = Cells.of(objects(names.get(point) or f"{point[0]:.5f} {point[1]:.5f}" for point in points))
        table.columns.append(Column(role, role, cells))
    table.note("joined-ends", "Roads are joined where one ends and another starts.")
    if (pieces := nx.number_connected_components(nx.Graph(list(set(zip(starts, ends, strict=True)))))) > 1:
        table.warn(
            "separate-pieces",
            f"The roads form {pieces:,} pieces that do not touch, so no route leads from one to another. "
            'Add the ramps between them, or columns "from" and "to".',
        )


def _joined_ends(starts: Floats, ends: Floats) -> Floats:
    """The ends, with each that leads nowhere moved to the nearest start that carries on in its direction."""
    import shapely

    near = shapely.STRtree(shapely.points(starts)).query(shapely.points(ends), "dwithin", _GAP_DEGREES)
    heading = np.arctan2(*(ends - starts).T)
    road, onward = near[:, (np.cos(heading[near[0]] - heading[near[1]]) > _U_TURN) & (near[0] != near[1])]
    gaps = np.hypot(*(starts[onward] - ends[road]).T)
    is_loose = ~np.isin(road, road[gaps == 0]) & ~np.isin(onward, onward[gaps == 0])
    is_loose &= (starts[onward] != starts[road]).any(axis=1)
    widest_first = np.flatnonzero(is_loose)[np.argsort(-gaps[is_loose])]
    joined = ends.copy()
    joined[road[widest_first]] = starts[onward[widest_first]]
    return joined


def _junction_names(table: Table, ends: list[Point]) -> dict[Point, str]:
    """A TMC segment tells the intersection at which it ends."""
    names, taken = dict[Point, str](), Counter[str]()
    for end, name in zip(ends, _named(table, "intersection"), strict=True):
        if name and end not in names:
            taken[name] += 1
            names[end] = name if taken[name] == 1 else f"{name} #{taken[name]}"
    return names


def ends_from_names(table: Table) -> None:
    """Replace a column "arc" of cells such as a->b by "from" and "to"."""
    column = table["arc"]
    pairs = [pair or ("?", "?") for pair in table.parse(column, _ends)]
    table.columns = [each for each in table.columns if each is not column]
    for role, names in zip(("from", "to"), zip(*pairs, strict=True), strict=True):
        table.columns.append(Column(column.header, role, Cells.of(objects(names), column.cells.codes)))


def _ends(cell: object) -> tuple[str, str]:
    for separator in ("-{1,9}>|→|=>", r"\s(?:[-–]|to)\s", "[-–>,]"):
        parts = [part.strip() for part in re.split(separator, text(cell).strip("()"))]
        if len(parts) == 2 and all(parts):
            return parts[0], parts[1]
    raise CellError('does not name two nodes, as a->b does. Add the columns "from" and "to"')
