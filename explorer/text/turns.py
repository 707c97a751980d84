"""A path through a real town as a driver is told it: left, right and how far. It is plain, unescaped text."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine import Network

_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
_SIGHT = 15
"""In metres: a road's direction at a junction is that of so much of it."""
_SHORT, _JUNCTION = 25, 120
"""In metres: a shorter street belongs to the junction, and so does a shorter link or part of a roundabout."""
_BEAR, _TURN, _SHARP, _BACK = 25, 50, 130, 160
"""In degrees: the least change of direction for each word."""


class Turn(NamedTuple):
    """An instruction, the street that it leads onto ("" if unnamed), and the arcs up to the next one."""

    words: str
    street: str
    arcs: Sequence[int]
    metres: float


def has_turns(network: Network) -> bool:
    """Whether a network's paths can be told by `turns`."""
    return network.geographic and network.places.by_streets


def turns(network: Network, arcs: Sequence[int]) -> list[Turn]:
    """An instruction wherever a path changes street, or turns off at a junction."""
    lines = [line_of(network, arc) for arc in arcs]
    points = np.concatenate(lines)
    reach = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    starts = np.append(reach[np.cumsum([0, *map(len, lines[:-1])])], reach[-1])

    def directions(back: float, ahead: float) -> list[float]:
        """At each junction: in degrees from east, of the road from so far before it to so far after it."""
        east, north = (
            np.interp(starts + ahead, reach, own) - np.interp(starts - back, reach, own) for own in points.T
        )
        return list(np.degrees(np.arctan2(north, east)).tolist())

    arriving, leaving = directions(_SIGHT, 0), directions(0, _SIGHT)

    def bend(before: int, after: int) -> float:
        return (leaving[after] - arriving[before] + 180) % 360 - 180

    roads = [_road(network, arc) for arc in arcs]
    names = [network.arc_names[arc] if network.arc_names else "" for arc in arcs]
    cuts = [
        at
        for at in range(1, len(arcs))
        if roads[at] != roads[at - 1] or (abs(bend(at, at)) > _TURN and _forks(network, arcs[at - 1]))
    ]
    told = {0: f"Head {compass(directions(0, 3 * _SIGHT)[0])} on {roads[0]}"}

    def is_street(first: int, end: int) -> bool:
        """Whether a stretch is named, straight, and more than a break in the road before it."""
        return bool(names[first]) and abs(bend(end, first)) < _BEAR and roads[end] != on

    left, on = cuts[0] if cuts else 0, roads[0]
    for first, end in itertools.pairwise([*cuts, len(arcs)]):
        if end < len(arcs) and starts[end] - starts[first] < (_SHORT if is_street(first, end) else _JUNCTION):
            continue
        angle = bend(left, first)
        if roads[first] != on or abs(angle) > _TURN:
            onto = "to stay on" if names[first] and roads[first] == on else "onto"
            told[first] = f"{_manoeuvre(angle)} {onto} {roads[first]}"
        left, on = end, roads[first]
    return [
        Turn(told[first], names[first], arcs[first:end], float(starts[end] - starts[first]))
        for first, end in itertools.pairwise([*told, len(arcs)])
    ]


def line_of(network: Network, arc: int) -> NDArray[np.float64]:
    """An arc's points from tail to head, with one scale for both axes: metres, if they are geographic."""
    return network.places.map.projected(network.points_along([arc]))


def compass(degrees: float) -> str:
    """A direction, given anticlockwise from east: "north-west"."""
    return _COMPASS[round(degrees / 45) % 8]


def distance(metres: float) -> str:
    """A distance as a driver needs it: "350 m", "2.4 km"."""
    return f"{max(round(metres, -1), 10):.0f} m" if metres < 995 else f"{metres / 1000:,.1f} km"


def _road(network: Network, arc: int) -> str:
    if network.arc_names and network.arc_names[arc]:
        return network.arc_names[arc]
    kind = network.arc_classes[arc] if network.arc_classes else ""
    known = {"service": "a service road", "motorway": "the motorway"}
    return "the slip road" if kind.endswith("_link") else known.get(kind, "an unnamed road")


def _forks(network: Network, arc: int) -> bool:
    """Whether there is a choice of ways on at the end of an arc."""
    return len({*network.heads[network.tails == network.heads[arc]]} - {network.tails[arc]}) > 1


def _manoeuvre(angle: float) -> str:
    side, size = "left" if angle > 0 else "right", abs(angle)
    if size > _SHARP:
        return "Make a U-turn" if size > _BACK else f"Turn sharp {side}"
    return f"Turn {side}" if size > _TURN else f"Bear {side}" if size > _BEAR else "Continue"
