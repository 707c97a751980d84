"""Putting the tables together as a network."""

from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from engine.arrays import Floats, Ints
from engine.formats.positions import complete_positions
from engine.formats.tables.cautions import note_gaps, note_ranges, note_units
from engine.formats.tables.legs import ArcKey, Arcs, Legs, read_arcs, report_lookalikes
from engine.formats.tables.moments import read_moments
from engine.formats.tables.options import Form, TableOptions
from engine.formats.tables.outcomes import read_outcomes
from engine.formats.tables.places import NodeFacts, read_arc_details, read_landmarks
from engine.formats.tables.problems import Findings
from engine.formats.tables.settings import Settings
from engine.formats.tables.shorthand import spell_out
from engine.formats.tables.stops import Stops, read_stops
from engine.formats.tables.table import Table
from engine.formats.tables.trips import read_trips
from engine.model.limits import check_size
from engine.model.network import Network


def assemble(tables: Mapping[str, Table], form: Form, options: TableOptions, name: str) -> Network:
    """The network that the tables describe. `name` is its name if they give none."""
    main = tables["legs"]
    findings = main.findings
    settings = Settings(tables.get("settings"))
    _require_columns(main, form)
    cost_units = spell_out(main, form) | settings.units
    arcs = read_arcs(main)
    legs = _read_legs(main, arcs, form, options, settings, "waits" in tables)
    facts = NodeFacts()
    if "nodes" in tables:
        facts.add_table(tables["nodes"], {end for key in arcs.keys for end in key[:2]})
    report_lookalikes(main, arcs, set(facts.names))
    details = read_arc_details(tables["arcs"]) if "arcs" in tables else {}
    keys = list(dict.fromkeys([*details, *arcs.keys]))
    for end in ("from", "to"):
        facts.add_positions(main, end, f"{end}_x", f"{end}_y")
    nodes = tuple(dict.fromkeys([*facts.names, *(end for key in keys for end in key[:2])]))
    cost_names = tuple(main.cost_columns)
    waits, penalties = (
        read_stops(tables.get(k), legs.timeline, nodes, cost_names) for k in ("waits", "penalties")
    )
    landmarks = read_landmarks(tables["landmarks"]) if "landmarks" in tables else ()
    for role in ("origin", "destination"):
        if settings.text(role) not in ("", *nodes):
            settings.complain(role, f'the {role} "{settings.text(role)}" is not a node.')
    departure, least_horizon = settings.departure(legs.timeline), int(settings.number("horizon") or 0)
    findings.check()
    if not settings.text("version"):  # our own files mean what they say
        note_units(main, legs)
        note_gaps(main, arcs, legs)
        note_ranges(main)

    ends = (
        legs.times + legs.distributions.longest[legs.distribution],
        waits.times + waits.steps,
        penalties.times,
    )
    horizon = max(least_horizon, *(int(times.max(initial=0)) + 1 for times in ends))
    check_size(len(nodes), len(keys), horizon, len(cost_names))
    node_index, arc_index = ({key: at for at, key in enumerate(each)} for each in (nodes, keys))
    tails, heads = ([node_index[key[end]] for key in keys] for end in (0, 1))
    leg_arcs = np.array([arc_index[key] for key in arcs.keys])[legs.arcs]
    leg_table = np.full((len(keys), horizon), -1, np.int32)
    costs = np.zeros((len(cost_names), len(keys), horizon))
    leg_table[leg_arcs, legs.times], costs[:, leg_arcs, legs.times] = legs.distribution, legs.costs
    wait_steps, wait_costs = _by_node(waits, len(nodes), horizon)
    origin, destination, first = default_trip(
        keys, leg_table, settings.text("origin"), settings.text("destination")
    )
    names, shapes = zip(*(details.get(key, (key.label, ())) for key in keys), strict=True)
    units = tuple(cost_units[cost] for cost in cost_names)
    positions = _positions(facts, nodes, tails, heads, findings)
    return Network(
        nodes=nodes,
        tails=np.array(tails, np.int32),
        heads=np.array(heads, np.int32),
        distributions=legs.distributions,
        legs=leg_table,
        cost_names=cost_names,
        costs=costs,
        wait_steps=wait_steps,
        wait_costs=wait_costs,
        penalties=_by_node(penalties, len(nodes), horizon)[1],
        origin=origin,
        destination=destination,
        departure=first if departure is None else departure,
        name=settings.text("name") if settings.text("version") else settings.text("name") or name,
        description=" ".join(filter(None, [settings.text("description"), *map(str, findings.notes)])),
        notes=tuple(findings.notes),
        clock=legs.timeline.clock,
        cost_units=units if any(units) else (),
        terminals=frozenset(facts.terminals),
        positions=positions,
        geographic=facts.geographic and positions is not None,
        arc_names=names if any(names) else (),
        arc_shapes=shapes if any(shapes) else (),
        landmarks=landmarks,
    )


