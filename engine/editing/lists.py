"""The editor's lists of nodes, arcs and costs.

A row is known by its index label, so a row whose name changes is still the same node, arc or cost.
"""

import dataclasses
import functools
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from engine.editing.parts import Arc, Parts
from engine.editing.rows import Schedule, Tables
from engine.formats.tables.columns.layout import frame_table
from engine.formats.tables.columns.table import Table
from engine.formats.tables.network.places import NodeFacts
from engine.model.limits import MAX_COSTS

Item = TypeVar("Item")


def nodes_table(parts: Parts) -> pd.DataFrame:
    """One row for each node."""
    rows = [(node.name, *node.position, not node.terminal) for node in parts.nodes]
    types = {"node": "str", "x": "float64", "y": "float64", "pass_through": "bool"}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def with_nodes(parts: Parts, frame: pd.DataFrame) -> Parts:
    """Arcs follow a node that is renamed, and go with one that is removed."""
    table, facts = frame_table(frame, "nodes", "Nodes"), NodeFacts()
    facts.add_table(table)
    names = _unique_names(table, "node")
    table.findings.check()
    nodes, renamed = [], {}
    for name, old in zip(names, _same(parts.nodes, frame), strict=True):
        position = facts.positions.get(name, (math.nan, math.nan))
        node = old or parts.new_node(name)
        nodes.append(node._replace(name=name, position=position, terminal=name in facts.terminals))
        renamed.update({old.name: name} if old else {})
    arcs = tuple(
        arc._replace(tail=renamed[arc.tail], head=renamed[arc.head])
        for arc in parts.arcs
        if arc.tail in renamed and arc.head in renamed
    )
    trip = {end: renamed.get(parts.details.get(end, "")) for end in ("origin", "destination")}
    labels = {
        renamed[name]: label
        for name, label in parts.details.get("node_labels", {}).items()
        if name in renamed
    }
    details = parts.details | trip | {"node_labels": labels}
    if bans := parts.details.get("bans"):
        details["bans"] = bans.with_names(renamed)
    return dataclasses.replace(parts, nodes=tuple(nodes), arcs=arcs, details=details)


def arcs_table(parts: Parts) -> pd.DataFrame:
    """One row for each arc."""
    rows = [(arc.tail, arc.head, arc.name) for arc in parts.arcs]
    return pd.DataFrame(rows, columns=["from", "to", "name"], dtype="str")


def with_arcs(parts: Parts, frame: pd.DataFrame) -> Parts:
    """A new arc is closed until it gets travel times."""
    table = frame_table(frame, "arcs", "Arcs")
    columns = table.names("from"), table.names("to"), table.names("name", optional=True)
    table.findings.check()
    arcs = []
    for tail, head, name, old in zip(*columns, _same(parts.arcs, frame), strict=True):
        legs = old.legs if old else Schedule.empty(len(parts.cost_names))
        shape = old.shape if old and (old.tail, old.head) == (tail, head) else ()
        arcs.append(Arc(tail, head, legs, name, shape, old.source if old else -1))
    return parts.with_arcs(arcs)


def costs_table(parts: Parts) -> pd.DataFrame:
    """One row for each cost."""
    return pd.DataFrame({"name": list(parts.cost_names), "unit": list(parts.cost_units)}, dtype="str")


def with_costs(parts: Parts, frame: pd.DataFrame) -> Parts:
    """A new cost is 0 everywhere."""
    table = frame_table(frame, "costs", "Costs")
    names, units = _unique_names(table, "name"), table.names("unit", optional=True)
    table.complain(np.arange(len(table)) >= MAX_COSTS, f"there can be at most {MAX_COSTS} costs.")
    table.findings.check()
    sources = [-1 if old is None else old for old in _same(range(len(parts.cost_names)), frame)]

    with_sources = functools.cache(functools.partial(Tables.with_costs, sources=sources))

    def moved(schedule: Schedule) -> Schedule:
        return schedule._replace(tables=with_sources(schedule.tables))

    return dataclasses.replace(
        parts,
        nodes=tuple(n._replace(waits=moved(n.waits), penalties=moved(n.penalties)) for n in parts.nodes),
        arcs=tuple(arc._replace(legs=moved(arc.legs)) for arc in parts.arcs),
        cost_names=tuple(names),
        cost_units=tuple(units),
    )


def _same(items: Sequence[Item], frame: pd.DataFrame) -> list[Item | None]:
    """For each row, the item that it stood for before the edit."""
    return [items[label] if label in range(len(items)) else None for label in frame.index]


def _unique_names(table: Table, role: str) -> list[str]:
    names, rows = list(table.names(role)), defaultdict(list)
    for row, name in enumerate(names):
        rows[name].append(row)
    for name, places in rows.items():
        if name and len(places) > 1:
            table.complain(places, f'the name "{name}" is used more than once.')
    return names
