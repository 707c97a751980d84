"""A road network's legs and costs over the day, stored by period."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Longs
from engine.errors import InputError
from engine.model.clock import DAY
from engine.model.distributions import Distributions
from engine.model.limits import MAX_HORIZON_BY_PERIOD
from engine.model.periods import PeriodTable, Timetable
from engine.roads import variation
from engine.roads.model import RoadModel
from engine.roads.roads import DirectedRoads, Period
from engine.roads.timeline import RoadTimeline

_MOST_EXACT_TIMES = 2000
GRAIN = 0.002
"""With more kinds of road than that, times lie on a scale whose values are this share apart."""


class RoadTables(NamedTuple):
    """The tables for one cycle. `grained` tells whether mean times were moved to the scale of GRAIN."""

    distributions: Distributions
    legs: PeriodTable
    costs: PeriodTable
    grained: bool


def road_tables(
    roads: DirectedRoads, model: RoadModel, timeline: RoadTimeline, costs: Sequence[str]
) -> RoadTables:
    """Roads of one kind, which is a free-flow time and a delay, share their periods."""
    step, horizon = timeline.clock.step_seconds, timeline.cycle
    time_of_day = (timeline.clock.start_seconds + np.arange(horizon) * float(step)) % DAY
    levels, level_at = np.unique(model.intensity(time_of_day), return_inverse=True)
    # A period is one more road, whose legs replace the arc's own for a while.
    seconds = np.append(roads.seconds, [period.seconds for period in roads.periods]).clip(1e-9, 1e12)
    delay = np.append(roads.delay, [roads.delay[period.arc] for period in roads.periods])
    grained = len(np.unique(seconds + 1j * delay)) > _MOST_EXACT_TIMES
    kinds, kind = np.unique((_on_grain(seconds) if grained else seconds) + 1j * delay, return_inverse=True)
    means = kinds.real[:, None] * (1 + model.congestion * kinds.imag[:, None] * levels) / step
    means = (_on_grain(means) if grained else np.round(means, 9)).clip(1)
    possible = means < (timeline.horizon or MAX_HORIZON_BY_PERIOD)
    shapes = (means + 1j * variation.scale_of(model.spread, levels))[possible]
    distinct, index = np.unique(shapes, return_inverse=True)
    by_level = np.full(means.shape, -1, np.int32)
    by_level[possible] = index
    if not len(distinct):
        raise InputError(
            "No road can be travelled within the horizon. Allow more time for a trip, or a longer step."
        )
    distributions = variation.distributions(distinct.real, distinct.imag, step)
    times, count = _changes(level_at), len(roads.seconds)
    legs = PeriodTable.on_grid(times, by_level[:, level_at[times]], horizon).with_rows(kind[:count])
    if roads.periods:
        arcs, times, rows = _rows_in_force(roads.periods, count, time_of_day, times)
        legs = _overlaid(legs, arcs, times, by_level[kind[rows], level_at[times]])
    if not costs:
        return RoadTables(
            distributions, legs.compacted(), PeriodTable.filled((0, count, horizon), 0.0), grained
        )
    prices = PeriodTable.joined([while_open(_cost(roads, name, time_of_day), legs) for name in costs])
    by_cost = prices.with_rows(np.arange(len(costs) * count).reshape(-1, count))
    return RoadTables(distributions, legs.compacted(), by_cost, grained)


def _on_grain(times: Floats) -> Floats:
    return np.asarray(np.exp(np.round(np.log(times) / GRAIN) * GRAIN))


def _changes(by_step: NDArray[Any]) -> Longs:
    """Step 0, and each step at which the value changes."""
    return np.flatnonzero(np.diff(by_step, prepend=-1))


def _rows_in_force(
    periods: Sequence[Period], count: int, time_of_day: Floats, times: Longs
) -> tuple[Longs, Longs, Longs]:
    """The arcs that have periods; `times` with the steps at which any starts or ends; and [arc, time] → row.

    The row is the arc's own, or `count` plus the number of the period that holds then.
    """
    cuts = np.unique([(period.start, period.end) for period in periods])
    times = np.union1d(times, _changes(np.searchsorted(cuts, time_of_day, side="right")))
    arcs, places = np.unique([period.arc for period in periods], return_inverse=True)
    rows, when = np.repeat(arcs[:, None], len(times), axis=1), time_of_day[times]
    for row, (place, period) in enumerate(zip(places, periods, strict=True), count):
        rows[place, (period.start <= when) & (when < period.end)] = row
    return arcs, times, rows


def _overlaid(table: PeriodTable, arcs: Longs, times: Longs, values: NDArray[Any]) -> PeriodTable:
    """The table with other rows for these arcs. `values` is [arc, time]."""
    rows = np.arange(len(table))
    rows[arcs] = len(table) + np.arange(len(arcs))
    return PeriodTable.joined([table, PeriodTable.on_grid(times, values, table.horizon)]).with_rows(rows)


def _cost(roads: DirectedRoads, name: str, time_of_day: Floats) -> PeriodTable:
    """[arc, time] → the attribute, with the values of its periods."""
    amounts, horizon = roads.attributes[name], len(time_of_day)
    table = PeriodTable.on_grid([0], amounts[:, None], horizon)
    if periods := [period for period in roads.periods if name in period.attributes]:
        arcs, times, rows = _rows_in_force(periods, len(amounts), time_of_day, np.zeros(1, np.int64))
        return _overlaid(
            table, arcs, times, np.append(amounts, [own.attributes[name] for own in periods])[rows]
        )
    return table


def while_open(cost: PeriodTable, legs: PeriodTable) -> PeriodTable:
    """The cost where the arc has a leg, and else 0."""
    is_open = legs.with_values(legs.values >= 0).merged()
    if is_open.values.all():
        return cost
    joint = Timetable.of(is_open, cost.with_rows(np.newaxis))
    return PeriodTable(joint.profile, joint.start, joint.first, joint.costs[0] * joint.values, cost.horizon)
