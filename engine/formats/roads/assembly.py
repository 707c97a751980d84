"""Applying the rush-hour model to a road map."""

import re
from collections.abc import Iterator

import numpy as np

from engine.arrays import Ints
from engine.errors import InputError
from engine.formats.roads.model import RoadModel
from engine.formats.roads.road_map import RoadMap, duration
from engine.formats.roads.rounding import rounded_triangles
from engine.formats.roads.survey import Survey, survey
from engine.formats.roads.timeline import Timeline, added_seconds, plan_timeline
from engine.model.distributions import Distributions
from engine.model.limits import check_size
from engine.model.network import Network
from engine.notes import Note

_DEFAULT_COSTS = 6
"""Every cost takes a number for each arc and step, so only so many are kept unasked."""
_LONGEST_SECONDS = 1e9


def assemble(roads: RoadMap, model: RoadModel) -> Network:
    """The network, with a description that says what was modelled and what rounding has added."""
    check_size(len(roads.nodes), len(roads.tails), 1, 0)
    worst = roads.seconds * (1 + model.has_peaks * model.congestion * roads.delay) * (1 + model.spread)
    if not roads.seconds.any():
        raise InputError("The network has no road that takes any time to travel.")
    if not worst.max() < _LONGEST_SECONDS:
        tail, head = (roads.nodes[ends[np.argmax(worst)]] for ends in (roads.tails, roads.heads))
        raise InputError(f'Arc "{tail}" → "{head}" would take years. Check its time, speed and capacity.')
    names = _cost_names(roads, model)
    reach = survey(roads, worst)
    timeline = plan_timeline(roads, reach, model, len(names))
    check_size(len(roads.nodes), len(roads.tails), timeline.horizon, len(names))
    distributions, legs = _legs(roads, model, timeline)
    amounts = np.array([roads.attributes[name] for name in names]).reshape(len(names), len(legs), 1)
    by_node = (len(roads.nodes), timeline.horizon)
    notes = (
        Note("road-model", " ".join(_model_notes(model))),
        *roads.notes,
        Note("steps", " ".join(_time_notes(roads, reach, timeline))),
        *(Note("unused-attributes", sentence) for sentence in _cost_notes(roads, names)),
    )
    return Network(
        nodes=roads.nodes,
        tails=roads.tails,
        heads=roads.heads,
        distributions=distributions,
        legs=legs,
        cost_names=names,
        costs=amounts * (legs >= 0),
        wait_steps=np.zeros(by_node, np.int32),
        wait_costs=np.zeros((len(names), *by_node)),
        penalties=np.zeros((len(names), *by_node)),
        origin=roads.nodes[reach.origin],
        destination=roads.nodes[reach.destination],
        departure=timeline.departure,
        name=roads.name,
        description=" ".join(map(str, notes)),
        notes=notes,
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


def _legs(roads: RoadMap, model: RoadModel, timeline: Timeline) -> tuple[Distributions, Ints]:
    clock, times = timeline.clock, np.arange(timeline.horizon, dtype=np.int32)
    intensity = model.intensity(clock.start_seconds + times * float(clock.step_seconds))
    levels, level_at = np.unique(intensity, return_inverse=True)
    seconds = roads.seconds[:, None] * (1 + model.congestion * roads.delay[:, None] * levels)
    steps = np.clip(np.round(seconds / clock.step_seconds, 9), 1, timeline.horizon)
    means, index = np.unique(steps, return_inverse=True)
    distributions = rounded_triangles(means, model.spread)
    legs = index.reshape(steps.shape).astype(np.int32)[:, level_at]
    legs[distributions.longest[legs] >= timeline.horizon - times] = -1
    if legs.max() < 0:
        raise InputError("No road can be travelled within the horizon. Raise the road model's trip_minutes.")
    return distributions, legs


def _model_notes(model: RoadModel) -> Iterator[str]:
    yield "The uncertainty is modelled, not measured."
    if model.spread:
        yield f"A travel time varies by up to ±{model.spread:.0%} around its mean."
    else:
        yield "A travel time varies only by being split between the two nearest steps."
    if model.has_peaks:
        peaks = " and ".join(f"{start}–{end}" for start, end in model.peaks)
        scale = "" if model.congestion == 1 else f", with delays scaled by {model.congestion:g}"
        yield f"Rush hour is at its height {peaks}, and takes {model.ramp_minutes:g} min to build{scale}."
    else:
        yield "There is no rush hour."


def _time_notes(roads: RoadMap, reach: Survey, timeline: Timeline) -> Iterator[str]:
    clock, step = timeline.clock, timeline.clock.step_seconds
    first, last, end = (
        re.sub(r"(?<=:\d\d):\d\d", "", clock.label(time))  # without seconds
        for time in (0, timeline.last_departure, timeline.horizon - 1)
    )
    leaving = f"from {first} to {last}" if timeline.last_departure else f"at {first}"
    yield f"A step lasts {duration(step)}. Trips can leave {leaving} and must arrive by {end}."
    added, connectors = added_seconds(roads.seconds, step), roads.seconds == 0
    short, trip = (added > 0) & ~connectors, list(reach.arcs)
    if not added.any():
        yield "Rounding to steps keeps every mean travel time."
        return
    yield "Rounding to steps keeps mean travel times, except that every arc takes at least one step."
    if short.any():
        yield (
            f"This slows {short.sum():,} of {len(short):,} arcs, and adds "
            f"{added[short].sum() / roads.seconds.sum():.2%} to the free-flow time of all roads."
        )
    if connectors.any():
        yield f"Each zero-time connector ({connectors.sum():,} in all) takes {duration(step)}."
    yield (
        f"The bias on the default trip's fastest route is {duration(round(added[trip].sum(), 1))} "
        f"in {duration(roads.seconds[trip].sum())}."
    )


def _cost_notes(roads: RoadMap, names: tuple[str, ...]) -> Iterator[str]:
    if unused := [name for name in roads.attributes if name not in names]:
        yield f"Numeric attributes that are not used as costs: {', '.join(unused)}."
