"""A plain list of roads as a road network, with the rush-hour model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.formats.tables.columns.amounts import read_durations
from engine.formats.tables.columns.roles import TRAVEL_ROLES, note_unused
from engine.formats.tables.columns.table import Table, quoted
from engine.formats.tables.legs.costs import of_rows, read_costs
from engine.formats.tables.legs.legs import read_arcs
from engine.formats.tables.network.places import NodeFacts, read_map
from engine.formats.tables.network.settings import TableSettings
from engine.formats.tables.rows.directions import links_of
from engine.model.network import Network
from engine.roads.assembly import assemble
from engine.roads.links import FORWARD, Quantity
from engine.roads.roads import to_roads


def modelled_network(
    tables: Mapping[str, Table], facts: NodeFacts, settings: TableSettings, name: str
) -> Network:
    """The network whose free-flow times the main table gives. Its rows are open arcs by now."""
    table = tables["legs"]
    own = [column.header for column in table.with_role("depart", "probability", "sd", "least", "date")]
    own += [kind for kind in ("waits", "penalties", "arcs") if len(tables.get(kind, ()))]
    if own:
        table.refuse(f"the rush-hour model is for a plain list of roads, but this table has {quoted(own)}.")
    seconds, timed = read_durations(table, table.first_role(*TRAVEL_ROLES) or "travel_time", in_minutes=True)
    table.complain(~timed & (seconds >= 0), "the rush-hour model needs minutes or seconds, not steps.")
    costs = read_costs(table, of_rows(np.arange(len(table))))
    note_unused(table)
    graph = read_map(tables, read_arcs(table), facts, settings)
    table.findings.check()
    links = links_of(table)
    links = replace(
        links,
        name=name,
        nodes=graph.nodes,
        tails=graph.tails,
        heads=graph.heads,
        tags=links.tags if "name" in links.tags else links.tags.assign(name=graph.arc_names),
        direction=np.full(len(table), FORWARD),
        time=Quantity("", seconds, 1),
        attributes={cost.name: cost.amounts for cost in costs},
        units={cost.name: settings.units.get(cost.name, cost.unit) for cost in costs},
        terminals=frozenset(facts.terminals),
        positions=graph.positions,
        is_drawing=True,
    )
    model = replace(table.options.model, time_unit_seconds=None, avoid=())
    roads = to_roads(
        links, replace(model, coordinates=model.coordinates or ("degrees" if graph.geographic else "plane"))
    )
    told = {note.kind for note in table.findings.notes}
    notes = [*table.findings.notes, *(note for note in roads.notes if note.kind not in told)]
    network = assemble(replace(roads, notes=notes), model)
    origin, destination = settings.text("origin"), settings.text("destination")
    return replace(network, origin=origin or network.origin, destination=destination or network.destination)
