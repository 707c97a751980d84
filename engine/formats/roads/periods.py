"""A road network's legs and costs, by period."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Longs
from engine.errors import InputError
from engine.formats.roads.model import DAY_SECONDS, RoadModel
from engine.formats.roads.road_map import Change, RoadMap
from engine.formats.roads.rounding import rounded_triangles
from engine.formats.roads.timeline import Timeline
from engine.model.distributions import Distributions
from engine.model.periods import PeriodTable, costs_while_open, within_horizon

_MOST_EXACT_TIMES = 2000
GRAIN = 0.001
"""With more kinds of road than that, mean times lie on a scale whose values are this share apart."""


class RoadTables(NamedTuple):
    """The tables of a road network. `grained` tells whether mean times were moved to the scale of GRAIN."""

    distributions: Distributions
    legs: PeriodTable
    costs: PeriodTable
    grained: bool


def road_tables(roads: RoadMap, model: RoadModel, timeline: Timeline, costs: tuple[str, ...]) -> RoadTables:
    """Roads of one kind, which is a free-flow time and a delay, share their periods."""
    clock, horizon = timeline.clock, timeline.horizon
    intensity = model.intensity(clock.start_seconds + np.arange(horizon) * float(clock.step_seconds))
    times = np.flatnonzero(np.diff(intensity, prepend=-1))
    levels, level_at = np.unique(intensity[times], return_inverse=True)
    # A change is one more road, whose legs replace the arc's own for a while.
    changed = np.array([change.arc for change in roads.changes], np.int64)
    seconds = np.append(roads.seconds, [change.seconds for change in roads.changes])
    kinds, kind = np.unique(
        seconds.clip(0, 1e12) + 1j * np.append(roads.delay, roads.delay[changed]), return_inverse=True
    )
    means = kinds.real[:, None] * (1 + model.congestion * kinds.imag[:, None] * levels) / clock.step_seconds
    means, possible = np.clip(np.round(means, 9), 1, None), means < horizon
    grained = len(kinds) > _MOST_EXACT_TIMES
    if grained:
        means = np.exp(np.round(np.log(means) / GRAIN) * GRAIN)
    distinct, index = np.unique(means[possible], return_inverse=True)
    by_level = np.full(means.shape, -1, np.int32)
    by_level[possible] = index
    if not len(distinct):
        raise _too_short()
    distributions = rounded_triangles(distinct, model.spread)
    by_kind = within_horizon(
        PeriodTable.on_grid(times, by_level[:, level_at], horizon), distributions.longest
    )
    if by_kind.max() < 0:
        raise _too_short()
    amounts = np.array([roads.attributes[name] for name in costs]).reshape(len(costs), len(roads.tails))
    legs, prices = _with_changes(roads, timeline, by_kind.with_rows(kind), amounts, costs)
    return RoadTables(distributions, legs, prices, grained)


def _too_short() -> InputError:
    return InputError("No road can be travelled within the horizon. Raise the road model's trip_minutes.")


def _with_changes(
    roads: RoadMap, timeline: Timeline, legs: PeriodTable, amounts: Floats, names: tuple[str, ...]
) -> tuple[PeriodTable, PeriodTable]:
    """Legs and costs by arc. `legs` has a row for each arc, and then one for each change."""
    count, horizon = len(roads.tails), timeline.horizon
    own = legs.with_rows(slice(count))
    costs = costs_while_open(own, amounts)
    by_arc = defaultdict(list)
    for row, change in enumerate(roads.changes, count):
        by_arc[change.arc].append((row, change))
    new_legs, new_costs = [], []
    for arc, changes in by_arc.items():
        row_legs, row_costs = own[arc], np.repeat(amounts[:, arc, None], horizon, axis=1)
        for row, change in changes:
            prices = np.array(
                [change.attributes.get(name, amounts[at, arc]) for at, name in enumerate(names)]
            )
            for steps in _steps_of(change, timeline):
                row_legs[steps], row_costs[:, steps] = legs[row][steps], prices[:, None]
        new_legs.append(PeriodTable.of(row_legs[None]))
        new_costs.append(PeriodTable.of((row_costs * (row_legs >= 0))[:, None]))
    rows: Longs = np.arange(count)
    rows[list(by_arc)] = count + np.arange(len(by_arc))
    return (
        PeriodTable.joined([own, *new_legs]).with_rows(rows).compacted(),
        PeriodTable.joined([costs, *new_costs]).with_rows((slice(None), rows)),
    )


def _steps_of(change: Change, timeline: Timeline) -> Iterator[slice]:
    """The steps at which a change holds, for each day of the horizon."""
    start, step = timeline.clock.start_seconds, timeline.clock.step_seconds
    for midnight in range(0, math.ceil(start + timeline.horizon * step), DAY_SECONDS):
        first, end = (
            max(math.ceil((midnight + time - start) / step), 0) for time in (change.start, change.end)
        )
        yield slice(first, end)
