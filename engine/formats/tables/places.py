"""The optional tables that describe the map: nodes, arcs and landmarks."""

import math
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, field

import numpy as np

from engine.formats.tables import cells
from engine.formats.tables.cells import CellError
from engine.formats.tables.headers import plain
from engine.formats.tables.legs import ArcKey
from engine.formats.tables.table import Table
from engine.model.network import Landmark

Points = tuple[tuple[float, float], ...]


@dataclass
class NodeFacts:
    """What the tables say about nodes."""

    names: list[str] = field(default_factory=list)
    positions: dict[str, tuple[float, float]] = field(default_factory=dict)
    terminals: set[str] = field(default_factory=set)
    geographic: bool = False

    def add_positions(self, table: Table, node: str, x: str, y: str) -> None:
        """Take in the positions in these columns, if the table has them."""
        if (x not in table and y not in table) or not table.require(node, x, y):
            return
        self.geographic |= "lat" in plain(table.header(y))
        xs, ys = (table.numbers(role, math.nan, signed=True) for role in (x, y))
        table.complain(table.is_blank(x) != table.is_blank(y), "a position needs two numbers.")
        first_rows: dict[str, int] = {}
        for row, (name, *place) in enumerate(zip(table.names(node), xs.tolist(), ys.tolist(), strict=True)):
            if not math.isnan(sum(place)):
                earlier = first_rows.setdefault(name, row)
                if self.positions.setdefault(name, (place[0], place[1])) != tuple(place):
                    table.complain([earlier, row], f'node "{name}" has two positions.')

    def add_table(self, table: Table, known: AbstractSet[str] = frozenset()) -> None:
        """Take in a table of nodes. Of columns such as "id" and "name", that with `known` names counts."""
        columns = [at for role in ("node", "ignore") for at, its in enumerate(table.roles) if its == role]
        matches = [len(known & set(map(cells.text, table.distinct(at)[1]))) for at in columns]
        if any(matches):
            table.roles = ["ignore" if role == "node" else role for role in table.roles]
            table.roles[columns[matches.index(max(matches))]] = "node"
        if not table.require("node"):
            return
        names = table.names("node")
        self.names += [name for name in names if name]
        self.add_positions(table, "node", "x", "y")
        if "through" in table:
            self.terminals.update(names[~table.read("through", cells.answer, True).astype(bool)])


def read_arc_details(table: Table) -> dict[ArcKey, tuple[str, Points]]:
    """Arc → its name and its bends."""
    if not table.require("from", "to"):
        return {}
    labels = table.names("arc", optional=True)
    names = table.names("name", optional=True) if "name" in table else labels
    bends = table.read("bends", _points, ()) if "bends" in table else [()] * len(table)
    keys = map(ArcKey, table.names("from"), table.names("to"), labels)
    return dict(zip(keys, zip(names, bends, strict=True), strict=True))


def read_landmarks(table: Table) -> tuple[Landmark, ...]:
    """The scenery."""
    if not table.require("name", "kind", "points"):
        return ()
    kinds = table.names("kind")
    table.complain(~np.isin(kinds, ["water", "area", ""]), 'the kind must be "water" or "area".')
    return tuple(map(Landmark, table.names("name", optional=True), kinds, table.read("points", _points, ())))


def points_text(points: Points) -> str:
    """Points as one cell: "(0 1) (2.5 3)"."""
    return " ".join(f"({float(x)!r} {float(y)!r})" for x, y in points)


def _points(cell: object) -> Points:
    values = [
        cells.number(word, ".") for word in cells.text(cell).replace("(", " ").replace(")", " ").split()
    ]
    if len(values) % 2:
        raise CellError("is not a list of points such as (0 1) (2.5 3)")
    return tuple(zip(values[::2], values[1::2], strict=True))
