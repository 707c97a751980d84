"""Applying the rush-hour model to a road map."""

import re
from collections.abc import Iterator

import numpy as np

from engine.errors import InputError
from engine.formats.roads.model import RoadModel
from engine.formats.roads.periods import GRAIN, road_tables
from engine.formats.roads.road_map import RoadMap, duration
from engine.formats.roads.survey import Survey, survey
from engine.formats.roads.timeline import Timeline, added_seconds, plan_timeline
from engine.model.limits import check_size
from engine.model.network import Network
from engine.model.periods import PeriodTable
from engine.notes import Note

_DEFAULT_COSTS = 6
"""Only so many costs are kept unasked."""
_LONGEST_SECONDS = 1e9


def assemble(roads: RoadMap, model: RoadModel) -> Network:
    """The network, with notes that say what was modelled and what rounding has added."""
    check_size(len(roads.nodes), len(roads.tails), 1, 0)
    slowest = roads.seconds.astype(float)
    for change in roads.changes:
        if np.isfinite(change.seconds):
            slowest[change.arc] = max(slowest[change.arc], change.seconds)
    congestion = model.congestion if model.has_peaks else 0
    worst = slowest * (1 + congestion * roads.delay) * (1 + model.spread)
    if not roads.seconds.any():
        raise InputError("The network has no road that takes any time to travel.")
    if not worst.max() < _LONGEST_SECONDS:
        tail, head = (roads.nodes[ends[np.argmax(worst)]] for ends in (roads.tails, roads.heads))
        raise InputError(f'Arc "{tail}" → "{head}" would take years. Check its time, speed and capacity.')
    names = _cost_names(roads, model)
    reach = survey(roads, worst)
    timeline = plan_timeline(roads, reach, model)
    check_size(len(roads.nodes), len(roads.tails), timeline.horizon, len(names), by_period=True)
    tables = road_tables(roads, model, timeline, names)
    by_node, step = (len(roads.nodes), timeline.horizon), timeline.clock.step_seconds
    notes = (
        *_model_notes(model),
        *roads.notes,
        _step_note(timeline),
        _rounding_note(roads, reach, step, tables.grained),
        *_cost_notes(roads, names),
    )
    return Network(
        nodes=roads.nodes,
        tails=roads.tails,
        heads=roads.heads,
        distributions=tables.distributions,
        legs=tables.legs,
        cost_names=names,
        costs=tables.costs,
        wait_steps=PeriodTable.filled(by_node),
        wait_costs=PeriodTable.filled((len(names), *by_node)),
        penalties=PeriodTable.filled((len(names), *by_node)),
        origin=roads.nodes[reach.origin],
        destination=roads.nodes[reach.destination],
        departure=timeline.departure,
        name=roads.name,
        description=" ".join(map(str, notes)),
        notes=notes,
        added_steps=added_seconds(roads.seconds, step) / step,
        node_labels=roads.node_labels,
        clock=timeline.clock,
        cost_units=tuple(roads.units.get(name, "") for name in names),
        terminals=roads.terminals,
        positions=roads.positions,
        geographic=roads.geographic,
        arc_names=roads.arc_names,
        arc_shapes=roads.arc_shapes,
    )


def _cost_names(roads: RoadMap, model: RoadModel) -> tuple[str, ...]:
    """Length comes last by default, which makes it the default second criterion."""
    if model.costs is None:
        return tuple(sorted(roads.costs, key=lambda name: name == "length")[-_DEFAULT_COSTS:])
    known = ", ".join(f'"{name}"' for name in roads.attributes) or "none"
    if unknown := [name for name in model.costs if name not in roads.attributes]:
        raise InputError(
            f'"{name}" is no arc attribute with numbers of 0 or more. The network has {known}.'
            for name in unknown
        )
    return tuple(model.costs)


def _model_notes(model: RoadModel) -> Iterator[Note]:
    sentences = ["The uncertainty is modelled, not measured."]
    if model.spread:
        sentences.append(f"A travel time varies by up to ±{model.spread:.0%} around its mean.")
    else:
        sentences.append("A travel time varies only by being split between the two nearest steps.")
    if model.has_peaks:
        peaks = " and ".join(f"{start}–{end}" for start, end in model.peaks)
        scale = "" if model.congestion == 1 else f", with delays scaled by {model.congestion:g}"
        sentences.append(
            f"Rush hour is at its height {peaks}, and takes {model.ramp_minutes:g} min to build{scale}."
        )
    else:
        sentences.append("There is no rush hour.")
    values = {
        "spread": model.spread,
        "peaks": [list(peak) for peak in model.peaks],
        "ramp_minutes": model.ramp_minutes,
        "congestion": model.congestion,
    }
    yield Note("road-model", " ".join(sentences), values=values)
    yield Note(
        "independent-arcs",
        "Arcs are taken as independent. A real jam slows many roads at once, so real trips vary more.",
    )


def _step_note(timeline: Timeline) -> Note:
    clock = timeline.clock
    first, last, end = (
        re.sub(r"(?<=:\d\d):\d\d", "", clock.label(time))  # without seconds
        for time in (0, timeline.last_departure, timeline.horizon - 1)
    )
    leaving = f"from {first} to {last}" if timeline.last_departure else f"at {first}"
    return Note(
        "steps",
        f"A step lasts {duration(clock.step_seconds)}. Trips can leave {leaving} and must arrive by {end}.",
        values={"step_seconds": clock.step_seconds, "last_departure": timeline.last_departure},
    )


def _rounding_note(roads: RoadMap, reach: Survey, step: float, grained: bool) -> Note:
    added, connectors = added_seconds(roads.seconds, step), roads.seconds == 0
    short, trip = (added > 0) & ~connectors, list(reach.arcs)
    share = float(added[short].sum() / roads.seconds.sum())
    kept = f"mean travel times to within {GRAIN / 2:.2%}" if grained else "mean travel times"
    if added.any():
        sentences = [f"Rounding to steps keeps {kept}, except that every arc takes at least one step."]
    else:
        sentences = [f"Rounding to steps keeps {kept if grained else 'every mean travel time'}."]
    if short.any():
        sentences.append(
            f"This slows {short.sum():,} of {len(short):,} arcs, and adds {share:.2%} to the free-flow time "
            "of all roads."
        )
    if connectors.any():
        sentences.append(f"Each zero-time connector ({connectors.sum():,} in all) takes {duration(step)}.")
    if added.any():
        sentences.append(
            f"The bias on the default trip's fastest route is {duration(round(added[trip].sum(), 1))} "
            f"in {duration(roads.seconds[trip].sum())}."
        )
    values = {"slowed_arcs": int(short.sum()), "connectors": int(connectors.sum()), "share": share}
    return Note("rounding", " ".join(sentences), values=values)


def _cost_notes(roads: RoadMap, names: tuple[str, ...]) -> Iterator[Note]:
    if unused := [name for name in roads.attributes if name not in names]:
        message = f"Numeric attributes that are not used as costs: {', '.join(unused)}. Keep one with --cost."
        yield Note("unused-attributes", message, values={"attributes": unused})
