"""The editor's tables of legs, waits and penalties. They are written and read as in a spreadsheet."""

import dataclasses
from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from engine.arrays import Floats, Longs
from engine.editing.lists import opened
from engine.editing.parts import Arc, Parts
from engine.editing.rows import Schedule, Tables, stacked
from engine.formats.tables.columns.vocabulary import VOCABULARIES, cost_header
from engine.formats.tables.export import Notation, cost_frame, leg_columns, stop_columns
from engine.formats.tables.legs.legs import read_arcs
from engine.formats.tables.legs.outcomes import read_outcomes
from engine.formats.tables.legs.stops import read_stops
from engine.formats.tables.legs.timeline import Periods, Timeline

StopKind = Literal["waits", "penalties"]


def legs_table(parts: Parts, only: int | None) -> pd.DataFrame:
    """The base form, for all arcs or for one. With one, its ends are left out."""
    arcs = parts.arcs if only is None else [parts.arcs[only]]
    legs, costs = stacked([arc.legs for arc in arcs], len(parts.cost_names), parts.cycle)
    owners, columns = leg_columns(legs, costs, parts.distributions, _notation(parts))
    if only is None:
        keys = np.array(parts.arc_keys, object).reshape(-1, 3)
        headers = ("from", "to", "arc") if any(keys[:, 2]) else ("from", "to")
        columns = {header: keys[owners, place] for place, header in enumerate(headers)} | columns
    return _typed(cost_frame(columns, "legs", parts.cost_names), parts)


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
    table = opened(frame, "legs", [cost_header(name, VOCABULARIES["legs"]) for name in parts.cost_names])
    if not table.require("from", "to", "depart", "travel_time"):
        table.findings.check()
    named, clock = read_arcs(table), parts.clock
    step, start = (clock.step_seconds, clock.start_seconds) if clock else (None, None)
    legs = read_outcomes(table, named, step, start, parts.cycle)
    table.findings.check()
    amounts = {cost.name: cost.amounts for cost in legs.costs}
    costs = np.reshape(
        [amounts[name] for name in parts.cost_names], (len(parts.cost_names), len(legs.distribution))
    )
    places = {key: place for place, key in enumerate(keys)} if only is None else {named.keys[0]: only}
    values = legs.distribution + len(parts.distributions)
    for key, schedule in zip(named.keys, _split(len(named.keys), legs.periods, values, costs), strict=True):
        if key in places:
            arcs[places[key]] = arcs[places[key]]._replace(legs=schedule)
        else:
            arcs.append(Arc(key.tail, key.head, schedule, key.label))
    return parts.with_arcs(arcs, legs.distributions)


def stops_table(parts: Parts, kind: StopKind, only: int | None) -> pd.DataFrame:
    """The waits or the penalties, for all nodes or for one. With one, its name is left out."""
    nodes = parts.nodes if only is None else [parts.nodes[only]]
    steps, costs = stacked([getattr(node, kind) for node in nodes], len(parts.cost_names), parts.cycle)
    owners, columns = stop_columns(steps if kind == "waits" else None, costs, _notation(parts))
    if only is None:
        columns = {"node": np.array([node.name for node in nodes], object)[owners]} | columns
    return _typed(cost_frame(columns, kind, parts.cost_names), parts)


def with_stops(parts: Parts, kind: StopKind, frame: pd.DataFrame, only: int | None) -> Parts:
    """The waits or the penalties replaced."""
    names = [node.name for node in parts.nodes]
    table = opened(frame if only is None else frame.assign(node=names[only]), kind)
    timeline = Timeline(parts.clock, in_minutes=Notation(parts.clock).clock is not None, cycle=parts.cycle)
    stops = read_stops(table, timeline, names, parts.cost_names)
    table.findings.check()
    nodes = (
        node._replace(**{kind: schedule}) if only in (None, place) else node  # type: ignore[arg-type]
        for place, (node, schedule) in enumerate(zip(parts.nodes, _split(len(names), *stops), strict=True))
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
    return Notation(parts.clock, endless=parts.cycle is None)


def _split(count: int, periods: Periods, values: Longs, costs: Floats) -> Sequence[Schedule]:
    tables = Tables(periods.table(count, values.astype(np.int32), -1), periods.table(count, costs))
    return [Schedule(tables, place) for place in range(count)]


def _typed(frame: pd.DataFrame, parts: Parts) -> pd.DataFrame:
    """Text or floats in every column, so that any number can be typed in, and "no end" unless time ends."""
    types = {name: "float64" if kind.kind in "if" else "str" for name, kind in frame.dtypes.items()}
    return frame.astype(types if parts.before and not parts.before.repeats else types | {"until": "str"})
