"""Where a network's nodes and arcs lie on the page."""

import functools
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from engine import Network
from explorer.figures.maps.lines import Lines, Points
from explorer.session.cache import kept_with_owner

CITY_ARCS = 4000
"""A network with more arcs is drawn as a city, and so is a real town of any size."""
_TYPICAL_METRES = 120
_RANKS = {"service": 0, "track": 0, "tertiary": 2, "secondary": 2, "primary": 3, "trunk": 4, "motorway": 4}
_ROOMY = 0.3
_SPOT_GAP = 0.03
_GAP = np.full((1, 2), np.nan)
_MOST_NODES_FOR_SPRINGS = 400


@dataclass(frozen=True)
class Geometry:
    """A network in map units: x and y have the same scale, and the longer side is about 1.

    Attributes:
        nodes: each node's place.
        centres: each arc's line from tail to head. Parallel arcs without a shape bow apart.
        lines: the same, moved to the right where another arc runs the other way.
        middles, angles: each line's midpoint, and its direction there in degrees clockwise from up.
        roads: the arcs, less one of each two that are a two-way road.
        spacing: the median length of an arc.
        project: gives the places of points that have the coordinates of the network's positions.
        metres: the length of a map unit. Unless the network is geographic, it is a guess from `spacing`.
        is_city: whether the map is a street map, which opens on the trip and is panned by dragging.
    """

    nodes: Points
    centres: Lines
    lines: Lines
    middles: Points
    angles: NDArray[np.float64]
    roads: NDArray[np.int64]
    spacing: float
    project: Callable[[Any], Points]
    metres: float
    is_city: bool

    @property
    def roomy(self) -> bool:
        """Whether arcs are so long that each direction has a lane, with its arrow and its routes."""
        return self.spacing > _ROOMY and not self.is_city

    @cached_property
    def kilometres(self) -> NDArray[np.float64]:
        """Each arc's length, and at least a metre."""
        return np.asarray(np.maximum(shapely.length(self.centres.shapes()) * self.metres, 1) / 1000)

    def scale(self, arcs: Iterable[int]) -> float:
        """About the longer side of a map that shows these arcs. Marks that take room are sized by it."""
        if not self.is_city:
            return 1.0
        return max(float(np.ptp(self.middles[list(arcs)], axis=0).max()), min(8 * self.spacing, 1))

    def track(self, arc: int) -> Points:
        """The line along which routes follow an arc."""
        return self.lines[arc] if self.roomy else self.centres[arc]


def joined(lines: Iterable[Points]) -> dict[str, NDArray[np.float32]]:
    """The `x` and `y` of one trace that draws many lines."""
    points = np.concatenate([part for line in lines for part in (line, _GAP)] or [_GAP], dtype=np.float32)
    return {"x": points[:, 0], "y": points[:, 1]}


def chained(lines: Iterable[Points]) -> list[Points]:
    """The same picture in few long lines, which a browser draws faster. A two-way road comes once."""
    roads = {min(line.tobytes(), line[::-1].tobytes()): line for line in lines}
    leaving = defaultdict(list)
    for key, line in roads.items():
        for way in (line, line[::-1]):
            leaving[way[0].tobytes()].append((key, way))
    chains = []
    # A chain must end wherever an odd number of lines meet, so those are the places to start.
    for start in sorted(leaving, key=lambda place: len(leaving[place]) % 2 == 0):
        while leaving[start]:
            chain: list[Points] = []
            place = start
            while leaving[place]:
                key, way = leaving[place].pop()
                if roads.pop(key, None) is not None:
                    chain.append(way[1:] if chain else way)
                    place = way[-1].tobytes()
            chains += [np.vstack(chain)] if chain else []
    return chains


def shifted(line: Points, distance: ArrayLike) -> Points:
    """A line moved to its right, with mitred corners: by one distance, or by one for each point."""
    if not np.any(distance):
        return line
    return Lines(line, np.array([0, len(line)])).shifted(distance).points


def spots_along(line: Points) -> Points:
    """Places on a line, so close that the mouse finds one wherever it points. The midpoint is first."""
    reach = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
    each_side = int(max(reach[-1] / 2 / _SPOT_GAP - 0.5, 0))
    at = reach[-1] / 2 + _SPOT_GAP * np.array(sorted(range(-each_side, each_side + 1), key=abs))
    return np.column_stack([np.interp(at, reach, line[:, axis]) for axis in (0, 1)])


