"""Choosing the step, the range of departures and the horizon for a road network."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.formats.roads.model import RoadModel, seconds_of
from engine.formats.roads.road_map import RoadMap
from engine.formats.roads.survey import Survey
from engine.model.clock import Clock
from engine.model.limits import MAX_CELLS, MAX_HORIZON

_STEPS = (0.5, 1, 2, 3, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1800, 3600)
_BIAS = 0.005
"""The share of travel time that rounding may add."""
_STEPS_PER_ROAD = 4
"""A typical road needs a few steps to show its spread."""
_MARGIN = 1.15
"""Room for trips and routes that the survey did not see."""
_WINDOW_SECONDS = 7200
_EASY_LEGS = 2_500_000
"""The range of departures shrinks to keep arcs × horizon under this."""
_MOST_LEGS = 12_000_000
"""The step grows, whatever the bias, to keep arcs × horizon under this."""


@dataclass(frozen=True)
class Timeline:
    """The time steps of a road network. Departures up to `last_departure` have room to cross it."""

    clock: Clock
    departure: int
    last_departure: int
    horizon: int


def plan_timeline(roads: RoadMap, reach: Survey, model: RoadModel, costs: int) -> Timeline:
    """Fill in whatever the model leaves open."""
    arcs = len(roads.tails)
    cells_per_step = (arcs + 2 * len(roads.nodes)) * max(costs, 1)
    most = min(_MOST_LEGS // arcs, MAX_CELLS // cells_per_step, MAX_HORIZON) - 1

    def trip(step: float) -> int:
        if model.trip_minutes is not None:
            return math.ceil(model.trip_minutes * 60 / step)
        # Rounding can add a step to the worst case of every arc.
        return math.ceil(_MARGIN * (reach.worst_seconds / step + reach.most_arcs))

    asked = (model.window_minutes or 0) * 60
    step = model.step_seconds
    if step is None:
        affordable = [step for step in _STEPS if trip(step) + asked / step <= most] or [_STEPS[-1]]
        step = max((step for step in affordable if _is_fine(roads, reach, step)), default=affordable[0])
        if not model.has_peaks:  # one departure is as good as another, which leaves room for no bias at all
            easy = [each for each in affordable if (trip(each) + asked / each) * arcs <= _EASY_LEGS] or [step]
            quickest = roads.seconds[roads.seconds > 0].min()
            step = min(step, max((each for each in easy if each <= quickest), default=easy[0]))
    if model.window_minutes is None:
        room = max(min(_EASY_LEGS // arcs, most) - trip(step), 0) * step
        asked = min(_WINDOW_SECONDS, room // 600 * 600) if model.has_peaks else 0
    leaving = seconds_of(model.departure)
    before = math.floor(min(asked / 2, leaving) / step)
    last = math.floor(asked / step)
    return Timeline(Clock(step, max(leaving - before * step, 0)), before, last, last + trip(step) + 1)


def added_seconds(seconds: Floats, step: float) -> Floats:
    """What each arc gains because it must take at least one step."""
    return np.maximum(step - seconds, 0)


def _is_fine(roads: RoadMap, reach: Survey, step: float) -> bool:
    """Whether the bias is small, over all roads and on the longest trip, with a connector at each end."""
    proper, trip = roads.seconds[roads.seconds > 0], roads.seconds[list(reach.arcs)]
    connectors = 2 * step * (roads.seconds == 0).any()
    return bool(
        step * _STEPS_PER_ROAD <= np.median(proper)
        and added_seconds(proper, step).sum() <= _BIAS * proper.sum()
        and added_seconds(trip[trip > 0], step).sum() + connectors <= 2 * _BIAS * trip.sum()
    )
