"""A plain list of roads as a road network, with the rush-hour model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.formats.roads import assembly
from engine.formats.roads.model import RoadModel
from engine.formats.roads.road_map import ORDINARY_DELAY, RoadMap
from engine.formats.tables.columns.amounts import read_durations
from engine.formats.tables.columns.roles import TRAVEL_ROLES, note_unused
from engine.formats.tables.columns.table import Table, quoted
from engine.formats.tables.legs.costs import of_rows, read_costs
from engine.formats.tables.legs.legs import read_arcs
from engine.formats.tables.network.cautions import warn_of_one_ways
from engine.formats.tables.network.places import NodeFacts, read_map
from engine.formats.tables.network.settings import Settings
from engine.formats.tables.network.unit_checks import warn_of_units
from engine.model.cost_names import adds_up
from engine.model.network import Network


def modelled_network(tables: Mapping[str, Table], facts: NodeFacts, settings: Settings, name: str) -> Network:
    """The network whose free-flow times the main table gives."""
    table = tables["legs"]
    options, model = table.options, table.options.road_model or RoadModel()
    own = [column.header for column in table.with_role("depart", "probability", "sd", "least", "date")]
    own += [kind for kind in ("waits", "penalties", "arcs") if len(tables.get(kind, ()))]
    if own:
        message = f"the rush-hour model is for a plain list of roads, but this table has {quoted(own)}."
        table.findings.problem(table.place, [], message)
        table.findings.check()
    table.options = replace(options, time_unit_seconds=options.time_unit_seconds or model.time_unit_seconds)
    if options.step_minutes:
        model = replace(model, step_seconds=options.step_minutes * 60)
    arcs = read_arcs(table)
    seconds, timed = read_durations(table, table.first_role(*TRAVEL_ROLES) or "travel_time", in_minutes=True)
    table.complain(~timed & (seconds >= 0), "the rush-hour model needs minutes or seconds, not steps.")
    costs = read_costs(table, of_rows(np.arange(len(table))))
    note_unused(table)
    graph = read_map({kind: each for kind, each in tables.items() if kind != "arcs"}, arcs, facts, settings)
    table.findings.check()
    warn_of_units(table, seconds, costs)
    warn_of_one_ways(table, graph)
    roads = RoadMap(
        name=name,
        nodes=graph.nodes,
        tails=graph.tails,
        heads=graph.heads,
        seconds=seconds,
        delay=np.full(len(seconds), ORDINARY_DELAY),
        attributes={cost.name: cost.amounts for cost in costs},
        costs=tuple(cost.name for cost in costs if adds_up(cost.name)),
        units={cost.name: settings.units.get(cost.name, cost.unit) for cost in costs},
        terminals=frozenset(facts.terminals),
        positions=graph.positions,
        geographic=graph.geographic,
        arc_names=graph.arc_names if any(graph.arc_names) else (),
        notes=tuple(table.findings.notes),
    )
    network = assembly.assemble(roads, model)
    origin, destination = settings.text("origin"), settings.text("destination")
    return replace(network, origin=origin or network.origin, destination=destination or network.destination)
