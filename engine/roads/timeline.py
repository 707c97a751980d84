"""Choosing the step of a road network, and its horizon if the user limits the trip."""

import math
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.model.clock import DAY, Clock
from engine.model.limits import MAX_HORIZON_BY_PERIOD, check_size
from engine.roads.model import RoadModel, seconds_of
from engine.roads.roads import DirectedRoads
from engine.roads.survey import Survey
from engine.roads.variation import deviation

_STEPS = (0.5, 1, 2, 3, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1800, 3600)
_BIAS_ON_ROUTES = 0.008
"""The share of a surveyed route's time that rounding may add. It leaves room under 1% for other routes."""
_BIAS_ON_ROADS = 0.005
"""The share of the time of all roads that rounding may add."""
_SHORT_TRIP_SECONDS = 600
"""A shorter route may gain as much as one of this length."""
_STEPS_PER_ROAD = 4
"""A typical road needs a few steps to show its spread."""
_DEVIATIONS_PER_STEP = 1.5
"""A longer step would give the typical road more variance than it has off peak."""
_EASY_LEGS = 2_500_000
"""Arcs × the steps of a trip, up to which a network is small."""
_WORST_OVER_MEAN = 3
"""About how much longer than its mean a trip can take. It only limits how short a step may be."""


@dataclass(frozen=True)
class RoadTimeline:
    """The time steps of a road network.

    Attributes:
        cycle: the steps after which the tables repeat: a day, or one if nothing changes.
        horizon: None if time has no end. Else departures up to `last_departure` have room for a trip.
    """

    clock: Clock
    departure: int
    cycle: int
    last_departure: int
    horizon: int | None


def plan_timeline(roads: DirectedRoads, reach: Survey, model: RoadModel) -> RoadTimeline:
    """Fill in whatever the model leaves open."""
    window = DAY if model.window_minutes is None else model.window_minutes * 60
    span = DAY if model.trip_minutes is None else window
    trip = _WORST_OVER_MEAN * reach.longest_seconds if model.trip_minutes is None else model.trip_minutes * 60
    step = model.step_seconds
    if step is None:
        possible = [each for each in _STEPS if (span + trip) / each < MAX_HORIZON_BY_PERIOD] or [_STEPS[-1]]
        step = next((each for each in reversed(possible) if _is_fine(roads, reach, each)), possible[0])
        if not model.has_peaks:  # With nothing else to blur the times, a small network gets no bias at all.
            easy = [each for each in possible if trip / each * len(roads.arcs.tails) <= _EASY_LEGS] or [step]
            quickest = roads.seconds[roads.seconds > 0].min()
            step = min(step, max((each for each in easy if each <= quickest), default=easy[0]))
    leaving = seconds_of(model.departure)
    before = math.floor((leaving if model.window_minutes is None else min(window / 2, leaving)) / step)
    last = math.floor(span / step)
    horizon = None if model.trip_minutes is None else last + math.ceil(trip / step) + 1
    check_size(0, 0, horizon or last + 1, 0, by_period=True)
    cycle = max(round(DAY / step), 1) if model.has_peaks or roads.periods else 1
    clock = Clock(step, max(leaving - before * step, 0))
    return RoadTimeline(clock, before, min(cycle, horizon or cycle), last, horizon)


def added_seconds(seconds: Floats, step: float) -> Floats:
    """What each arc gains because it must take at least one step."""
    return np.maximum(step - seconds, 0)


def _is_fine(roads: DirectedRoads, reach: Survey, step: float) -> bool:
    """Whether the bias is small: over all roads, on the longest trip, and on every surveyed route."""
    proper, added, trip = roads.seconds > 0, added_seconds(roads.seconds, step), list(reach.arcs)
    typical = float(np.median(roads.seconds[proper]))
    return bool(
        step <= min(typical / _STEPS_PER_ROAD, _DEVIATIONS_PER_STEP * deviation(typical, 0.5))
        and added[proper].sum() <= _BIAS_ON_ROADS * roads.seconds.sum()
        and added[trip].sum() <= _BIAS_ON_ROUTES * roads.seconds[trip].sum()
        and all(
            (
                tree.totals(added)
                <= _BIAS_ON_ROUTES * np.maximum(tree.totals(roads.seconds), _SHORT_TRIP_SECONDS)
            ).all()
            for tree in reach.trees
        )
    )
