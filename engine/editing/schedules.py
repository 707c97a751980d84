"""The editor's tables of legs, waits and penalties. They are written and read as in a spreadsheet."""

import dataclasses
from typing import Literal

import numpy as np
import pandas as pd

from engine.editing.parts import Arc, Parts
from engine.editing.rows import Schedule, Tables, stacked
from engine.formats.tables.schedules import Notation, arc_columns

StopKind = Literal["waits", "penalties"]


def legs_table(parts: Parts, only: int | None) -> pd.DataFrame:
    """The base form, for all arcs or for one. With one, its ends are left out."""
    arcs = parts.arcs if only is None else [parts.arcs[only]]
    legs, costs = stacked([arc.legs for arc in arcs], len(parts.cost_names), parts.cycle)
    named = arc_columns(parts.arc_keys) if only is None else {}
    return _typed(_notation(parts).legs_frame(named, legs, costs, parts.distributions), parts)


def with_legs(parts: Parts, frame: pd.DataFrame, only: int | None) -> Parts:
    """Rows may name new arcs and nodes. An arc that is left with no row is closed."""
    keys, arcs = parts.arc_keys, list(parts.arcs)
    nothing = Schedule.empty(len(parts.cost_names))
    for place in range(len(arcs)) if only is None else [only]:
        arcs[place] = arcs[place]._replace(legs=nothing)
    if frame.empty:
        return parts.with_arcs(arcs)
    if only is not None:
        frame = frame.assign(**{"from": keys[only].tail, "to": keys[only].head})
    named, legs, costs, distributions = _notation(parts).read_legs(frame, "Travel times")
    renumbered = np.where(legs.values < 0, -1, legs.values + len(parts.distributions))
    tables = Tables(legs.with_values(renumbered), costs)
    places = {key: place for place, key in enumerate(keys)} if only is None else {named[0]: only}
    for row, key in enumerate(named):
        schedule = Schedule(tables, row)
        if key in places:
            arcs[places[key]] = arcs[places[key]]._replace(legs=schedule)
        else:
            arcs.append(Arc(key.tail, key.head, schedule, key.label))
    return parts.with_arcs(arcs, distributions)


def stops_table(parts: Parts, kind: StopKind, only: int | None) -> pd.DataFrame:
    """The waits or the penalties, for all nodes or for one. With one, its name is left out."""
    nodes = parts.nodes if only is None else [parts.nodes[only]]
    steps, costs = stacked([getattr(node, kind) for node in nodes], len(parts.cost_names), parts.cycle)
    named = {"node": np.array([node.name for node in nodes], object)} if only is None else {}
    return _typed(_notation(parts).stops_frame(named, steps if kind == "waits" else None, costs), parts)


def with_stops(parts: Parts, kind: StopKind, frame: pd.DataFrame, only: int | None) -> Parts:
    """The waits or the penalties replaced."""
    names = [node.name for node in parts.nodes]
    frame = frame if only is None else frame.assign(node=names[only])
    tables = Tables(*_notation(parts).read_stops(frame, kind, names))
    nodes = (
        node._replace(**{kind: Schedule(tables, place)}) if only in (None, place) else node  # type: ignore[arg-type]
        for place, node in enumerate(parts.nodes)
    )
    return dataclasses.replace(parts, nodes=tuple(nodes))


def row_count(parts: Parts, kind: Literal["legs"] | StopKind) -> int:
    """About how many rows a whole table has."""
    owners = parts.arcs if kind == "legs" else parts.nodes
    values, costs = stacked([getattr(owner, kind) for owner in owners], len(parts.cost_names), parts.cycle)
    outcomes = np.append(np.diff(parts.distributions.start), 0)
    rows = outcomes[values.values] if kind == "legs" else values.values > 0
    by_owner = np.add.reduceat(rows.astype(np.int64), values.start[:-1])[values.profile]
    priced = np.add.reduceat((costs.values > 0).astype(np.int64), costs.start[:-1])[costs.profile]
    size = np.maximum.reduceat(rows, values.start[:-1])[values.profile].clip(1)
    return int(np.maximum(by_owner, priced.max(axis=0, initial=0) * size).sum())


def _notation(parts: Parts) -> Notation:
    return Notation(parts.clock, parts.cost_names, parts.cycle, endless=parts.cycle is None)


def _typed(frame: pd.DataFrame, parts: Parts) -> pd.DataFrame:
    """Text or floats in every column, so that any number can be typed in, and "no end" unless time ends."""
    types = {name: "float64" if kind.kind in "if" else "str" for name, kind in frame.dtypes.items()}
    return frame.astype(types if parts.before and not parts.before.repeats else types | {"until": "str"})
