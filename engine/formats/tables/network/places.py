"""The map: nodes with their positions, arcs with their names and shapes, and landmarks."""

from collections.abc import Mapping
from collections.abc import Set as AbstractSet
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints, Longs
from engine.formats.tables.cells import values
from engine.formats.tables.columns.table import Table
from engine.formats.tables.columns.units import plain
from engine.formats.tables.legs.legs import ArcKey, Arcs
from engine.formats.tables.network.settings import TableSettings
from engine.formats.tables.problems import MOST_PER_RULE
from engine.model.limits import check_size
from engine.model.network import Landmark
from engine.roads.positions import are_degrees, complete_positions

Points = tuple[tuple[float, float], ...]


@dataclass
class NodeFacts:
    """What the tables say about nodes."""

    names: list[str] = field(default_factory=list)
    positions: dict[str, tuple[float, float]] = field(default_factory=dict)
    terminals: set[str] = field(default_factory=set)
    geographic: bool = False

    def add_positions(self, table: Table, node: str, x: str, y: str) -> None:
        """Take in the positions in these columns, if the table has them. A node keeps its first."""
        if (x not in table and y not in table) or not table.require(node, x, y):
            return
        self.geographic |= "lat" in plain(table[y].header)
        places = np.column_stack([table.numbers(table[role], np.nan, signed=True) for role in (x, y)])
        table.complain(table[x].cells.missing != table[y].cells.missing, "a position needs two numbers.")
        rows = np.flatnonzero(~np.isnan(places).any(axis=1))
        same, names = pd.factorize(table.names(node)[rows])
        firsts = rows[np.unique(same, return_index=True)[1]]
        self.positions = dict(zip(names, map(tuple, places[firsts].tolist()), strict=True)) | self.positions
        if node == "node":  # beside arcs or trips, positions are often measured, and so differ a little
            for at in np.flatnonzero((places[rows] != places[firsts[same]]).any(axis=1))[:MOST_PER_RULE]:
                table.complain([firsts[same[at]], rows[at]], f'node "{names[same[at]]}" has two positions.')

    def add_table(self, table: Table, known: AbstractSet[str] = frozenset()) -> None:
        """Take in a table of nodes. Of columns such as "id" and "name", that with `known` names counts."""
        columns = [*table.with_role("node"), *table.with_role("ignore")]
        matches = [len(known & set(column.cells.texts) - {""}) for column in columns]
        if any(matches):
            for column in columns:
                column.role = "node" if column is columns[matches.index(max(matches))] else "ignore"
        if not table.require("node"):
            return
        names = table.names("node")
        self.names += [name for name in names if name]
        self.add_positions(table, "node", "x", "y")
        if "through" in table:
            self.terminals.update(names[~table.read("through", values.answer, True).astype(bool)])


@dataclass(frozen=True, kw_only=True)
class Map:
    """The nodes and arcs in the order of the network.

    Attributes:
        arc_indices: [arc of the main table] → its index here. A table of arcs may list further ones.
    """

    nodes: tuple[str, ...]
    keys: list[ArcKey]
    arc_indices: Longs
    tails: Ints
    heads: Ints
    arc_names: tuple[str, ...]
    arc_shapes: tuple[Points, ...]
    positions: Floats | None
    geographic: bool


def read_map(tables: Mapping[str, Table], arcs: Arcs, facts: NodeFacts, settings: TableSettings) -> Map:
    """The map of the main table's arcs, with what the other tables add."""
    main = tables["legs"]
    details = _arc_details(tables["arcs"]) if "arcs" in tables else {}
    arc_index = {key: at for at, key in enumerate(dict.fromkeys([*details, *arcs.keys]))}
    used = dict.fromkeys(end for key in arc_index for end in key[:2])
    for role in () if main.literal else ("origin", "destination"):
        if (name := settings.text(role)) in facts.names and name not in used:
            main.note(
                "unused-setting", f'The {role} "{name}" of the settings is on no arc, so it is not used.'
            )
            settings.forget(role)
    if facts.names and used.keys().isdisjoint(facts.names) and not main.literal:
        main.note("unused-nodes", f"{tables['nodes'].place} is not used: no arc starts or ends at its nodes.")
        facts.names, facts.terminals = [], set()
    node_index = {name: at for at, name in enumerate(dict.fromkeys([*facts.names, *used]))}
    check_size(len(node_index), len(arc_index), 1, 0)
    for role in ("origin", "destination"):
        if settings.text(role) and settings.text(role) not in node_index:
            settings.complain(role, f'the {role} "{settings.text(role)}" is not a node.')
    tails, heads = (np.array([node_index[key[end]] for key in arc_index], np.int32) for end in (0, 1))
    names, shapes = zip(*(details.get(key, (key.label, ())) for key in arc_index), strict=True)
    positions = _positions(main, facts, list(node_index), tails, heads)
    geographic = facts.geographic and positions is not None
    if positions is not None and not main.literal:
        is_pgrouting = "from_y" in main and plain(main["from_y"].header) == "y1"
        if geographic or (is_pgrouting and are_degrees(positions, tails, heads, None)[0]):
            geographic, notes = are_degrees(positions, tails, heads, "degrees")
            main.findings.add(notes[0] if notes else None)
    return Map(
        nodes=tuple(node_index),
        keys=list(arc_index),
        arc_indices=np.array([arc_index[key] for key in arcs.keys], np.int64),
        tails=tails,
        heads=heads,
        arc_names=names,
        arc_shapes=shapes,
        positions=positions,
        geographic=geographic,
    )


def _positions(table: Table, facts: NodeFacts, nodes: list[str], tails: Ints, heads: Ints) -> Floats | None:
    missing = [node for node in nodes if node not in facts.positions]
    if len(missing) == len(nodes):
        return None
    if missing:
        count = f'{len(missing):,}, such as "{missing[0]}"'
        table.note(
            "missing-positions", f"Nodes with no position are drawn beside their neighbours ({count})."
        )
    known = np.array([facts.positions.get(node, (np.nan, np.nan)) for node in nodes])
    return complete_positions(known, tails, heads) if missing else known


def _arc_details(table: Table) -> dict[ArcKey, tuple[str, Points]]:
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
    words = values.text(cell).replace("(", " ").replace(")", " ").split()
    numbers = [values.number(word, ".") for word in words]
    if len(numbers) % 2:
        raise values.CellError("is not a list of points such as (0 1) (2.5 3)")
    return tuple(zip(numbers[::2], numbers[1::2], strict=True))
