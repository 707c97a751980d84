"""On which side of a node its name stands, and the label of an end node."""

from collections.abc import Sequence

import numpy as np
import shapely

from engine import Network
from explorer.figures.maps.geometry import geometry
from explorer.figures.maps.lines import Points

FEW_NODES = 16
_SIDES = {"bottom center": (0, -1), "top center": (0, 1), "middle left": (-1, 0), "middle right": (1, 0)}
_WAYS = {"top": 1, "bottom": -1, "middle": 0, "center": 0, "left": -1, "right": 1}
_AROUND = (*_SIDES, "bottom left", "bottom right", "top left", "top right")
_MAP = np.array([540, 340])
_LETTER = np.array([6.5, 13])
_NODE = 5
"""In pixels on a laptop's screen: the room for the nodes, a letter of a large name, and a node's radius."""


def name_sides(network: Network) -> list[str]:
    """Where each node's name stands: clear of its arcs, unless it would cover another name or node there."""
    nodes = range(len(network.nodes))
    if names_fit_inside(network):
        return ["middle center" for _ in nodes]
    if max(map(len, shown_names(network))) <= 3:
        return ["top right" for _ in nodes]
    places, letter = geometry(network).nodes, _LETTER * (1 if len(nodes) <= FEW_NODES else 0.8)
    places = (places - places.max(axis=0) / 2) / max((places.max(axis=0) / _MAP).max(), 1e-9)
    halves = np.array([letter * (len(name), 1) / 2 for name in shown_names(network)])
    sides = [_clear_side(network, node) for node in nodes]

    def middle(node: int, side: str) -> Points:
        return np.asarray(places[node] + _SIDES[side] * (halves[node] + _NODE))

    for node in (*nodes, *nodes):
        others = [other for other in nodes if other != node]
        middles = np.vstack([places[others], *(middle(other, sides[other]) for other in others)])
        reaches = halves[node] + np.vstack([np.full((len(others), 2), _NODE), halves[others]])
        covered = {
            side: np.maximum(reaches - np.abs(middles - middle(node, side)), 0).prod(axis=1).sum()
            for side in (sides[node], *_SIDES)
            if abs(middle(node, side)[0]) + halves[node, 0] < 0.58 * _MAP[0] or side == sides[node]
        }
        sides[node] = min(covered, key=covered.__getitem__)
    return sides


def _clear_side(network: Network, node: int) -> str:
    # A long name is crossed most by the arcs that are nearly level, so it stands outside their bend.
    east, north = _ways(network, node).T
    return "bottom center" if north @ east**2 > 0.05 else "top center"


def end_side(network: Network, node: int, name_side: str | None) -> str:
    """Where the label of the origin or the destination stands: away from its arcs and its name."""
    if name_side:
        taken = name_side.replace("right", "center")
        return _freest(network, node, [side for side in _SIDES if side != taken])
    # This label holds the name too, and is too long for the margin to the left or right.
    side, x = _freest(network, node, ["bottom center", "top center"]), geometry(network).nodes[node, 0]
    if len(network.node_label(network.nodes[node])) < 5 or 0.1 < x < 0.9:
        return side
    return side.replace("center", "right" if x < 0.5 else "left")


def clear_sides(
    places: Points,
    sizes: Points,
    obstacles: Sequence[shapely.Geometry],
    room: Points,
    sides: Sequence[str] = _AROUND,
) -> list[str]:
    """For each label, the first of the sides of its place where it covers least.

    It keeps clear of the obstacles and of the other labels, and within a chart of the size `room`. All is in
    pixels, from the chart's bottom left corner.
    """
    taken, chosen = shapely.GeometryCollection([*obstacles, *shapely.points(places)]), []
    for place, size in zip(places, sizes, strict=True):
        ways = np.array([[_WAYS[word] for word in reversed(side.split())] for side in sides])
        middles = place + ways * (size / 2 + 1.6 * _NODE)
        boxes = shapely.box(*(middles - size / 2).T, *(middles + size / 2).T)
        near = shapely.clip_by_rect(taken, *(place - size - 3 * _NODE), *(place + size + 3 * _NODE))
        lost = shapely.area(boxes & near.buffer(_NODE)) + 2 * shapely.area(boxes - shapely.box(0, 0, *room))
        chosen.append(sides[best := int(lost.round().argmin())])
        taken = shapely.GeometryCollection([*taken.geoms, boxes[best]])
    return chosen


def _freest(network: Network, node: int, sides: list[str]) -> str:
    """The first of these sides of a node that no arc comes near, or else the one furthest from its arcs."""
    ways = _ways(network, node)
    return min(sides, key=lambda side: (ways @ _SIDES[side]).max(initial=0.5))


def _ways(network: Network, node: int) -> Points:
    """Unit steps from a node towards each of its neighbours."""
    places = geometry(network).nodes
    others = np.union1d(network.heads[network.tails == node], network.tails[network.heads == node])
    steps = places[others] - places[node]
    return np.asarray(steps / np.maximum(np.hypot(*steps.T), 1e-12)[:, None])


def shown_names(network: Network) -> list[str]:
    """What the map calls each node."""
    return [network.node_label(name) for name in network.nodes]


def names_fit_inside(network: Network) -> bool:
    """Whether each name has room within its node."""
    return len(network.nodes) <= FEW_NODES and max(map(len, shown_names(network))) <= 2