@kept_with_owner
def geometry(network: Network) -> Geometry:
    """Where the network's nodes and arcs lie on the page."""
    places = _laid_out(network) if network.positions is None else np.asarray(network.positions, float)
    squeeze = np.array([math.cos(math.radians(places[:, 1].mean())) if network.geographic else 1.0, 1.0])
    corner, size = places.min(axis=0), float((np.ptp(places, axis=0) * squeeze).max()) or 1.0

    def project(points: Any) -> Points:
        return np.asarray((np.reshape(points, (-1, 2)) - corner) * squeeze / size)

    nodes = project(places)
    ends = np.stack([nodes[network.tails], nodes[network.heads]], axis=1)
    spacing = float(np.median(np.hypot(*(ends[:, 1] - ends[:, 0]).T))) if len(ends) else 0.0
    spacing = spacing or 0.1
    shapes = network.arc_shapes if network.positions is not None else ()
    bends = {arc: project(shape) for arc, shape in enumerate(shapes) if shape}
    pairs, opposites = _pair_keys(network)
    straight = np.setdiff1d(np.arange(network.arc_count), list(bends), assume_unique=True)
    for arc, rank in _repeats(pairs, straight):
        bends[arc] = _bow(ends[arc], rank)
    centres = Lines.between(ends[:, 0], ends[:, 1], bends)
    by_streets = network.scenery is not None or network.places.by_streets
    is_city = network.arc_count > CITY_ARCS or (network.geographic and by_streets)
    metres = size * network.places.map.scale[1] if network.geographic else _TYPICAL_METRES / spacing
    gap = min(0.06 * spacing, 0.016 if spacing > _ROOMY and not is_city else 0.005)
    lines = centres.shifted(np.repeat(gap * np.isin(opposites, pairs), np.diff(centres.start)))
    roads = _roads(centres, np.minimum(pairs, opposites))
    return Geometry(nodes, centres, lines, *lines.halfway(), roads, spacing, project, metres, is_city)


def _roads(centres: Lines, ends: NDArray[np.int64]) -> NDArray[np.int64]:
    """The first of the arcs that have the same two ends and the same middle."""
    keys = ends, *centres.halfway()[0].round(7).T
    order = np.lexsort(keys)
    return np.sort(order[np.any([np.diff(key[order], prepend=-1) != 0 for key in keys], axis=0)])


@kept_with_owner
def road_ranks(network: Network) -> NDArray[np.int64]:
    """How main each arc is: from 0 for a service road to 4 for a motorway. All 0 if arcs have no classes."""
    classes = network.arc_classes
    if not any(classes):
        return np.zeros(network.arc_count, np.int64)
    ranks = {own: _RANKS.get(own.removesuffix("_link"), 1) for own in set(classes)}
    return np.array([min(ranks[own], 2) if own.endswith("_link") else ranks[own] for own in classes])


def _pair_keys(network: Network) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each arc, a number for its two ends; and the number that an opposite arc has."""
    tails, heads = network.tails.astype(np.int64), network.heads.astype(np.int64)
    return tails * len(network.nodes) + heads, heads * len(network.nodes) + tails


def _repeats(keys: NDArray[np.int64], among: NDArray[np.int64]) -> Iterable[tuple[int, int]]:
    """Each index in `among` whose key has come before, with how many times it has."""
    order = among[np.argsort(keys[among], kind="stable")]
    ranks = np.arange(len(order)) - np.searchsorted(keys[order], keys[order])
    return zip(order[ranks > 0].tolist(), ranks[ranks > 0].tolist(), strict=True)


def _bow(ends: Points, rank: int) -> Points:
    """The bends that keep an arc clear of so many parallel ones."""
    along = np.linspace(0, 1, 9)[1:-1, None]
    step = ends[1] - ends[0]
    return np.asarray(ends[0] + along * step + 0.6 * rank * along * (1 - along) * step[::-1] * (1, -1))


def _laid_out(network: Network) -> Points:
    """Places for a network that has none, with the origin to the left of the destination."""
    import networkx as nx  # Slow to import, and seldom needed.

    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(range(len(network.nodes)))
    graph.add_edges_from(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    origin, destination = network.node_index(network.origin), network.node_index(network.destination)
    graph.add_edges_from(
        [(origin, min(part)) for part in nx.connected_components(graph) if origin not in part]
    )
    places = _by_distances(
        functools.partial(nx.single_source_shortest_path_length, graph), origin, len(graph)
    )
    if len(graph) <= _MOST_NODES_FOR_SPRINGS:
        # Springs part the nodes that distances alone put on one spot.
        places += np.random.default_rng(0).normal(0, 0.02, places.shape)
        settled = nx.spring_layout(graph, pos=dict(enumerate(places)), iterations=80, seed=0)
        places = np.array([settled[node] for node in graph])
    east, north = places[destination] - places[origin]
    turn = math.atan2(north, east)
    return np.asarray(
        places @ np.array([[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]])
    )


def _by_distances(hops_from: Callable[[int], Mapping[int, int]], start: int, size: int) -> Points:
    """Pivot MDS: the two main axes of the hop counts to a few far-apart nodes. Linear in the graph's size."""
    hops: list[list[int]] = []
    for _ in range(min(size, 20)):
        lengths = hops_from(start)
        hops.append([lengths[node] for node in range(size)])
        start = int(np.min(hops, axis=0).argmax())
    squares = np.array(hops, float).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, strengths, _ = np.linalg.svd(squares, full_matrices=False)
    places = axes[:, :2] * np.sqrt(strengths[:2])
    return np.asarray(places / np.abs(places).max())
