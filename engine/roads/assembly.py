"""From links to a network: the roads, with the rush-hour model applied."""

import re
from collections.abc import Iterator

import numpy as np

from engine.errors import InputError
from engine.model.limits import check_size
from engine.model.network import Network
from engine.model.people import EXPOSURE
from engine.model.periods import PeriodTable
from engine.notes import Note
from engine.roads import variation
from engine.roads.classes import class_name
from engine.roads.links import Links
from engine.roads.model import RoadModel
from engine.roads.roads import DirectedRoads, to_roads
from engine.roads.rush_hour import GRAIN, road_tables
from engine.roads.survey import Survey, survey
from engine.roads.tags import each, joined
from engine.roads.timeline import RoadTimeline, added_seconds, plan_timeline
from engine.roads.turns import bans_of
from engine.roads.units import duration

_DEFAULT_COSTS = 6
"""Only so many costs are kept unasked."""
_LONGEST_SECONDS = 1e9


def to_network(links: Links, model: RoadModel) -> Network:
    """The network of these links, as the model says to read them."""
    return assemble(to_roads(links, model), model)


def assemble(roads: DirectedRoads, model: RoadModel) -> Network:
    """The network, with notes that say what was modelled and what rounding has added."""
    bans = bans_of(roads, model.driven)
    check_size(len(roads.arcs.nodes), len(roads.arcs.tails), 1, 0)
    slowest = roads.seconds.astype(float)
    for period in roads.periods:
        if np.isfinite(period.seconds):
            slowest[period.arc] = max(slowest[period.arc], period.seconds)
    worst = slowest * (1 + model.has_peaks * model.congestion * roads.delay)
    if not roads.seconds.any():
        raise InputError("The network has no road that takes any time to travel.")
    if not worst.max() < _LONGEST_SECONDS:
        arc = roads.arcs.called(int(worst.argmax()))
        raise InputError(f"Arc {arc} would take years. Check its time, speed and capacity.")
    names = _cost_names(roads, model)
    reach = survey(roads, worst, bans)
    timeline = plan_timeline(roads, reach, model)
    check_size(0, 0, 1, len(names))
    tables = road_tables(roads, model, timeline, names)
    by_node, step = (len(roads.arcs.nodes), timeline.cycle), timeline.clock.step_seconds
    streets = each(joined, roads.arcs.tag("name"), object)
    classes = each(class_name, roads.arcs.tag("highway"), object)
    notes = (
        *_model_notes(model),
        *roads.notes,
        _step_note(timeline),
        _rounding_note(roads, reach, step, tables.grained),
        *_cost_notes(roads, names),
    )
    network = Network(
        nodes=roads.arcs.nodes,
        tails=roads.arcs.tails,
        heads=roads.arcs.heads,
        distributions=tables.distributions,
        legs=tables.legs,
        cost_names=names,
        costs=tables.costs,
        wait_steps=PeriodTable.filled(by_node),
        wait_costs=PeriodTable.filled((len(names), *by_node)),
        penalties=PeriodTable.filled((len(names), *by_node)),
        origin=roads.arcs.nodes[reach.origin],
        destination=roads.arcs.nodes[reach.destination],
        departure=timeline.departure,
        name=roads.arcs.name,
        notes=notes,
        added_steps=added_seconds(roads.seconds, step) / step,
        node_labels=roads.arcs.node_labels,
        clock=timeline.clock,
        cost_units=tuple(roads.units.get(name, "") for name in names),
        terminals=roads.arcs.terminals,
        positions=roads.geometry.positions,
        geographic=roads.geometry.geographic,
        arc_names=tuple(streets) if any(streets) else (),
        arc_shapes=roads.geometry.shapes,
        arc_classes=tuple(classes) if any(classes) else (),
        bans=bans,
        modelled=True,
        repeats=range(timeline.cycle),
    )
    return network.until(timeline.horizon) if timeline.horizon else network


def _cost_names(roads: DirectedRoads, model: RoadModel) -> tuple[str, ...]:
    """The last cost is the default second criterion."""
    if model.costs is None:
        return roads.costs[-_DEFAULT_COSTS:]
    known = ", ".join(f'"{name}"' for name in roads.attributes) or "none"
    # Exposure is added to the finished network.
    names = tuple(name for name in model.costs if name != EXPOSURE or name in roads.attributes)
    if unknown := [name for name in names if name not in roads.attributes]:
        raise InputError(
            f'"{name}" is no arc attribute with numbers of 0 or more. The network has {known}.'
            for name in unknown
        )
    return names


def _model_notes(model: RoadModel) -> Iterator[Note]:
    sentences = ["The uncertainty is modelled, not measured."]
    if model.spread:
        scales = variation.scale_of(model.spread, np.array([0.0, 1.0]))
        calm, peak = (duration(round(variation.deviation(900, scale))) for scale in scales)
        in_peak = f", and of {peak} in a peak" if model.has_peaks else ""
        sentences.append(f"A 15-minute trip has a standard deviation of {calm}{in_peak}.")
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
        "Arcs are taken as independent, so a jam that slows many roads at once is not modelled.",
    )


def _step_note(timeline: RoadTimeline) -> Note:
    clock, message = timeline.clock, f"A step lasts {duration(timeline.clock.step_seconds)}."
    if timeline.horizon:
        times = (0, timeline.last_departure, timeline.horizon - 1)
        first, last, end = (re.sub(r"(?<=:\d\d):\d\d", "", clock.label(time)) for time in times)  # no seconds
        leaving = f"from {first} to {last}" if timeline.last_departure else f"at {first}"
        message += f" Trips can leave {leaving} and must arrive by {end}."
    return Note(
        "steps",
        message,
        values={"step_seconds": clock.step_seconds, "last_departure": timeline.last_departure},
    )


def _rounding_note(roads: DirectedRoads, reach: Survey, step: float, grained: bool) -> Note:
    added, connectors = added_seconds(roads.seconds, step), roads.seconds == 0
    short, trip = (added > 0) & ~connectors, list(reach.arcs)
    share = float(added[short].sum() / roads.seconds.sum())
    kept = f"mean travel times to within {GRAIN:.1%}" if grained else "mean travel times"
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


def _cost_notes(roads: DirectedRoads, names: tuple[str, ...]) -> Iterator[Note]:
    if unused := [name for name in roads.attributes if name not in names]:
        message = f"Numeric attributes that are not used as costs: {', '.join(unused)}."
        yield Note("unused-attributes", message, values={"attributes": unused})
