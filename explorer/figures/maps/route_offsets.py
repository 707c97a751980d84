"""Routes side by side, like the lines of a metro map, so that shared arcs stay readable."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from engine import Network
from explorer.figures.maps.geometry import geometry, shifted
from explorer.figures.maps.lines import Points

_LANE = 0.011


def lanes(network: Network, routes: Sequence[Collection[int]]) -> list[dict[int, float]]:
    """For each route, given by its arcs: arc → how far to the right of it to draw the route.

    A route that has a road to itself runs along its middle. Routes that share one keep their sides:
    the one that lies furthest to the right on the whole takes the right lane, so that few cross.
    """
    shape, offsets = geometry(network), [dict[int, float]() for _ in routes]
    if not routes:
        return offsets
    users, gap = defaultdict(list), _LANE * shape.scale(itertools.chain(*routes))
    for route in _left_to_right(network, routes):
        for arc in routes[route]:
            users[arc if shape.roomy else frozenset(network.arc_ends(arc))].append((route, arc))
    for road in users.values():
        for lane, (route, arc) in enumerate(road):
            oncoming = network.tails[arc] != network.tails[road[0][1]]
            offsets[route][arc] = (lane - (len(road) - 1) / 2) * (-gap if oncoming else gap)
    return offsets


def lanes_beside(network: Network, routes: Sequence[Collection[int]]) -> list[dict[int, float]]:
    """Like `lanes`, but each route keeps one lane throughout, and the middle of every road stays free."""
    lane_of, gap = {}, _LANE * geometry(network).scale(itertools.chain(*routes))
    for rank, route in enumerate(_left_to_right(network, routes)):
        lane = rank - len(routes) // 2
        lane_of[route] = lane if lane < 0 else lane + 1
    return [dict.fromkeys(arcs, lane_of[route] * gap) for route, arcs in enumerate(routes)]


def _left_to_right(network: Network, routes: Sequence[Collection[int]]) -> list[int]:
    """The routes' indices, by how far to the right each lies on the whole."""
    shape = geometry(network)
    east, north = sum(shape.centres[arc][-1] - shape.centres[arc][0] for arc in routes[0]) + np.zeros(2)
    sides = [(shape.middles[list(arcs)] @ (north, -east)).mean() for arcs in routes]
    return sorted(range(len(routes)), key=sides.__getitem__)


def path_legs(network: Network, arcs: Sequence[int], offsets: Mapping[int, float]) -> list[Points]:
    """The line of each arc of a path. The lines meet, unless the map is so roomy that nodes hide the gaps."""
    shape = geometry(network)
    if shape.roomy:
        return [shifted(shape.lines[arc], offsets[arc]) for arc in arcs]
    points, distances, nodes = [shape.centres[arcs[0]][0]], [0.0], [0]
    for arc in arcs:
        distances[-1] = max(distances[-1], offsets[arc], key=abs)
        points += list(shape.centres[arc][1:])
        distances += [offsets[arc]] * (len(points) - len(distances))
        nodes.append(len(points) - 1)
    whole = shifted(np.array(points), distances)
    return [whole[start : end + 1] for start, end in itertools.pairwise(nodes)]
