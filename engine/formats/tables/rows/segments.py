"""Roads that the main table names by a code, by the positions of their ends, or as a->b."""

import itertools
import math
import re
from collections import Counter, defaultdict
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd

from engine.formats.tables.cells.sheet import Cells, objects
from engine.formats.tables.cells.values import CellError, text
from engine.formats.tables.columns.table import Column, Table
from engine.formats.tables.columns.units import plain
from engine.roads.positions import could_be_degrees

POSITION_ROLES = ("from_x", "from_y", "to_x", "to_y")
TMC_FILE = r"tmc_identification.*\.csv"
"""The list of segments that comes with NPMRDS readings."""
_GAP_DEGREES = 0.0005
"""About 50 m. A dead end is joined to a road that starts from nowhere this close by."""

Point = tuple[float, float]


def has_tmc_codes(table: Table) -> bool:
    """Whether the table names its roads as NPMRDS does."""
    return "arc" in table and "from" not in table and plain(table["arc"].header).startswith("tmc")


def join_segments(table: Table, segments: Table) -> None:
    """Give each row of the main table the ends, length and costs of its road, from the list of roads."""
    if "from" not in segments and all(role in segments for role in POSITION_ROLES):
        ends_from_positions(segments)
        for column in segments.with_role("cost"):  # the other numbers of a TMC are codes and counts
            column.role = "ignore"
    if not (segments.require("from", "to") and table.require("arc")):
        table.findings.check()
    wanted = pd.Index(table["arc"].cells.texts)
    keys = segments.with_role("arc", "ignore", "cost") or segments.columns
    key = max(keys, key=lambda column: wanted.isin(column.cells.texts).sum())
    row_of = {name: row for row, name in enumerate(key.cells.names)}  # of a segment's versions, the last
    rows = np.array([row_of.get(name, -1) for name in wanted])[table["arc"].cells.codes]
    if (unknown := rows < 0).all():
        table.complain(unknown, f'no "{table["arc"].header}" is in the list of roads, {segments.place}.')
        table.findings.check()
    if unknown.any():
        table.warn(
            "unknown-roads",
            f"{unknown.sum():,} rows are left out: {segments.place} lacks their road.",
            unknown,
        )
        table.keep(~unknown)
    own = {column.header for column in table.columns}
    for column in segments.with_role("from", "to", "length", "two_way", "cost", *POSITION_ROLES):
        if (
            column is not key
            and column.header not in own
            and (column.role == "cost" or column.role not in table)
        ):
            table.columns.append(replace(column, cells=column.cells.take(rows[~unknown])))
    table.note("files", f"The ends and lengths of the roads come from {segments.place}.")


def ends_from_positions(table: Table) -> None:
    """Add "from" and "to" to a table that has only their positions. Roads meet where their ends do."""
    numbers = np.column_stack([table.numbers(table[role], signed=True) for role in POSITION_ROLES]).round(5)
    table.findings.check()
    starts, ends = ([(x, y) for x, y in part.tolist()] for part in (numbers[:, :2], numbers[:, 2:]))
    joined = _close_gaps(starts, ends) if could_be_degrees(numbers.reshape(-1, 2)) else {}
    ends = [joined.get(end, end) for end in ends]
    names = _junction_names(table, ends)
    for role, points in (("from", starts), ("to", ends)):
        cells = Cells.of(objects(names.get(point) or f"{point[0]:.5f} {point[1]:.5f}" for point in points))
        table.columns.append(Column(role, role, cells))
    pieces = nx.number_connected_components(nx.Graph(list(set(zip(starts, ends, strict=True)))))
    table.note("joined-ends", "Roads are joined where one ends and another starts.")
    if pieces > 1:
        table.warn(
            "separate-pieces",
            f"The roads form {pieces:,} pieces that do not touch, so no route leads from one to another. "
            'Add the ramps between them, or columns "from" and "to".',
        )


def _close_gaps(starts: list[Point], ends: list[Point]) -> dict[Point, Point]:
    """Each dead end → the nearest start that no road leads to, if one is close by and not its own."""
    squares, joined = defaultdict[tuple[int, int], list[Point]](list), {}
    for start in sorted(set(starts) - set(ends)):
        squares[round(start[0] / _GAP_DEGREES), round(start[1] / _GAP_DEGREES)].append(start)
    roads = set(zip(starts, ends, strict=True))
    for end in set(ends) - set(starts):
        x, y = (round(each / _GAP_DEGREES) for each in end)
        around = itertools.product((x - 1, x, x + 1), (y - 1, y, y + 1))
        near = [(math.dist(end, start), start) for square in around for start in squares.get(square, ())[:20]]
        if near := [(gap, start) for gap, start in near if gap <= _GAP_DEGREES and (start, end) not in roads]:
            joined[end] = min(near)[1]
    return joined


def _junction_names(table: Table, ends: list[Point]) -> dict[Point, str]:
    """A TMC segment tells the intersection at which it ends."""
    columns = {plain(column.header): column.cells.names for column in table.columns}
    names, taken = dict[Point, str](), Counter[str]()
    for end, name in zip(ends, columns.get("intersection", ()), strict=False):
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