def _require_columns(table: Table, form: Form) -> None:
    needed = [] if "arc" in table and "from" not in table and "to" not in table else ["from", "to"]
    if form == "mean-sd":
        needed += [] if "travel_time" in table else ["mean"]
    else:
        needed += ["depart"] if form == "trips" or "arrival" in table or "until" in table else []
        needed += [] if "arrival" in table else ["travel_time"]
    if not len(table):
        table.findings.problem(table.place, [table.header_row], "there are no rows under the header.")
    if not (table.require(*needed) and len(table)):
        table.findings.check()


def _read_legs(
    table: Table, arcs: Arcs, form: Form, options: TableOptions, settings: Settings, has_waits: bool
) -> Legs:
    step = options.step_minutes * 60 if options.step_minutes else settings.step_seconds
    if form == "trips":
        return read_trips(table, arcs, step, options)
    if form == "mean-sd":
        return read_moments(table, arcs, step, settings.start_seconds)
    literal = has_waits or bool(settings.text("version"))
    return read_outcomes(table, arcs, step, settings.start_seconds, literal=literal)


def _by_node(stops: Stops, nodes: int, horizon: int) -> tuple[Ints, Floats]:
    steps, costs = np.zeros((nodes, horizon), np.int32), np.zeros((len(stops.costs), nodes, horizon))
    steps[stops.nodes, stops.times], costs[:, stops.nodes, stops.times] = stops.steps, stops.costs
    return steps, costs


def default_trip(keys: Sequence[ArcKey], legs: Ints, origin: str, destination: str) -> tuple[str, str, int]:
    """The origin, the destination and the departure, with a choice made for an end that is "".

    The trip starts as early as any can, if possible at a node that no arc enters. It ends as many
    arcs away as it can, if possible at a node that no arc leaves.
    """
    graph: nx.DiGraph[str] = nx.DiGraph()
    opens: dict[str, int] = {}
    for key, times in zip(keys, legs >= 0, strict=True):
        if times.any():
            graph.add_edge(key.tail, key.head)
            first = int(times.argmax())
            opens[key.tail] = min(opens.get(key.tail, first), first)
    earliest: str = min(opens, key=lambda node: (opens[node], bool(graph.pred[node])))
    origin = origin or earliest
    graph.add_node(origin)
    hops = nx.single_source_shortest_path_length(graph, origin)
    farthest = max(hops, key=lambda node: (not graph.out_degree(node), hops[node]))
    return origin, destination or farthest, opens.get(origin, 0)


def _positions(
    facts: NodeFacts, nodes: Sequence[str], tails: list[int], heads: list[int], findings: Findings
) -> Floats | None:
    if not facts.positions:
        return None
    if missing := [node for node in nodes if node not in facts.positions]:
        findings.note(
            "missing-positions",
            f"Nodes with no position are drawn beside their neighbours "
            f'({len(missing):,}, such as "{missing[0]}").',
        )
    known = np.array([facts.positions.get(node, (np.nan, np.nan)) for node in nodes])
    return complete_positions(known, tails, heads)
