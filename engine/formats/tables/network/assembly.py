"""Putting the tables together as a network."""

from collections.abc import Mapping

import numpy as np

from engine.formats.tables.columns.roles import note_unused
from engine.formats.tables.columns.table import Table
from engine.formats.tables.legs.costs import stacked
from engine.formats.tables.legs.legs import Arcs, Legs, read_arcs
from engine.formats.tables.legs.means import read_means
from engine.formats.tables.legs.outcomes import read_outcomes
from engine.formats.tables.legs.stops import read_stops
from engine.formats.tables.legs.timeline import DAILY_TEXT, NO_END_TEXT
from engine.formats.tables.legs.trips import reach_of, read_trips, records_of
from engine.formats.tables.network.places import NodeFacts, read_landmarks, read_map
from engine.formats.tables.network.roads import modelled_network
from engine.formats.tables.network.settings import TableSettings
from engine.formats.tables.options import Form
from engine.formats.tables.rows.lengths import add_travel_times
from engine.formats.tables.rows.observed import Trips, select_trips
from engine.formats.tables.rows.preparation import prepare
from engine.model.bans import Bans
from engine.model.clock import Clock
from engine.model.default_trip import default_trip
from engine.model.endless import daily, over_time
from engine.model.network import Network


def assemble(tables: Mapping[str, Table], settings: TableSettings, form: Form, name: str) -> Network:
    """The network that the tables describe. `name` is its name if they give none."""
    main, facts = tables["legs"], NodeFacts()
    if "nodes" in tables:
        facts.add_table(
            tables["nodes"], {name for end in main.with_role("from", "to") for name in end.cells.texts}
        )
    prepare(main, form, tables.get("segments"), set(facts.names))
    for end in ("from", "to"):
        facts.add_positions(main, end, f"{end}_x", f"{end}_y")
    if not main.literal:
        add_travel_times(main, facts.positions if facts.geographic else {}, observed=form == "trips")
    name = settings.text("name") or ("" if settings.text("version") else name)
    if main.options.road_model is not None:
        return modelled_network(tables, facts, settings, name)
    trips = select_trips(main) if form == "trips" else None
    arcs = read_arcs(main)
    legs = _read_legs(tables, arcs, form, trips, settings)
    note_unused(main)
    graph = read_map(tables, arcs, facts, settings)
    cost_names = tuple(cost.name for cost in legs.costs)
    waits, penalties = (
        read_stops(tables.get(kind), legs.timeline, graph.nodes, cost_names)
        for kind in ("waits", "penalties")
    )
    landmarks = read_landmarks(tables["landmarks"]) if "landmarks" in tables else ()
    departure = settings.departure(legs.timeline)
    horizon = (
        0 if settings.text("horizon") in (NO_END_TEXT, DAILY_TEXT) else int(settings.number("horizon") or 0)
    )
    main.findings.check()
    if not main.literal:
        _note_timetable(main, arcs, legs)

    arc_count, node_count = len(graph.keys), len(graph.nodes)
    periods = legs.periods._replace(owner=graph.arc_indices[legs.periods.owner])
    own = {
        "legs": periods.table(arc_count, legs.distribution, -1),
        "costs": periods.table(arc_count, stacked(legs.costs, len(legs.distribution))),
        "wait_steps": waits.periods.table(node_count, waits.steps),
        "wait_costs": waits.periods.table(node_count, waits.costs),
        "penalties": penalties.periods.table(node_count, penalties.costs),
    }
    origin, destination, first = default_trip(
        graph.keys, own["legs"], settings.text("origin"), settings.text("destination")
    )
    units = tuple(settings.units.get(cost.name, cost.unit) for cost in legs.costs)
    records = trips and records_of(main, arcs, trips, [graph.arc_names[arc] for arc in graph.arc_indices])
    local = arcs.of_row[main["local"].cells.names == "True" if "local" in main else []]
    added = np.zeros(len(graph.keys))
    added[graph.arc_indices] = 0 if legs.added is None else legs.added
    network = Network(
        nodes=graph.nodes,
        tails=graph.tails,
        heads=graph.heads,
        distributions=legs.distributions,
        cost_names=cost_names,
        origin=origin,
        destination=destination,
        departure=first if departure is None else departure,
        name=name,
        description=settings.text("description"),
        clock=legs.timeline.clock,
        cost_units=units if any(units) else (),
        terminals=frozenset(facts.terminals),
        positions=graph.positions,
        geographic=graph.geographic,
        arc_names=graph.arc_names if any(graph.arc_names) else (),
        arc_shapes=graph.arc_shapes if any(graph.arc_shapes) else (),
        landmarks=landmarks,
        added_steps=added if added.any() else None,
        notes=tuple(main.findings.notes),
        records=records,
        bans=Bans(local=frozenset(graph.arc_indices[local].tolist())) if len(local) else None,
        reach_seconds=trips and reach_of(main),
        **over_time(own, legs.distributions.longest, legs.timeline.cycle, horizon),
    )
    if horizon and network.repeats:
        return network.until(max(horizon, network.repeats.stop + network.extremes.longest_move))
    return network


def _read_legs(
    tables: Mapping[str, Table], arcs: Arcs, form: Form, trips: Trips | None, settings: TableSettings
) -> Legs:
    table = tables["legs"]
    step = table.options.step_minutes * 60 if table.options.step_minutes else settings.step_seconds
    if trips is not None:
        return read_trips(table, arcs, trips, step)
    if form == "mean-sd":
        return read_means(table, arcs, step, settings.start_seconds)
    is_timetable = "waits" in tables or bool(settings.text("version"))
    cycle = daily(Clock(step)) if step and settings.text("horizon") == DAILY_TEXT else None
    return read_outcomes(table, arcs, step, settings.start_seconds, cycle, is_timetable=is_timetable)


def _note_timetable(table: Table, arcs: Arcs, legs: Legs) -> None:
    """Point out rows of several dates, and leaving times so far apart that they may be meant as periods."""
    if not np.isnan(legs.timeline.day) and legs.periods.first.max() >= legs.timeline.steps_per_day:
        message = "Each row holds on its own date. To pool the days, read the rows as observed trips."
        table.note("dated-rows", message, option="form")
    owner, first, last = legs.periods
    same = np.flatnonzero(np.diff(owner) == 0)
    gaps = first[same + 1] - last[same]
    if "until" not in table and len(gaps) and np.median(gaps) > 2:
        leg = same[gaps.argmax()]
        before, after = (legs.timeline.label(int(time)) for time in (last[leg], first[leg + 1]))
        table.note(
            "gaps",
            f"A row holds for its own leaving time only, so {arcs.keys[owner[leg]]} cannot be entered "
            f'between {before} and {after}. Add a column "until" to let a row cover a period.',
        )
