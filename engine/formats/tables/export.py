"""A network as tables in the base form."""

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.formats.tables.cells.sheet import MAX_CELLS, MAX_ROWS
from engine.formats.tables.guard import guard_spaces, guarded
from engine.formats.tables.legs.timeline import DAILY_TEXT, NO_END_TEXT
from engine.formats.tables.network.places import points_text
from engine.formats.tables.network.settings import FORMAT_VERSION, UNIT_PREFIX
from engine.formats.tables.schedules import Columns, Notation, arc_columns, arc_keys, check_rows
from engine.model.endless import daily, data_tables
from engine.model.network import Network

KEPT_FIELDS = (
    *("name", "description", "clock", "repeats", "cost_units", "terminals", "positions", "geographic"),
    *("arc_names", "arc_shapes", "landmarks"),
)


def to_tables(network: Network) -> dict[str, pd.DataFrame]:
    """The network as DataFrames that `load` takes back: "legs", "nodes" and so on."""
    return {kind: guarded(frame, guard_spaces) for kind, frame in export(network).items()}


def export(
    network: Network, most_rows: int = MAX_ROWS, most_cells: int = MAX_CELLS
) -> dict[str, pd.DataFrame]:
    """Kind → table, with the main table first. A table that would say nothing is left out."""
    is_steady = network.repeats is not None and len(network.repeats) == 1
    if network.repeats and not is_steady and network.repeats != daily(network.clock):
        raise InputError(
            "A table can repeat a day, but not another cycle of steps. Save the network as JSON."
        )
    own, notation = data_tables(network), Notation(network.clock, network.cost_names, None, is_steady)
    named = [network.arc_name(arc) for arc in range(network.arc_count)]
    keys, nodes = arc_keys(named), {"node": np.array(network.nodes, object)}
    legs = notation.legs_frame(arc_columns(keys), own["legs"], own["costs"], network.distributions)
    tables = {
        "legs": legs.drop(columns="until") if (legs["depart"] == legs["until"]).all() else legs,
        "nodes": pd.DataFrame(_node_columns(network)),
    }
    if network.has_waits:
        tables["waits"] = notation.stops_frame(nodes, own["wait_steps"], own["wait_costs"])
    if network.has_penalties:
        tables["penalties"] = notation.stops_frame(nodes, None, own["penalties"])
    if any(network.arc_shapes) or keys != named or own["legs"].max(axis=1).min() < 0:
        bends = [points_text(shape) for shape in network.arc_shapes] or ""
        tables["arcs"] = pd.DataFrame(
            arc_columns(keys) | {"name": list(network.arc_names) or "", "bends": bends}
        )
    if network.landmarks:
        marks = [(mark.name, mark.kind, points_text(mark.points)) for mark in network.landmarks]
        tables["landmarks"] = pd.DataFrame(marks, columns=["name", "kind", "points"])
    tables["settings"] = pd.DataFrame(
        _settings(network, notation), columns=["setting", "value"], dtype=object
    )
    # In a text file, all tables are rows of one sheet.
    rows = sum(len(table) + 3 for table in tables.values())
    check_rows(rows, min(most_rows, most_cells // max(len(table.columns) for table in tables.values())))
    return tables


def _node_columns(network: Network) -> Columns:
    columns: Columns = {"node": list(network.nodes)}
    if network.positions is not None:
        headers = ("longitude", "latitude") if network.geographic else ("x", "y")
        columns |= dict(zip(headers, network.positions.T, strict=True))
    return columns | {
        "pass_through": ["no" if node in network.terminals else "yes" for node in network.nodes]
    }


def _settings(network: Network, notation: Notation) -> list[tuple[str, object]]:
    settings: dict[str, object] = {
        "version": FORMAT_VERSION,
        "name": network.name,
        "description": network.description,
        "origin": network.origin,
        "destination": network.destination,
        "departure": notation.exact_clock.label(network.departure)
        if notation.exact_clock
        else network.departure,
        "horizon": NO_END_TEXT if notation.endless else DAILY_TEXT if network.repeats else network.horizon,
    }
    if network.clock:
        settings["step_seconds"] = network.clock.step_seconds
        settings |= (
            {"start": network.clock.label(0)}
            if notation.exact_clock
            else {"start_seconds": network.clock.start_seconds}
        )
    settings |= {UNIT_PREFIX + name: network.cost_unit(name) for name in network.cost_names}
    return [(name, value) for name, value in settings.items() if value != ""]
