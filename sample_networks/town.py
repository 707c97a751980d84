"""A made-up town, which a tanker has to cross on a weekday morning. All figures are invented.

The centre is the short way and the crowded one. It jams in the rush hour, the schools fill before nine,
and the lift bridge opens for boats once an hour.
"""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from engine import Clock, Network, NetworkBuilder
from sample_networks.town_map import BOWS, LANDMARKS, LAY_BYS, PLACES, STREETS

Position = tuple[float, float]


class _Road(NamedTuple):
    speed: float  # km/h when the road is free
    slowdown: float  # how much longer it takes at the top of the rush hour
    hold_ups: float  # the chance of being held up, then
    residents: float  # people within reach, per km
    visitors: float  # further people per km while it is busy
    busy: tuple[float, float] = (7.5, 11.0)  # hours of the day


_ROADS = {
    "bypass": _Road(42, 0.1, 0.2, 38, 0),
    "viaduct": _Road(42, 0.3, 0.3, 30, 60, (7.75, 8.75)),
    "country": _Road(33, 0.1, 0.2, 25, 0),
    "docks": _Road(27, 0.2, 0.3, 30, 260, (7.6, 8.4)),
    "lift bridge": _Road(24, 0.1, 0.2, 30, 0),
    "suburb": _Road(36, 0.35, 0.3, 70, 0),
    "school": _Road(38, 0.4, 0.3, 80, 500, (7.6, 8.75)),
    "main": _Road(52, 0.5, 0.4, 130, 80),
    "centre": _Road(46, 1.6, 0.5, 300, 300),
}
_FIRST_HOUR, _LAST_HOUR = 6, 11
_PERIOD = 5
"""Traffic stays the same for this many minutes, and a step is one minute."""
_RUSH_HOUR = (7.25, 8.0, 8.5, 9.5)
"""It starts, is at its top from and until, and ends."""
_BRIDGE_OPEN = range(25, 40)
"""The minutes past each hour in which the lift bridge is up."""
_DEPARTURE = 70
_BENDS = 8


def town() -> Network:
    """The town, with a trip that leaves just before the rush hour."""
    builder = NetworkBuilder(["distance", "exposure"])
    for place, position in PLACES.items():
        builder.node(place, position)
    shapes = []
    minutes = (_LAST_HOUR - _FIRST_HOUR) * 60
    for street, kind, places in STREETS:
        for one, other in itertools.pairwise(places):
            bends = _bends(PLACES[one], PLACES[other], BOWS.get((one, other), 0.0))
            corners = itertools.pairwise([PLACES[one], *bends, PLACES[other]])
            length = round(sum(itertools.starmap(math.dist, corners)), 1)
            shapes += [bends, bends[::-1]]
            for times, outcomes, costs in _periods(kind, length, minutes):
                builder.leg(one, other, times, outcomes, costs, name=street)
                builder.leg(other, one, times, outcomes, costs, name=street)
    for lay_by in LAY_BYS:
        builder.wait(lay_by, range(minutes), (0, 1))
    return builder.build(
        origin="Chemical Works",
        destination="Freight Terminal",
        departure=_DEPARTURE,
        name="Wendbridge",
        description="A tanker crosses a made-up town on a weekday morning. Exposure counts the people "
        "near its route. The centre jams around 08:00, when the schools fill too, and the lift bridge "
        "is up from 25 to 40 minutes past every hour.",
        clock=Clock(step_seconds=60, start_seconds=_FIRST_HOUR * 3600),
        cost_units=("km", "people"),
        arc_shapes=tuple(shapes),
        landmarks=LANDMARKS,
    )


def _periods(
    kind: str, length: float, minutes: int
) -> Iterator[tuple[range, dict[int, float], tuple[float, int]]]:
    """The spans of time in which a street stays the same, each with its travel times and costs."""
    starts = range(0, minutes, _PERIOD)
    for (outcomes, people), alike in itertools.groupby(
        starts, lambda start: (_travel_times(kind, length, start), _exposure(kind, length, start))
    ):
        own = list(alike)
        yield range(own[0], own[-1] + _PERIOD), outcomes, (length, people)


def _bends(start: Position, end: Position, bow: float) -> tuple[Position, ...]:
    """Points on a parabola between two places; none for a straight street."""
    east, north = end[0] - start[0], end[1] - start[1]
    bends = []
    for step in range(1, _BENDS) if bow else ():
        along = step / _BENDS
        aside = 4 * bow * along * (1 - along)
        x, y = start[0] + along * east - aside * north, start[1] + along * north + aside * east
        bends.append((round(x, 3), round(y, 3)))
    return tuple(bends)


def _rush(minute: int) -> float:
    """From 0 outside the rush hour to 1 at its top."""
    hour = _FIRST_HOUR + minute / 60
    start, top, top_until, end = _RUSH_HOUR
    return max(0.0, min(1.0, (hour - start) / (top - start), (end - hour) / (end - top_until)))


def _travel_times(kind: str, length: float, minute: int) -> dict[int, float]:
    """The usual time or, with a hold-up, twice that; each shared between the two nearest whole minutes."""
    road, rush = _ROADS[kind], _rush(minute)
    usual = 60 * length / road.speed * (1 + road.slowdown * rush)
    hold_up = road.hold_ups * (1 + 2 * rush) / 3
    queue = _BRIDGE_OPEN.stop - minute % 60 if kind == "lift bridge" and minute % 60 in _BRIDGE_OPEN else 0
    percent: Counter[int] = Counter()
    for time, chance in ((queue + usual, 1 - hold_up), (queue + 2 * usual, hold_up)):
        whole, part = divmod(max(time, 1.0), 1)
        percent[int(whole)] += round(100 * chance * (1 - part))
        percent[int(whole) + 1] += round(100 * chance * part)
    return dict(percent)


def _exposure(kind: str, length: float, minute: int) -> int:
    road = _ROADS[kind]
    is_busy = road.busy[0] <= _FIRST_HOUR + minute / 60 < road.busy[1]
    return round(length * (road.residents + road.visitors * is_busy))
